/* Matrices of any shape, read as the vector of their entries. */
#ifndef MIRLS_LIB_VECTOR_H
#define MIRLS_LIB_VECTOR_H

#include "mirls/matrix.h"

void mirls_vector_zero(mirls_matrix *v);

/* vec(out) = alpha * op(a) * vec(v) + beta * vec(out) */
void mirls_vector_multiply(mirls_matrix *out, double alpha, const mirls_matrix *a, mirls_side side,
                           const mirls_matrix *v, double beta);

/* out = v / divisor, even where 1 / divisor overflows. */
void mirls_vector_divide(mirls_matrix *out, const mirls_matrix *v, double divisor);

/* v = weights o v */
void mirls_vector_weigh(mirls_matrix *v, const mirls_matrix *weights);

/* Scales v to unit length unless it is zero, and returns the length that it had. */
double mirls_vector_normalize(mirls_matrix *v);

/* |v - reference| / |reference|, and |v| when the reference is zero. */
mirls_status mirls_relative_distance(double *distance, const mirls_matrix *v,
                                     const mirls_matrix *reference);

#endif
