/* The operator on the tangent space of the matrices of rank k at U S V^T.
 *
 * An element Z = U C V^T + U M + N^T V^T, with M V = 0 and N U = 0, is stored as the
 * k x (k + d2 + d1) matrix of coordinates [C | M | N], which has the same Frobenius norm. */
#ifndef MIRLS_LIB_TANGENT_H
#define MIRLS_LIB_TANGENT_H

#include "lib/linalg/pool.h"
#include "mirls/operator.h"
#include "mirls/svd.h"

typedef struct {
    const mirls_operator *op;
    size_t rank;
    mirls_matrix ut; /* k x d1 */
    mirls_matrix vt; /* k x d2 */

    /* Scratch. The operator meets Z as U p + q^T V^T. */
    mirls_matrix p;
    mirls_matrix q;
    mirls_matrix core;
    mirls_matrix measured;
    mirls_matrix dense;   /* d1 x d2, unless the operator can use the factors */
    mirls_matrix left_u;  /* for rank-one measurements: left U, */
    mirls_matrix right_v; /* right V, */
    mirls_matrix product; /* and one more of their shape */
    mirls_pool pool;
} mirls_tangent;

/* At the first `rank` singular vectors of `svd`. */
mirls_status mirls_tangent_init(mirls_tangent *tangent, const mirls_operator *op,
                                const mirls_svd *svd, size_t rank);
void mirls_tangent_clear(mirls_tangent *tangent);

/* Zero coordinates, which last as long as `pool`. */
mirls_matrix mirls_tangent_take(mirls_pool *pool, const mirls_tangent *tangent);

/* Z from its coordinates, and the coordinates of the projection of any Z. */
void mirls_tangent_embed(mirls_matrix *z, mirls_tangent *tangent, const mirls_matrix *coordinates);
void mirls_tangent_restrict(mirls_matrix *coordinates, mirls_tangent *tangent,
                            const mirls_matrix *z);

/* A after embed, and its adjoint, restrict after A*. */
mirls_status mirls_tangent_measure(mirls_matrix *y, mirls_tangent *tangent,
                                   const mirls_matrix *coordinates);
mirls_status mirls_tangent_pull(mirls_matrix *coordinates, mirls_tangent *tangent,
                                const mirls_matrix *y);

/* Solves pull(measure(x)) = b by conjugate gradients, to a residual of `tolerance` if it can. */
mirls_status mirls_tangent_solve_normal(mirls_matrix *x, mirls_tangent *tangent,
                                        const mirls_matrix *b, double tolerance,
                                        size_t max_iterations);

/* The truncated SVD of Z, whose rank is at most 2 k. */
mirls_status mirls_tangent_decompose(mirls_svd *svd, mirls_tangent *tangent,
                                     const mirls_matrix *coordinates);

#endif
