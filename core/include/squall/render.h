/* The ray caster: draws a tree, as a camera sees it, into an RGBA image. */
#ifndef SQUALL_RENDER_H
#define SQUALL_RENDER_H

#include "squall/backend.h"
#include "squall/tree.h"

typedef struct squall_renderer squall_renderer;

enum { SQUALL_MAX_IMAGE_SIDE = 16384, SQUALL_MOST_CLIPS = 16, SQUALL_MOST_SURFACES = 8 };

/* Colour and opacity at `count` evenly spaced values from `min` to `max`; linear between them and
 * constant outside. Clear and unknown voxels are never drawn. */
typedef struct {
  double min, max;
  int count;
  const float *rgba;    /* each from 0 to 1, not premultiplied */
  double unit_distance; /* the path length, in world units, that has the given opacity */
} squall_transfer;

/* Matrices are row-major and act on column vectors, as in VTK. Rays run from the eye to the opaque
 * scene: the clipping planes serve only to read its depths. */
typedef struct {
  int width, height;
  double model[16];      /* the tree's data space to the world; affine */
  double view[16];       /* the world to the eye, which looks along -z; rigid */
  double projection[16]; /* the eye to OpenGL's clip space; perspective or parallel */
  const float *depth;    /* OpenGL depths of the opaque scene, bottom row first; or NULL */
  /* Unless 0, a radar's tree is drawn in the Globe frame with this vertical exaggeration, and
   * `model` acts on that frame, evenly along all axes. A cloud is made in its frame, and ignores
   * it. */
  double globe;
  /* Only the part of the world where a x + b y + c z + d >= 0 for each plane is drawn. */
  int clip_count;
  double clips[SQUALL_MOST_CLIPS][4];
  SQUALL_RESERVED(16);
} squall_view;

/* A camera with ParaView's parameters. */
typedef struct {
  double position[3], focal_point[3], up[3];
  double view_angle_deg; /* from the bottom of the picture to its top */
  double parallel_scale; /* half the picture's height, for a parallel camera; 0 for perspective */
} squall_camera;

typedef enum { SQUALL_COMPOSITE, SQUALL_MAXIMUM_INTENSITY, SQUALL_ISOSURFACES } squall_blend;

/* Classic shows the transfer function's colours as they are. Lit adds a sun, shadows and light from
 * the sky, and draws a shell wherever the opacity function has a step. With maximum intensity it
 * adds no light, and keeps the peaks at every level of detail. */
typedef enum { SQUALL_CLASSIC, SQUALL_LIT } squall_look;

typedef struct {
  squall_blend blend;
  bool shade;
  /* From 0.1 to 8. At 1, a voxel covers at most a pixel; 2 asks for half a pixel and half steps.
   * Above 1, every pixel gets its own ray, and faint echo is sampled as finely as the rest. */
  double quality;
  size_t pool_bytes; /* for unpacked bricks. It changes speed, never the finished picture. */
  /* Do not wait for bricks: draw coarser ones in their place, while a thread fetches them. */
  bool hurry;
  squall_backend backend;
  size_t device_pool_bytes; /* the most to take on a GPU; 0 for half of its free memory */
  double specular;          /* from 0 to 1: the strength of highlights, with `shade` */
  /* The values of the isosurfaces. Each is lit, and has the transfer function's opacity there. */
  int surface_count;
  double surfaces[SQUALL_MOST_SURFACES];
  /* If set, a second field on the same grid gives the colours, and the tree only the opacity. Where
   * it has no value the colour is grey. Not for maximum intensity. */
  squall_tree *color_tree;
  const squall_transfer *colors;
  squall_look look; /* The members below are for the Lit look, which ignores `shade`. */
  /* The last this many of the view's clipping planes only bound this process's part of the picture.
   * The other planes cut the volume open, and their faces get the plain colours. */
  int part_clip_count;
  /* The sun stands clockwise from the data's y axis, and from 10 to 90 degrees above its x-y plane,
   * as the picture shows that. On the globe it stands so over every place. */
  double sun_azimuth_deg, sun_elevation_deg;
  /* From 0 to 1: how dark the shadows on the ground are. The ground is at the height of the lowest
   * radar, or at the bottom of an image. */
  double ground_shadows;
  int device; /* See squall_backend. */
  SQUALL_RESERVED(27);
} squall_render_options;

/* What the last frame took. */
typedef struct {
  const char *backend;   /* "cuda", "opencl", or the instruction set */
  int64_t bricks_loaded; /* by the frame itself */
  int64_t bricks_held;   /* in the pool afterwards */
  int pixels[4];         /* the first and last column and row outside which all is transparent */
  bool finished;         /* no coarser brick had to stand in */
  /* The card's name, or why the CPU drew in its place, or empty. It lasts until the next frame. */
  const char *backend_note;
  SQUALL_RESERVED(16);
} squall_render_report;

SQUALL_API squall_render_options squall_render_defaults(void);

/* Returns NULL if out of memory. The environment variable SQUALL_ISA (avx512, avx2, neon or
 * portable) sets the widest instruction set that it may choose. */
SQUALL_API squall_renderer *squall_renderer_create(void);
SQUALL_API void squall_renderer_destroy(squall_renderer *renderer);

/* Draws into `rgba`: 4 bytes a pixel, premultiplied, bottom row first. The renderer retains the
 * tree, and keeps its bricks for the next frame. */
SQUALL_API squall_status squall_render(squall_renderer *renderer, squall_tree *tree,
                                       const squall_view *view, const squall_transfer *transfer,
                                       const squall_render_options *options, uint8_t *rgba,
                                       squall_job *job);
SQUALL_API squall_render_report squall_renderer_report(const squall_renderer *renderer);

/* Sets a view's size and matrices, with heights multiplied by `vertical_exaggeration`. Returns
 * false if the camera has no direction, or looks along its up vector. */
SQUALL_API bool squall_view_from_camera(const squall_camera *camera, int width, int height,
                                        double vertical_exaggeration, squall_view *view);

/* Adds the six planes of a box to a view's, if there is room. */
SQUALL_API void squall_view_clip_to_box(squall_view *view, const double box[6]);

/* The box, in data space, that holds all but stray specks of what the transfer function shows. */
SQUALL_API void squall_visible_bounds(const squall_tree *tree, const squall_transfer *transfer,
                                      double box[6]);

/* A camera that looks north and down by `tilt_deg`, and just fits a box of the world. */
SQUALL_API squall_camera squall_camera_fit(const double box[6], double tilt_deg, double aspect);

#endif
