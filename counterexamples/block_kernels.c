#include "counterexamples/block_kernels.h"

#include <math.h>

/* The sign in e_i e_j = +-e_(i xor j), from the Cayley-Dickson product
 * (a, b)(c, d) = (a c - d* b, d a + b c*). */
static double product_sign(size_t i, size_t j, size_t dimension) {
    double sign = 1.0;
    for (size_t half = dimension / 2; half > 0; half /= 2) {
        const size_t first = i % half;
        const size_t second = j % half;
        if (i >= half) {
            sign *= (second == 0) == (j < half) ? 1.0 : -1.0;
        }
        const bool swapped = j >= half;
        i = swapped ? second : first;
        j = swapped ? first : second;
    }
    return sign;
}

static void fill_frame(mirls_matrix *frame, mirls_rng *rng) {
    if (rng != NULL) {
        mirls_rng_orthonormal(frame, rng);
        return;
    }
    for (size_t i = 0; i < frame->cols; i++) {
        MIRLS_AT(*frame, i, i) = 1.0;
    }
}

mirls_status mirls_block_kernel_init(mirls_matrix *kernel, size_t rows, size_t cols,
                                     size_t dimension, mirls_rng *rng) {
    *kernel = (mirls_matrix){0};
    const size_t d = rows < cols ? rows : cols;
    if (d == 0 || dimension == 0 || 8 % dimension != 0 || d % dimension != 0) {
        return MIRLS_ERROR_ARGUMENT;
    }
    mirls_matrix left;
    mirls_matrix right = {0};
    mirls_status status = mirls_matrix_init(&left, rows, 2 * d);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&right, cols, d);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(kernel, rows * cols, dimension);
    }
    if (status == MIRLS_OK) {
        mirls_matrix frame = mirls_matrix_columns(&left, 0, d);
        mirls_matrix permuted = mirls_matrix_columns(&left, d, d);
        fill_frame(&frame, rng);
        fill_frame(&right, rng);
        for (size_t i = 0; i < dimension; i++) {
            for (size_t j = 0; j < d; j++) {
                const mirls_matrix source = mirls_matrix_columns(&frame, i ^ j, 1);
                mirls_matrix target = mirls_matrix_columns(&permuted, j, 1);
                mirls_matrix_set(&target, &source);
                mirls_matrix_scale(&target, product_sign(i, j % dimension, dimension));
            }
            mirls_matrix element = {rows, cols, &MIRLS_AT(*kernel, 0, i)};
            mirls_matrix_multiply(&element, 1.0 / sqrt((double)d), &permuted, MIRLS_PLAIN, &right,
                                  MIRLS_TRANSPOSED, 0.0);
        }
    }
    mirls_matrix_clear(&left);
    mirls_matrix_clear(&right);
    return status;
}
