/* dsyevd's stages, called one by one so that only the wanted vectors are paid for. */
#include "lib/linalg/eigen.h"

#include <stdlib.h>

#include "lib/core/blas.h"
#include "lib/linalg/pool.h"

enum { BLOCK = 64, INVERSE_ITERATION_FROM = 32 };

typedef struct {
    mirls_matrix diagonal;
    mirls_matrix beside;
    mirls_matrix tau;
    mirls_matrix work;
    lapack_int *integers;
} tridiagonal;

static size_t integer_count(size_t order) {
    return 5 * order + 3;
}

static bool by_inverse_iteration(mirls_matrix *vectors, const tridiagonal *t,
                                 const mirls_matrix *values) {
    const size_t order = vectors->rows;
    lapack_int *blocks = t->integers;
    lapack_int *splits = blocks + order;
    for (size_t i = 0; i < order; i++) {
        blocks[i] = 1;
    }
    splits[0] = (lapack_int)order;
    return LAPACKE_dstein_work(LAPACK_COL_MAJOR, (int)order, t->diagonal.data, t->beside.data,
                               (int)vectors->cols, values->data + order - vectors->cols, blocks,
                               splits, vectors->data, (int)order, t->work.data, splits + order,
                               splits + 2 * order) == 0;
}

static mirls_status by_divide_and_conquer(mirls_matrix *vectors, tridiagonal *t) {
    const size_t order = vectors->rows;
    mirls_pool pool = {0};
    const mirls_matrix all = mirls_pool_take(&pool, order, order);
    const mirls_matrix work = mirls_pool_take(&pool, order * (order + 4) + 1, 1);
    mirls_status status = pool.status;
    if (status == MIRLS_OK &&
        LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', (int)order, t->diagonal.data, t->beside.data,
                            all.data, (int)order, work.data, (int)work.rows, t->integers,
                            (int)integer_count(order)) != 0) {
        status = MIRLS_ERROR_NUMERICAL;
    }
    if (status == MIRLS_OK) {
        const mirls_matrix last = mirls_matrix_columns(&all, order - vectors->cols, vectors->cols);
        mirls_matrix_set(vectors, &last);
    }
    mirls_pool_clear(&pool);
    return status;
}

static mirls_status decompose(mirls_matrix *values, mirls_matrix *vectors, mirls_matrix *a,
                              double threshold, tridiagonal *t) {
    const size_t order = a->rows;
    if (LAPACKE_dsytrd_work(LAPACK_COL_MAJOR, 'L', (int)order, a->data, (int)order,
                            t->diagonal.data, t->beside.data, t->tau.data, t->work.data,
                            (int)t->work.rows) != 0) {
        return MIRLS_ERROR_NUMERICAL;
    }
    mirls_matrix_set(values, &t->diagonal);
    mirls_matrix_set(&t->work, &t->beside);
    if (LAPACKE_dsterf_work((int)order, values->data, t->work.data) != 0) {
        return MIRLS_ERROR_NUMERICAL;
    }
    size_t count = 0;
    while (count < order && values->data[order - 1 - count] > threshold) {
        count++;
    }
    mirls_status status = mirls_matrix_init(vectors, order, count);
    if (status != MIRLS_OK || count == 0) {
        return status;
    }
    if (order < INVERSE_ITERATION_FROM || 4 * count > order ||
        !by_inverse_iteration(vectors, t, values)) {
        status = by_divide_and_conquer(vectors, t);
    }
    if (status == MIRLS_OK &&
        LAPACKE_dormtr_work(LAPACK_COL_MAJOR, 'L', 'L', 'N', (int)order, (int)count, a->data,
                            (int)order, t->tau.data, vectors->data, (int)order, t->work.data,
                            (int)t->work.rows) != 0) {
        status = MIRLS_ERROR_NUMERICAL;
    }
    return status;
}

mirls_status mirls_eigen_above(mirls_matrix *values, mirls_matrix *vectors, mirls_matrix *a,
                               double threshold) {
    *vectors = (mirls_matrix){0};
    mirls_pool pool = {0};
    tridiagonal t = {.integers = calloc(integer_count(a->rows), sizeof *t.integers)};
    t.diagonal = mirls_pool_take(&pool, a->rows, 1);
    t.beside = mirls_pool_take(&pool, a->rows, 1);
    t.tau = mirls_pool_take(&pool, a->rows, 1);
    t.work = mirls_pool_take(&pool, BLOCK * (a->rows + BLOCK + 1), 1);
    mirls_status status = t.integers != NULL ? pool.status : MIRLS_ERROR_MEMORY;
    if (status == MIRLS_OK) {
        status = mirls_matrix_is_finite(a) ? decompose(values, vectors, a, threshold, &t)
                                           : MIRLS_ERROR_NUMERICAL;
    }
    free(t.integers);
    mirls_pool_clear(&pool);
    return status;
}
