/* Works out which axis of a NRRD file is x, y, z and time, and where its samples lie. */
#include "reader/nrrd/fields.h"

#include "tree/voxels.h"

#include <math.h>
#include <string.h>

enum { TIME = 3, MOST_COMPONENTS = 4 };

typedef struct {
  double size, spacing, min, max; /* the last three are NaN where the header does not say */
  double direction[SQ_NRRD_AXES];
  bool directed; /* it has a direction, and not "none" */
  bool listed;   /* its kind makes it a list of volumes */
  bool spatial;  /* its kind makes it an axis of space */
  bool cells;
} axis;

/* Finds the next word of a field that has one for each axis. A vector in brackets is one word. */
static size_t next_word(const char **text) {
  *text += strspn(*text, " \t");
  return **text == '(' ? strcspn(*text, ")") + (strchr(*text, ')') != NULL) : strcspn(*text, " \t");
}

static squall_status read_sizes(const sq_nrrd_fields *f, axis *axes, int *count) {
  const char *dimension = f->values[SQ_NRRD_DIMENSION], *text = f->values[SQ_NRRD_SIZES];
  double number = 0, sizes[SQ_NRRD_AXES], samples = 1;
  if (!dimension || sq_nrrd_numbers(dimension, strlen(dimension), &number, 1) != 1 ||
      (number != 2 && number != 3 && number != 4))
    return sq_nrrd_refuse(f, SQ_NRRD_DIMENSION, "2, 3 or 4");
  *count = (int)number;
  bool sound = text && sq_nrrd_numbers(text, strlen(text), sizes, SQ_NRRD_AXES) == *count;
  for (int i = 0; sound && i < *count; i++) {
    sound = sizes[i] >= 1 && sizes[i] <= SQ_MAX_SIDE && sizes[i] == floor(sizes[i]);
    samples *= sizes[i];
    axes[i] = (axis){sizes[i], NAN, NAN, NAN, .directed = false};
  }
  return sound && samples <= 1e12
             ? SQUALL_OK
             : sq_nrrd_refuse(
                   f, SQ_NRRD_SIZES,
                   "a size from 1 to 2^20 for each dimension, and 10^12 samples at most");
}

static squall_status read_extents(const sq_nrrd_fields *f, axis *axes, int count) {
  static const sq_nrrd_field fields[] = {SQ_NRRD_SPACINGS, SQ_NRRD_AXIS_MINS, SQ_NRRD_AXIS_MAXS};
  for (size_t k = 0; k < SQ_COUNT(fields); k++) {
    const char *text = f->values[fields[k]];
    double numbers[SQ_NRRD_AXES];
    if (text && sq_nrrd_numbers(text, strlen(text), numbers, SQ_NRRD_AXES) != count)
      return sq_nrrd_refuse(f, fields[k], "a number for each dimension");
    for (int i = 0; text && i < count; i++)
      *(k == 0 ? &axes[i].spacing : k == 1 ? &axes[i].min : &axes[i].max) = numbers[i];
  }
  return SQUALL_OK;
}

static squall_status read_kinds(const sq_nrrd_fields *f, axis *axes, int count) {
  const char *kind = f->values[SQ_NRRD_KINDS], *centre = f->values[SQ_NRRD_CENTERS];
  for (int i = 0; centre && i < count; i++) {
    const size_t length = next_word(&centre);
    axes[i].cells = sq_nrrd_is_among(centre, length, "cell");
    centre += length;
  }
  for (int i = 0; kind && i < count; i++) {
    const size_t length = next_word(&kind);
    axes[i].spatial = sq_nrrd_is_among(kind, length, "domain|space");
    const bool unsaid = length == 0 || sq_nrrd_is_among(kind, length, "???|none");
    axes[i].listed = !axes[i].spatial && !unsaid;
    if (axes[i].listed && axes[i].size > 1 && !sq_nrrd_is_among(kind, length, "list|time"))
      return SQ_FAIL(f->job, SQUALL_BAD_INPUT,
                     "%s: axis %d holds components (%.*s), and only scalars are read", f->name,
                     i + 1, (int)SQ_MIN(length, 40), kind);
    kind += length;
  }
  return SQUALL_OK;
}

/* An axis without a direction is no axis of space. Some writers leave out the last "none". */
static squall_status read_directions(const sq_nrrd_fields *f, axis *axes, int count) {
  const char *text = f->values[SQ_NRRD_DIRECTIONS];
  for (int i = 0, space = 0; text && i < count; i++) {
    const size_t length = next_word(&text);
    const bool none = sq_nrrd_is_among(text, length, "none") || (length == 0 && i == TIME);
    const int found = none ? 0 : sq_nrrd_numbers(text, length, axes[i].direction, SQ_NRRD_AXES);
    if (!none && (found < 2 || (space > 0 && found != space)))
      return sq_nrrd_refuse(f, SQ_NRRD_DIRECTIONS, "a vector for each axis");
    space = none ? space : found;
    axes[i].directed = !none && !isnan(axes[i].direction[0]);
    text += length;
  }
  return SQUALL_OK;
}

