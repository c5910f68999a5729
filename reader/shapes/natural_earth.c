/* Borders, coasts and cities from Natural Earth's shapefiles, through shapelib. */
#include "reader/shapes/pen.h"

#include "base/system.h"

#include <limits.h>
#include <math.h>
#include <shapefil.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The themes are in the order of the layers from SQUALL_STATES on, and then comes the land. */
static int theme_of(const sq_map_pen *pen) {
  return pen->layer == SQUALL_GROUND ? SQUALL_CITIES + 1 - SQUALL_STATES
                                     : (int)pen->layer - SQUALL_STATES;
}

static bool is_file(const char *path) {
  struct stat status;
  return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* At the scale that suits the box, or else at any. */
static bool find_file(const sq_map_pen *pen, const char *folder, char path[PATH_MAX]) {
  static const char *const themes[][2] = {
      {"admin_1_states_provinces_lines", "admin_1_states_provinces"},
      {"admin_0_boundary_lines_land", "admin_0_countries"},
      {"coastline", "land"},
      {"populated_places_simple", "populated_places"},
      {"land", "admin_0_countries"}};
  static const int scales[2][3] = {{10, 50, 110}, {50, 10, 110}};
  for (int i = 0; i < 3 * 2 * 3; i++) {
    const int scale = scales[pen->span_km > 2500][i / 6];
    char name[80], below[90] = "";
    snprintf(name, sizeof name, "ne_%dm_%s", scale, themes[theme_of(pen)][i / 3 % 2]);
    if (i % 3 == 1)
      snprintf(below, sizeof below, "%dm/", scale);
    if (i % 3 == 2)
      snprintf(below, sizeof below, "%s/", name);
    if (snprintf(path, PATH_MAX, "%s/%s%s.shp", folder, below, name) < PATH_MAX && is_file(path))
      return true;
  }
  return false;
}

/* Looks for the copy that was installed with Squall, and then for that of Debian's Magics. */
static bool find_installed_file(const sq_map_pen *pen, char path[PATH_MAX]) {
  char own[PATH_MAX], folder[PATH_MAX + 32];
  const bool placed = sq_own_path(own);
  /* The plugin lies deepest under the prefix, as lib/paraview/Squall/Squall.plugin. */
  for (int up = 0; placed && up < 4 && strrchr(own, '/'); up++) {
    *strrchr(own, '/') = 0;
    snprintf(folder, sizeof folder, "%s/share/squall/map", own);
    if (find_file(pen, folder, path))
      return true;
  }
  return find_file(pen, "/usr/share/magics", path);
}

/* The land is cut open along the date line and round the south pole. */
static bool is_on_the_rim(sq_place place) {
  return !(fabs(place.longitude_deg) < 179.999 && fabs(place.latitude_deg) < 89);
}

static void fill_shape(sq_map_pen *pen, const SHPObject *shape) {
  for (int part = 0; part < shape->nParts; part++) {
    const int first = shape->panPartStart[part],
              end = part + 1 < shape->nParts ? shape->panPartStart[part + 1] : shape->nVertices;
    bool inside = false;
    for (int i = first; i < end && !inside; i++)
      inside = sq_pen_reaches(pen, (sq_place){shape->padfY[i], shape->padfX[i]});
    /* A ring that has no point in the box can still lie all round it, if it is a continent. */
    if (inside || end - first > 200)
      sq_pen_ring(pen, shape->padfX + first, shape->padfY + first, end - first);
  }
}

static void draw_shape(sq_map_pen *pen, const SHPObject *shape) {
  if ((!pen->eastward && (shape->dfXMax < pen->box_deg[0] || shape->dfXMin > pen->box_deg[1])) ||
      shape->dfYMax < pen->box_deg[2] || shape->dfYMin > pen->box_deg[3])
    return;
  if (pen->layer == SQUALL_GROUND) {
    fill_shape(pen, shape);
    return;
  }
  for (int i = 0, part = 0; i < shape->nVertices; i++) {
    const sq_place place = {shape->padfY[i], shape->padfX[i]};
    for (; part < shape->nParts && shape->panPartStart[part] <= i; part++)
      sq_pen_lift(pen);
    if (is_on_the_rim(place))
      sq_pen_lift(pen);
    else if (shape->nParts > 0)
      sq_pen_draw_to(pen, place);
    else if (sq_pen_reaches(pen, place)) {
      sq_pen_put(pen, place, 0);
      sq_pen_lift(pen);
    }
  }
  sq_pen_lift(pen);
}

typedef struct {
  sq_place place;
  double weight;
  int record;
} city;

/* Keeps the weightiest, in order. Those near the middle of the map count for more. */
static void rank_city(const sq_map_pen *pen, city own, city *cities) {
  const double *box = pen->options->box_km;
  double xyz[3];
  squall_frame_place(&(squall_frame){pen->options->frame.map, 1, false}, own.place.latitude_deg,
                     own.place.longitude_deg, 0, xyz);
  if (xyz[0] < box[0] || xyz[0] > box[1] || xyz[1] < box[2] || xyz[1] > box[3])
    return;
  if (!pen->by_people)
    own.weight /= 1 + pow(hypot(xyz[0] - (box[0] + box[1]) / 2, xyz[1] - (box[2] + box[3]) / 2) /
                              (pen->span_km / 4),
                          3);
  for (int i = 0; i < pen->most_cities && own.weight > 0; i++)
    if (own.weight > cities[i].weight) {
      const city lesser = cities[i];
      cities[i] = own;
      own = lesser;
    }
}

/* Names come in UTF-8 or in Latin-1, and VTK aborts on any text that is not the first. */
static void clean_name(const char *from, char to[48]) {
  size_t length = 0;
  for (const uint8_t *c = (const uint8_t *)from; c && *c && length < 45; c++) {
    const bool pair = *c >= 0xC2 && *c <= 0xDF && (c[1] & 0xC0) == 0x80;
    if (pair || *c >= 0xC0) {
      to[length++] = (char)(pair ? *c++ : 0xC3);
      to[length++] = (char)(*c & 0xBF);
    } else if (*c >= ' ' && *c < 127 && *c != '$' && *c != '|') { /* which VTK takes for markup */
      to[length++] = (char)*c;
    }
  }
  to[length] = 0;
}

static void ignore(const char *message) {
  (void)message;
}

static SAHooks quiet_hooks(void) {
  SAHooks hooks;
  SASetupDefaultHooks(&hooks);
  hooks.Error = ignore;
  return hooks;
}

static bool draw_file(sq_map_pen *pen, const char *path) {
  SAHooks hooks = quiet_hooks();
  SHPHandle shapes = SHPOpenLL(path, "rb", &hooks);
  DBFHandle table = pen->layer == SQUALL_CITIES ? DBFOpenLL(path, "rb", &hooks) : NULL;
  const int name = table ? DBFGetFieldIndex(table, "nameascii") : -1,
            people = table ? DBFGetFieldIndex(table, "pop_max") : -1;
  bool sound = shapes && (pen->layer != SQUALL_CITIES || (name >= 0 && people >= 0));
  int count = 0;
  if (sound) {
    SHPGetInfo(shapes, &count, NULL, NULL, NULL);
    SHPSetFastModeReadObject(shapes, true);
  }
  city *cities = calloc((size_t)pen->most_cities, sizeof *cities);
  pen->failed |= !cities;
  for (int i = 0; cities && sound && i < count; i++) {
    SHPObject *shape = SHPReadObject(shapes, i);
    sound = shape != NULL;
    if (shape && !table)
      draw_shape(pen, shape);
    else if (shape && shape->nVertices > 0 &&
             !is_on_the_rim((sq_place){*shape->padfY, *shape->padfX}))
      rank_city(pen,
                (city){{*shape->padfY, *shape->padfX}, DBFReadDoubleAttribute(table, i, people), i},
                cities);
    SHPDestroyObject(shape);
  }
  for (const city *c = cities; cities && c < cities + pen->most_cities && c->weight > 0; c++) {
    char text[48];
    clean_name(DBFReadStringAttribute(table, c->record, name), text);
    sq_pen_put(pen, c->place, 0);
    sq_pen_lift(pen);
    sq_pen_label(pen, c->place, 0, 10 + c->weight, "%s", text);
  }
  free(cities);
  if (table)
    DBFClose(table);
  if (shapes)
    SHPClose(shapes);
  return sound;
}

void sq_draw_natural_earth(sq_map_pen *pen, squall_job *job) {
  static const char *const names[] = {"states", "countries", "coasts", "cities", "land"};
  const char *given = pen->options->folder, *name = names[theme_of(pen)];
  const bool named = given && *given;
  char path[PATH_MAX];
  if (!(named ? find_file(pen, given, path) : find_installed_file(pen, path))) {
    if (named)
      sq_warn(job, "%s: it has no Natural Earth shapefile of %s.", given, name);
  } else if (!draw_file(pen, path)) {
    sq_warn(job, "%s: it is damaged, or lacks its .shx or .dbf file. Some %s are left out.", path,
            name);
  }
}

squall_status sq_draw_shapefile(sq_map_pen *pen, const char *path, squall_job *job) {
  /* All the counties of the United States, in full detail, take an eighth of this. */
  enum { MOST_MIB = 1024 };
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there is no such file", path);
  if (status.st_size >> 20 >= MOST_MIB)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: a shapefile must be under %d MiB", path, MOST_MIB);
  SAHooks hooks = quiet_hooks();
  SHPHandle shapes = SHPOpenLL(path, "rb", &hooks);
  if (!shapes)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: this is no shapefile, or its .shx file is not beside it. Name the .shp "
                   "file, and unpack a zip first.",
                   path);
  double low[4], high[4];
  SHPGetInfo(shapes, NULL, NULL, low, high);
  SHPClose(shapes);
  if (!(fmax(-low[0], high[0]) <= 181 && fmax(-low[1], high[1]) <= 91))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: its coordinates are not longitude and latitude. Convert it first, as with "
                   "ogr2ogr -t_srs EPSG:4326.",
                   path);
  pen->layer = SQUALL_STATES;
  return draw_file(pen, path)
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the shapefile is damaged", path);
}
