/* y_l = <S_l, X> */
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"

static mirls_status apply(mirls_matrix *y, const mirls_operator *op, const mirls_matrix *x) {
    mirls_vector_multiply(y, 1.0, &op->sensing, MIRLS_TRANSPOSED, x, 0.0);
    return MIRLS_OK;
}

static mirls_status adjoint(mirls_matrix *x, const mirls_operator *op, const mirls_matrix *y) {
    mirls_vector_multiply(x, 1.0, &op->sensing, MIRLS_PLAIN, y, 0.0);
    return MIRLS_OK;
}

static const mirls_operator_methods methods = {
    .kind = MIRLS_OPERATOR_DENSE, .apply = apply, .adjoint = adjoint};

mirls_status mirls_operator_dense(mirls_operator **op, size_t rows, size_t cols,
                                  const mirls_matrix *sensing, mirls_error *error) {
    mirls_status status = mirls_operator_alloc(op, &methods, rows, cols, sensing->cols, error);
    if (status == MIRLS_OK && sensing->rows != rows * cols) {
        status = MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                            "each sensing matrix has %zu entries, but a %zu x %zu matrix has %zu",
                            sensing->rows, rows, cols, rows * cols);
    }
    if (status == MIRLS_OK) {
        status = mirls_operator_store(&(*op)->sensing, sensing, "sensing", error);
    }
    return mirls_operator_finish(op, status);
}
