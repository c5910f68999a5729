/* Where the ray caster and the gridder run. */
#ifndef SQUALL_BACKEND_H
#define SQUALL_BACKEND_H

/* Auto takes the first CUDA device if there is one, and else the CPU. CUDA is an error without one.
 * Either way, if the device fails later, the CPU takes over after a warning. */
typedef enum { SQUALL_BACKEND_AUTO, SQUALL_BACKEND_CPU, SQUALL_BACKEND_CUDA } squall_backend;

#endif
