/* squall info --devices, and the words for a device in the other commands' reports. */
#include "command.h"

#include "device/device.h"

#include <jansson.h>
#include <stdio.h>

/* An OpenCL device need not be a GPU. */
const char *device_phrase(const char *backend) {
  return strcmp(backend, "cuda") == 0     ? "on the GPU"
         : strcmp(backend, "opencl") == 0 ? "with OpenCL"
                                          : NULL;
}

static const char *kind_of(const sq_card *card) {
  static const char *const kinds[] = {"GPU", "integrated GPU", "not a GPU"};
  return kinds[card->kind];
}

static json_t *describe(const sq_device_entry *entry, bool automatic) {
  const sq_card *card = &entry->device.card;
  json_t *all =
      json_pack("{s:s,s:b,s:s?}", "backend", sq_backend_name(entry->device.backend), "usable",
                !entry->fault[0], "why_not", entry->fault[0] ? entry->fault : NULL);
  if (entry->number > 0)
    json_object_update_new(all,
                           json_pack("{s:i,s:s,s:s,s:s,s:I,s:b}", "device", entry->number, "name",
                                     card->name, "driver", card->driver, "kind", kind_of(card),
                                     "memory_bytes", (json_int_t)card->memory, "auto", automatic));
  return all;
}

static void print(const sq_device_entry *entry) {
  const sq_card *card = &entry->device.card;
  const char *backend = sq_backend_name(entry->device.backend);
  if (entry->number == 0) {
    printf(" -  %-6s  none: %s\n", backend, entry->fault);
    return;
  }
  printf("%2d  %-6s  %s\n%12s%s, %.1f GB, %s\n", entry->number, backend, card->name, "",
         kind_of(card), (double)card->memory / 1e9, card->driver);
  if (entry->fault[0])
    printf("%12scannot be used: %s\n", "", entry->fault);
  else if (!card->rounds_exactly)
    printf("%12sdraws, but does not grid: it does not round as the CPU does\n", "");
}

void list_devices(bool json) {
  static sq_device_list list;
  sq_list_devices(&list);
  sq_device best;
  const bool found = sq_choose_device(SQUALL_BACKEND_AUTO, 0, &best, &(squall_job){0}) == SQUALL_OK;
  json_t *all = json_array();
  int automatic = 0;
  for (const sq_device_entry *e = list.entries; e < list.entries + list.count; e++) {
    const bool chosen = found && e->device.backend == best.backend && e->device.index == best.index;
    automatic = chosen ? e->number : automatic;
    json_array_append_new(all, describe(e, chosen));
    if (!json)
      print(e);
  }
  if (json)
    print_json(all);
  else if (automatic > 0)
    printf("Auto takes device %d.\n", automatic);
  else
    puts("Auto takes the CPU.");
  json_decref(all);
}
