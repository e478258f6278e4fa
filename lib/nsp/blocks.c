/* With D_ij = (B_i B_j^T + B_j B_i^T) / 2 - delta_ij I / d, on the shorter side, N = sum c_i B_i
 * has N N^T = |c|^2 I / d + sum c_i c_j D_ij. So d sigma^2 / |c|^2 is within d |D|_F of 1 for each
 * singular value. D vanishes for complex, quaternion and octonion blocks, in any bases. */
#include <math.h>

#include "lib/nsp/bounds.h"
#include "lib/nsp/rounding.h"

/* Above d |D_ij|_F. */
static double pair_spread(mirls_matrix *product, const mirls_kernel *kernel, size_t i, size_t j) {
    const mirls_matrix first = mirls_kernel_element(kernel, i);
    const mirls_matrix second = mirls_kernel_element(kernel, j);
    const bool wide = kernel->rows <= kernel->cols;
    const size_t d = product->rows;
    mirls_matrix_multiply(product, (double)d, &first, wide ? MIRLS_PLAIN : MIRLS_TRANSPOSED,
                          &second, wide ? MIRLS_TRANSPOSED : MIRLS_PLAIN, 0.0);
    for (size_t b = 0; b < d; b++) {
        MIRLS_AT(*product, b, b) -= i == j ? 1.0 : 0.0;
        for (size_t a = 0; a < b; a++) {
            const double mean = 0.5 * (MIRLS_AT(*product, a, b) + MIRLS_AT(*product, b, a));
            MIRLS_AT(*product, a, b) = mean;
            MIRLS_AT(*product, b, a) = mean;
        }
    }
    return mirls_norm_above(product) + (double)d * mirls_roundoff(mirls_matrix_max_side(&first));
}

mirls_status mirls_bound_by_blocks(mirls_shares *shares, const mirls_kernel *kernel, size_t rank) {
    *shares = (mirls_shares){.share = {1.0, 1.0}};
    const size_t d = mirls_kernel_order(kernel);
    mirls_matrix product;
    const mirls_status status = mirls_matrix_init(&product, d, d);
    if (status != MIRLS_OK) {
        return status;
    }
    double square = 0.0;
    for (size_t j = 0; j < kernel->basis.cols && square < 0.5; j++) {
        for (size_t i = 0; i <= j; i++) {
            const double spread = pair_spread(&product, kernel, i, j);
            square = mirls_above(square + (i == j ? 1.0 : 2.0) * spread * spread);
        }
    }
    mirls_matrix_clear(&product);
    if (square < 0.5) {
        const double spread = mirls_above(sqrt(square));
        const double condition = mirls_above(sqrt((1.0 + spread) / (1.0 - spread)));
        const double head = (double)rank * condition;
        shares->share[MIRLS_ORDER_R] = mirls_above(head / (head + (double)(d - rank)));
        shares->share[MIRLS_ORDER_1] = mirls_above(condition / (condition + (double)(d - 1)));
        shares->tight = spread < 1e-6;
    }
    return MIRLS_OK;
}
