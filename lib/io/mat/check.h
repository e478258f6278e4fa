/* matio trusts its input: it allocates what a header declares, recurses as deep as cells nest, and
 * reads a truncated or corrupt file without complaint. So a file is walked before matio sees it. */
#ifndef MIRLS_IO_MAT_CHECK_H
#define MIRLS_IO_MAT_CHECK_H

#include <stdio.h>

#include "lib/io/element.h"
#include "lib/io/source.h"

enum { MIRLS_MAT_MAX_DEPTH = 16, MIRLS_MAT_MAX_ITEMS = 10000, MIRLS_MAT_MAX_RANK = 32 };

/* HDF5 prints its errors unless the calling thread has told it not to. */
typedef struct {
    bool silenced;
    void (*function)(void);
    void *context;
} mirls_hdf5_printer;

/* Counts the variables of the file that the source names, if it is whole and within the limits.
 * Version 7.3 silences HDF5 until the printer, which starts zeroed, is restored. */
mirls_status mirls_mat_check(size_t *variables, mirls_hdf5_printer *printer,
                             const mirls_source *source);
void mirls_hdf5_restore(mirls_hdf5_printer printer);

typedef struct {
    const mirls_source *source;
    size_t variables;
    size_t items; /* variables, cells and fields */
} mirls_mat_walk;

/* For each item, at the depth of its nesting; a variable is at depth 0. */
mirls_status mirls_mat_enter(mirls_mat_walk *walk, size_t depth);
mirls_status mirls_mat_admit(const mirls_mat_walk *walk, double entries);
mirls_status mirls_mat_damaged(const mirls_mat_walk *walk);

/* Each starts at the first variable. */
mirls_status mirls_mat5_check(mirls_mat_walk *walk, FILE *file, size_t size, bool swapped);
mirls_status mirls_mat73_check(mirls_mat_walk *walk, mirls_hdf5_printer *printer);

/* For the format's codes, which matio_types follows; of size 0 unless the type is numeric. */
mirls_element mirls_mat_element(unsigned code);

#endif
