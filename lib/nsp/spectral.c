/* Let P project on the kernel and let alpha be the largest eigenvalue of the symmetric map
 * T(X) = sum B_i X^T B_i. For unit vectors, <u v^T, P(u v^T)> = <u v^T, T(u v^T)> <= alpha. As P is
 * semidefinite, |P(x y^T)| <= alpha too, so x^T N y = <N, P(x y^T)> <= alpha |N|_* in the kernel.
 */
#include <math.h>

#include "lib/core/blas.h"
#include "lib/linalg/vector.h"
#include "lib/nsp/bounds.h"
#include "lib/nsp/rounding.h"
#include "mirls/random.h"

enum { LANCZOS_STEPS = 40, ATTEMPTS = 5 };

/* The lower triangle of -T. Block (b, e) of T is the sum over i of B_i(:, e) B_i(:, b)^T. */
static void fill_negated_map(mirls_matrix *map, const mirls_kernel *kernel) {
    const size_t rows = kernel->rows;
    const int stride = mirls_stride(map);
    for (size_t e = 0; e < kernel->cols; e++) {
        for (size_t b = e; b < kernel->cols; b++) {
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)rows, (int)rows,
                        (int)kernel->basis.cols, -1.0, kernel->basis.data + e * rows, stride,
                        kernel->basis.data + b * rows, stride, 0.0,
                        &MIRLS_AT(*map, b * rows, e * rows), stride);
        }
    }
}

/* Lanczos's estimate of the smallest eigenvalue, which errs upward. */
static mirls_status estimate_smallest(double *estimate, const mirls_matrix *map) {
    mirls_matrix pair;
    const mirls_status status = mirls_matrix_init(&pair, map->rows, 2);
    if (status != MIRLS_OK) {
        return status;
    }
    mirls_matrix start = mirls_matrix_columns(&pair, 0, 1);
    mirls_rng rng = mirls_rng_stream(0, "nsp.lanczos", 0);
    mirls_rng_gaussian(&start, &rng);
    mirls_vector_normalize(&start);
    double diagonal[LANCZOS_STEPS];
    double beside[LANCZOS_STEPS];
    size_t steps = 0;
    double length = 1.0;
    while (steps < LANCZOS_STEPS && length > 1e-10) {
        const mirls_matrix current = mirls_matrix_columns(&pair, steps % 2, 1);
        mirls_matrix next = mirls_matrix_columns(&pair, 1 - steps % 2, 1);
        cblas_dsymv(CblasColMajor, CblasLower, (int)map->rows, 1.0, map->data, mirls_stride(map),
                    current.data, 1, -length, next.data, 1);
        diagonal[steps] = mirls_matrix_inner(&current, &next);
        mirls_matrix_add(&next, -diagonal[steps], &current);
        length = mirls_vector_normalize(&next);
        beside[steps++] = length;
    }
    mirls_matrix_clear(&pair);
    const lapack_int info = LAPACKE_dsterf_work((lapack_int)steps, diagonal, beside);
    *estimate = diagonal[0];
    return info == 0 ? MIRLS_OK : MIRLS_ERROR_NUMERICAL;
}

mirls_status mirls_bound_by_spectrum(mirls_shares *shares, const mirls_kernel *kernel,
                                     size_t rank) {
    *shares = (mirls_shares){.share = {1.0, 1.0}};
    const size_t dimension = kernel->basis.cols;
    mirls_matrix map;
    double estimate = 0.0;
    mirls_status status = mirls_matrix_init(&map, kernel->basis.rows, kernel->basis.rows);
    if (status == MIRLS_OK) {
        fill_negated_map(&map, kernel);
        status = estimate_smallest(&estimate, &map);
    }
    double bound = -INFINITY;
    double margin = 0.004;
    for (int i = 0; status == MIRLS_OK && i < ATTEMPTS && isinf(bound) && estimate > -1.0; i++) {
        status = mirls_eigenvalues_below(&bound, &map, estimate * (1.0 + margin));
        margin *= 4.0;
    }
    mirls_matrix_clear(&map);
    /* T was rounded, and P is at most B B^T / (1 - defect). */
    const double alpha = mirls_above((mirls_roundoff(dimension) * (double)dimension - bound) /
                                     (1.0 - kernel->defect));
    shares->share[MIRLS_ORDER_R] = mirls_above((double)rank * alpha);
    shares->share[MIRLS_ORDER_1] = alpha;
    return status;
}
