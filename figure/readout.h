/* A readout says what a picture shows at one pixel, and where on earth that is. */
#ifndef SQ_READOUT_H
#define SQ_READOUT_H

#include "figure/plan_view.h"
#include "product/section.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SQ_NO_QUANTITY = -1 };

/* Each number is NaN where it does not apply. */
typedef struct {
  sq_quantity quantity;
  sq_reading reading;
  double place[2];  /* These are the latitude and the longitude. */
  double height_km; /* This is above sea level. On a tilt it is the height of the beam's centre. */
  squall_site site; /* This and the next two are for a tilt. The range is along the beam. */
  double azimuth_deg, range_km;
} sq_readout;

sq_readout sq_no_readout(void);

/* Pixels count as those of an sq_rectangle. This gives only the place of the ground there. */
sq_readout sq_read_ground(const sq_sheet *sheet, const squall_frame *frame, double ground_m,
                          const double pixel[2]);

sq_readout sq_read_plan_view(const sq_sheet *sheet, const sq_plan_layer *layer,
                             const double pixel[2]);

sq_readout sq_read_chart(const sq_sheet *sheet, const sq_section *section, const double pixel[2]);

/* Reads where the ray through a subject's tree turns opaque, within the clipping planes and depths
 * of the sheet's view. The value is that of the options' `color_tree`, if they have one. If the ray
 * shows nothing, `readout` is left as it is. */
squall_status sq_read_volume(const sq_sheet *sheet, const sq_subject *subject,
                             const double pixel[2], sq_readout *readout, squall_job *job);

typedef struct {
  char text[256];
} sq_readout_words;

sq_readout_words sq_readout_in_words(const sq_readout *readout, bool knots);

#ifdef __cplusplus
}
#endif

#endif
