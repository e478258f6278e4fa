/* Matrices that are allocated together and freed together. Take them all, then look at `status`
 * once. A zeroed pool is empty. */
#ifndef MIRLS_LIB_POOL_H
#define MIRLS_LIB_POOL_H

#include "mirls/matrix.h"

enum { MIRLS_POOL_CAPACITY = 16 };

typedef struct {
    mirls_status status; /* the first failure */
    size_t count;
    double *blocks[MIRLS_POOL_CAPACITY];
} mirls_pool;

/* All zeros; empty after a failure. */
mirls_matrix mirls_pool_take(mirls_pool *pool, size_t rows, size_t cols);
mirls_matrix mirls_pool_copy(mirls_pool *pool, const mirls_matrix *source);
void mirls_pool_clear(mirls_pool *pool);

#endif
