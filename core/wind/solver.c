/* The cost is a sum of squares over the nodes (Gao, Xue, Shapiro and Droegemeier, 1999):
 *
 *   each radial velocity's misfit,
 *   + MASS (the divergence of density times wind, over density),
 *   + SMOOTH (each component's Laplacian),
 *   + BACKGROUND (the departure from the level's mean wind).
 *
 * The vertical wind is 0 on the first level and the last. Its least lies where a linear system
 * holds, which conjugate gradients solve. They are slow to carry a change far, so they start from
 * the solution on a grid that is half as fine. Sums are taken row by row in a fixed order, so the
 * result does not depend on the threads. */
#include "wind/solver.h"

#include "base/system.h"
#include "wind/air.h"

#include <stdlib.h>

/* The weights are for derivatives per km, and a measurement has the weight 1. */
#define MASS 1.0F
#define SMOOTH 0.008F
#define BACKGROUND 2e-4F
/* The iterations stop when the nodes' next correction is this small in the RMS, in m/s. */
#define TOLERANCE 0.01
enum { MOST_ITERATIONS = 150, COARSEST_SIDE = 24 };

typedef struct {
  const sq_wind_problem *p;
  size_t width, plane, nodes, rows;
  float per_km[2]; /* These are the inverses of the steps. */
  float thinning;  /* This is the root of the ratio of one level's density to the next's. */
  float *x, *r, *d,
      *q; /* Each has three arrays: the wind, the residual, the direction and its image. */
  float *curved,
      *diverging; /* These are the direction's Laplacians, and its divergence over each level. */
  float *inverse; /* This holds the inverse of each node's own block, in the order of the sums. */
  float *zeros;   /* This stands in for a row that is outside the grid. */
  double *row_sums;
  float step;
} solving;

/* A row, and how far its neighbours are. One that would be outside the grid is the row itself. */
typedef struct {
  size_t at;
  ptrdiff_t south, north, below, above;
  int y, z;
} row;

static row row_at(const solving *s, size_t index) {
  const int *size = s->p->size, y = (int)(index % (size_t)size[1]),
            z = (int)(index / (size_t)size[1]);
  const ptrdiff_t width = (ptrdiff_t)s->width, plane = (ptrdiff_t)s->plane;
  return (row){index * s->width,
               y > 0 ? -width : 0,
               y + 1 < size[1] ? width : 0,
               z > 0 ? -plane : 0,
               z + 1 < size[2] ? plane : 0,
               y,
               z};
}

static bool is_lid(const row *w) {
  return !w->below || !w->above;
}

SQ_INLINE void laplacian(const solving *s, const row *w, const float *restrict f, float gain,
                         float *restrict out) {
  const float h = gain * s->per_km[0] * s->per_km[0], v = gain * s->per_km[1] * s->per_km[1];
  const float *south = f + w->south, *north = f + w->north, *below = f + w->below,
              *above = f + w->above;
  const size_t last = s->width - 1;
#define AT(i, west, east)                                                                          \
  h *((west) + (east) + south[i] + north[i] - 4 * f[i]) + v *(below[i] + above[i] - 2 * f[i])
  for (size_t i = 1; i < last; i++)
    out[i] = AT(i, f[i - 1], f[i + 1]);
  out[0] = AT(0, f[0], f[1]);
  out[last] = AT(last, f[last - 1], f[last]);
#undef AT
}

/* The divergence lies halfway up to the next level. It is 0 on the grid's sides and over its top.
 */
SQ_VECTORISED static void differentiate(const solving *s, const row *w) {
  for (size_t k = 0; k < 3; k++)
    laplacian(s, w, s->d + k * s->nodes + w->at, 1, s->curved + k * s->nodes + w->at);
  if (!w->south || !w->north || !w->above)
    return;
  const float *u = s->d + w->at, *v = u + s->nodes, *up = v + s->nodes, h = s->per_km[0] / 4,
              dense = s->per_km[1] * s->thinning, thin = s->per_km[1] / s->thinning;
  const float *u2 = u + s->plane, *north = v + s->width, *south = v - s->width,
              *north2 = north + s->plane, *south2 = south + s->plane, *up2 = up + s->plane;
  float *restrict out = s->diverging + w->at;
  for (size_t i = 1; i + 1 < s->width; i++)
    out[i] = h * (u[i + 1] - u[i - 1] + u2[i + 1] - u2[i - 1] + north[i] - south[i] + north2[i] -
                  south2[i]) +
             thin * up2[i] - dense * up[i];
}

