/* The part of a volume that one rank draws, when several ranks composite their pictures.
 *
 * Each rank has a piece of an image, but the tree behind it holds the whole volume, and can reach
 * past the image. So a rank clips the tree where its piece meets another, and nowhere else. */
#ifndef SQ_RANK_REGION_H
#define SQ_RANK_REGION_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  double clip[6];   /* The rank draws inside this box, which is open where the image ends. */
  double bounds[6]; /* This finite box holds all that it draws. The compositor sorts ranks by it. */
} sq_rank_region;

/* The extents count points, as VTK's do. `piece` is the box of `extent`, and `values` is a box
 * outside which the volume is empty. */
sq_rank_region sq_rank_region_of(const int extent[6], const int whole_extent[6],
                                 const double piece[6], const double values[6]);

#ifdef __cplusplus
}
#endif

#endif
