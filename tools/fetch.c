/* squall fetch. */
#include "base/base.h"
#include "download.h"
#include "squall/sites.h"
#include "squall/time.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum { MOST_CHOICES = 8, MOST_TRANSFERS = 32, MOST_DAYS = 366, NEAR_MS = 30 * 60000 };

typedef struct {
  site_list sites;
  const char *folder;
  char bucket_url[1000];
  /* Of each site, every volume in the range, or else the usable one nearest to `at_ms`. */
  int64_t from_ms, to_ms, at_ms;
  bool every;
  int transfers;
  http_client clients[MOST_TRANSFERS];
  object_list wanted, earlier; /* of this round and the last, in order of key once it is over */
  int listed, fetched, present, failed;
  bool reports;               /* Standard output gets lines for a program to read. */
  size_t wanted_bytes, bytes; /* The first is 0 while the volumes are being listed. */
} fetching;

static void report(fetching *f, const char *what, const char *cause) {
  lock_console();
  f->failed++;
  if (!is_stopped())
    failure("%s/%s: %s", f->bucket_url, what, cause);
  unlock_console();
}

/* Moves the progress on by whole percents. */
static void count_bytes(void *user, size_t bytes) {
  fetching *f = user;
  lock_console();
  if (f->bytes < f->wanted_bytes) {
    const size_t before = 100 * f->bytes / f->wanted_bytes;
    f->bytes = bytes < f->wanted_bytes - f->bytes ? f->bytes + bytes : f->wanted_bytes;
    const size_t percent = 100 * f->bytes / f->wanted_bytes;
    if (percent > before)
      show_progress(NULL, "Fetching", (double)percent / 100);
    if (percent > before && f->reports)
      printf("progress %zu\n", percent);
  }
  unlock_console();
}

static int by_distance(const void *left, const void *right, void *at_ms) {
  const object *a = left, *b = right;
  const int64_t x = llabs(a->time_ms - *(int64_t *)at_ms),
                y = llabs(b->time_ms - *(int64_t *)at_ms);
  return x != y ? (x > y) - (x < y) : strcmp(a->key, b->key);
}

static int by_key(const void *a, const void *b) {
  return strcmp(((const object *)a)->key, ((const object *)b)->key);
}

/* Adds every volume of one site in the range, or else the nearest and its stand-ins. */
static bool choose(fetching *f, object_list *found) {
  if (!f->every && found->count > 0)
    qsort_r(found->objects, found->count, sizeof *found->objects, by_distance, &f->at_ms);
  int chosen = 0;
  for (object *o = found->objects; o < found->objects + found->count; o++) {
    if (o->time_ms < f->from_ms || o->time_ms > f->to_ms || (!f->every && chosen == MOST_CHOICES))
      continue;
    o->second_choice = !f->every && chosen++ > 0;
    if (!add_object(&f->wanted, o))
      return false;
  }
  return true;
}

static squall_status list_task(void *context, size_t site, int thread, squall_job *job) {
  (void)job;
  fetching *f = context;
  http_client *client = &f->clients[thread];
  object_list found = {0};
  bool sound = true;
  for (int64_t day = f->from_ms / DAY_MS; sound && !is_stopped() && day <= f->to_ms / DAY_MS; day++)
    sound = list_day(client, f->bucket_url, f->sites.ids[site], day * DAY_MS, &found);
  if (!sound)
    report(f, f->sites.ids[site], client->cause);
  lock_console();
  if (sound && !choose(f, &found))
    f->failed += failure("there are too many volumes");
  show_progress(NULL, "Listing", (double)++f->listed / f->sites.count);
  unlock_console();
  free(found.objects);
  return SQUALL_OK;
}

static void list_sites(fetching *f) {
  f->listed = 0;
  sq_parallel(&(squall_job){.threads = f->transfers}, NULL, (size_t)f->sites.count, list_task, f);
}

static bool was_settled(const fetching *f, const object *item) {
  const object *old = f->earlier.count > 0 ? bsearch(item, f->earlier.objects, f->earlier.count,
                                                     sizeof *item, by_key)
                                           : NULL;
  return old && old->settled && old->size == item->size;
}

