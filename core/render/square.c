/* Each round of refining halves the distance between the known pixels along one axis. A new pixel
 * lies between two known ones. It takes the cubic through those and the next two if the four lie
 * nearly on a line, and otherwise it gets a ray. */
#include "render/square.h"

#include <math.h>

/* Four pixels lie nearly on a line if no second difference is more levels of 255. The cubic then
 * errs by at most 3/16 of this at a bend, and by half of it at a step. */
enum { ROUGHNESS = 10 };

/* A square is refined along with the first column and row of the next. A line has room for whole
 * groups of pixels. */
enum { GROUP = 4, LINES = SQ_LARGEST_SQUARE + GROUP, MOST_RAYS = LINES * LINES };

/* Some evenly spaced pixels of a square, from its first. */
typedef struct {
  int count[2], apart[2]; /* These are along x and along y. */
  uint32_t colours[LINES][LINES];
} lattice;

/* Which points of a lattice are to get rays. Point x, y is the pixel first + apart * (x, y). */
typedef struct {
  int count[2], first[2], apart[2];
  uint8_t chosen[LINES][LINES];
} choice;

/* Lists the chosen pixels in groups of 4 by 4, and those in screen tiles, so that the rays of a
 * packet and of a batch stay together. Returns how many there are. */
static size_t list_chosen(const choice *c, sq_pixel *pixels) {
  /* This is the order of the 16 groups of a screen tile, along a Hilbert curve. */
  static const uint8_t curve[16] = {0, 1, 5, 4, 8, 12, 13, 9, 10, 14, 15, 11, 7, 6, 2, 3};
  size_t count = 0;
  for (int bottom = 0; bottom < c->count[1]; bottom += SQ_SCREEN_TILE)
    for (int left = 0; left < c->count[0]; left += SQ_SCREEN_TILE)
      for (int group = 0; group < 16; group++) {
        const int x0 = left + curve[group] % 4 * GROUP, y0 = bottom + curve[group] / 4 * GROUP;
        for (int y = y0; x0 < c->count[0] && y < SQ_MIN(y0 + GROUP, c->count[1]); y++) {
          uint32_t four;
          memcpy(&four, &c->chosen[y][x0], sizeof four);
          for (int x = x0; four && x < SQ_MIN(x0 + GROUP, c->count[0]); x++) {
            pixels[count] = (sq_pixel){(uint16_t)(c->first[0] + x * c->apart[0]),
                                       (uint16_t)(c->first[1] + y * c->apart[1])};
            count += c->chosen[y][x];
          }
        }
      }
  return count;
}

/* Finds how many pixels of a square, from its first up to the `span`-th, are in the picture. */
static void measure(const sq_square *square, int span, int size[2]) {
  size[0] = SQ_MIN(span, square->scene->params.width - square->column);
  size[1] = SQ_MIN(span, square->scene->params.height - square->row);
}

/* Lists the square's pixels that lie some columns and rows apart, and returns how many. */
static size_t list_evenly(const sq_square *square, int columns, int rows, sq_pixel *pixels) {
  int size[2];
  measure(square, square->scene->cut->side, size);
  choice c = {{(size[0] - 1) / columns + 1, (size[1] - 1) / rows + 1},
              {square->column, square->row},
              {columns, rows},
              {{0}}};
  memset(c.chosen, 1, sizeof c.chosen);
  return list_chosen(&c, pixels);
}

/* Without a lattice, the pixels are transparent. */
static void write_square(const sq_square *square, const lattice *all) {
  const sq_cast_params *p = &square->scene->params;
  int size[2];
  measure(square, square->scene->cut->side, size);
  for (int y = 0; y < size[1]; y++) {
    uint8_t *line = p->rgba + 4 * ((size_t)(square->row + y) * p->width + square->column);
    if (all)
      memcpy(line, all->colours[y], 4 * (size_t)size[0]);
    else
      memset(line, 0, 4 * (size_t)size[0]);
  }
}

