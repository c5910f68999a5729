/* The shells of the Lit look. */
#ifndef SQ_SHELLS_H
#define SQ_SHELLS_H

#include "render/lookup.h"

/* Sets the shells of `params`. In the isosurface blend they are its surfaces, which must be set
 * already. Otherwise there is one at each step of the opacity function, with the colour of the
 * step's middle, and a ray that enters it meets the opacity of the step's top. */
void sq_find_shells(const sq_lookup *table, const squall_render_options *options,
                    sq_cast_params *params);

#endif
