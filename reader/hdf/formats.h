/* ODIM_H5 and CfRadial, as entries in the table of formats. */
#ifndef SQ_HDF_FORMATS_H
#define SQ_HDF_FORMATS_H

#include "reader/format.h"

extern const sq_format sq_odim_format, sq_cfradial_format;

#endif
