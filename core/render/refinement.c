/* Requests are compared byte by byte, so that a new option can never be overlooked. A difference in
 * their padding only costs a frame. */
#include "render/refinement.h"

#include "base/base.h"
#include "base/threads.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A request points to these arrays. */
enum { DEPTHS, SAMPLES, COLOUR_SAMPLES, ARRAYS };

/* A request with its arrays taken out. */
typedef struct {
  struct {
    squall_tree *tree;
    squall_view view;
    squall_transfer transfer, colours;
    squall_render_options options;
  } numbers;
  const float *arrays[ARRAYS];
  size_t sizes[ARRAYS];
} parts;

struct sq_refinement {
  squall_renderer *renderer;
  parts request; /* It owns the arrays, and has a reference to each tree. */
  uint8_t *rgba;
  void (*ended)(void *user);
  void *user;
  pthread_t thread;
  atomic_bool unwanted;
  squall_status status;
};

static size_t picture_bytes(const squall_view *view) {
  return 4 * (size_t)view->width * (size_t)view->height;
}

static void take_transfer(const squall_transfer *transfer, int array, squall_transfer *numbers,
                          parts *p) {
  numbers->min = transfer->min;
  numbers->max = transfer->max;
  numbers->count = transfer->count;
  numbers->unit_distance = transfer->unit_distance;
  p->arrays[array] = transfer->rgba;
  p->sizes[array] = 4 * sizeof(float) * (size_t)transfer->count;
}

static void take_apart(const sq_frame_request *request, parts *p) {
  memset(p, 0, sizeof *p);
  p->numbers.tree = request->tree;
  memcpy(&p->numbers.view, request->view, sizeof p->numbers.view);
  memcpy(&p->numbers.options, request->options, sizeof p->numbers.options);
  p->numbers.view.depth = NULL;
  p->numbers.options.colors = NULL;
  p->arrays[DEPTHS] = request->view->depth;
  p->sizes[DEPTHS] = request->view->depth ? picture_bytes(request->view) / 4 * sizeof(float) : 0;
  take_transfer(request->transfer, SAMPLES, &p->numbers.transfer, p);
  if (request->options->color_tree)
    take_transfer(request->options->colors, COLOUR_SAMPLES, &p->numbers.colours, p);
}

static bool is_drawing(const sq_refinement *r, const sq_frame_request *request) {
  parts wanted;
  take_apart(request, &wanted);
  bool same = memcmp((const char *)&wanted.numbers, (const char *)&r->request.numbers,
                     sizeof wanted.numbers) == 0;
  for (int k = 0; same && k < ARRAYS; k++)
    same =
        wanted.sizes[k] == r->request.sizes[k] &&
        (wanted.sizes[k] == 0 || memcmp((const char *)wanted.arrays[k],
                                        (const char *)r->request.arrays[k], wanted.sizes[k]) == 0);
  return same;
}

static bool is_wanted(void *user, const char *stage, double fraction) {
  (void)stage, (void)fraction;
  return !((sq_refinement *)user)->unwanted;
}

static void *draw(void *context) {
  sq_refinement *r = context;
  parts p = r->request;
  p.numbers.view.depth = p.arrays[DEPTHS];
  p.numbers.transfer.rgba = p.arrays[SAMPLES];
  p.numbers.colours.rgba = p.arrays[COLOUR_SAMPLES];
  p.numbers.options.colors = &p.numbers.colours;
  r->status =
      squall_render(r->renderer, p.numbers.tree, &p.numbers.view, &p.numbers.transfer,
                    &p.numbers.options, r->rgba, &(squall_job){.progress = is_wanted, .user = r});
  r->ended(r->user);
  return NULL;
}

static void destroy(sq_refinement *r) {
  squall_tree_release(r->request.numbers.tree);
  squall_tree_release(r->request.numbers.options.color_tree);
  for (int k = 0; k < ARRAYS; k++)
    free((void *)r->request.arrays[k]);
  free(r->rgba);
  free(r);
}

sq_refinement *sq_refinement_start(squall_renderer *renderer, const sq_frame_request *request,
                                   void (*ended)(void *user), void *user) {
  sq_refinement *r = calloc(1, sizeof *r);
  if (!r)
    return NULL;
  r->renderer = renderer;
  r->ended = ended;
  r->user = user;
  parts *p = &r->request;
  take_apart(request, p);
  squall_tree_retain(request->tree);
  if (request->options->color_tree)
    squall_tree_retain(request->options->color_tree);
  r->rgba = malloc(picture_bytes(request->view));
  bool whole = r->rgba != NULL;
  for (int k = 0; k < ARRAYS; k++) {
    float *copy = p->sizes[k] > 0 ? malloc(p->sizes[k]) : NULL;
    p->arrays[k] = copy ? memcpy(copy, p->arrays[k], p->sizes[k]) : NULL;
    whole &= copy || p->sizes[k] == 0;
  }
  if (whole && sq_start_thread(&r->thread, draw, r))
    return r;
  destroy(r);
  return NULL;
}

bool sq_refinement_end(sq_refinement *refinement, const sq_frame_request *wanted, uint8_t *rgba) {
  if (!refinement)
    return false;
  const bool same = wanted && is_drawing(refinement, wanted);
  refinement->unwanted = !same;
  pthread_join(refinement->thread, NULL);
  const bool drawn = same && refinement->status == SQUALL_OK;
  if (drawn)
    memcpy(rgba, refinement->rgba, picture_bytes(wanted->view));
  destroy(refinement);
  return drawn;
}
