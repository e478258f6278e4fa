/* The feasible set {X : A(X) = y}, in a form fit for computing: no repeated entries, measurements
 * of unit length, and after `prepare` a way to project on it. */
#ifndef MIRLS_LIB_CONSTRAINT_H
#define MIRLS_LIB_CONSTRAINT_H

#include "mirls/problem.h"

/* Measurements count as met when they are missed by no more than this share of |y|. */
#define MIRLS_FEASIBILITY 1e-9

typedef enum { MIRLS_GRAM_PROJECTION, MIRLS_GRAM_FACTORED, MIRLS_GRAM_ITERATIVE } mirls_gram_form;

typedef struct {
    const mirls_operator *op; /* the problem's, or `owned` */
    mirls_operator *owned;
    mirls_matrix y;
    mirls_gram_form gram; /* of A A* */
    mirls_matrix factor;
    mirls_matrix least; /* the feasible point of least Frobenius norm, once prepared */
} mirls_constraint;

/* Quick. The problem must outlive the constraint, which needs clearing even after a failure. */
mirls_status mirls_constraint_init(mirls_constraint *constraint, const mirls_problem *problem,
                                   mirls_error *error);
void mirls_constraint_clear(mirls_constraint *constraint);

/* Factors A A*, and refuses inconsistent measurements. It may replace `op` and `y` by an equivalent
 * pair. The functions below need it. */
mirls_status mirls_constraint_prepare(mirls_constraint *constraint, mirls_error *error);

/* z = (A A*)^+ z, up to a vector that A* maps to zero. */
mirls_status mirls_constraint_solve_gram(mirls_matrix *z, const mirls_constraint *constraint);

/* The z for which A*(z) is the projection of `x` on the range of A*. */
mirls_status mirls_constraint_multiplier(mirls_matrix *z, const mirls_constraint *constraint,
                                         const mirls_matrix *x);

/* y - A(x) */
mirls_status mirls_constraint_misfit(mirls_matrix *misfit, const mirls_constraint *constraint,
                                     const mirls_matrix *x);

/* The z for which x + A*(z) is the feasible point nearest to `x`. */
mirls_status mirls_constraint_correction(mirls_matrix *z, const mirls_constraint *constraint,
                                         const mirls_matrix *x);

/* Moves `x` to the nearest feasible point. */
mirls_status mirls_constraint_project(mirls_matrix *x, const mirls_constraint *constraint);

/* The same, refined until only rounding is left. */
mirls_status mirls_constraint_settle(mirls_matrix *x, const mirls_constraint *constraint);

/* rank(A) / (d1 d2), or a bound on it from above. */
double mirls_constraint_share(const mirls_constraint *constraint);

/* |A(x) - y| / |y|, and |A(x)| when y = 0. */
mirls_status mirls_relative_residual(double *residual, const mirls_operator *op,
                                     const mirls_matrix *y, const mirls_matrix *x);

/* Replaces `op` by the dense operator with the same measurements. */
mirls_status mirls_constraint_make_dense(mirls_constraint *constraint);

#endif
