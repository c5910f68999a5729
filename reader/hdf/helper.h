/* Asks squall-hdf about a file.
 *
 * libhdf5 and libnetcdf run in that program, and never in ours. They are not safe for threads,
 * ParaView may have other releases of them loaded, and a damaged file can crash or hang them. */
#ifndef SQ_HELPER_H
#define SQ_HELPER_H

#include "reader/hdf/records.h"
#include "reader/io/bytes.h"

/* It takes over `tail`, which is NULL if there is none. */
typedef squall_status (*sq_take_record)(void *context, const sq_record *record, void *tail,
                                        squall_job *job);

/* Gives each record to `take`, and returns the status of the last. It fills in the request's
 * version, threads and size. Messages do not name the file. */
squall_status sq_ask_helper(sq_request *request, const sq_buffer *bytes, sq_take_record take,
                            void *context, squall_job *job);

#endif
