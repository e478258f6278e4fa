/* Dense real matrices, stored by columns without padding. A vector is a matrix of one column.
 * Throughout the library outputs come first. `_init` functions allocate their output; the others
 * write into one that has the right shape. A zeroed struct is empty and may be cleared. */
#ifndef MIRLS_MATRIX_H
#define MIRLS_MATRIX_H

#include <stdbool.h>
#include <stddef.h>

#include "mirls/status.h"

MIRLS_BEGIN_DECLS

typedef struct {
    size_t rows;
    size_t cols;
    double *data;
} mirls_matrix;

#define MIRLS_AT(matrix, i, j) ((matrix).data[(i) + (j) * (matrix).rows])

typedef enum { MIRLS_PLAIN, MIRLS_TRANSPOSED } mirls_side;

/* All zeros. Refuses a side past INT_MAX, which BLAS cannot index. */
mirls_status mirls_matrix_init(mirls_matrix *matrix, size_t rows, size_t cols);
mirls_status mirls_matrix_init_copy(mirls_matrix *copy, const mirls_matrix *source);
void mirls_matrix_clear(mirls_matrix *matrix);

static inline size_t mirls_matrix_size(const mirls_matrix *a) {
    return a->rows * a->cols;
}

/* The paper's d. */
static inline size_t mirls_matrix_min_side(const mirls_matrix *a) {
    return a->rows < a->cols ? a->rows : a->cols;
}

/* The paper's D. */
static inline size_t mirls_matrix_max_side(const mirls_matrix *a) {
    return a->rows < a->cols ? a->cols : a->rows;
}

static inline bool mirls_matrix_same_shape(const mirls_matrix *a, const mirls_matrix *b) {
    return a->rows == b->rows && a->cols == b->cols;
}

/* A view of `count` columns from `first`. It shares the storage and is never cleared. */
static inline mirls_matrix mirls_matrix_columns(const mirls_matrix *a, size_t first, size_t count) {
    const mirls_matrix view = {a->rows, count, a->data + first * a->rows};
    return view;
}

bool mirls_matrix_is_finite(const mirls_matrix *a);
void mirls_matrix_set(mirls_matrix *out, const mirls_matrix *a);
void mirls_matrix_transpose(mirls_matrix *out, const mirls_matrix *a);
void mirls_matrix_scale(mirls_matrix *a, double factor);

/* out += factor * a */
void mirls_matrix_add(mirls_matrix *out, double factor, const mirls_matrix *a);

/* out = alpha * op(a) * op(b) + beta * out */
void mirls_matrix_multiply(mirls_matrix *out, double alpha, const mirls_matrix *a,
                           mirls_side a_side, const mirls_matrix *b, mirls_side b_side,
                           double beta);

double mirls_matrix_inner(const mirls_matrix *a, const mirls_matrix *b);

/* The Frobenius norm, free of overflow and underflow. */
double mirls_matrix_norm(const mirls_matrix *a);

MIRLS_END_DECLS

#endif
