/* BLAS and LAPACK. Call only LAPACKE's `_work` functions: the others print when memory runs out. */
#ifndef MIRLS_LIB_BLAS_H
#define MIRLS_LIB_BLAS_H

#include <cblas.h>
#include <lapacke.h>

#include "mirls/matrix.h"

/* A leading dimension, which must be positive even for an empty matrix. */
static inline int mirls_stride(const mirls_matrix *a) {
    return a->rows > 0 ? (int)a->rows : 1;
}

#endif
