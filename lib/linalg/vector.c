#include "lib/linalg/vector.h"

#include "lib/core/blas.h"

void mirls_vector_zero(mirls_matrix *v) {
    for (size_t i = 0; i < mirls_matrix_size(v); i++) {
        v->data[i] = 0.0;
    }
}

void mirls_vector_multiply(mirls_matrix *out, double alpha, const mirls_matrix *a, mirls_side side,
                           const mirls_matrix *v, double beta) {
    /* dgemv leaves `out` alone when `a` is empty. */
    if (beta == 0.0) {
        mirls_vector_zero(out);
    } else if (beta != 1.0) {
        mirls_matrix_scale(out, beta);
    }
    cblas_dgemv(CblasColMajor, side == MIRLS_PLAIN ? CblasNoTrans : CblasTrans, (int)a->rows,
                (int)a->cols, alpha, a->data, mirls_stride(a), v->data, 1, 1.0, out->data, 1);
}

void mirls_vector_weigh(mirls_matrix *v, const mirls_matrix *weights) {
    for (size_t i = 0; i < mirls_matrix_size(v); i++) {
        v->data[i] *= weights->data[i];
    }
}

void mirls_vector_divide(mirls_matrix *out, const mirls_matrix *v, double divisor) {
    for (size_t i = 0; i < mirls_matrix_size(v); i++) {
        out->data[i] = v->data[i] / divisor;
    }
}

double mirls_vector_normalize(mirls_matrix *v) {
    const double norm = mirls_matrix_norm(v);
    if (norm > 0.0) {
        mirls_vector_divide(v, v, norm);
    }
    return norm;
}

mirls_status mirls_relative_distance(double *distance, const mirls_matrix *v,
                                     const mirls_matrix *reference) {
    mirls_matrix difference;
    const mirls_status status = mirls_matrix_init_copy(&difference, v);
    if (status == MIRLS_OK) {
        mirls_matrix_add(&difference, -1.0, reference);
    }
    const double size = mirls_matrix_norm(reference);
    *distance = mirls_matrix_norm(&difference) / (size > 0.0 ? size : 1.0);
    mirls_matrix_clear(&difference);
    return status;
}
