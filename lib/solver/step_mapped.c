/* The step for a W without known structure, by conjugate gradients with refinement. With P the
 * projection on the range of A* and X0 the feasible point of least norm, it is
 *
 *     X0 + N,  where (Id - P) W N = -(Id - P) W X0  for N in the kernel, or
 *     W^-1 Y,  where P W^-1 Y = X0                  for Y in the range of A*. */
#include <float.h>
#include <math.h>

#include "lib/linalg/cg.h"
#include "lib/linalg/pool.h"
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"
#include "lib/solver/step.h"

/* Of the last relative change. Between them, the rounding in a badly conditioned map ended it. */
#define CONVERGED 1e-11
#define FAILED 1e-3

enum { PASSES = 6 };

typedef struct {
    const mirls_constraint *constraint;
    mirls_linear_map map;
    void *context;
    bool in_kernel;
    double typical; /* eigenvalue: the Rayleigh quotient of the first residual */
    mirls_matrix z;
    mirls_matrix range_part;
    mirls_matrix argument;
    mirls_matrix residual;
    mirls_matrix change;
} workspace;

static mirls_status confine(mirls_matrix *x, workspace *w) {
    mirls_status status = mirls_constraint_multiplier(&w->z, w->constraint, x);
    if (status == MIRLS_OK) {
        status =
            mirls_operator_adjoint(w->in_kernel ? &w->range_part : x, w->constraint->op, &w->z);
    }
    if (w->in_kernel) {
        mirls_matrix_add(x, -1.0, &w->range_part);
    }
    return status;
}

/* Off the subspace the system is a multiple of the identity: if it were singular there, conjugate
 * gradients would blow up the rounding errors that stray from it. */
static mirls_status apply_system(mirls_matrix *out, const mirls_matrix *in, void *context) {
    workspace *w = context;
    mirls_matrix_set(&w->argument, in);
    mirls_status status = confine(&w->argument, w);
    if (status == MIRLS_OK) {
        status = w->map(out, &w->argument, w->context);
    }
    if (status == MIRLS_OK) {
        status = confine(out, w);
    }
    if (w->typical == 0.0) {
        w->typical = mirls_matrix_inner(out, in);
    }
    mirls_matrix_add(&w->argument, -1.0, in);
    mirls_matrix_add(out, -w->typical, &w->argument);
    return status;
}

static mirls_status set_residual(workspace *w, const mirls_matrix *next) {
    mirls_status status = MIRLS_OK;
    if (w->in_kernel) {
        status = w->map(&w->residual, next, w->context);
    } else {
        mirls_matrix_set(&w->residual, next);
        mirls_matrix_add(&w->residual, -1.0, &w->constraint->least);
    }
    mirls_matrix_scale(&w->residual, -1.0);
    /* Twice, since most of it may cancel; when all of it does, what is left points anywhere. */
    const double whole = mirls_matrix_norm(&w->residual);
    for (int pass = 0; status == MIRLS_OK && pass < 2; pass++) {
        status = confine(&w->residual, w);
    }
    if (mirls_matrix_norm(&w->residual) < 1e-3 * DBL_EPSILON * whole) {
        mirls_vector_zero(&w->residual);
    }
    return status;
}

/* Leaves the change to `next` in w->change. */
static mirls_status solve_pass(workspace *w, size_t dimension, bool first) {
    /* Unit length, so that a map of any scale stays in range. */
    const double size = mirls_vector_normalize(&w->residual);
    const mirls_cg_system system = {.apply = apply_system,
                                    .context = w,
                                    .tolerance = 1e-15,
                                    .max_iterations = 4 * dimension,
                                    .reorthogonalize = true};
    mirls_cg_outcome outcome;
    mirls_status status = mirls_cg_solve(&w->change, &outcome, &system, &w->residual);
    if (status == MIRLS_OK && first && outcome.indefinite && outcome.condition < 1e10 &&
        outcome.residual > 1e-6) {
        return MIRLS_ERROR_ARGUMENT;
    }
    if (status == MIRLS_OK) {
        status = confine(&w->change, w);
    }
    if (status == MIRLS_OK && !w->in_kernel) {
        mirls_matrix_set(&w->argument, &w->change);
        status = w->map(&w->change, &w->argument, w->context);
    }
    mirls_matrix_scale(&w->change, size);
    return status;
}

static mirls_status refine(mirls_matrix *next, workspace *w, size_t dimension) {
    mirls_status status = MIRLS_OK;
    double previous = INFINITY;
    double change = INFINITY;
    for (int pass = 0; status == MIRLS_OK && pass < PASSES; pass++) {
        status = set_residual(w, next);
        if (status == MIRLS_OK) {
            status = solve_pass(w, dimension, pass == 0);
        }
        change = mirls_matrix_norm(&w->change);
        if (!(change < previous)) {
            break;
        }
        mirls_matrix_add(next, 1.0, &w->change);
        if (change <= CONVERGED * mirls_matrix_norm(next)) {
            break;
        }
        previous = change;
    }
    return status != MIRLS_OK || change <= FAILED * mirls_matrix_norm(next) ? status
                                                                            : MIRLS_ERROR_NUMERICAL;
}

mirls_status mirls_step_mapped(mirls_matrix *next, const mirls_constraint *constraint,
                               mirls_linear_map weight, mirls_linear_map inverse, void *context) {
    const mirls_operator *op = constraint->op;
    const size_t entries = op->rows * op->cols;
    const size_t rank = (size_t)round(mirls_constraint_share(constraint) * (double)entries);
    const bool in_kernel = inverse == NULL || (weight != NULL && 2 * rank > entries);
    /* Without a factorization, redundant measurements hide the kernel's dimension. */
    const size_t nullity = constraint->gram == MIRLS_GRAM_ITERATIVE ? entries : entries - rank;
    workspace w = {.constraint = constraint,
                   .map = in_kernel ? weight : inverse,
                   .context = context,
                   .in_kernel = in_kernel};
    mirls_pool pool = {0};
    w.z = mirls_pool_take(&pool, op->count, 1);
    w.range_part = mirls_pool_take(&pool, op->rows, op->cols);
    w.argument = mirls_pool_take(&pool, op->rows, op->cols);
    w.residual = mirls_pool_take(&pool, op->rows, op->cols);
    w.change = mirls_pool_take(&pool, op->rows, op->cols);
    mirls_vector_zero(next);
    if (in_kernel) {
        mirls_matrix_set(next, &constraint->least);
    }
    const mirls_status status =
        pool.status == MIRLS_OK ? refine(next, &w, in_kernel ? nullity : rank) : pool.status;
    mirls_pool_clear(&pool);
    return status == MIRLS_OK ? mirls_constraint_settle(next, constraint) : status;
}
