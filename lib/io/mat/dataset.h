/* h5py pads the name of a variable's class in a way that makes matio drop its last letter. A
 * version 7.3 variable whose class matio does not know is therefore read with HDF5 itself. */
#ifndef MIRLS_IO_MAT_DATASET_H
#define MIRLS_IO_MAT_DATASET_H

#include "lib/io/array.h"

mirls_status mirls_mat_read_dataset(mirls_array *array, const char *path, const char *name,
                                    const mirls_source *source);

#endif
