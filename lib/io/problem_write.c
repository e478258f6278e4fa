#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lib/io/file.h"
#include "lib/io/npy.h"
#include "lib/io/path.h"
#include "lib/io/problem_arrays.h"
#include "mirls/output.h"

enum { MAX_ARRAYS = 4 };

/* Views of a problem's arrays. No problem can be read without the last. */
typedef struct {
    mirls_named_array arrays[MAX_ARRAYS];
    size_t count;
    mirls_matrix observed; /* owned */
} contents;

static void add(contents *all, mirls_array_role role, mirls_array array) {
    all->arrays[all->count++] = (mirls_named_array){mirls_role_names[role], array};
}

static mirls_status scatter(mirls_matrix *observed, const mirls_problem *problem,
                            mirls_error *error) {
    const mirls_status status = mirls_matrix_init(observed, mirls_operator_rows(problem->op),
                                                  mirls_operator_cols(problem->op));
    if (status != MIRLS_OK) {
        return mirls_described(error, status);
    }
    for (size_t i = 0; i < mirls_matrix_size(observed); i++) {
        observed->data[i] = NAN;
    }
    const mirls_position *positions = mirls_operator_data_of(problem->op).positions;
    for (size_t l = 0; l < problem->y.rows; l++) {
        double *entry = &MIRLS_AT(*observed, positions[l].row, positions[l].col);
        if (!isnan(*entry) && *entry != problem->y.data[l]) {
            return mirls_described(error, MIRLS_ERROR_INCONSISTENT);
        }
        *entry = problem->y.data[l];
    }
    return MIRLS_OK;
}

static mirls_status list_arrays(contents *all, const mirls_problem *problem, mirls_error *error) {
    const mirls_operator_data data = mirls_operator_data_of(problem->op);
    const size_t rows = mirls_operator_rows(problem->op);
    const size_t cols = mirls_operator_cols(problem->op);
    if (mirls_matrix_size(&problem->truth) > 0) {
        add(all, MIRLS_ARRAY_TRUTH, mirls_array_of_matrix(&problem->truth));
    }
    switch (mirls_operator_kind_of(problem->op)) {
    case MIRLS_OPERATOR_RANK_ONE:
        add(all, MIRLS_ARRAY_LEFT, mirls_array_of_matrix(data.left));
        add(all, MIRLS_ARRAY_RIGHT, mirls_array_of_matrix(data.right));
        add(all, MIRLS_ARRAY_Y, mirls_array_of_vector(&problem->y));
        return MIRLS_OK;
    case MIRLS_OPERATOR_DENSE:
        add(all, MIRLS_ARRAY_SENSING, mirls_array_of_stack(data.sensing, rows, cols));
        add(all, MIRLS_ARRAY_Y, mirls_array_of_vector(&problem->y));
        return MIRLS_OK;
    case MIRLS_OPERATOR_KERNEL: {
        /* A is a projection, so y is itself feasible. */
        const mirls_matrix feasible = {rows, cols, problem->y.data};
        add(all, MIRLS_ARRAY_KERNEL, mirls_array_of_stack(data.kernel, rows, cols));
        add(all, MIRLS_ARRAY_FEASIBLE, mirls_array_of_matrix(&feasible));
        return MIRLS_OK;
    }
    case MIRLS_OPERATOR_ENTRIES: {
        const mirls_status status = scatter(&all->observed, problem, error);
        add(all, MIRLS_ARRAY_OBSERVED, mirls_array_of_matrix(&all->observed));
        return status;
    }
    default:
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "an operator given by callbacks has no arrays to write");
    }
}

/* We write only .npy files. An array in another format is the user's, and is never removed. */
static mirls_status refuse_foreign_arrays(const mirls_archive *earlier, mirls_error *error) {
    for (size_t i = 0; i < earlier->count; i++) {
        const mirls_member *member = &earlier->members[i];
        if (mirls_role_of(member->name) != MIRLS_ARRAY_OTHER &&
            strcmp(strrchr(member->place, '.'), ".npy") != 0) {
            return MIRLS_FAIL(error, MIRLS_ERROR_IO,
                              "%s would be mixed with the new problem; move it, or choose another "
                              "folder",
                              member->place);
        }
    }
    return MIRLS_OK;
}

static mirls_status remove_arrays(const mirls_archive *earlier, mirls_error *error) {
    for (size_t i = 0; i < earlier->count; i++) {
        const mirls_member *member = &earlier->members[i];
        if (mirls_role_of(member->name) != MIRLS_ARRAY_OTHER && unlink(member->place) != 0) {
            return mirls_system_error(error, "remove", member->place, errno);
        }
    }
    return MIRLS_OK;
}

static mirls_status stage(mirls_output *output, const char *folder, const mirls_named_array *named,
                          mirls_error *error) {
    char *path = mirls_text_printf("%s/%s.npy", folder, named->name);
    mirls_status status = path == NULL ? mirls_described(error, MIRLS_ERROR_MEMORY)
                                       : mirls_output_open(output, path, error);
    free(path);
    if (status == MIRLS_OK) {
        mirls_npy_write(output->stream, &named->array, 0);
        status = mirls_output_flush(output, error);
    }
    return status;
}

/* The new arrays are all on the disk before an old one goes, and all the old ones are gone before
 * a new one appears. So a failure keeps the old problem, and a kill never leaves a mixture. */
static mirls_status write_folder(const char *path, const contents *all, mirls_error *error) {
    const mirls_source source = mirls_source_of(path, NULL, error);
    mirls_output outputs[MAX_ARRAYS] = {0};
    mirls_archive earlier = {0};
    mirls_status status = mirls_make_folder(path, error);
    if (status == MIRLS_OK) {
        status = mirls_archive_open(&earlier, &source);
    }
    if (status == MIRLS_OK) {
        status = refuse_foreign_arrays(&earlier, error);
    }
    for (size_t i = 0; status == MIRLS_OK && i < all->count; i++) {
        status = stage(&outputs[i], path, &all->arrays[i], error);
    }
    if (status == MIRLS_OK) {
        status = remove_arrays(&earlier, error);
    }
    for (size_t i = 0; i < all->count; i++) {
        if (status == MIRLS_OK) {
            status = mirls_output_commit(&outputs[i], error);
        }
        mirls_output_abandon(&outputs[i]);
    }
    mirls_archive_close(&earlier);
    return status;
}

mirls_status mirls_write_problem(const char *path, const mirls_problem *problem,
                                 mirls_error *error) {
    contents all = {0};
    mirls_status status = list_arrays(&all, problem, error);
    if (status == MIRLS_OK) {
        status = mirls_format_is_archive(mirls_path_format(path))
                     ? mirls_archive_write(path, all.arrays, all.count, error)
                     : write_folder(path, &all, error);
    }
    mirls_matrix_clear(&all.observed);
    return status;
}
