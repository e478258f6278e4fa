#include "mirls/matrix.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "lib/core/blas.h"

mirls_status mirls_matrix_init(mirls_matrix *matrix, size_t rows, size_t cols) {
    *matrix = (mirls_matrix){0};
    if (rows > INT_MAX || cols > INT_MAX) {
        return MIRLS_ERROR_LIMIT;
    }
    const size_t size = rows * cols;
    double *data = calloc(size > 0 ? size : 1, sizeof *data);
    if (data == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    *matrix = (mirls_matrix){rows, cols, data};
    return MIRLS_OK;
}

mirls_status mirls_matrix_init_copy(mirls_matrix *copy, const mirls_matrix *source) {
    const mirls_status status = mirls_matrix_init(copy, source->rows, source->cols);
    if (status == MIRLS_OK) {
        mirls_matrix_set(copy, source);
    }
    return status;
}

void mirls_matrix_clear(mirls_matrix *matrix) {
    free(matrix->data);
    *matrix = (mirls_matrix){0};
}

bool mirls_matrix_is_finite(const mirls_matrix *a) {
    bool finite = true;
    for (size_t i = 0; i < mirls_matrix_size(a); i++) {
        finite &= fabs(a->data[i]) <= DBL_MAX;
    }
    return finite;
}

void mirls_matrix_set(mirls_matrix *out, const mirls_matrix *a) {
    if (mirls_matrix_size(a) > 0) {
        memmove(out->data, a->data, mirls_matrix_size(a) * sizeof *a->data);
    }
}

void mirls_matrix_transpose(mirls_matrix *out, const mirls_matrix *a) {
    for (size_t j = 0; j < a->cols; j++) {
        for (size_t i = 0; i < a->rows; i++) {
            MIRLS_AT(*out, j, i) = MIRLS_AT(*a, i, j);
        }
    }
}

void mirls_matrix_scale(mirls_matrix *a, double factor) {
    for (size_t i = 0; i < mirls_matrix_size(a); i++) {
        a->data[i] *= factor;
    }
}

void mirls_matrix_add(mirls_matrix *out, double factor, const mirls_matrix *a) {
    for (size_t i = 0; i < mirls_matrix_size(a); i++) {
        out->data[i] += factor * a->data[i];
    }
}

/* OpenBLAS's dgemm takes a process-wide lock, which threads that multiply matrices up to this order
 * spend their time on. Its dgemv takes none. */
enum { TINY = 10 };

void mirls_matrix_multiply(mirls_matrix *out, double alpha, const mirls_matrix *a,
                           mirls_side a_side, const mirls_matrix *b, mirls_side b_side,
                           double beta) {
    const size_t inner = a_side == MIRLS_PLAIN ? a->cols : a->rows;
    const enum CBLAS_TRANSPOSE a_flag = a_side == MIRLS_PLAIN ? CblasNoTrans : CblasTrans;
    if (inner > 0 && inner <= TINY && mirls_matrix_max_side(out) <= TINY) {
        for (size_t j = 0; j < out->cols; j++) {
            cblas_dgemv(
                CblasColMajor, a_flag, (int)a->rows, (int)a->cols, alpha, a->data, mirls_stride(a),
                b_side == MIRLS_PLAIN ? &MIRLS_AT(*b, 0, j) : &MIRLS_AT(*b, j, 0),
                b_side == MIRLS_PLAIN ? 1 : mirls_stride(b), beta, &MIRLS_AT(*out, 0, j), 1);
        }
        return;
    }
    cblas_dgemm(CblasColMajor, a_flag, b_side == MIRLS_PLAIN ? CblasNoTrans : CblasTrans,
                (int)out->rows, (int)out->cols, (int)inner, alpha, a->data, mirls_stride(a),
                b->data, mirls_stride(b), beta, out->data, mirls_stride(out));
}

/* BLAS counts in int, so long arrays go in pieces. */
static int piece(size_t remaining) {
    return remaining < INT_MAX ? (int)remaining : INT_MAX;
}

double mirls_matrix_inner(const mirls_matrix *a, const mirls_matrix *b) {
    const size_t size = mirls_matrix_size(a);
    double sum = 0.0;
    for (size_t done = 0; done < size; done += INT_MAX) {
        sum += cblas_ddot(piece(size - done), a->data + done, 1, b->data + done, 1);
    }
    return sum;
}

double mirls_matrix_norm(const mirls_matrix *a) {
    const double square = mirls_matrix_inner(a, a);
    if (square > 1e-250 && square < 1e250) {
        return sqrt(square);
    }
    const size_t size = mirls_matrix_size(a);
    double norm = 0.0;
    for (size_t done = 0; done < size; done += INT_MAX) {
        norm = hypot(norm, cblas_dnrm2(piece(size - done), a->data + done, 1));
    }
    return norm;
}