/* Sets `*found` to the axis that is time, or to -1. */
static squall_status find_time(const sq_nrrd_fields *f, const axis *axes, int count, int *found) {
  *found = -1;
  int candidates = 0;
  for (int i = 0; i < count; i++) {
    const double *d = axes[i].direction;
    if (axes[i].listed || (f->values[SQ_NRRD_DIRECTIONS] && !axes[i].directed) ||
        fabs(d[TIME]) > hypot(hypot(d[0], d[1]), d[2])) {
      *found = i;
      candidates++;
    }
  }
  if (candidates > 1 || count - candidates < 2)
    return SQ_FAIL(f->job, SQUALL_BAD_INPUT,
                   "%s: it needs two or three axes of space, and at most one other", f->name);
  /* A short first axis that nothing calls a list or space is, by custom, a vector's components. */
  const bool unexplained = !axes->listed && !axes->spatial && !axes->directed;
  if (unexplained && axes->size > 1 && axes->size <= MOST_COMPONENTS &&
      (*found == 0 || (*found < 0 && count == SQ_NRRD_AXES)))
    return SQ_FAIL(f->job, SQUALL_BAD_INPUT,
                   "%s: the first axis holds components, and only scalars are read", f->name);
  *found = *found < 0 && count == SQ_NRRD_AXES ? TIME : *found;
  return SQUALL_OK;
}

static double length_of(const axis *a) {
  return hypot(hypot(a->direction[0], a->direction[1]), a->direction[2]);
}

/* Gives x, y and z the file's axes that run most nearly along them. `order` has them in the file's
 * order at first, and -1 where there are only two. */
static void match_directions(const axis *axes, int order[3]) {
  static const int orders[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};
  const int given[3] = {order[0], order[1], order[2]};
  double best = -1;
  for (size_t i = 0; i < SQ_COUNT(orders); i++) {
    double fit = 0;
    for (int k = 0; k < 3; k++) {
      const int own = given[orders[i][k]];
      fit +=
          own >= 0 && axes[own].directed ? fabs(axes[own].direction[k]) / length_of(&axes[own]) : 0;
    }
    for (int k = 0; fit > best && k < 3; k++)
      order[k] = given[orders[i][k]];
    best = fmax(best, fit);
  }
}

/* `a` runs along the space's axis `k`. The ends that the header gives are those of the cells, if
 * the samples are cells, and otherwise the outermost samples. */
static void place_axis(const axis *a, int k, squall_lattice *lattice) {
  const double steps = a->size - !a->cells;
  const double spacing = a->directed          ? copysign(length_of(a), a->direction[k])
                         : !isnan(a->spacing) ? a->spacing
                         : !isnan(a->max - a->min) && steps > 0 ? (a->max - a->min) / steps
                                                                : 1;
  const double start = isfinite(a->min) ? a->min : a->max - steps * spacing;
  lattice->size[k] = (int)a->size;
  lattice->spacing[k] = spacing;
  lattice->origin[k] = isfinite(start) ? start + a->cells * spacing / 2 : 0;
}

static squall_status place(const sq_nrrd_fields *f, const axis *axes, sq_nrrd *h) {
  const char *text = f->values[SQ_NRRD_ORIGIN];
  double origin[SQ_NRRD_AXES] = {NAN, NAN, NAN};
  if (text && sq_nrrd_numbers(text, strlen(text), origin, SQ_NRRD_AXES) < 2)
    return sq_nrrd_refuse(f, SQ_NRRD_ORIGIN, "a vector");
  squall_lattice *lattice = &h->image.lattice;
  bool oblique = false;
  for (int k = 0; k < 3; k++) {
    const axis *a =
        h->order[k] >= 0 ? &axes[h->order[k]] : &(axis){1, NAN, NAN, NAN, .cells = false};
    place_axis(a, k, lattice);
    lattice->origin[k] = isfinite(origin[k]) ? origin[k] : lattice->origin[k];
    h->image.cell_data |= a->cells;
    oblique |= a->directed && fabs(a->direction[k]) < 0.99999 * length_of(a);
    if (!(fabs(lattice->spacing[k]) > 1e-90 && fabs(lattice->spacing[k]) < 1e90))
      return sq_nrrd_refuse(f,
                            a->directed         ? SQ_NRRD_DIRECTIONS
                            : isnan(a->spacing) ? SQ_NRRD_AXIS_MAXS
                                                : SQ_NRRD_SPACINGS,
                            a->directed || !isnan(a->spacing) ? "finite, and not 0"
                                                              : "finite, and not the axis mins");
  }
  if (oblique)
    sq_warn(f->job, "%s: the axes do not run along x, y and z, and are stored as if they did",
            f->name);
  return SQUALL_OK;
}

squall_status sq_nrrd_read_axes(const sq_nrrd_fields *fields, sq_nrrd *h) {
  axis axes[SQ_NRRD_AXES] = {{0}};
  int count = 0;
  SQ_TRY(read_sizes(fields, axes, &count));
  SQ_TRY(read_extents(fields, axes, count));
  SQ_TRY(read_kinds(fields, axes, count));
  SQ_TRY(read_directions(fields, axes, count));
  SQ_TRY(find_time(fields, axes, count, &h->order[TIME]));
  for (int k = 0, i = 0; k < 3; k++, i++) {
    i += i == h->order[TIME];
    h->order[k] = i < count ? i : -1;
  }
  match_directions(axes, h->order);
  h->steps = h->order[TIME] >= 0 ? (int)axes[h->order[TIME]].size : 1;
  SQ_TRY(place(fields, axes, h));
  for (int k = 0; k < SQ_NRRD_AXES; k++) /* what the file lacks comes last, with one sample */
    h->order[k] = h->order[k] >= 0 ? h->order[k] : count++;
  return SQUALL_OK;
}