static const float *divergence_beside(const solving *s, const row *w, int north, int up) {
  const int y = w->y + north, z = w->z + up;
  return y < 0 || y >= s->p->size[1] || z < 0
             ? s->zeros + 1
             : s->diverging + (size_t)z * s->plane + (size_t)y * s->width;
}

/* Finishes the system's product with the direction, and returns its dot product with that. */
SQ_VECTORISED static double multiply(const solving *s, const row *w) {
  const size_t n = s->nodes, width = s->width;
  float *restrict qu = s->q + w->at, *restrict qv = qu + n, *restrict qw = qv + n;
  for (size_t k = 0; k < 3; k++)
    laplacian(s, w, s->curved + k * n + w->at, SMOOTH, s->q + k * n + w->at);
  const float *u = s->d + w->at, *v = u + n, *up = v + n, *a = s->p->sums + w->at;
  const float *own = divergence_beside(s, w, 0, 0), *under = divergence_beside(s, w, 0, -1),
              *north = divergence_beside(s, w, 1, 0), *north2 = divergence_beside(s, w, 1, -1),
              *south = divergence_beside(s, w, -1, 0), *south2 = divergence_beside(s, w, -1, -1);
  const float h = MASS * s->per_km[0] / 4, dense = MASS * s->per_km[1] * s->thinning,
              thin = MASS * s->per_km[1] / s->thinning, rises = is_lid(w) ? 0 : 1;
  float sum = 0;
  /* The divergence is 0 at both ends of a row, so a step past either end reads a 0 too. */
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < width; i++) {
    qu[i] += (a[SQ_EE * n + i] + BACKGROUND) * u[i] + a[SQ_EN * n + i] * v[i] +
             a[SQ_EU * n + i] * up[i] + h * (own[i - 1] - own[i + 1] + under[i - 1] - under[i + 1]);
    qv[i] += a[SQ_EN * n + i] * u[i] + (a[SQ_NN * n + i] + BACKGROUND) * v[i] +
             a[SQ_NU * n + i] * up[i] + h * (south[i] - north[i] + south2[i] - north2[i]);
    qw[i] = rises * (qw[i] + a[SQ_EU * n + i] * u[i] + a[SQ_NU * n + i] * v[i] +
                     (a[SQ_UU * n + i] + BACKGROUND) * up[i] + thin * under[i] - dense * own[i]);
    sum += qu[i] * u[i] + qv[i] * v[i] + qw[i] * up[i];
  }
  return sum;
}

/* Steps along the direction, and leaves the preconditioned residual in `q`. Returns their dot
 * product. */
SQ_VECTORISED static double advance(const solving *s, const row *w) {
  const size_t n = s->nodes;
  float *restrict x = s->x + w->at, *restrict r = s->r + w->at, *restrict q = s->q + w->at;
  const float *d = s->d + w->at, *m = s->inverse + w->at, step = s->step;
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < s->width; i++) {
    const float e = r[i] -= step * q[i], north = r[n + i] -= step * q[n + i],
                up = r[2 * n + i] -= step * q[2 * n + i];
    x[i] += step * d[i];
    x[n + i] += step * d[n + i];
    x[2 * n + i] += step * d[2 * n + i];
    q[i] = m[SQ_EE * n + i] * e + m[SQ_EN * n + i] * north;
    q[n + i] = m[SQ_EN * n + i] * e + m[SQ_NN * n + i] * north;
    q[2 * n + i] = m[SQ_UU * n + i] * up;
    sum += e * q[i] + north * q[n + i] + up * q[2 * n + i];
  }
  return sum;
}

SQ_VECTORISED static void turn(const solving *s, const row *w) {
  for (size_t k = 0; k < 3; k++) {
    float *restrict d = s->d + k * s->nodes + w->at;
    const float *q = s->q + k * s->nodes + w->at, step = s->step;
    for (size_t i = 0; i < s->width; i++)
      d[i] = q[i] + step * d[i];
  }
}

