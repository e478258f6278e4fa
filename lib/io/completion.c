/* The completion problem that a matrix with gaps states. */
#include <math.h>
#include <stdlib.h>

#include "lib/io/problem_arrays.h"
#include "lib/io/table/table.h"

enum { MAX_NAMED = 10 };

static bool has_observation(const mirls_matrix *observed, bool column, size_t line) {
    const size_t length = column ? observed->rows : observed->cols;
    for (size_t k = 0; k < length; k++) {
        if (!isnan(column ? MIRLS_AT(*observed, k, line) : MIRLS_AT(*observed, line, k))) {
            return true;
        }
    }
    return false;
}

static void warn_about_empty_lines(const mirls_matrix *observed, bool column,
                                   const mirls_layout *layout, const mirls_source *source) {
    const char *noun = column ? "column" : "row";
    char *const *names = layout == NULL ? NULL : column ? layout->column_names : layout->row_names;
    const size_t count = column ? observed->cols : observed->rows;
    size_t empty = 0;
    for (size_t line = 0; line < count; line++) {
        if (has_observation(observed, column, line) || ++empty > MAX_NAMED) {
            continue;
        }
        mirls_error name = {""};
        if (names != NULL) {
            mirls_error_set(&name, " ('%s')", mirls_excerpt_of_name(names[line]).text);
        }
        const bool trailing = layout != NULL && names == NULL && line + 1 == count;
        mirls_source_warn(source, "%s %zu%s has no observation, so the minimizer is 0 there%s",
                          noun, line + 1, name.message,
                          trailing ? "; if it is only stray delimiters, --trim drops it" : "");
    }
    if (empty > MAX_NAMED) {
        mirls_source_warn(source, "%zu %ss in all have no observation", empty, noun);
    }
}

mirls_status mirls_problem_init_completion(mirls_problem *problem, const mirls_matrix *observed,
                                           const mirls_layout *layout, const mirls_source *source) {
    const size_t count = mirls_count_observed(observed);
    if (count == 0) {
        return MIRLS_MALFORMED(source, "every entry is missing, so there is no observation");
    }
    mirls_position *positions = malloc(count * sizeof *positions);
    if (positions == NULL || mirls_matrix_init(&problem->y, count, 1) != MIRLS_OK) {
        free(positions);
        return MIRLS_NO_MEMORY(source);
    }
    for (size_t i = 0, l = 0; l < count; i++) {
        if (!isnan(observed->data[i])) {
            positions[l] = (mirls_position){i % observed->rows, i / observed->rows};
            problem->y.data[l++] = observed->data[i];
        }
    }
    warn_about_empty_lines(observed, false, layout, source);
    warn_about_empty_lines(observed, true, layout, source);
    const mirls_status status = mirls_operator_entries(&problem->op, observed->rows, observed->cols,
                                                       positions, count, source->error);
    free(positions);
    return status;
}