/* Fetches a volume, or else the first of its stand-ins that is of use. */
static squall_status fetch_task(void *context, size_t index, int thread, squall_job *job) {
  (void)job;
  fetching *f = context;
  object *item = &f->wanted.objects[index];
  const object *end = f->wanted.objects + f->wanted.count;
  for (bool more = !item->second_choice; more && !is_stopped(); item++) {
    char cause[1800];
    const bool known = was_settled(f, item);
    const download_result result =
        download(&f->clients[thread], f->bucket_url, item, f->folder, known, cause, sizeof cause);
    item->settled = result <= STUB;
    more = (result == STUB || result == GARBAGE) && item + 1 < end && item[1].second_choice;
    count_bytes(f, result == PRESENT ? item->size : 0);
    lock_console();
    if (f->reports && result <= PRESENT)
      printf("volume %s\n", item->key + PREFIX_LENGTH);
    f->fetched += result == FETCHED;
    f->present += result == PRESENT;
    if (result == FAILED || (result == GARBAGE && !more))
      f->failed += is_stopped() ? 1 : failure("%s", cause);
    else if (result >= STUB && !known)
      warn("%s. It is left out.", cause);
    unlock_console();
  }
  return SQUALL_OK;
}

static void download_all(fetching *f) {
  for (size_t i = 0; i < f->wanted.count; i++)
    f->wanted_bytes += f->wanted.objects[i].second_choice ? 0 : f->wanted.objects[i].size;
  sq_parallel(&(squall_job){.threads = f->transfers}, NULL, f->wanted.count, fetch_task, f);
  f->wanted_bytes = f->bytes = 0;
  if (f->wanted.count > 0)
    qsort(f->wanted.objects, f->wanted.count, sizeof *f->wanted.objects, by_key);
}

static int make_folders(const char *folder) {
  char path[PATH_MAX];
  struct stat status;
  if (snprintf(path, sizeof path, "%s/", folder) >= (int)sizeof path - 100)
    return failure("%s: the name is too long", folder);
  int cause = ENOTDIR;
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    cause = mkdir(path, 0777) == 0 || errno == EEXIST ? cause : errno;
    *slash = '/';
  }
  return stat(folder, &status) == 0 && S_ISDIR(status.st_mode)
             ? 0
             : failure("%s: cannot make the folder: %s", folder, strerror(cause));
}

static int64_t now_ms(void) {
  return (int64_t)time(NULL) * 1000;
}

static int fetch_once(fetching *f, bool following) {
  const object_list spare = f->earlier;
  f->earlier = f->wanted;
  f->wanted = (object_list){spare.objects, 0, spare.capacity};
  f->fetched = f->present = f->failed = 0;
  list_sites(f);
  if (f->wanted.count > 0 && make_folders(f->folder))
    return EXIT_BAD_INPUT;
  download_all(f);
  clear_progress();
  if (f->fetched + f->present == 0 && !f->failed && !following && !is_stopped())
    return failure("%s: there is no volume of %s%s from %s to %s", f->bucket_url, f->sites.ids[0],
                   f->sites.count > 1 ? " or the other sites" : "",
                   squall_time_format(f->from_ms).text, squall_time_format(f->to_ms).text);
  if (following ? f->fetched > 0 : f->wanted.count > 0)
    printf("%s: %d fetched, %d already there\n", f->folder, f->fetched, f->present);
  fflush(stdout);
  return !following && is_stopped() ? failure("stopped") : !following && f->failed;
}

/* A volume is listed some time after it starts, so each round looks an hour back. */
static int follow(fetching *f, double poll_s) {
  int64_t floor_ms = f->from_ms, start_ms = now_ms();
  int status = fetch_once(f, true);
  if (!f->every) { /* from the latest ones on */
    floor_ms = start_ms - NEAR_MS / 2;
    f->every = true;
  }
  while (status == 0 && pause_for(poll_s)) {
    if (!f->failed)
      f->from_ms = start_ms - 3600000 > floor_ms ? start_ms - 3600000 : floor_ms;
    f->to_ms = start_ms = now_ms();
    status = fetch_once(f, true);
  }
  return status;
}

static const char *parse_endpoint(const char *text, void *target) {
  fetching *f = target;
  int length = (int)strnlen(text, 900);
  if ((strncmp(text, "http://", 7) != 0 && strncmp(text, "https://", 8) != 0) || text[length] ||
      strpbrk(text, "?# "))
    return "a URL such as https://s3.example.org";
  while (text[length - 1] == '/')
    length--;
  snprintf(f->bucket_url, sizeof f->bucket_url, "%.*s/" BUCKET, length, text);
  return NULL;
}

