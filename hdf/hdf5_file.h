/* Opens HDF5 in memory, and reads attributes in whichever type a writer chose for them. */
#ifndef SQ_HDF5_FILE_H
#define SQ_HDF5_FILE_H

#include "reply.h"

#include <hdf5.h>

/* Returns a negative number if the request's bytes are no sound HDF5 file. */
hid_t open_hdf5(const reply *r);
/* Closes a file, and all that is open in it. */
void close_hdf5(hid_t file);

/* Opens a member that lies in the file itself, and so follows no link to another. */
hid_t open_member(hid_t group, const char *name);

/* Returns the attribute as a text that the caller frees, or NULL. */
char *attribute_text(hid_t object, const char *name);

/* Reads an attribute of exactly `count` numbers. One number may be written as text. */
bool attribute_numbers(hid_t object, const char *name, double *numbers, size_t count);

/* Reads all of a dataset, in a type of this machine. */
bool read_dataset(reply *r, hid_t dataset, number_type type, void *numbers);

#endif
