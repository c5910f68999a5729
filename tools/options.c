/* Reads a subcommand's options from its table, and prints its help from the same. */
#include "command.h"

#include "reader/names/variables.h"
#include "squall/sites.h"
#include "squall/time.h"

#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MAX_OPTIONS = 64, FIRST_CODE = 1000 };

bool read_numbers(const char *text, double *numbers, int count) {
  for (int i = 0; i < count; i++) {
    char *end;
    numbers[i] = strtod(text, &end);
    if (end == text || !isfinite(numbers[i]) || *end != (i + 1 < count ? ',' : 0))
      return false;
    text = end + 1;
  }
  return true;
}

const char *parse_switch(const char *text, void *target) {
  (void)text;
  *(bool *)target = true;
  return NULL;
}

const char *parse_text(const char *text, void *target) {
  *(const char **)target = text;
  return *text ? NULL : "a name";
}

const char *parse_positive(const char *text, void *target) {
  return read_numbers(text, target, 1) && *(double *)target > 0 ? NULL : "a positive number";
}

const char *parse_not_negative(const char *text, void *target) {
  return read_numbers(text, target, 1) && *(double *)target >= 0 ? NULL : "a number from 0 up";
}

const char *parse_pair(const char *text, void *target) {
  return read_numbers(text, target, 2) ? NULL : "two numbers such as 12,7";
}

const char *parse_count(const char *text, void *target) {
  double number;
  if (!read_numbers(text, &number, 1) || number < 1 || number > 1e6 || number != floor(number))
    return "a whole number from 1 to 1000000";
  *(int *)target = (int)number;
  return NULL;
}

static const char *parse_threads(const char *text, void *target) {
  return parse_count(text, target) || *(int *)target > SQUALL_MAX_THREADS
             ? "a whole number from 1 to 1024"
             : NULL;
}

const char *parse_time(const char *text, void *target) {
  static char expected[200];
  squall_job job = {0};
  if (squall_time_read(text, target, &job) == SQUALL_OK)
    return NULL;
  snprintf(expected, sizeof expected, "a UTC time such as 2021-07-29T12:40:00Z\n%.150s",
           job.message);
  return expected;
}

static const char *parse_step_time(const char *text, void *target) {
  squall_dataset_options *options = target;
  options->at_time = true;
  return parse_time(text, &options->time_ms);
}

static const char *parse_advect(const char *text, void *target) {
  squall_dataset_options *options = target;
  choice way = {"auto|none", 0};
  options->advect = parse_choice(text, &way) ? SQUALL_ADVECT_VECTOR : (squall_advect)way.chosen;
  return options->advect != SQUALL_ADVECT_VECTOR || read_numbers(text, options->advect_m_s, 2)
             ? NULL
             : "auto, none, or a motion in m/s to the east and the north such as 23,15";
}

const char *parse_field(const char *text, void *target) {
  return sq_field_find(text, target)
             ? NULL
             : "Reflectivity, Velocity, SpectrumWidth, DifferentialReflectivity, "
               "DifferentialPhase, CorrelationCoefficient, ClutterPowerRemoved, "
               "DealiasedVelocity, StormRelativeVelocity or AzimuthalShear";
}

const char *add_field(const char *text, void *target) {
  squall_field field = 0;
  const char *expected = parse_field(text, &field);
  *(squall_fields *)target |= 1U << field;
  return expected;
}

const char *parse_product(const char *text, void *target) {
  return sq_quantity_find(text, target) && sq_is_product(*(sq_quantity *)target)
             ? NULL
             : "CompositeReflectivity, EchoTop, VIL, MESH or RotationTrack";
}

const char *parse_place(const char *text, void *target) {
  const double *at = target;
  return read_numbers(text, target, 2) && fabs(at[0]) <= 90 && fabs(at[1]) <= 180
             ? NULL
             : "a latitude and a longitude such as 35.3,-97.5";
}

const char *parse_region(const char *text, void *target) {
  const double *r = target;
  return read_numbers(text, target, 4) && r[0] != r[1] && fmax(fabs(r[0]), fabs(r[1])) <= 360 &&
                 r[2] < r[3] && r[2] >= -85 && r[3] <= 85
             ? NULL
             : "west, east, south and north in degrees, such as -98,-97,35,36";
}

