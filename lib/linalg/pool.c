#include "lib/linalg/pool.h"

#include <stdlib.h>

mirls_matrix mirls_pool_take(mirls_pool *pool, size_t rows, size_t cols) {
    mirls_matrix matrix = {0};
    if (pool->status == MIRLS_OK) {
        pool->status = pool->count < MIRLS_POOL_CAPACITY ? mirls_matrix_init(&matrix, rows, cols)
                                                         : MIRLS_ERROR_LIMIT;
    }
    if (pool->status == MIRLS_OK) {
        pool->blocks[pool->count++] = matrix.data;
    }
    return matrix;
}

mirls_matrix mirls_pool_copy(mirls_pool *pool, const mirls_matrix *source) {
    mirls_matrix copy = mirls_pool_take(pool, source->rows, source->cols);
    if (pool->status == MIRLS_OK) {
        mirls_matrix_set(&copy, source);
    }
    return copy;
}

void mirls_pool_clear(mirls_pool *pool) {
    while (pool->count > 0) {
        free(pool->blocks[--pool->count]);
    }
    pool->status = MIRLS_OK;
}
