/* What the subcommands share: their options, their input, and the console. */
#ifndef SQ_COMMAND_H
#define SQ_COMMAND_H

#include "product/product.h"
#include "squall/dataset.h"

#include <jansson.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

enum { EXIT_BAD_INPUT = 1, EXIT_USAGE = 2 };

typedef struct {
  const char *name;
  const char *argument; /* as the help shows it; NULL for a switch */
  const char *help;
  /* Stores `text` at `target`. Returns NULL, or what it should have been. A second line may say
   * what is wrong with it. */
  const char *(*parse)(const char *text, void *target);
  void *target;
} option;

typedef struct {
  const char *name, *synopsis, *summary;
  int (*run)(int argc, char **argv);
} subcommand;

extern const subcommand info_command, build_command, sample_command, render_command, plot_command,
    export_command, features_command, profile_command, simulate_command, fetch_command,
    watch_command, merge_command;

typedef struct {
  const subcommand *command;
  squall_job job;
  const char *const *inputs;
  int input_count;
  squall_dataset_options dataset;
  char variables[1024]; /* The options of the dataset point here. */
  squall_hybrid_options hybrid;
  bool hybrid_given;   /* any of its options */
  bool needs_no_input; /* an option of the command's own has made it so */
} session;

/* Adds --threads and --help, and --site and the options of gridding as asked. Exits on bad usage
 * and after the help. */
typedef enum {
  NO_INPUT,
  READS_STORES,
  READS_INPUT,
  ANALYSES_INPUT,
  GRIDS_INPUT,
  MAKES_HYBRIDS
} input_use;
void start_session(session *s, const subcommand *command, input_use use, const option *options,
                   int option_count, int argc, char **argv);

/* Each prints. All but `warn` return the exit status. */
int usage_error(const subcommand *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
int failure(const char *format, ...) __attribute__((format(printf, 1, 2)));
void warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
int finish(session *s, squall_status status);

void warning(void *user, const char *message);
bool show_progress(void *user, const char *stage, double fraction);
void clear_progress(void);
/* Threads that print take turns, between these two. */
void lock_console(void);
void unlock_console(void);

/* From now on SIGINT, SIGTERM and SIGHUP cancel the job, and a second one ends the program. */
void stop_on_signals(void);
bool is_stopped(void);
/* Returns false at once if stopped. */
bool pause_for(double seconds);
void print_json(const json_t *value);
void list_devices(bool json);
/* Returns the words for where a back end works, or NULL if that is the CPU. */
const char *device_phrase(const char *backend);
/* Sets the message. */
squall_status out_of_memory(session *s);

/* Adds the inputs, which are NRRD files, and sums them up in `entry`. */
squall_status add_volumes(session *s, squall_store *store, squall_entry *entry);
/* Its first step is the time asked for, or else the first. */
squall_status open_step(session *s, squall_dataset **dataset);
/* One field, at the time asked for or else the first. Of another volume than radar, its own. */
squall_status open_tree(session *s, squall_field field, squall_tree **tree);
/* Two fields of radar, which must differ. The caller releases them in any case. */
squall_status open_trees(session *s, const squall_field fields[2], squall_tree *trees[2]);
squall_status open_cloud(session *s, squall_field field, const squall_cloud_options *options,
                         squall_cloud **cloud);

/* Parsers, named by their targets. */
const char *parse_switch(const char *text, void *target);       /* bool */
const char *parse_text(const char *text, void *target);         /* const char * */
const char *parse_positive(const char *text, void *target);     /* double */
const char *parse_not_negative(const char *text, void *target); /* double */
const char *parse_count(const char *text, void *target);        /* int, from 1 */
const char *parse_time(const char *text, void *target);         /* int64_t */
const char *parse_field(const char *text, void *target);        /* squall_field */
const char *add_field(const char *text, void *target);          /* squall_fields */
const char *parse_product(const char *text, void *target);      /* sq_quantity */
const char *parse_place(const char *text, void *target);        /* double[2] */
const char *parse_region(const char *text, void *target);       /* double[4] */
const char *parse_pair(const char *text, void *target);         /* double[2] */
const char *parse_choice(const char *text, void *target);       /* choice */

typedef struct {
  const char *names; /* "one|two" */
  int chosen;
} choice;

/* Fills `options` with those of the column products, and gives `product` its defaults. */
enum { PRODUCT_OPTIONS = 2 };
void list_product_options(sq_product_options *product, option options[PRODUCT_OPTIONS]);
option swath_option(bool *swath);
option interval_option(session *s);

enum { MOST_SITES = 256 };

/* The ids of sites, each once, in the order that they were given. */
typedef struct {
  const char *ids[MOST_SITES];
  int count;
} site_list;

/* A parser for a site_list. It takes ids with commas or spaces between, and "all". */
const char *add_sites(const char *text, void *target);

/* `count` finite numbers with commas between. */
bool read_numbers(const char *text, double *numbers, int count);

#endif