void list_product_options(sq_product_options *product, option options[PRODUCT_OPTIONS]) {
  product->echo_top_dbz = SQ_ECHO_TOP_DBZ;
  const option own[PRODUCT_OPTIONS] = {
      {"isotherms", "KM,KM", "the heights of 0 and -20 C above sea level, for MESH", parse_pair,
       product->isotherms_km},
      {"echo-top", "DBZ", "the reflectivity at which echo has its top (18)", parse_not_negative,
       &product->echo_top_dbz}};
  memcpy(options, own, sizeof own);
}

option swath_option(bool *swath) {
  return (option){"swath", NULL, "a product's greatest value over the whole series", parse_switch,
                  swath};
}

/* It takes minutes, or seconds that end in "s". */
static const char *parse_interval(const char *text, void *target) {
  char *end;
  const double number = strtod(text, &end);
  const bool seconds = strcmp(end, "s") == 0;
  *(double *)target = seconds ? number / 60 : number;
  return number > 0 && isfinite(number) && (seconds || !*end)
             ? NULL
             : "a positive number of minutes, or of seconds such as 20s";
}

option interval_option(session *s) {
  return (option){"interval", "MINUTES",
                  "between time steps, or as 20s (10; one radar keeps its scan times)",
                  parse_interval, &s->dataset.interval_minutes};
}

static void add_site(site_list *sites, const squall_site *site) {
  int i = 0;
  while (i < sites->count && strcmp(sites->ids[i], site->id) != 0)
    i++;
  if (i == sites->count && i < MOST_SITES)
    sites->ids[sites->count++] = site->id;
}

const char *add_sites(const char *text, void *target) {
  const char *const dividers = ", ";
  text += strspn(text, dividers);
  do {
    const size_t length = strcspn(text, dividers);
    char id[8];
    snprintf(id, sizeof id, "%.*s", (int)length, text);
    int count = 1;
    const squall_site *site =
        strcasecmp(id, "all") == 0 ? squall_sites(&count) : squall_site_find(id);
    if (!site)
      return "a radar's id such as KTLX or TLX, several with commas between, or all";
    for (int i = 0; i < count; i++)
      add_site(target, &site[i]);
    text += length + strspn(text + length, dividers);
  } while (*text);
  return NULL;
}

const char *parse_choice(const char *text, void *target) {
  choice *c = target;
  c->chosen = 0;
  for (const char *name = c->names; *name; c->chosen++) {
    size_t length = strcspn(name, "|");
    if (strlen(text) == length && strncasecmp(text, name, length) == 0)
      return NULL;
    name += length + (name[length] == '|');
  }
  return c->names;
}

static const char *parse_goal(const char *text, session *s, squall_goal goal) {
  if (s->hybrid.goal != SQUALL_GOAL_AUTOMATIC && s->hybrid.goal != goal)
    return "the only one of --hybrid-error, --hybrid-points and --hybrid-size";
  s->hybrid.goal = goal;
  return parse_not_negative(text, &s->hybrid.amount);
}

static const char *parse_error_goal(const char *text, void *target) {
  return parse_goal(text, target, SQUALL_GOAL_ERROR);
}

static const char *parse_point_goal(const char *text, void *target) {
  return parse_goal(text, target, SQUALL_GOAL_POINTS);
}

static const char *parse_size_goal(const char *text, void *target) {
  return parse_goal(text, target, SQUALL_GOAL_MEGABYTES);
}

static void print_help(const subcommand *command, const option *options, int count) {
  printf("Usage: squall %s %s\n\n%s\n\nOptions:\n", command->name, command->synopsis,
         command->summary);
  for (const option *o = options; o < options + count; o++) {
    int width = printf("  %s--%s %s", strcmp(o->name, "output") == 0 ? "-o, " : "", o->name,
                       o->argument ? o->argument : "");
    printf("%s%*s%s\n", width > 25 ? "\n" : "", width > 25 ? 26 : 26 - width, "", o->help);
  }
}

