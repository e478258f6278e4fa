/* Singular value thresholding, for matrices whose squares stay in range. */
#ifndef MIRLS_LIB_SHRINK_H
#define MIRLS_LIB_SHRINK_H

#include "mirls/matrix.h"

typedef struct {
    size_t rank;    /* the singular values above the threshold */
    double largest; /* singular value, before shrinking */
} mirls_shrinkage;

/* out = x with each singular value lowered by `threshold`, but not below 0. It is taken from the
 * Gram matrix, which is quicker than the SVD, when that errs by less than accuracy * threshold. */
mirls_status mirls_shrink_spectrum(mirls_matrix *out, mirls_shrinkage *shrinkage,
                                   const mirls_matrix *x, double threshold, double accuracy);

mirls_status mirls_spectral_norm(double *norm, const mirls_matrix *x);

#endif