/* Casts the rays of some pixels of a lattice, and puts their colours in it. */
static squall_status cast_into(const sq_square *square, const sq_pixel *pixels, size_t count,
                               lattice *l, squall_job *job) {
  uint32_t colours[MOST_RAYS];
  SQ_TRY(sq_cast_rays(square, pixels, count, colours, NULL, job));
  const int shifts[2] = {SQ_LOWEST_BIT(l->apart[0]), SQ_LOWEST_BIT(l->apart[1])};
  for (size_t i = 0; i < count; i++)
    l->colours[(pixels[i].row - square->row) >> shifts[1]]
              [(pixels[i].column - square->column) >> shifts[0]] = colours[i];
  return SQUALL_OK;
}

squall_status sq_cast_square(const sq_square *square, squall_job *job) {
  sq_pixel pixels[MOST_RAYS];
  lattice all;
  all.apart[0] = all.apart[1] = 1;
  if (square->list_length > 0)
    SQ_TRY(cast_into(square, pixels, list_evenly(square, 1, 1, pixels), &all, job));
  write_square(square, square->list_length > 0 ? &all : NULL);
  return SQUALL_OK;
}

squall_status sq_cast_sparsely(const sq_square *square, sq_sparse *sparse, squall_job *job) {
  enum { MOST = MOST_RAYS / SQ_SPARSE_COLUMNS / SQ_SPARSE_ROWS };
  sq_pixel pixels[MOST];
  uint32_t colours[MOST];
  sq_finding findings[MOST];
  const size_t count = list_evenly(square, SQ_SPARSE_COLUMNS, SQ_SPARSE_ROWS, pixels);
  SQ_TRY(sq_cast_rays(square, pixels, count, colours, findings, job));
  for (size_t i = 0; i < count; i++) {
    const size_t at = (size_t)(pixels[i].row / SQ_SPARSE_ROWS) * sparse->columns +
                      pixels[i].column / SQ_SPARSE_COLUMNS;
    sparse->colours[at] = colours[i];
    sparse->findings[at] = findings[i];
  }
  return SQUALL_OK;
}

/* Interpolates `count` pixels half way between the second and the third of four lines, and chooses
 * those at which the four are rough. */
SQ_VECTORISED static void interpolate(const uint32_t *const lines[4], int count,
                                      uint32_t *restrict between, uint8_t *restrict chosen) {
  const uint8_t *a = (const uint8_t *)lines[0], *b = (const uint8_t *)lines[1],
                *c = (const uint8_t *)lines[2], *d = (const uint8_t *)lines[3];
  uint32_t rough[LINES];
#pragma omp simd
  for (int i = 0; i < 4 * count; i++) {
    const int16_t first = (int16_t)(a[i] - 2 * b[i] + c[i]),
                  last = (int16_t)(b[i] - 2 * c[i] + d[i]);
    /* Halves round to the even level, or each round would brighten the picture. */
    const int16_t sixteenths = (int16_t)(8 * (b[i] + c[i]) - first - last);
    const int16_t cubic = (int16_t)((int16_t)(sixteenths + 7 + (sixteenths >> 4 & 1)) >> 4);
    ((uint8_t *)between)[i] = (uint8_t)SQ_CLAMP(cubic, 0, UINT8_MAX);
    ((uint8_t *)rough)[i] = (SQ_MAX(first, last) > ROUGHNESS) | (SQ_MIN(first, last) < -ROUGHNESS);
  }
#pragma omp simd
  for (int i = 0; i < count; i++)
    chosen[i] = rough[i] != 0;
}

/* At the ends of a lattice, its outermost line stands in for the one beyond. */
static void double_rows(const lattice *known, lattice *finer, choice *c) {
  const int last = known->count[1] - 1;
  for (int y = 0; y <= last; y++)
    memcpy(finer->colours[2 * (size_t)y], known->colours[y], 4 * (size_t)known->count[0]);
  for (int y = 0; y < last; y++)
    interpolate((const uint32_t *[]){known->colours[SQ_MAX(y - 1, 0)], known->colours[y],
                                     known->colours[y + 1], known->colours[SQ_MIN(y + 2, last)]},
                known->count[0], finer->colours[2 * y + 1], c->chosen[y]);
}