static const char *add_choice(const char *text, void *target) {
  session *s = target;
  SQ_APPEND(s->variables, "%s,", text);
  s->dataset.variables = s->variables;
  return strchr(text, '=') &&
                 sq_parse_choices(s->variables, &(sq_choices){0}, &(squall_job){0}) == SQUALL_OK
             ? NULL
             : "a measured field and a variable of the files, such as Velocity=VR";
}

/* Returns an exit status, or -1 to go on. */
static int take_option(const subcommand *command, const option *o, const char *text,
                       const char *detail) {
  const char *expected = o->parse(text, o->target);
  if (!expected)
    return -1;
  const int length = (int)strcspn(expected, "\n");
  detail = expected[length] ? expected + length + 1 : detail;
  return usage_error(command, "--%s must be %.*s, not \"%s\"%s%s", o->name, length, expected, text,
                     *detail ? ": " : "", detail);
}

/* A field that Squall does not know may be a variable of the inputs, which come last. */
typedef struct {
  const option *option;
  const char *text;
} put_off;

static int take_variables(const session *s, const put_off *list, int count, char **inputs,
                          int input_count) {
  squall_job job = {.threads = s->job.threads};
  squall_dataset *dataset = NULL;
  if (count > 0 && input_count > 0 && s->command != &watch_command)
    squall_dataset_open((const char *const *)inputs, input_count,
                        &(squall_dataset_options){.site = s->dataset.site}, &dataset, &job);
  int status = -1;
  for (const put_off *p = list; status < 0 && p < list + count; p++) {
    squall_field field;
    const bool refused = dataset && squall_dataset_variable(dataset, 0) &&
                         squall_dataset_field(dataset, p->text, &field, &job) != SQUALL_OK;
    status = take_option(s->command, p->option, p->text, refused ? job.message : "");
  }
  squall_dataset_close(dataset);
  return status;
}

/* Returns an exit status, or -1 to go on. */
static int read_options(const session *s, const option *options, int count, int argc, char **argv) {
  const subcommand *command = s->command;
  put_off variables[MAX_OPTIONS];
  int variable_count = 0;
  struct option longs[MAX_OPTIONS + 1] = {{0}};
  int output = -1;
  for (int i = 0; i < count; i++) {
    longs[i] = (struct option){options[i].name, options[i].argument != NULL, NULL, FIRST_CODE + i};
    output = strcmp(options[i].name, "output") == 0 ? i : output;
  }
  opterr = 0;
  for (int code; (code = getopt_long(argc, argv, output < 0 ? ":h" : ":ho:", longs, NULL)) != -1;) {
    if (code == '?' && optopt > 0 && optopt < FIRST_CODE)
      return usage_error(command, "there is no option -%c", optopt);
    if (code == '?' || code == ':')
      return usage_error(command, code == ':' ? "%s needs a value" : "there is no option %s",
                         argv[optind - 1]);
    const option *o = &options[code == 'o' ? output : code == 'h' ? count - 1 : code - FIRST_CODE];
    if (!o->parse) {
      print_help(command, options, count);
      return 0;
    }
    squall_field field;
    int status = -1;
    if ((o->parse == parse_field || o->parse == add_field) && !squall_field_find(optarg, &field) &&
        variable_count < MAX_OPTIONS)
      variables[variable_count++] = (put_off){o, optarg};
    else
      status = take_option(command, o, optarg, "");
    if (status >= 0)
      return status;
  }
  return take_variables(s, variables, variable_count, argv + optind, argc - optind);
}

