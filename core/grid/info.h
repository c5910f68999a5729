/* Tells the two kinds of data that a tree can hold apart. The command and the plugin use this too.
 */
#ifndef SQ_INFO_H
#define SQ_INFO_H

#include "squall/tree.h"

/* A tree of radar data lies on the earth's grid, and lists its radars. Any other tree was made from
 * an image, lies in that image's own coordinates, and lists none. */
static inline bool sq_is_radar(const squall_tree_info *info) {
  return info->source_count > 0;
}

#endif