/* Sets the residual of a wind of 0, and the preconditioner. */
static void prepare(const solving *s, const row *w) {
  const size_t n = s->nodes;
  const float h = s->per_km[0] * s->per_km[0], v = s->per_km[1] * s->per_km[1];
  const float common =
                  BACKGROUND + SMOOTH * ((4 * h + 2 * v) * (4 * h + 2 * v) + 4 * h * h + 2 * v * v),
              level = common + MASS * h / 4;
  for (size_t i = w->at; i < w->at + s->width; i++) {
    const float *a = s->p->sums + i, ee = a[SQ_EE * n] + level, nn = a[SQ_NN * n] + level,
                en = a[SQ_EN * n], both = ee * nn - en * en;
    s->inverse[SQ_EE * n + i] = nn / both;
    s->inverse[SQ_NN * n + i] = ee / both;
    s->inverse[SQ_EN * n + i] = -en / both;
    s->inverse[SQ_UU * n + i] = 1 / (a[SQ_UU * n] + common + 2 * MASS * v);
    for (size_t k = 0; k < 3; k++)
      s->r[k * n + i] = k < 2       ? a[(SQ_VE + k) * n] + BACKGROUND * s->p->background[w->z][k]
                        : is_lid(w) ? 0
                                    : a[SQ_VU * n];
  }
}

typedef enum { PREPARE, DIFFERENTIATE, MULTIPLY, ADVANCE, TURN } pass_kind;

typedef struct {
  const solving *s;
  pass_kind kind;
} pass;

enum { TASK_ROWS = 64 };

static squall_status pass_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread, (void)job;
  const pass *p = context;
  const solving *s = p->s;
  for (size_t i = item * TASK_ROWS; i < SQ_MIN((item + 1) * TASK_ROWS, s->rows); i++) {
    const row w = row_at(s, i);
    s->row_sums[i] = p->kind == MULTIPLY  ? multiply(s, &w)
                     : p->kind == ADVANCE ? advance(s, &w)
                                          : 0;
    if (p->kind == PREPARE)
      prepare(s, &w);
    else if (p->kind == DIFFERENTIATE)
      differentiate(s, &w);
    else if (p->kind == TURN)
      turn(s, &w);
  }
  return SQUALL_OK;
}

static double run(const solving *s, pass_kind kind, squall_job *job) {
  (void)sq_parallel(job, NULL, (s->rows + TASK_ROWS - 1) / TASK_ROWS, pass_task, &(pass){s, kind});
  double sum = 0;
  for (size_t i = 0; i < s->rows; i++)
    sum += s->row_sums[i];
  return sum;
}

/* The first guess is in `d`, and is taken as one whole step from a wind of 0. */
static squall_status iterate(solving *s, const char *stage, squall_job *job) {
  run(s, PREPARE, job);
  double before = INFINITY;
  for (int i = 0; i <= MOST_ITERATIONS; i++) {
    SQ_TRY(sq_report(job, stage, (double)i / MOST_ITERATIONS));
    run(s, DIFFERENTIATE, job);
    const double curvature = run(s, MULTIPLY, job);
    s->step = i == 0 ? 1 : (float)(before / curvature);
    const double now = run(s, ADVANCE, job);
    if (!(now > TOLERANCE * TOLERANCE * BACKGROUND * (double)s->nodes))
      break;
    s->step = (float)(now / before);
    run(s, TURN, job);
    before = now;
  }
  return SQUALL_OK;
}

/* A coarse column lies on every other fine one, and has the mean sums of those round it. */
static void coarsen(const sq_wind_problem *fine, const sq_wind_problem *coarse) {
  const int *f = fine->size, *c = coarse->size;
  float *to = coarse->sums;
  for (size_t level = 0; level < (size_t)SQ_SUMS * (size_t)c[2]; level++)
    for (int y = 0; y < c[1]; y++)
      for (int x = 0; x < c[0]; x++) {
        float sum = 0;
        for (int j = SQ_MAX(2 * y - 1, 0); j <= SQ_MIN(2 * y + 1, f[1] - 1); j++)
          for (int i = SQ_MAX(2 * x - 1, 0); i <= SQ_MIN(2 * x + 1, f[0] - 1); i++)
            sum += fine->sums[(level * (size_t)f[1] + (size_t)j) * (size_t)f[0] + (size_t)i] *
                   (i % 2 ? 0.25F : 0.5F) * (j % 2 ? 0.25F : 0.5F);
        *to++ = sum;
      }
}

