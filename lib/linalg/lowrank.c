#include "lib/linalg/lowrank.h"

#include "lib/core/blas.h"
#include "lib/linalg/pool.h"
#include "lib/linalg/qr.h"

enum { POWER_ROUNDS = 3 };

void mirls_svd_truncate(mirls_svd *svd, size_t rank) {
    if (rank >= svd->sigma.rows) {
        return;
    }
    for (size_t j = 0; j < svd->vt.cols; j++) {
        for (size_t i = 0; i < rank; i++) {
            svd->vt.data[i + j * rank] = MIRLS_AT(svd->vt, i, j);
        }
    }
    svd->u.cols = svd->sigma.rows = svd->vt.rows = rank;
}

void mirls_svd_multiply_bases(mirls_matrix *out, const mirls_svd *svd, size_t rank) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)out->rows, (int)out->cols,
                (int)rank, 1.0, svd->u.data, mirls_stride(&svd->u), svd->vt.data,
                mirls_stride(&svd->vt), 0.0, out->data, mirls_stride(out));
}

size_t mirls_svd_compose_shrunk(mirls_matrix *out, mirls_svd *svd, double threshold) {
    size_t rank = 0;
    for (; rank < svd->sigma.rows && svd->sigma.data[rank] > threshold; rank++) {
        mirls_matrix column = mirls_matrix_columns(&svd->u, rank, 1);
        mirls_matrix_scale(&column, svd->sigma.data[rank] - threshold);
    }
    mirls_svd_multiply_bases(out, svd, rank);
    return rank;
}

/* Of basis tall^T, for orthonormal columns in `basis`. */
static mirls_status init_in_basis(mirls_svd *svd, const mirls_matrix *basis,
                                  const mirls_matrix *tall) {
    mirls_svd inner;
    mirls_status status = mirls_svd_init(&inner, tall, MIRLS_SVD_THIN);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init_copy(&svd->sigma, &inner.sigma);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&svd->u, basis->rows, inner.sigma.rows);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&svd->vt, inner.sigma.rows, tall->rows);
    }
    if (status == MIRLS_OK) {
        mirls_matrix_multiply(&svd->u, 1.0, basis, MIRLS_PLAIN, &inner.vt, MIRLS_TRANSPOSED, 0.0);
        mirls_matrix_transpose(&svd->vt, &inner.u);
    } else {
        mirls_svd_clear(svd);
    }
    mirls_svd_clear(&inner);
    return status;
}

mirls_status mirls_svd_init_product(mirls_svd *svd, const mirls_matrix *left,
                                    const mirls_matrix *right) {
    *svd = (mirls_svd){0};
    mirls_pool pool = {0};
    mirls_matrix basis = mirls_pool_copy(&pool, left);
    mirls_matrix triangle = mirls_pool_take(&pool, mirls_matrix_min_side(left), left->cols);
    mirls_matrix tall = mirls_pool_take(&pool, right->rows, triangle.rows);
    mirls_status status = pool.status == MIRLS_OK ? mirls_orthonormalize(&basis) : pool.status;
    if (status == MIRLS_OK) {
        mirls_matrix_multiply(&triangle, 1.0, &basis, MIRLS_TRANSPOSED, left, MIRLS_PLAIN, 0.0);
        mirls_matrix_multiply(&tall, 1.0, right, MIRLS_PLAIN, &triangle, MIRLS_TRANSPOSED, 0.0);
        status = init_in_basis(svd, &basis, &tall);
    }
    mirls_pool_clear(&pool);
    return status;
}

mirls_status mirls_svd_init_leading(mirls_svd *svd, const mirls_matrix *x, size_t rank,
                                    mirls_rng *rng) {
    *svd = (mirls_svd){0};
    rank = rank < mirls_matrix_min_side(x) ? rank : mirls_matrix_min_side(x);
    mirls_pool pool = {0};
    mirls_matrix basis = mirls_pool_take(&pool, x->rows, rank);
    mirls_matrix tall = mirls_pool_take(&pool, x->cols, rank);
    mirls_status status = pool.status;
    mirls_rng_gaussian(&tall, rng);
    for (int round = 0; status == MIRLS_OK && round < POWER_ROUNDS; round++) {
        mirls_matrix_multiply(&basis, 1.0, x, MIRLS_PLAIN, &tall, MIRLS_PLAIN, 0.0);
        status = mirls_orthonormalize(&basis);
        mirls_matrix_multiply(&tall, 1.0, x, MIRLS_TRANSPOSED, &basis, MIRLS_PLAIN, 0.0);
    }
    if (status == MIRLS_OK) {
        status = init_in_basis(svd, &basis, &tall);
    }
    mirls_pool_clear(&pool);
    return status;
}

void mirls_svd_write_factors(mirls_matrix *left, mirls_matrix *right, size_t first,
                             const mirls_svd *svd) {
    mirls_matrix v = mirls_matrix_columns(right, first, svd->sigma.rows);
    mirls_matrix_transpose(&v, &svd->vt);
    for (size_t j = 0; j < svd->sigma.rows; j++) {
        for (size_t i = 0; i < left->rows; i++) {
            MIRLS_AT(*left, i, first + j) = svd->sigma.data[j] * MIRLS_AT(svd->u, i, j);
        }
    }
}
