/* An operator given as a user's pair of functions. */
#include <math.h>

#include "lib/operators/operator.h"
#include "mirls/random.h"

static mirls_status apply(mirls_matrix *y, const mirls_operator *op, const mirls_matrix *x) {
    return op->functions.apply(y, x, op->functions.context);
}

static mirls_status adjoint(mirls_matrix *x, const mirls_operator *op, const mirls_matrix *y) {
    return op->functions.adjoint(x, y, op->functions.context);
}

static const mirls_operator_methods methods = {
    .kind = MIRLS_OPERATOR_CALLBACKS, .apply = apply, .adjoint = adjoint};

/* `matrices` has room for two of d1 x d2, and `vectors` for two of length m. */
static mirls_status compare_pair(const mirls_operator *op, const mirls_matrix *matrices,
                                 const mirls_matrix *vectors, mirls_error *error) {
    mirls_matrix x = mirls_matrix_columns(matrices, 0, op->cols);
    mirls_matrix back = mirls_matrix_columns(matrices, op->cols, op->cols);
    mirls_matrix y = mirls_matrix_columns(vectors, 0, 1);
    mirls_matrix image = mirls_matrix_columns(vectors, 1, 1);
    mirls_rng rng = mirls_rng_stream(0, "adjoint", 0);
    mirls_rng_gaussian(&x, &rng);
    mirls_rng_gaussian(&y, &rng);
    mirls_status status = apply(&image, op, &x);
    if (status == MIRLS_OK) {
        status = adjoint(&back, op, &y);
    }
    if (status != MIRLS_OK) {
        return MIRLS_FAIL(error, status, "an operator callback failed: %s",
                          mirls_status_message(status));
    }
    const double forward = mirls_matrix_inner(&image, &y);
    const double backward = mirls_matrix_inner(&x, &back);
    const double size = mirls_matrix_norm(&image) * mirls_matrix_norm(&y);
    if (!(fabs(forward - backward) <= 1e-11 * size)) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "the callbacks are not adjoint: <A(X), y> = %.12g but <X, A*(y)> = %.12g",
                          forward, backward);
    }
    return MIRLS_OK;
}

static mirls_status check_pair(const mirls_operator *op, mirls_error *error) {
    if (op->functions.apply == NULL || op->functions.adjoint == NULL) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "an operator needs both apply and adjoint");
    }
    mirls_matrix matrices;
    mirls_matrix vectors = {0};
    mirls_status status = mirls_matrix_init(&matrices, op->rows, 2 * op->cols);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&vectors, op->count, 2);
    }
    status = status == MIRLS_OK ? compare_pair(op, &matrices, &vectors, error)
                                : mirls_described(error, status);
    mirls_matrix_clear(&matrices);
    mirls_matrix_clear(&vectors);
    return status;
}

mirls_status mirls_operator_callbacks(mirls_operator **op, size_t rows, size_t cols, size_t count,
                                      const mirls_operator_functions *functions,
                                      mirls_error *error) {
    mirls_status status = mirls_operator_alloc(op, &methods, rows, cols, count, error);
    if (status == MIRLS_OK) {
        (*op)->functions = *functions;
        status = check_pair(*op, error);
    }
    return mirls_operator_finish(op, status);
}
