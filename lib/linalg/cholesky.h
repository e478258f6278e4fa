/* Symmetric positive definite matrices, of which only the lower triangle is read or written. */
#ifndef MIRLS_LIB_CHOLESKY_H
#define MIRLS_LIB_CHOLESKY_H

#include "mirls/matrix.h"

/* gram = op(a) op(a)^T */
void mirls_gram_set(mirls_matrix *gram, const mirls_matrix *a, mirls_side side);

/* gram = A o B + E o B + A o F, where A, B, E and F are the products of the four `factors` with
 * their own transposes. The last two may be empty. */
mirls_status mirls_gram_set_hadamard(mirls_matrix *gram, const mirls_matrix factors[4]);

/* Overwrites `a` by its factor; false when `a` is not positive definite. */
bool mirls_cholesky_factor(mirls_matrix *a);

/* An estimate of the 1-norm of the factored matrix's inverse. */
mirls_status mirls_cholesky_inverse_norm(double *norm, const mirls_matrix *factor);

/* Overwrites vec(b) by the solution. */
void mirls_cholesky_solve(mirls_matrix *b, const mirls_matrix *factor);

#endif
