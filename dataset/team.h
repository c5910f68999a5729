/* Shares the gridding of a dataset among the ranks of a team. */
#ifndef SQ_DATASET_TEAM_H
#define SQ_DATASET_TEAM_H

#include "dataset/save.h"

/* Grids every step that is not up to date. Only rank 0 has a store in `s`, and only it writes. */
squall_status sq_save_together(sq_saving *s, squall_fields fields, const squall_team *team,
                               squall_job *job);

#endif
