#include "lib/linalg/shrink.h"

#include <float.h>
#include <math.h>

#include "lib/linalg/cholesky.h"
#include "lib/linalg/eigen.h"
#include "lib/linalg/lowrank.h"
#include "lib/linalg/pool.h"

static mirls_status shrink_by_svd(mirls_matrix *out, mirls_shrinkage *shrinkage,
                                  const mirls_matrix *x, double threshold) {
    mirls_svd svd;
    const mirls_status status = mirls_svd_init(&svd, x, MIRLS_SVD_THIN);
    if (status != MIRLS_OK) {
        return status;
    }
    shrinkage->largest = svd.sigma.data[0];
    shrinkage->rank = mirls_svd_compose_shrunk(out, &svd, threshold);
    mirls_svd_clear(&svd);
    return MIRLS_OK;
}

/* The squared singular values and the singular vectors of the shorter side. */
static mirls_status gram_spectrum(mirls_matrix *values, mirls_matrix *vectors, mirls_pool *pool,
                                  const mirls_matrix *x, double threshold) {
    const size_t order = mirls_matrix_min_side(x);
    *values = mirls_pool_take(pool, order, 1);
    mirls_matrix gram = mirls_pool_take(pool, order, order);
    if (pool->status != MIRLS_OK) {
        return pool->status;
    }
    mirls_gram_set(&gram, x, x->rows == order ? MIRLS_PLAIN : MIRLS_TRANSPOSED);
    return mirls_eigen_above(values, vectors, &gram, threshold * threshold);
}

/* out = U diag(1 - threshold / sigma) U^T x for a wide x, and likewise with V for a tall one. */
static mirls_status shrink_by_gram(mirls_matrix *out, mirls_shrinkage *shrinkage,
                                   const mirls_matrix *x, double threshold) {
    mirls_pool pool = {0};
    mirls_matrix values;
    mirls_matrix vectors = {0};
    mirls_status status = gram_spectrum(&values, &vectors, &pool, x, threshold);
    mirls_matrix other = mirls_pool_take(&pool, mirls_matrix_max_side(x), vectors.cols);
    status = status == MIRLS_OK ? pool.status : status;
    if (status == MIRLS_OK) {
        const bool wide = x->rows == values.rows;
        *shrinkage = (mirls_shrinkage){vectors.cols, sqrt(fmax(values.data[values.rows - 1], 0.0))};
        mirls_matrix_multiply(&other, 1.0, x, wide ? MIRLS_TRANSPOSED : MIRLS_PLAIN, &vectors,
                              MIRLS_PLAIN, 0.0);
        for (size_t i = 0; i < vectors.cols; i++) {
            mirls_matrix column = mirls_matrix_columns(&other, i, 1);
            const double sigma = sqrt(values.data[values.rows - vectors.cols + i]);
            mirls_matrix_scale(&column, 1.0 - threshold / sigma);
        }
        mirls_matrix_multiply(out, 1.0, wide ? &vectors : &other, MIRLS_PLAIN,
                              wide ? &other : &vectors, MIRLS_TRANSPOSED, 0.0);
    }
    mirls_matrix_clear(&vectors);
    mirls_pool_clear(&pool);
    return status;
}

mirls_status mirls_shrink_spectrum(mirls_matrix *out, mirls_shrinkage *shrinkage,
                                   const mirls_matrix *x, double threshold, double accuracy) {
    *shrinkage = (mirls_shrinkage){0};
    const double ratio = mirls_matrix_norm(x) / threshold;
    return DBL_EPSILON * ratio * ratio <= accuracy ? shrink_by_gram(out, shrinkage, x, threshold)
                                                   : shrink_by_svd(out, shrinkage, x, threshold);
}

mirls_status mirls_spectral_norm(double *norm, const mirls_matrix *x) {
    mirls_pool pool = {0};
    mirls_matrix values;
    mirls_matrix vectors = {0};
    const mirls_status status = gram_spectrum(&values, &vectors, &pool, x, INFINITY);
    *norm = status == MIRLS_OK ? sqrt(fmax(values.data[values.rows - 1], 0.0)) : NAN;
    mirls_matrix_clear(&vectors);
    mirls_pool_clear(&pool);
    return status;
}
