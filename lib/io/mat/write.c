#include <stdint.h>
#include <stdlib.h>

#include <matio.h>

#include "lib/io/file.h"
#include "lib/io/mat/check.h"
#include "lib/io/path.h"

static bool write_variable(mat_t *file, const mirls_named_array *named) {
    const mirls_array *array = &named->array;
    size_t shape[] = {array->shape[0], array->shape[1], array->shape[2]};
    double *entries = malloc((mirls_array_size(array) + 1) * sizeof *entries);
    if (entries == NULL) {
        return false;
    }
    mirls_array_gather(entries, array);
    matvar_t *variable =
        Mat_VarCreate(named->name, MAT_C_DOUBLE, MAT_T_DOUBLE, array->rank < 3 ? 2 : 3, shape,
                      entries, MAT_F_DONT_COPY_DATA);
    const bool written =
        variable != NULL && Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE) == 0;
    Mat_VarFree(variable);
    free(entries);
    return written;
}

mirls_status mirls_mat_write(const char *temporary, const char *path,
                             const mirls_named_array *arrays, size_t count, mirls_error *error) {
    /* Version 5, which SciPy and Octave read too, holds 2 GB in a variable. */
    const size_t most_entries = (INT32_MAX - 1024) / sizeof(double);
    for (size_t i = 0; i < count; i++) {
        if (mirls_array_size(&arrays[i].array) > most_entries) {
            return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT,
                              "cannot write %s: '%s' is past the format's 2 GB; use .npz", path,
                              arrays[i].name);
        }
    }
    errno = 0;
    mat_t *file = Mat_CreateVer(temporary, "MATLAB 5.0 MAT-file, written by mirls", MAT_FT_MAT5);
    bool written = file != NULL;
    for (size_t i = 0; written && i < count; i++) {
        written = write_variable(file, &arrays[i]);
    }
    written &= file != NULL && Mat_Close(file) == 0;
    const int cause = errno != 0 ? errno : EIO;
    /* matio does not notice a full disk, so the file is checked as a stranger's would be. */
    const mirls_read_options options = {.max_entries = most_entries};
    const mirls_source result = mirls_source_of(temporary, &options, NULL);
    size_t found = 0;
    if (!written || mirls_mat_check(&found, &(mirls_hdf5_printer){0}, &result) != MIRLS_OK ||
        found != count) {
        return mirls_system_error(error, "write", path, cause);
    }
    return MIRLS_OK;
}
