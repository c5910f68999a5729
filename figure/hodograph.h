/* A wind profile as a hodograph: a whole figure. */
#ifndef SQ_HODOGRAPH_H
#define SQ_HODOGRAPH_H

#include "figure/figure.h"
#include "wind/profile.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Overwrites the sheet, whose camera is not used. The background is transparent. */
void sq_draw_hodograph(const sq_sheet *sheet, const sq_wind_profile *profile, bool knots);

#ifdef __cplusplus
}
#endif

#endif
