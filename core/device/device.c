/* A driver is loaded only when the choice depends on it, since that can take longer than a frame.
 */
#include "device/device.h"

#include "base/system.h"
#include "device/module.h"

#include <stdio.h>
#include <stdlib.h>

const char *sq_backend_name(squall_backend backend) {
  return backend == SQUALL_BACKEND_CUDA ? "cuda" : "opencl";
}

static void add_entry(sq_device_list *list, sq_device_entry entry, const char *fault) {
  snprintf(entry.fault, sizeof entry.fault, "%.299s", fault);
  list->entries[list->count++] = entry;
}

/* Each back end has half of the list's room. */
static void add_devices(sq_device_list *list, squall_backend backend) {
  squall_job job = {0};
  sq_device_entry entry = {
      list->count > 0 ? list->entries[list->count - 1].number : 0, {.backend = backend}, ""};
  int count = 0;
  if (sq_load_runtime(backend, &entry.device.runtime, &job) != SQUALL_OK ||
      entry.device.runtime->count(&count, &job) != SQUALL_OK) {
    add_entry(list, (sq_device_entry){.device.backend = backend}, job.message);
    return;
  }
  for (int i = 0; i < SQ_MIN(count, SQ_MOST_DEVICES / 2); i++) {
    entry.number++;
    entry.device.index = i;
    entry.device.card = (sq_card){0};
    const bool usable = entry.device.runtime->describe(i, &entry.device.card, &job) == SQUALL_OK;
    add_entry(list, entry, usable ? "" : job.message);
  }
}

void sq_list_devices(sq_device_list *list) {
  list->count = 0;
  add_devices(list, SQUALL_BACKEND_CUDA);
  add_devices(list, SQUALL_BACKEND_OPENCL);
}

/* Returns this process's rank among those on its host. Every launcher puts that in the environment,
 * so the library needs no MPI to learn it. */
static int local_rank(void) {
  static const char *const names[] = {"OMPI_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID",
                                      "MV2_COMM_WORLD_LOCAL_RANK", "PALS_LOCAL_RANKID",
                                      "SLURM_LOCALID"};
  for (size_t i = 0; i < SQ_COUNT(names); i++) {
    const char *text = getenv(names[i]);
    if (text && *text)
      return (int)(strtol(text, NULL, 10) & INT16_MAX);
  }
  return 0;
}

/* Takes this rank's device among the usable ones of the best kind, down to `worst`. */
static squall_status take_best(squall_backend backend, sq_card_kind worst, sq_device_list *list,
                               sq_device *device, squall_job *job) {
  list->count = 0;
  add_devices(list, backend);
  for (sq_card_kind kind = SQ_DISCRETE_GPU; kind <= worst; kind++) {
    int fits[SQ_MOST_DEVICES], count = 0;
    for (int i = 0; i < list->count; i++)
      if (!list->entries[i].fault[0] && list->entries[i].device.card.kind == kind)
        fits[count++] = i;
    if (count > 0) {
      *device = list->entries[fits[local_rank() % count]].device;
      return SQUALL_OK;
    }
  }
  for (const sq_device_entry *e = list->entries; e < list->entries + list->count; e++)
    if (e->fault[0] && e->device.card.kind <= worst)
      return SQ_FAIL(job, SQUALL_NO_DEVICE, "%s%s%s", e->device.card.name,
                     e->device.card.name[0] ? ": " : "", e->fault);
  return SQ_FAIL(job, SQUALL_NO_DEVICE, "OpenCL has no GPU");
}

static squall_status take_numbered(squall_backend backend, int number, sq_device_list *list,
                                   sq_device *device, squall_job *job) {
  sq_list_devices(list);
  const sq_device_entry *e = list->entries, *end = e + list->count;
  while (e < end && e->number != number)
    e++;
  if (e == end)
    return SQ_FAIL(job, SQUALL_NO_DEVICE, "squall info --devices lists no such device");
  if (backend != SQUALL_BACKEND_AUTO && backend != e->device.backend)
    return SQ_FAIL(job, SQUALL_NO_DEVICE, "its back end is %s", sq_backend_name(e->device.backend));
  *device = e->device;
  return e->fault[0] ? SQ_FAIL(job, SQUALL_NO_DEVICE, "%s", e->fault) : SQUALL_OK;
}

static squall_status take_any_gpu(sq_device_list *list, sq_device *device, squall_job *job) {
  squall_job cuda = {0}, opencl = {.message = "the system shows no other GPU"};
  if (take_best(SQUALL_BACKEND_CUDA, SQ_INTEGRATED_GPU, list, device, &cuda) == SQUALL_OK)
    return SQUALL_OK;
  if ((sq_may_have_gpu() || sq_module_is_named(SQUALL_BACKEND_OPENCL)) &&
      take_best(SQUALL_BACKEND_OPENCL, SQ_INTEGRATED_GPU, list, device, &opencl) == SQUALL_OK)
    return SQUALL_OK;
  return SQ_FAIL(job, SQUALL_NO_DEVICE, "%s, and %s", cuda.message, opencl.message);
}

squall_status sq_choose_device(squall_backend backend, int number, sq_device *device,
                               squall_job *job) {
  sq_device_list *list = malloc(sizeof *list);
  const squall_status status = !list        ? SQ_NO_MEMORY(job)
                               : number > 0 ? take_numbered(backend, number, list, device, job)
                               : backend == SQUALL_BACKEND_AUTO
                                   ? take_any_gpu(list, device, job)
                                   : take_best(backend, SQ_NOT_A_GPU, list, device, job);
  free(list);
  return status;
}

squall_status sq_open_device(sq_device *device, squall_job *job) {
  return device->runtime->open(device->index, &device->context, &device->channels, job);
}

squall_status sq_check_backend(squall_backend backend, int number, squall_job *job) {
  return (unsigned)backend <= SQUALL_BACKEND_OPENCL && number >= 0
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such back end or device");
}

squall_status sq_refuse_device(squall_backend backend, int number, const char *cause,
                               squall_job *job) {
  return number > 0 ? SQ_FAIL(job, SQUALL_NO_DEVICE, "device %d cannot be used: %s", number, cause)
                    : SQ_FAIL(job, SQUALL_NO_DEVICE, "%s cannot be used: %s",
                              backend == SQUALL_BACKEND_CUDA ? "CUDA" : "OpenCL", cause);
}