/* Returns what is wrong, or NULL. Times that were not given are negative. */
static const char *settle_times(fetching *f, bool latest, bool following) {
  f->every = f->from_ms >= 0;
  if ((f->at_ms >= 0) + latest + (f->every || f->to_ms >= 0) > 1 || (f->to_ms >= 0 && !f->every))
    return "give one of --time, --latest, and --from with or without --to";
  if (following && (f->at_ms >= 0 || f->to_ms >= 0))
    return "--follow has no end, so it takes no --time or --to";
  if (f->at_ms >= 0) {
    f->from_ms = f->at_ms > NEAR_MS ? f->at_ms - NEAR_MS : 0;
    f->to_ms = f->at_ms + NEAR_MS;
  }
  f->to_ms = f->to_ms >= 0 ? f->to_ms : now_ms();
  f->at_ms = f->at_ms >= 0 ? f->at_ms : f->to_ms;
  f->from_ms = f->from_ms >= 0 ? f->from_ms : f->to_ms - DAY_MS;
  return f->from_ms > f->to_ms || f->to_ms - f->from_ms > (int64_t)MOST_DAYS * DAY_MS
             ? "the range must ascend, and span at most 366 days"
             : NULL;
}

static int run(int argc, char **argv) {
  fetching f = {.folder = ".",
                .bucket_url = "https://" BUCKET ".s3.amazonaws.com",
                .from_ms = -1,
                .to_ms = -1,
                .at_ms = -1,
                .transfers = 4};
  double place[2] = {NAN, NAN}, radius_km = 230, timeout_s = 30, retries = 5, poll_s = 60;
  bool latest = false, following = false;
  const option options[] = {
      {"output", "DIR", "the folder to fill (.)", parse_text, (void *)&f.folder},
      {"site", "ID|all", "may be repeated, or list several with commas", add_sites, &f.sites},
      {"near", "LAT,LON", "every site within the radius of this point", parse_place, place},
      {"radius", "KM", "round that point (230)", parse_positive, &radius_km},
      {"time", "T", "the nearest volume within 30 minutes, in UTC", parse_time, &f.at_ms},
      {"from", "T", "every volume from this time", parse_time, &f.from_ms},
      {"to", "T", "to this one (now)", parse_time, &f.to_ms},
      {"latest", NULL, "the newest volume of the last day; the default", parse_switch, &latest},
      {"follow", NULL, "and then each new one, until stopped", parse_switch, &following},
      {"poll", "SECONDS", "between listings, with --follow (60)", parse_positive, &poll_s},
      {"endpoint", "URL", "another S3 server that has the bucket " BUCKET, parse_endpoint, &f},
      {"report", NULL, "print each \"progress PERCENT\" and \"volume NAME\" as a line",
       parse_switch, &f.reports},
      {"transfers", "N", "at once, up to 32 (4)", parse_count, &f.transfers},
      {"timeout", "SECONDS", "of a connection or a stall (30)", parse_positive, &timeout_s},
      {"retries", "N", "of each request, with a pause that doubles (5)", parse_not_negative,
       &retries}};
  session s = {0};
  start_session(&s, &fetch_command, NO_INPUT, options, COUNT(options), argc, argv);
  int count;
  const squall_site *all = squall_sites(&count);
  for (int i = 0; !isnan(place[0]) && i < count; i++)
    if (squall_site_distance_km(&all[i], place[0], place[1]) <= radius_km)
      add_sites(all[i].id, &f.sites);
  const char *fault = f.sites.count == 0
                          ? "fetch needs --site, or --near with a radar in the radius"
                      : f.transfers > MOST_TRANSFERS ? "--transfers must be at most 32"
                                                     : settle_times(&f, latest, following);
  if (fault)
    return usage_error(&fetch_command, "%s", fault);

  if (f.reports)
    setvbuf(stdout, NULL, _IOLBF, 0);
  stop_on_signals();
  curl_global_init(CURL_GLOBAL_DEFAULT);
  for (int i = 0; i < f.transfers; i++)
    f.clients[i] =
        (http_client){timeout_s, (int)fmin(retries, 100), count_bytes, &f, .handle = NULL};
  const int status = following ? follow(&f, poll_s) : fetch_once(&f, false);
  for (int i = 0; i < f.transfers; i++)
    http_close(&f.clients[i]);
  curl_global_cleanup();
  free(f.wanted.objects);
  free(f.earlier.objects);
  return status;
}

const subcommand fetch_command = {
    "fetch", "--site ID|--near LAT,LON [--time T|--from T --to T|--latest] [-o DIR]",
    "Downloads Level II volumes from the public archive, and skips those that are there already.",
    run};
