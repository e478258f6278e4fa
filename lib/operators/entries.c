/* y_l = X at positions[l]; a position may repeat. */
#include <stdlib.h>

#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"

static mirls_status apply(mirls_matrix *y, const mirls_operator *op, const mirls_matrix *x) {
    for (size_t l = 0; l < op->count; l++) {
        y->data[l] = MIRLS_AT(*x, op->positions[l].row, op->positions[l].col);
    }
    return MIRLS_OK;
}

static mirls_status adjoint(mirls_matrix *x, const mirls_operator *op, const mirls_matrix *y) {
    mirls_vector_zero(x);
    for (size_t l = 0; l < op->count; l++) {
        MIRLS_AT(*x, op->positions[l].row, op->positions[l].col) += y->data[l];
    }
    return MIRLS_OK;
}

static const mirls_operator_methods methods = {
    .kind = MIRLS_OPERATOR_ENTRIES, .apply = apply, .adjoint = adjoint};

static mirls_status store_positions(mirls_operator *op, const mirls_position *positions,
                                    mirls_error *error) {
    op->positions = malloc(op->count * sizeof *positions);
    if (op->positions == NULL) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    for (size_t l = 0; l < op->count; l++) {
        if (positions[l].row >= op->rows || positions[l].col >= op->cols) {
            return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                              "positions[%zu] is (%zu, %zu), outside a %zu x %zu matrix", l,
                              positions[l].row, positions[l].col, op->rows, op->cols);
        }
        op->positions[l] = positions[l];
    }
    return MIRLS_OK;
}

mirls_status mirls_operator_entries(mirls_operator **op, size_t rows, size_t cols,
                                    const mirls_position *positions, size_t count,
                                    mirls_error *error) {
    mirls_status status = mirls_operator_alloc(op, &methods, rows, cols, count, error);
    if (status == MIRLS_OK) {
        status = store_positions(*op, positions, error);
    }
    return mirls_operator_finish(op, status);
}
