/* Matrix expressions for claims. Results belong to the trial; shapes that disagree end it. */
#ifndef MIRLS_ALGEBRA_H
#define MIRLS_ALGEBRA_H

#include "mirls/model.h"
#include "mirls/trial.h"

MIRLS_BEGIN_DECLS

mirls_matrix mirls_zeros(mirls_trial *t, size_t rows, size_t cols);
mirls_matrix mirls_identity(mirls_trial *t, size_t order);
mirls_matrix mirls_copy(mirls_trial *t, mirls_matrix a);

/* From values listed row by row. */
mirls_matrix mirls_literal(mirls_trial *t, size_t rows, size_t cols, const double *values);

/* The leading entries of a vector on the diagonal, and zeros where it runs out. */
mirls_matrix mirls_diagonal(mirls_trial *t, size_t rows, size_t cols, mirls_matrix vector);

mirls_matrix mirls_block(mirls_trial *t, mirls_matrix a, size_t row, size_t col, size_t rows,
                         size_t cols);

/* A view of the same entries in another shape. */
mirls_matrix mirls_reshaped(mirls_trial *t, mirls_matrix a, size_t rows, size_t cols);

void mirls_require_shape(mirls_trial *t, mirls_matrix a, size_t rows, size_t cols);

mirls_matrix mirls_transposed(mirls_trial *t, mirls_matrix a);
mirls_matrix mirls_scaled(mirls_trial *t, double factor, mirls_matrix a);
mirls_matrix mirls_plus(mirls_trial *t, mirls_matrix a, mirls_matrix b);
mirls_matrix mirls_minus(mirls_trial *t, mirls_matrix a, mirls_matrix b);
mirls_matrix mirls_hadamard(mirls_trial *t, mirls_matrix a, mirls_matrix b);

/* a + factor b */
mirls_matrix mirls_along(mirls_trial *t, mirls_matrix a, double factor, mirls_matrix b);

/* a b, a^T b, a b^T and a b c */
mirls_matrix mirls_times(mirls_trial *t, mirls_matrix a, mirls_matrix b);
mirls_matrix mirls_cross(mirls_trial *t, mirls_matrix a, mirls_matrix b);
mirls_matrix mirls_outer(mirls_trial *t, mirls_matrix a, mirls_matrix b);
mirls_matrix mirls_product(mirls_trial *t, mirls_matrix a, mirls_matrix b, mirls_matrix c);

double mirls_inner(mirls_trial *t, mirls_matrix a, mirls_matrix b);
double mirls_frobenius(mirls_matrix a);
double mirls_nuclear(mirls_trial *t, mirls_matrix a);
double mirls_spectral(mirls_trial *t, mirls_matrix a);

/* The nuclear norm of what the best approximation of this rank leaves. */
double mirls_tail(mirls_trial *t, mirls_matrix a, size_t rank);

mirls_matrix mirls_singular_values(mirls_trial *t, mirls_matrix a);
mirls_svd mirls_full_svd(mirls_trial *t, mirls_matrix a);

/* Of the symmetric part, in increasing order. */
mirls_matrix mirls_eigenvalues(mirls_trial *t, mirls_matrix a);

/* The solution X of a X = b, by LU. */
mirls_matrix mirls_left_divide(mirls_trial *t, mirls_matrix a, mirls_matrix b);

/* The solution X of a X + X b = c, by Schur forms and LAPACK's dtrsyl. */
mirls_matrix mirls_sylvester(mirls_trial *t, mirls_matrix a, mirls_matrix b, mirls_matrix c);

/* The library's quadratic model about x, owned by the trial. */
mirls_model *mirls_model_at(mirls_trial *t, mirls_matrix x, double epsilon, mirls_weights weights);

MIRLS_END_DECLS

#endif