void start_session(session *s, const subcommand *command, input_use use, const option *options,
                   int option_count, int argc, char **argv) {
  s->command = command;
  s->job = (squall_job){.progress = show_progress, .warn = warning};
  choice merge = {"mean|maximum|nearest", 0};
  choice backend = {"auto|cpu|cuda|opencl", 0};
  choice filter = {"cubic|bounded", -1}, reduction = {"2|4", -1};
  const option hybrids[] = {
      {"hybrid-error", "E", "a hybrid's goal: no voxel errs by more, in the values' unit",
       parse_error_goal, s},
      {"hybrid-points", "N", "or: no more points (one for 40 voxels)", parse_point_goal, s},
      {"hybrid-size", "MB", "or: no more megabytes for each field and time", parse_size_goal, s},
      {"hybrid-filter", filter.names, "that makes its small volume (cubic)", parse_choice, &filter},
      {"hybrid-reduction", reduction.names, "of that volume along each axis (4)", parse_choice,
       &reduction}};
  const option grids[] = {
      {"backend", backend.names, "auto is a GPU if there is one (auto)", parse_choice, &backend},
      {"device", "N", "a number from squall info --devices (the best)", parse_count,
       &s->dataset.device},
      {"storm-motion", "EAST,NORTH", "in m/s, for StormRelativeVelocity (0,0)", parse_pair,
       s->dataset.analysis.storm_motion_m_s},
      {"merge", merge.names, "where radars overlap (mean)", parse_choice, &merge},
      {"max-error", "E", "that lossy storage may add, in the field's unit (0)", parse_not_negative,
       &s->dataset.max_error}};
  const option analyses[] = {
      {"time", "T", "the time to show, in UTC: 2021-07-29T12:40Z", parse_step_time, &s->dataset},
      {"max-age", "MINUTES", "leave out data farther from that time (15)", parse_positive,
       &s->dataset.max_age_minutes},
      {"advect", "auto|none|EAST,NORTH", "move echo to that time: as scans show, or in m/s (auto)",
       parse_advect, &s->dataset},
      {"remove-clutter", NULL, "and insects, birds and sun spikes", parse_switch,
       &s->dataset.analysis.remove_clutter}};
  const option reads[] = {
      {"site", "ID|PLACE", "for files that name none: KLOT, or [ID=]LAT,LON,HEIGHT_M", parse_text,
       &s->dataset.site},
      {"variable", "FIELD=NAME", "of ODIM_H5 or CfRadial, to take for a field: Velocity=VR",
       add_choice, s}};
  const option always[] = {
      {"threads", "N", "how many to use (all cores)", parse_threads, &s->job.threads},
      {"help", NULL, "show this", NULL, NULL}};
  const struct {
    const option *options;
    int count;
    input_use least;
  } groups[] = {{options, option_count, NO_INPUT},  {hybrids, COUNT(hybrids), MAKES_HYBRIDS},
                {grids, COUNT(grids), GRIDS_INPUT}, {analyses, COUNT(analyses), ANALYSES_INPUT},
                {reads, COUNT(reads), READS_INPUT}, {always, COUNT(always), NO_INPUT}};
  option all[MAX_OPTIONS];
  int count = 0;
  for (int group = 0; group < COUNT(groups); group++)
    for (int i = 0; use >= groups[group].least && i < groups[group].count; i++)
      all[count++] = groups[group].options[i];
  int status = read_options(s, all, count, argc, argv);
  s->hybrid_given =
      s->hybrid.goal != SQUALL_GOAL_AUTOMATIC || filter.chosen >= 0 || reduction.chosen >= 0;
  s->hybrid.filter = filter.chosen > 0 ? SQUALL_FILTER_BOUNDED : SQUALL_FILTER_CUBIC;
  s->hybrid.reduction = 2 * (reduction.chosen + 1);
  s->dataset.merge = (squall_merge)merge.chosen;
  s->dataset.backend = (squall_backend)backend.chosen;
  s->inputs = (const char *const *)argv + optind;
  s->input_count = argc - optind;
  if (status < 0 && use == NO_INPUT && s->input_count > 0)
    status = usage_error(command, "%s takes no input, but got \"%s\"", command->name, *s->inputs);
  if (status < 0 && use != NO_INPUT && s->input_count == 0 && !s->needs_no_input)
    status = usage_error(command, "%s needs an input", command->name);
  if (status < 0 && s->dataset.device > 0 && s->dataset.backend == SQUALL_BACKEND_CPU)
    status = usage_error(command, "give --device or --backend cpu, not both");
  if (status < 0 && s->dataset.at_time && s->dataset.interval_minutes > 0)
    status = usage_error(command, "give --time or --interval, not both");
  if (status >= 0)
    exit(status);
}
