/* Each mode of the ray caster is a program of its own, so a user waits only for those in use. */
#include "programs.h"

#include "program_cache.h"

#include "kernel/cast_launch.h"
#include "kernel/grid_launch.h"

#include <stdio.h>
#include <stdlib.h>

/* Embed.cmake makes these from cast.cl and columns.cl. */
extern const char sq_cast_text[], sq_columns_text[];

typedef struct {
  const char *text;
  char options[400];
  sq_program_key key;
} recipe;

static uint64_t hash_text(uint64_t hash, const char *text) {
  return sq_hash(hash, text, strlen(text) + 1);
}

/* Warnings are off, since some drivers print them where the user would see. */
static recipe recipe_of(const sq_context *c, sq_program program) {
  recipe r = {.text = program == SQ_FILL_COLUMNS ? sq_columns_text : sq_cast_text};
  SQ_APPEND(r.options, "-cl-std=CL1.2 -w -cl-single-precision-constant -DSQ_PROGRAM=%d %s", program,
            program == SQ_FILL_COLUMNS ? "-cl-fp32-correctly-rounded-divide-sqrt"
                                       : "-cl-mad-enable");
#define TELL_SIZE(type) SQ_APPEND(r.options, " -DSIZE_OF_" #type "=%zu", sizeof(type))
  TELL_SIZE(sq_cast_launch);
  TELL_SIZE(sq_cast_leaf);
  TELL_SIZE(sq_radar_tables);
  TELL_SIZE(sq_radar_view);
  r.key.name = SQ_HASH(hash_text(SQ_HASH_START, c->card.name), program);
  r.key.recipe = hash_text(hash_text(hash_text(r.key.name, c->card.driver), r.options), r.text);
  return r;
}

/* Returns NULL if the cache has no binary that the driver accepts. */
static cl_program recall(const sq_context *c, const recipe *r) {
  size_t size;
  uint8_t *binary = sq_recall_program(r->key, &size);
  if (!binary)
    return NULL;
  cl_program built = clCreateProgramWithBinary(c->context, 1, &c->device, &size,
                                               (const uint8_t **)&binary, NULL, NULL);
  free(binary);
  if (built && clBuildProgram(built, 1, &c->device, r->options, NULL, NULL) != CL_SUCCESS) {
    clReleaseProgram(built);
    return NULL;
  }
  return built;
}

static void keep(cl_program built, const recipe *r) {
  size_t size = 0;
  clGetProgramInfo(built, CL_PROGRAM_BINARY_SIZES, sizeof size, &size, NULL);
  uint8_t *binary = size > 0 ? malloc(size) : NULL;
  if (binary && clGetProgramInfo(built, CL_PROGRAM_BINARIES, sizeof binary, (void *)&binary,
                                 NULL) == CL_SUCCESS)
    sq_keep_program(r->key, binary, size);
  free(binary);
}

/* Fails with the first error in the compiler's log. */
static squall_status explain(const sq_context *c, cl_program failed, cl_int error,
                             squall_job *job) {
  size_t size = 0;
  clGetProgramBuildInfo(failed, c->device, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
  char *log = calloc(size + 1, 1);
  if (!log)
    return SQ_NO_MEMORY(job);
  clGetProgramBuildInfo(failed, c->device, CL_PROGRAM_BUILD_LOG, size, log, NULL);
  const char *line = strstr(log, "error");
  line = line ? line : log;
  sq_set_message(job, "clBuildProgram: error %d%s%.*s", error, *line ? ", " : "",
                 (int)strcspn(line, "\n"), line);
  free(log);
  return SQUALL_NO_DEVICE;
}

static squall_status compile(const sq_context *c, const recipe *r, cl_program *built,
                             squall_job *job) {
  cl_int error;
  const char *text = r->text;
  SQ_TRY(MAKE(*built, clCreateProgramWithSource, c->context, 1, &text, NULL));
  error = clBuildProgram(*built, 1, &c->device, r->options, NULL, NULL);
  if (error != CL_SUCCESS)
    return explain(c, *built, error, job);
  keep(*built, r);
  return SQUALL_OK;
}

squall_status sq_cl_prepare_kernel(sq_context *c, sq_program program, squall_job *job) {
  if (c->kernels[program])
    return SQUALL_OK;
  const recipe r = recipe_of(c, program);
  cl_int error;
  cl_program built = recall(c, &r);
  squall_status status = built ? SQUALL_OK : compile(c, &r, &built, job);
  if (status == SQUALL_OK)
    status = MAKE(c->kernels[program], clCreateKernel, built, "run");
  if (built)
    clReleaseProgram(built); /* The kernel keeps it. */
  return status;
}