static void refine(const sq_wind_problem *coarse, const float *from, const sq_wind_problem *fine,
                   float *to) {
  const size_t width = (size_t)coarse->size[0], plane = width * (size_t)coarse->size[1];
  for (size_t level = 0; level < 3 * (size_t)fine->size[2]; level++)
    for (size_t y = 0; y < (size_t)fine->size[1]; y++) {
      const float *south = from + level * plane + y / 2 * width,
                  *north = from + level * plane + (y + 1) / 2 * width;
      for (size_t x = 0; x < (size_t)fine->size[0]; x++)
        *to++ = (south[x / 2] + south[(x + 1) / 2] + north[x / 2] + north[(x + 1) / 2]) / 4;
    }
}

static squall_status solve(const sq_wind_problem *p, float *m_s, const char *stage,
                           squall_job *job);

static squall_status guess(const sq_wind_problem *p, float *m_s, squall_job *job) {
  const size_t levels = (size_t)p->size[2], plane = (size_t)p->size[0] * (size_t)p->size[1];
  if (SQ_MIN(p->size[0], p->size[1]) <= COARSEST_SIDE) {
    for (size_t i = 0; i < 3 * levels * plane; i++)
      m_s[i] = i < 2 * levels * plane ? p->background[i / plane % levels][i / plane / levels] : 0;
    return SQUALL_OK;
  }
  sq_wind_problem coarse = *p;
  coarse.step_m[0] *= 2;
  for (int axis = 0; axis < 2; axis++)
    coarse.size[axis] = p->size[axis] / 2 + 1;
  const size_t nodes = (size_t)coarse.size[0] * (size_t)coarse.size[1] * levels;
  coarse.sums = malloc((SQ_SUMS + 3) * nodes * sizeof(float));
  if (!coarse.sums)
    return SQ_NO_MEMORY(job);
  coarsen(p, &coarse);
  const squall_status status = solve(&coarse, coarse.sums + SQ_SUMS * nodes, NULL, job);
  if (status == SQUALL_OK)
    refine(&coarse, coarse.sums + SQ_SUMS * nodes, p, m_s);
  free(coarse.sums);
  return status;
}

static squall_status solve(const sq_wind_problem *p, float *m_s, const char *stage,
                           squall_job *job) {
  SQ_TRY(guess(p, m_s, job));
  const size_t width = (size_t)p->size[0], plane = width * (size_t)p->size[1],
               n = plane * (size_t)p->size[2];
  enum { ARRAYS = 4 * 3 + SQ_EN + 1 + 1 };
  float *space = calloc(ARRAYS * n + width + 4, sizeof *space);
  solving s = {p,
               width,
               plane,
               n,
               n / width,
               {(float)(1000 / p->step_m[0]), (float)(1000 / p->step_m[1])},
               1 / sqrtf(sq_density((float)p->step_m[1] / 1000)),
               m_s,
               .row_sums = malloc(n / width * sizeof(double))};
  squall_status status = space && s.row_sums ? SQUALL_OK : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    sq_prefer_huge_pages(space, ARRAYS * n * sizeof *space);
    s.r = space;
    s.d = memcpy(s.r + 3 * n, m_s, 3 * n * sizeof *m_s);
    s.q = s.d + 3 * n;
    s.curved = s.q + 3 * n;
    s.inverse = s.curved + 3 * n;
    s.diverging = s.inverse + (SQ_EN + 1) * n + 1;
    s.zeros = s.diverging + n;
    memset(m_s, 0, 3 * n * sizeof *m_s);
    status = iterate(&s, stage, job);
  }
  free(space);
  free(s.row_sums);
  return status;
}

squall_status sq_solve_wind(const sq_wind_problem *problem, float *m_s, squall_job *job) {
  return solve(problem, m_s, "Fitting the wind", job);
}
