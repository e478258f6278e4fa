#include "mirls/algebra.h"

#include <limits.h>

static void require(mirls_trial *t, bool shapes_agree) {
    if (!shapes_agree) {
        mirls_reject(t, "the shapes of the inputs disagree");
    }
}

void mirls_require_shape(mirls_trial *t, mirls_matrix a, size_t rows, size_t cols) {
    require(t, a.rows == rows && a.cols == cols);
}

mirls_matrix mirls_zeros(mirls_trial *t, size_t rows, size_t cols) {
    require(t, rows <= INT_MAX && cols <= INT_MAX);
    return (mirls_matrix){rows, cols, mirls_alloc(t, rows * cols, sizeof(double))};
}

mirls_matrix mirls_identity(mirls_trial *t, size_t order) {
    const mirls_matrix out = mirls_zeros(t, order, order);
    for (size_t i = 0; i < order; i++) {
        MIRLS_AT(out, i, i) = 1.0;
    }
    return out;
}

mirls_matrix mirls_copy(mirls_trial *t, mirls_matrix a) {
    mirls_matrix out = mirls_zeros(t, a.rows, a.cols);
    mirls_matrix_set(&out, &a);
    return out;
}

mirls_matrix mirls_literal(mirls_trial *t, size_t rows, size_t cols, const double *values) {
    const mirls_matrix out = mirls_zeros(t, rows, cols);
    for (size_t i = 0; i < rows * cols; i++) {
        MIRLS_AT(out, i / cols, i % cols) = values[i];
    }
    return out;
}

mirls_matrix mirls_diagonal(mirls_trial *t, size_t rows, size_t cols, mirls_matrix vector) {
    const mirls_matrix out = mirls_zeros(t, rows, cols);
    for (size_t i = 0; i < rows && i < cols && i < mirls_matrix_size(&vector); i++) {
        MIRLS_AT(out, i, i) = vector.data[i];
    }
    return out;
}

mirls_matrix mirls_block(mirls_trial *t, mirls_matrix a, size_t row, size_t col, size_t rows,
                         size_t cols) {
    require(t, row <= a.rows && rows <= a.rows - row && col <= a.cols && cols <= a.cols - col);
    const mirls_matrix out = mirls_zeros(t, rows, cols);
    for (size_t j = 0; j < cols; j++) {
        for (size_t i = 0; i < rows; i++) {
            MIRLS_AT(out, i, j) = MIRLS_AT(a, row + i, col + j);
        }
    }
    return out;
}

mirls_matrix mirls_reshaped(mirls_trial *t, mirls_matrix a, size_t rows, size_t cols) {
    require(t, rows <= INT_MAX && cols <= INT_MAX && rows * cols == mirls_matrix_size(&a));
    return (mirls_matrix){rows, cols, a.data};
}

mirls_matrix mirls_transposed(mirls_trial *t, mirls_matrix a) {
    mirls_matrix out = mirls_zeros(t, a.cols, a.rows);
    mirls_matrix_transpose(&out, &a);
    return out;
}

mirls_matrix mirls_scaled(mirls_trial *t, double factor, mirls_matrix a) {
    mirls_matrix out = mirls_copy(t, a);
    mirls_matrix_scale(&out, factor);
    return out;
}

mirls_matrix mirls_along(mirls_trial *t, mirls_matrix a, double factor, mirls_matrix b) {
    mirls_require_shape(t, b, a.rows, a.cols);
    mirls_matrix out = mirls_copy(t, a);
    mirls_matrix_add(&out, factor, &b);
    return out;
}

mirls_matrix mirls_plus(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    return mirls_along(t, a, 1.0, b);
}

mirls_matrix mirls_minus(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    return mirls_along(t, a, -1.0, b);
}

mirls_matrix mirls_hadamard(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    mirls_require_shape(t, b, a.rows, a.cols);
    const mirls_matrix out = mirls_copy(t, a);
    for (size_t i = 0; i < mirls_matrix_size(&out); i++) {
        out.data[i] *= b.data[i];
    }
    return out;
}

static mirls_matrix multiply(mirls_trial *t, mirls_matrix a, mirls_side a_side, mirls_matrix b,
                             mirls_side b_side) {
    const bool a_plain = a_side == MIRLS_PLAIN;
    const bool b_plain = b_side == MIRLS_PLAIN;
    require(t, (a_plain ? a.cols : a.rows) == (b_plain ? b.rows : b.cols));
    mirls_matrix out = mirls_zeros(t, a_plain ? a.rows : a.cols, b_plain ? b.cols : b.rows);
    mirls_matrix_multiply(&out, 1.0, &a, a_side, &b, b_side, 0.0);
    return out;
}

mirls_matrix mirls_times(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    return multiply(t, a, MIRLS_PLAIN, b, MIRLS_PLAIN);
}

mirls_matrix mirls_cross(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    return multiply(t, a, MIRLS_TRANSPOSED, b, MIRLS_PLAIN);
}

mirls_matrix mirls_outer(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    return multiply(t, a, MIRLS_PLAIN, b, MIRLS_TRANSPOSED);
}

mirls_matrix mirls_product(mirls_trial *t, mirls_matrix a, mirls_matrix b, mirls_matrix c) {
    return mirls_times(t, mirls_times(t, a, b), c);
}

double mirls_inner(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    mirls_require_shape(t, b, a.rows, a.cols);
    return mirls_matrix_inner(&a, &b);
}

double mirls_frobenius(mirls_matrix a) {
    return mirls_matrix_norm(&a);
}
