#include "lib/io/file.h"

#include <string.h>

#include "lib/io/market.h"
#include "lib/io/npy.h"
#include "lib/io/path.h"
#include "lib/io/table/table.h"
#include "mirls/output.h"

mirls_status mirls_archive_write(const char *path, const mirls_named_array *arrays, size_t count,
                                 mirls_error *error) {
    mirls_output output;
    mirls_status status = mirls_output_open_file(&output, path, error);
    if (status == MIRLS_OK) {
        status = mirls_path_format(path) == MIRLS_FORMAT_NPZ
                     ? mirls_npz_write(output.temporary, path, arrays, count, error)
                     : mirls_mat_write(output.temporary, path, arrays, count, error);
    }
    if (status == MIRLS_OK) {
        /* libzip replaces the file, and the commit must synchronize the new one. */
        (void)fclose(output.stream);
        output.stream = fopen(output.temporary, "ab");
        status = output.stream == NULL ? mirls_system_error(error, "write", path, errno)
                                       : mirls_output_commit(&output, error);
    }
    mirls_output_abandon(&output);
    return status;
}

/* A device, such as /dev/stdout, has no extension and gets CSV. */
static mirls_status output_format(mirls_format *format, const char *path, mirls_error *error) {
    *format = mirls_path_format(path);
    if (*format == MIRLS_FORMAT_UNKNOWN && strncmp(path, "/dev/", 5) == 0 &&
        strchr(path, '.') == NULL) {
        *format = MIRLS_FORMAT_CSV;
    }
    if (*format == MIRLS_FORMAT_UNKNOWN) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "cannot write %s: the extension chooses the format, and must be .csv, "
                          ".tsv, .txt, .mtx, .npy, .npz or .mat",
                          path);
    }
    return MIRLS_OK;
}

mirls_status mirls_check_matrix_path(const char *path, mirls_error *error) {
    mirls_format format;
    const mirls_status status = output_format(&format, path, error);
    return status == MIRLS_OK ? mirls_output_check(path, error) : status;
}

mirls_status mirls_write_matrix(const char *path, const mirls_matrix *matrix,
                                const mirls_layout *layout, mirls_error *error) {
    const mirls_named_array named = {"X", mirls_array_of_matrix(matrix)};
    mirls_format format;
    mirls_status status = output_format(&format, path, error);
    if (status != MIRLS_OK) {
        return status;
    }
    if (mirls_format_is_archive(format)) {
        return mirls_archive_write(path, &named, 1, error);
    }
    mirls_output output;
    status = mirls_output_open(&output, path, error);
    if (status != MIRLS_OK) {
        return status;
    }
    if (format == MIRLS_FORMAT_NPY) {
        mirls_npy_write(output.stream, &named.array, 0);
    } else if (format == MIRLS_FORMAT_MARKET) {
        mirls_market_write(output.stream, matrix);
    } else {
        mirls_table_write(output.stream, matrix, format == MIRLS_FORMAT_TSV, layout);
    }
    return mirls_output_commit(&output, error);
}
