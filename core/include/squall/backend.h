/* Where the ray caster and the gridder run. */
#ifndef SQUALL_BACKEND_H
#define SQUALL_BACKEND_H

/* Auto takes a CUDA device, or else a GPU with OpenCL, or else the CPU. OpenCL takes any of its
 * devices, even one that is a CPU. Both it and CUDA are an error without a device. If a device
 * fails later, the CPU takes over after a warning.
 *
 * Options that have a back end also have a `device`. That is a number from `squall info --devices`,
 * or 0 to leave the choice to Squall, which deals the best devices out among a host's MPI ranks. */
typedef enum {
  SQUALL_BACKEND_AUTO,
  SQUALL_BACKEND_CPU,
  SQUALL_BACKEND_CUDA,
  SQUALL_BACKEND_OPENCL
} squall_backend;

#endif
