/* Singular value decompositions. A matrix that is not finite is MIRLS_ERROR_NUMERICAL. */
#ifndef MIRLS_SVD_H
#define MIRLS_SVD_H

#include "mirls/matrix.h"

MIRLS_BEGIN_DECLS

/* X = u diag(sigma) vt. */
typedef struct {
    mirls_matrix u;     /* d1 x d1, or d1 x d when thin */
    mirls_matrix sigma; /* d x 1, nonincreasing */
    mirls_matrix vt;    /* d2 x d2, or d x d2 when thin */
} mirls_svd;

typedef enum { MIRLS_SVD_VALUES, MIRLS_SVD_THIN, MIRLS_SVD_FULL } mirls_svd_job;

mirls_status mirls_svd_init(mirls_svd *svd, const mirls_matrix *x, mirls_svd_job job);
void mirls_svd_clear(mirls_svd *svd);

/* The sum of the singular values after the first `rank`; the nuclear norm for rank 0. */
double mirls_spectrum_tail(const mirls_matrix *sigma, size_t rank);

mirls_status mirls_nuclear_norm(double *norm, const mirls_matrix *x);

MIRLS_END_DECLS

#endif
