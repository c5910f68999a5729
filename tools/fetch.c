/* squall fetch. */
#include "bucket.h"
#include "squall/output.h"
#include "squall/sites.h"
#include "squall/time.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

enum { MOST_SITES = 256, MOST_TRANSFERS = 32, MOST_DAYS = 366, NEAR_MS = 30 * 60000 };

typedef struct {
  const char *ids[MOST_SITES];
  int count;
} site_list;

typedef struct {
  site_list sites;
  const char *folder;
  char bucket_url[1000];
  /* Of each site, every volume in the range, or else the one nearest to `at_ms`. */
  int64_t from_ms, to_ms, at_ms;
  bool every;
  int transfers;
  http_client clients[MOST_TRANSFERS];
  object_list wanted;
  int fetched, present, failed;
} fetching;

static void report(fetching *f, const char *what, const char *cause) {
#pragma omp critical(console)
  {
    f->failed++;
    if (!is_stopped())
      failure("%s/%s: %s", f->bucket_url, what, cause);
  }
}

static bool choose(fetching *f, const object_list *found) {
  const object *best = NULL;
  bool done = true;
  for (const object *o = found->objects; o < found->objects + found->count; o++) {
    if (o->time_ms < f->from_ms || o->time_ms > f->to_ms)
      continue;
    done = done && (!f->every || add_object(&f->wanted, o));
    best = !best || llabs(o->time_ms - f->at_ms) < llabs(best->time_ms - f->at_ms) ? o : best;
  }
  return done && (f->every || !best || add_object(&f->wanted, best));
}

static void list_sites(fetching *f) {
  int done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(f->transfers)
  for (int site = 0; site < f->sites.count; site++) {
    http_client *client = &f->clients[omp_get_thread_num()];
    object_list found = {0};
    bool sound = true;
    for (int64_t day = f->from_ms / DAY_MS; sound && !is_stopped() && day <= f->to_ms / DAY_MS;
         day++)
      sound = list_day(client, f->bucket_url, f->sites.ids[site], day * DAY_MS, &found);
    if (!sound)
      report(f, f->sites.ids[site], client->cause);
#pragma omp critical(console)
    {
      if (sound && !choose(f, &found))
        f->failed += failure("there are too many volumes");
      show_progress(NULL, "Listing", (double)++done / f->sites.count);
    }
    free(found.objects);
  }
}

static void download(fetching *f, const object *item) {
  char path[PATH_MAX], url[sizeof f->bucket_url + sizeof item->key + 1];
  struct stat old;
  snprintf(path, sizeof path, "%s/%s", f->folder, item->key + PREFIX_LENGTH);
  snprintf(url, sizeof url, "%s/%s", f->bucket_url, item->key);
  const bool exists = lstat(path, &old) == 0;
  if (exists &&
      (!S_ISREG(old.st_mode) || (size_t)old.st_size == item->size)) { /* a link is the user's own */
#pragma omp atomic
    f->present++;
    return;
  }
  http_client *client = &f->clients[omp_get_thread_num()];
  squall_job job = {0};
  if (!http_get(client, url, item->size, item->size)) {
    report(f, item->key, client->cause);
    return;
  }
  const squall_status status = squall_write_file(path, client->body, client->size, &job);
#pragma omp critical(console)
  {
    f->failed += status == SQUALL_OK ? 0 : failure("%s", job.message);
    f->fetched += status == SQUALL_OK;
  }
}

static void download_all(fetching *f) {
  size_t done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(f->transfers)
  for (size_t i = 0; i < f->wanted.count; i++) {
    if (!is_stopped())
      download(f, &f->wanted.objects[i]);
#pragma omp critical(console)
    show_progress(NULL, "Fetching", (double)++done / (double)f->wanted.count);
  }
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
  f->wanted.count = 0;
  f->fetched = f->present = f->failed = 0;
  list_sites(f);
  if (f->wanted.count > 0 && make_folders(f->folder))
    return EXIT_BAD_INPUT;
  download_all(f);
  clear_progress();
  if (f->wanted.count == 0 && !f->failed && !following && !is_stopped())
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

static const char *add_site(const char *text, void *target) {
  site_list *sites = target;
  const squall_site *site = squall_site_find(text);
  int i = 0;
  while (site && i < sites->count && sites->ids[i] != site->id)
    i++;
  if (site && i == sites->count && i < MOST_SITES)
    sites->ids[sites->count++] = site->id;
  return site ? NULL : "a radar's four letters, such as KTLX";
}

static const char *add_sites(const char *text, void *target) {
  int count;
  const squall_site *all = squall_sites(&count);
  const bool every = strcmp(text, "all") == 0;
  for (int i = 0; every && i < count; i++)
    add_site(all[i].id, target);
  return every ? NULL : add_site(text, target);
}

static const char *parse_place(const char *text, void *target) {
  const double *at = target;
  return read_numbers(text, target, 2) && fabs(at[0]) <= 90 && fabs(at[1]) <= 180
             ? NULL
             : "a latitude and a longitude such as 35.3,-97.5";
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
      {"site", "ID|all", "may be repeated", add_sites, &f.sites},
      {"near", "LAT,LON", "every site within the radius of this point", parse_place, place},
      {"radius", "KM", "round that point (230)", parse_positive, &radius_km},
      {"time", "T", "the nearest volume within 30 minutes, in UTC", parse_time, &f.at_ms},
      {"from", "T", "every volume from this time", parse_time, &f.from_ms},
      {"to", "T", "to this one (now)", parse_time, &f.to_ms},
      {"latest", NULL, "the newest volume of the last day; the default", parse_switch, &latest},
      {"follow", NULL, "and then each new one, until stopped", parse_switch, &following},
      {"poll", "SECONDS", "between listings, with --follow (60)", parse_positive, &poll_s},
      {"endpoint", "URL", "another S3 server that has the bucket " BUCKET, parse_endpoint, &f},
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
      add_site(all[i].id, &f.sites);
  const char *fault = f.sites.count == 0
                          ? "fetch needs --site, or --near with a radar in the radius"
                      : f.transfers > MOST_TRANSFERS ? "--transfers must be at most 32"
                                                     : settle_times(&f, latest, following);
  if (fault)
    return usage_error(&fetch_command, "%s", fault);

  stop_on_signals();
  curl_global_init(CURL_GLOBAL_DEFAULT);
  for (int i = 0; i < f.transfers; i++)
    f.clients[i] = (http_client){timeout_s, (int)fmin(retries, 100), .handle = NULL};
  const int status = following ? follow(&f, poll_s) : fetch_once(&f, false);
  for (int i = 0; i < f.transfers; i++)
    http_close(&f.clients[i]);
  curl_global_cleanup();
  free(f.wanted.objects);
  return status;
}

const subcommand fetch_command = {
    "fetch", "--site ID|--near LAT,LON [--time T|--from T --to T|--latest] [-o DIR]",
    "Downloads Level II volumes from the public archive, and skips those that are there already.",
    run};
