/* One matrix, which may have gaps, from a file or an archive. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "lib/io/file.h"
#include "lib/io/number.h"
#include "lib/io/problem_arrays.h"

const char *const mirls_role_names[MIRLS_ARRAY_OTHER] = {"left",   "right",    "sensing",  "y",
                                                         "kernel", "feasible", "observed", "truth"};

mirls_array_role mirls_role_of(const char *name) {
    mirls_array_role role = 0;
    while (role < MIRLS_ARRAY_OTHER && strcmp(name, mirls_role_names[role]) != 0) {
        role++;
    }
    return role;
}

mirls_status mirls_choose_matrix(const mirls_member **member, const mirls_archive *archive) {
    const mirls_source *source = &archive->source;
    const char *wanted = source->options.variable;
    *member = mirls_archive_find(archive, wanted ? wanted : mirls_role_names[MIRLS_ARRAY_OBSERVED]);
    if (*member == NULL && wanted != NULL) {
        return MIRLS_MALFORMED(source, "there is no array '%s'; found %s", wanted,
                               mirls_archive_names(archive).text);
    }
    const mirls_member *truth = mirls_archive_find(archive, mirls_role_names[MIRLS_ARRAY_TRUTH]);
    if (*member == NULL && archive->count == 1U + (truth != NULL)) {
        *member = archive->members + (truth == archive->members);
    }
    if (*member == NULL && mirls_archive_find(archive, "indptr") != NULL) {
        return MIRLS_MALFORMED(source,
                               "this is a SciPy sparse matrix; save it with scipy.io.mmwrite");
    }
    if (*member == NULL) {
        return MIRLS_MALFORMED(source,
                               "found %s; a problem is (left, right, y), (sensing, y), (kernel, "
                               "feasible) or one matrix with missing entries, which --variable "
                               "chooses among several",
                               mirls_archive_names(archive).text);
    }
    return MIRLS_OK;
}

/* With --missing -999, the value counts however it is spelled or stored. */
static void blank_sentinels(const mirls_matrix *matrix, const char *missing) {
    double sentinel = NAN;
    if (missing == NULL || !mirls_parse_number(&sentinel, mirls_span_of(missing), '.')) {
        return;
    }
    const double single = fabs(sentinel) <= FLT_MAX ? (float)sentinel : sentinel;
    for (size_t i = 0; i < mirls_matrix_size(matrix); i++) {
        if (matrix->data[i] == sentinel || matrix->data[i] == single) {
            matrix->data[i] = NAN;
        }
    }
}

mirls_status mirls_read_gappy(mirls_matrix *matrix, mirls_layout **layout,
                              const mirls_archive *archive, const mirls_member *member,
                              const mirls_source *source) {
    mirls_array array;
    mirls_status status = archive != NULL
                              ? mirls_archive_read(&array, layout, archive, member, true)
                              : mirls_file_read(&array, layout, source);
    if (status == MIRLS_OK && archive == NULL) {
        status = mirls_array_check_values(&array, true, source);
    }
    if (status == MIRLS_OK) {
        status = mirls_array_to_matrix(matrix, &array, source);
    }
    if (status == MIRLS_OK) {
        blank_sentinels(matrix, source->options.missing);
    }
    mirls_array_clear(&array);
    return status;
}

mirls_status mirls_read_matrix(mirls_matrix *matrix, const char *path,
                               const mirls_read_options *options, mirls_error *error) {
    *matrix = (mirls_matrix){0};
    const mirls_source source = mirls_source_of(path, options, error);
    if (!mirls_is_archive(path)) {
        return mirls_read_gappy(matrix, NULL, NULL, NULL, &source);
    }
    mirls_archive archive;
    const mirls_member *member = NULL;
    mirls_status status = mirls_archive_open(&archive, &source);
    if (status == MIRLS_OK) {
        status = mirls_choose_matrix(&member, &archive);
    }
    if (status == MIRLS_OK) {
        const mirls_source inner = mirls_member_source(&archive, member);
        status = mirls_read_gappy(matrix, NULL, &archive, member, &inner);
    }
    mirls_archive_close(&archive);
    return status;
}
