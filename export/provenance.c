/* The words with which a file says what it holds and where that came from. */
#include "export/format.h"

#include "dataset/dataset.h"
#include "dataset/plan_view.h"
#include "squall/time.h"

#include <time.h>

/* A list ends with a count of the rest when fewer bytes than this are left. */
enum { LAST_ROOM = 300 };

static void list_name(sq_fact *fact, const char *name, int left) {
  const size_t used = strlen(fact->text);
  if (used + LAST_ROOM < sizeof fact->text)
    SQ_APPEND(fact->text, "%s%.255s", used ? " " : "", name);
  else if (fact->text[used - 1] != ')')
    SQ_APPEND(fact->text, " (and %d more)", left);
}

static const char *base_name(const char *path) {
  return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

void sq_list_provenance(const sq_exporting *e, sq_fact facts[SQ_FACT_COUNT]) {
  static const char *const names[SQ_FACT_COUNT] = {"title",  "source",      "history",
                                                   "radars", "input_files", "processing"};
  static const char *const merges[] = {"their weighted mean", "their maximum", "the nearest"};
  for (int i = 0; i < SQ_FACT_COUNT; i++)
    facts[i] = (sq_fact){names[i], ""};
  const squall_dataset *dataset = e->dataset;
  SQ_APPEND(facts[0].text, "%s radar on a grid of latitude and longitude",
            e->simulated ? "Simulated weather" : "Weather");
  SQ_APPEND(facts[1].text, "%s, gridded by Squall %s",
            e->simulated ? "Simulated radar volumes" : "Weather radar volumes", squall_version());
  SQ_APPEND(facts[2].text, "%s %s", squall_time_format((int64_t)time(NULL) * 1000).text,
            e->options.history);
  for (int i = 0; i < e->info.site_count; i++)
    list_name(&facts[3], e->info.sites[i].id, e->info.site_count - i);
  if (dataset->store) {
    list_name(&facts[4], base_name(sq_store_name(dataset->store)), 1);
    SQ_APPEND(facts[5].text, "As the store was built.");
    return;
  }
  const int scans = squall_catalog_count(dataset->catalog);
  for (int i = 0; i < scans; i++)
    list_name(&facts[4], base_name(squall_catalog_scan(dataset->catalog, i).name), scans - i);
  SQ_APPEND(facts[5].text, "Clutter is %s. Where radars overlap, reflectivity is %s.",
            dataset->options.analysis.remove_clutter ? "removed" : "kept",
            merges[dataset->options.merge]);
}

sq_fact sq_describe_method(const sq_exporting *e, sq_quantity quantity) {
  const sq_product_options *o = &e->options.product;
  const double *motion = e->dataset->options.analysis.storm_motion_m_s;
  sq_fact fact = {"comment", ""};
  if (!sq_is_product(quantity))
    SQ_APPEND(fact.text, "Trilinear among the finest voxels that hold a value.");
  if (quantity == SQUALL_STORM_RELATIVE_VELOCITY && !e->dataset->store)
    SQ_APPEND(fact.text, " The storm moves %g m/s east and %g m/s north.", motion[0], motion[1]);
  if (quantity == SQ_COMPOSITE_REFLECTIVITY)
    SQ_APPEND(fact.text, "The greatest reflectivity of the column.");
  if (quantity == SQ_ECHO_TOP)
    SQ_APPEND(fact.text, "The interpolated height of %g dBZ above sea level.", o->echo_top_dbz);
  if (quantity == SQ_VIL)
    SQ_APPEND(fact.text, "After Greene and Clark 1972, with reflectivity capped at 56 dBZ.");
  if (quantity == SQ_MESH)
    SQ_APPEND(fact.text, "After Witt et al. 1998, for 0 C at %g km and -20 C at %g km.",
              o->isotherms_km[0], o->isotherms_km[1]);
  if (quantity == SQ_ROTATION_TRACK)
    SQ_APPEND(fact.text, "The greatest azimuthal shear up to about 2 km above the nearest radar%s.",
              e->info.fields & 1U << SQUALL_REFLECTIVITY ? ", in columns of 25 dBZ or more" : "");
  if (sq_is_swath(quantity, e->options.swath))
    SQ_APPEND(fact.text, " It is the greatest since %s.",
              squall_time_format(squall_dataset_time(e->dataset, 0)).text);
  return fact;
}