static void double_columns(const lattice *known, lattice *finer, choice *c) {
  const size_t last = (size_t)known->count[0] - 1;
  for (int y = 0; y < known->count[1]; y++) {
    uint32_t line[LINES], between[LINES];
    memcpy(line + 1, known->colours[y], 4 * (last + 1));
    line[0] = line[1];
    line[last + 2] = line[last + 1];
    interpolate((const uint32_t *[]){line, line + 1, line + 2, line + 3}, (int)last, between,
                c->chosen[y]);
    for (size_t x = 0; x < last; x++) {
      finer->colours[y][2 * x] = line[x + 1];
      finer->colours[y][2 * x + 1] = between[x];
    }
    finer->colours[y][2 * last] = line[last + 1];
  }
}

/* Returns whether the scene's depth at a pixel is not half way between those of its neighbours, as
 * it is on any plane. A buffer of 24 bits rounds each depth by up to 2^-24. */
static bool breaks_depth(const float *depth, ptrdiff_t apart) {
  const float bend = depth[-apart] - 2 * depth[0] + depth[apart];
  return fabsf(bend) > 0.002F * (1 - depth[0]) + 0x1p-22F;
}

/* Also chooses the pixels over pinpoints and over the edges of the opaque scene, and leaves out
 * those beyond the picture. */
static void choose_more(const sq_square *square, const sq_sparse *sparse, int axis, choice *c) {
  const sq_cast_params *p = &square->scene->params;
  const int size[2] = {p->width, p->height};
  for (int k = 0; k < 2; k++)
    c->count[k] = SQ_MIN(c->count[k], (size[k] - c->first[k] + c->apart[k] - 1) / c->apart[k]);
  const ptrdiff_t apart = (ptrdiff_t)(c->apart[axis] / 2) * (axis == 0 ? 1 : p->width);
  const size_t count = (size_t)c->count[0], stride = (size_t)c->apart[0];
  for (int y = 0; y < c->count[1]; y++) {
    const size_t first = (size_t)(c->first[1] + y * c->apart[1]) * p->width + c->first[0];
    const uint8_t *restrict wanted = sparse->wanted + first;
    uint8_t *restrict chosen = c->chosen[y];
    for (size_t x = 0; x < count; x++)
      chosen[x] |= wanted[x * stride];
    /* A pixel that lacks a neighbour is wanted. */
    for (size_t x = 0; p->depth && x < count; x++)
      chosen[x] = chosen[x] || breaks_depth(p->depth + first + x * stride, apart);
  }
}

static squall_status halve(const sq_square *square, const sq_sparse *sparse, const lattice *known,
                           lattice *finer, squall_job *job) {
  const int axis = known->apart[1] > known->apart[0] ? 1 : 0;
  choice c = {{known->count[0], known->count[1]},
              {square->column, square->row},
              {known->apart[0], known->apart[1]},
              {{0}}};
  memcpy(finer->count, known->count, sizeof finer->count);
  memcpy(finer->apart, known->apart, sizeof finer->apart);
  finer->count[axis] += --c.count[axis];
  finer->apart[axis] /= 2;
  c.first[axis] += finer->apart[axis];
  (axis == 0 ? double_columns : double_rows)(known, finer, &c);
  choose_more(square, sparse, axis, &c);
  sq_pixel pixels[MOST_RAYS];
  return cast_into(square, pixels, list_chosen(&c, pixels), finer, job);
}

squall_status sq_refine_square(const sq_square *square, const sq_sparse *sparse, squall_job *job) {
  if (square->list_length == 0)
    return sq_cast_square(square, job);
  const int side = square->scene->cut->side;
  lattice both[2], *known = both;
  known->apart[0] = SQ_SPARSE_COLUMNS;
  known->apart[1] = SQ_SPARSE_ROWS;
  for (int k = 0; k < 2; k++)
    known->count[k] = side / known->apart[k] + 1;
  for (int y = 0; y < known->count[1]; y++) {
    const size_t row = (size_t)SQ_MIN(square->row / SQ_SPARSE_ROWS + y, sparse->rows - 1);
    for (int x = 0; x < known->count[0]; x++)
      known->colours[y][x] =
          sparse->colours[row * sparse->columns +
                          SQ_MIN(square->column / SQ_SPARSE_COLUMNS + x, sparse->columns - 1)];
  }
  while (known->apart[0] * known->apart[1] > 1) {
    lattice *finer = known == both ? both + 1 : both;
    SQ_TRY(halve(square, sparse, known, finer, job));
    known = finer;
  }
  write_square(square, known);
  return SQUALL_OK;
}
