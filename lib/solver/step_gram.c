/* The step for rank-one measurements and harmonic or one-sided weights, as X = W^-1 A*(z) with
 * (A W^-1 A*) z = y. Here W^-1(Z) = epsilon (a S^2 Z + b Z T^2), with a + b = 1 and symmetric S and
 * T, so for the rows L and R of the measurements
 *
 *     A W^-1 A* = epsilon (a (L S)(L S)^T o R R^T + b L L^T o (R T)(R T)^T). */
#include <math.h>

#include "lib/linalg/cholesky.h"
#include "lib/linalg/pool.h"
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"
#include "lib/solver/step.h"

#define CONVERGED 1e-14

enum { PASSES = 12 };

typedef struct {
    double share[2];      /* a and b */
    mirls_matrix root[2]; /* S and T */
    mirls_matrix gram;
    mirls_matrix z;
    mirls_matrix correction;
    mirls_matrix lifted;
    mirls_matrix half;
    mirls_matrix change;
} workspace;

double mirls_left_share(mirls_weights weights) {
    return weights.kind == MIRLS_WEIGHTS_LEFT                         ? 1.0
           : weights.kind == MIRLS_WEIGHTS_RIGHT                      ? 0.0
           : weights.kind == MIRLS_WEIGHTS_POWER && weights.q == -1.0 ? 0.5
                                                                      : NAN;
}

/* Sets S or T, which is Id + U (sqrt(sigma / epsilon) - 1) U^T over the singular values above
 * epsilon, and adds its term of the matrix. */
static mirls_status add_side(workspace *s, size_t side, const mirls_operator *op,
                             const mirls_reweighting *w, size_t rank) {
    const mirls_matrix *vectors = side == 0 ? &op->left : &op->right;
    mirls_matrix *root = &s->root[side];
    mirls_pool pool = {0};
    const mirls_matrix basis = mirls_pool_take(&pool, root->rows, rank);
    mirls_matrix stretched = mirls_pool_take(&pool, vectors->rows, vectors->cols);
    mirls_status status = pool.status;
    if (status == MIRLS_OK) {
        for (size_t j = 0; j < rank; j++) {
            const double factor = sqrt(sqrt(w->svd->sigma.data[j] / w->epsilon) - 1.0);
            for (size_t i = 0; i < basis.rows; i++) {
                MIRLS_AT(basis, i, j) =
                    factor * (side == 0 ? MIRLS_AT(w->svd->u, i, j) : MIRLS_AT(w->svd->vt, j, i));
            }
        }
        mirls_matrix_multiply(root, 1.0, &basis, MIRLS_PLAIN, &basis, MIRLS_TRANSPOSED, 0.0);
        for (size_t i = 0; i < root->rows; i++) {
            MIRLS_AT(*root, i, i) += 1.0;
        }
        mirls_matrix_multiply(&stretched, sqrt(s->share[side]), vectors, MIRLS_PLAIN, root,
                              MIRLS_PLAIN, 0.0);
        status = mirls_gram_add_hadamard(&s->gram, &stretched, side == 0 ? &op->right : &op->left);
    }
    mirls_pool_clear(&pool);
    return status;
}

/* change = W^-1 A*(correction) / epsilon */
static mirls_status lift(workspace *s, const mirls_operator *op) {
    const mirls_status status = mirls_operator_adjoint(&s->lifted, op, &s->correction);
    const mirls_matrix *root = s->root;
    mirls_matrix_multiply(&s->half, 1.0, &root[0], MIRLS_PLAIN, &s->lifted, MIRLS_PLAIN, 0.0);
    mirls_matrix_multiply(&s->change, s->share[0], &root[0], MIRLS_PLAIN, &s->half, MIRLS_PLAIN,
                          0.0);
    mirls_matrix_multiply(&s->half, 1.0, &s->lifted, MIRLS_PLAIN, &root[1], MIRLS_PLAIN, 0.0);
    mirls_matrix_multiply(&s->change, s->share[1], &s->half, MIRLS_PLAIN, &root[1], MIRLS_PLAIN,
                          1.0);
    return status;
}

/* The factor loses the digits of sigma_1 / epsilon, and refinement wins them back. */
static mirls_status refine(mirls_matrix *x, bool *solved, workspace *s,
                           const mirls_constraint *constraint) {
    mirls_status status = MIRLS_OK;
    for (int pass = 0; status == MIRLS_OK && !*solved && pass < PASSES; pass++) {
        status = mirls_constraint_misfit(&s->correction, constraint, x);
        mirls_cholesky_solve(&s->correction, &s->gram);
        mirls_matrix_add(&s->z, 1.0, &s->correction);
        status = status == MIRLS_OK ? lift(s, constraint->op) : status;
        mirls_matrix_add(x, 1.0, &s->change);
        *solved = mirls_matrix_norm(&s->change) <= CONVERGED * mirls_matrix_norm(x);
    }
    return status;
}

mirls_status mirls_step_by_gram(mirls_matrix *next, bool *solved, mirls_matrix *multiplier,
                                const mirls_constraint *constraint, const mirls_reweighting *w,
                                size_t rank) {
    const mirls_operator *op = constraint->op;
    mirls_pool pool = {0};
    workspace s = {.share = {mirls_left_share(w->weights), 1.0 - mirls_left_share(w->weights)}};
    s.root[0] = mirls_pool_take(&pool, op->rows, op->rows);
    s.root[1] = mirls_pool_take(&pool, op->cols, op->cols);
    s.gram = mirls_pool_take(&pool, op->count, op->count);
    s.z = mirls_pool_take(&pool, op->count, 1);
    s.correction = mirls_pool_take(&pool, op->count, 1);
    s.lifted = mirls_pool_take(&pool, op->rows, op->cols);
    s.half = mirls_pool_take(&pool, op->rows, op->cols);
    s.change = mirls_pool_take(&pool, op->rows, op->cols);
    mirls_matrix x = mirls_pool_take(&pool, op->rows, op->cols);
    mirls_status status = pool.status;
    for (size_t side = 0; status == MIRLS_OK && side < 2; side++) {
        status = s.share[side] > 0.0 ? add_side(&s, side, op, w, rank) : MIRLS_OK;
    }
    *solved = false;
    if (status == MIRLS_OK && mirls_cholesky_factor(&s.gram)) {
        status = refine(&x, solved, &s, constraint);
    }
    if (status == MIRLS_OK && *solved) {
        mirls_matrix_set(next, &x);
        if (multiplier != NULL) {
            mirls_vector_divide(multiplier, &s.z, w->epsilon);
        }
    }
    mirls_pool_clear(&pool);
    return status;
}
