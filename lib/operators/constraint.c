/* Projections on the feasible set. */
#include "lib/operators/constraint.h"

#include <float.h>
#include <math.h>

#include "lib/linalg/cholesky.h"
#include "lib/linalg/pool.h"
#include "lib/linalg/qr.h"
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"

enum {
    ORTHONORMAL_FLOPS = 1000000, /* so small a QR factorization is always worth its accuracy */
    ORTHONORMAL_SIZE = 50000000, /* the most numbers that a QR factorization may take */
    GRAM_ORDER = 12000,          /* the largest A A* that is formed */
    GRAM_INVERSE_NORM = 1000000, /* past this its factor loses too many digits */
    GRAM_ITERATIONS = 5000
};

/* Leaves the constraint as it was when A A* is singular or nearly so. */
static mirls_status try_cholesky(mirls_constraint *c) {
    mirls_status status = mirls_matrix_init(&c->factor, c->op->count, c->op->count);
    if (status == MIRLS_OK && c->op->methods->kind == MIRLS_OPERATOR_DENSE) {
        mirls_gram_set(&c->factor, &c->op->sensing, MIRLS_TRANSPOSED);
    } else if (status == MIRLS_OK) {
        status = mirls_gram_set_hadamard(&c->factor, (mirls_matrix[4]){c->op->left, c->op->right});
    }
    double inverse_norm = INFINITY;
    if (status == MIRLS_OK && mirls_cholesky_factor(&c->factor)) {
        status = mirls_cholesky_inverse_norm(&inverse_norm, &c->factor);
    }
    if (status == MIRLS_OK && inverse_norm <= GRAM_INVERSE_NORM) {
        c->gram = MIRLS_GRAM_FACTORED;
    } else {
        mirls_matrix_clear(&c->factor);
    }
    return status;
}

static mirls_status check_consistent(const mirls_constraint *c, mirls_error *error) {
    double residual = 0.0;
    const mirls_status status = mirls_relative_residual(&residual, c->op, &c->y, &c->least);
    if (status != MIRLS_OK || residual <= MIRLS_FEASIBILITY) {
        return mirls_described(error, status);
    }
    return MIRLS_FAIL(
        error, MIRLS_ERROR_INCONSISTENT,
        "the measurements are inconsistent: the closest matrix misses them by %.3g of "
        "their norm; noisy data can be met only when no measurement is redundant",
        residual);
}

/* The coefficients in `basis` of the least-squares solution; they replace the top of `fit`. */
static mirls_status fit_in_basis(mirls_constraint *c, mirls_matrix *fit,
                                 const mirls_matrix *basis) {
    mirls_matrix measured;
    mirls_status status = mirls_matrix_init(&measured, c->op->count, basis->cols);
    if (status == MIRLS_OK) {
        mirls_matrix_multiply(&measured, 1.0, &c->op->sensing, MIRLS_TRANSPOSED, basis, MIRLS_PLAIN,
                              0.0);
        status = mirls_least_squares(fit, &measured);
    }
    mirls_matrix_clear(&measured);
    if (status == MIRLS_OK) {
        fit->rows = basis->cols;
        mirls_vector_multiply(&c->least, 1.0, basis, MIRLS_PLAIN, fit, 0.0);
    }
    return status;
}

/* Replaces the measurements by an orthonormal basis of their span. */
static mirls_status orthonormalize(mirls_constraint *c, mirls_error *error) {
    mirls_matrix basis = {0};
    mirls_matrix fit = {0};
    mirls_status status = mirls_constraint_make_dense(c);
    if (status == MIRLS_OK) {
        status = mirls_span_init(&basis, &c->op->sensing);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init_copy(&fit, &c->y);
    }
    if (status == MIRLS_OK) {
        status = fit_in_basis(c, &fit, &basis);
    }
    status = status == MIRLS_OK ? check_consistent(c, error) : mirls_described(error, status);
    if (status == MIRLS_OK && basis.cols > 0) {
        c->owned->count = c->owned->sensing.cols = c->y.rows = basis.cols;
        mirls_matrix_set(&c->owned->sensing, &basis);
        mirls_matrix_set(&c->y, &fit);
    }
    c->gram = MIRLS_GRAM_PROJECTION;
    mirls_matrix_clear(&basis);
    mirls_matrix_clear(&fit);
    return status;
}

mirls_status mirls_constraint_prepare(mirls_constraint *constraint, mirls_error *error) {
    const mirls_operator *op = constraint->op;
    const bool tabulated =
        op->methods->kind == MIRLS_OPERATOR_DENSE || op->methods->kind == MIRLS_OPERATOR_RANK_ONE;
    const size_t entries = op->rows * op->cols;
    const double size = (double)entries * (double)op->count;
    mirls_status status = mirls_matrix_init(&constraint->least, op->rows, op->cols);
    if (status == MIRLS_OK && tabulated && size * (double)op->count > ORTHONORMAL_FLOPS &&
        op->count <= entries && op->count <= GRAM_ORDER) {
        status = try_cholesky(constraint);
    }
    if (status == MIRLS_OK && tabulated && constraint->gram == MIRLS_GRAM_ITERATIVE &&
        size <= ORTHONORMAL_SIZE) {
        return orthonormalize(constraint, error);
    }
    if (status == MIRLS_OK) {
        status = mirls_constraint_settle(&constraint->least, constraint);
    }
    return status == MIRLS_OK ? check_consistent(constraint, error)
                              : mirls_described(error, status);
}

/* Conjugate residuals, which settle on the least-squares solution when A A* is singular. */
static mirls_status solve_iteratively(mirls_matrix *z, const mirls_operator *op) {
    mirls_pool pool = {0};
    mirls_matrix residual = mirls_pool_copy(&pool, z);
    mirls_matrix direction = mirls_pool_take(&pool, op->count, 1);
    mirls_matrix image = mirls_pool_take(&pool, op->count, 1);
    mirls_matrix lifted = mirls_pool_take(&pool, op->rows, op->cols);
    mirls_matrix measured = mirls_pool_take(&pool, op->count, 1);
    mirls_status status = pool.status;
    const double scale = mirls_vector_normalize(&residual);
    double previous = INFINITY;
    double largest = 0.0;
    mirls_vector_zero(z);
    for (int k = 0; status == MIRLS_OK && k < GRAM_ITERATIONS; k++) {
        status = mirls_operator_adjoint(&lifted, op, &residual);
        const double slope = mirls_matrix_norm(&lifted);
        const double misfit = mirls_matrix_norm(&residual);
        largest = fmax(largest, slope / misfit);
        if (status != MIRLS_OK || slope <= largest * fmax(8.0 * DBL_EPSILON, 1e-7 * misfit)) {
            break;
        }
        status = mirls_operator_apply(&measured, op, &lifted);
        const double memory = (slope / previous) * (slope / previous);
        mirls_matrix_scale(&direction, memory);
        mirls_matrix_add(&direction, 1.0, &residual);
        mirls_matrix_scale(&image, memory);
        mirls_matrix_add(&image, 1.0, &measured);
        const double root = slope / mirls_matrix_norm(&image);
        mirls_matrix_add(z, root * root * scale, &direction);
        mirls_matrix_add(&residual, -root * root, &image);
        previous = slope;
    }
    mirls_pool_clear(&pool);
    return status == MIRLS_OK && !mirls_matrix_is_finite(z) ? MIRLS_ERROR_NUMERICAL : status;
}

mirls_status mirls_constraint_solve_gram(mirls_matrix *z, const mirls_constraint *constraint) {
    if (constraint->gram == MIRLS_GRAM_FACTORED) {
        mirls_cholesky_solve(z, &constraint->factor);
    }
    return constraint->gram == MIRLS_GRAM_ITERATIVE ? solve_iteratively(z, constraint->op)
                                                    : MIRLS_OK;
}

mirls_status mirls_constraint_multiplier(mirls_matrix *z, const mirls_constraint *constraint,
                                         const mirls_matrix *x) {
    const mirls_status status = mirls_operator_apply(z, constraint->op, x);
    return status == MIRLS_OK ? mirls_constraint_solve_gram(z, constraint) : status;
}

mirls_status mirls_constraint_misfit(mirls_matrix *misfit, const mirls_constraint *constraint,
                                     const mirls_matrix *x) {
    const mirls_status status = mirls_operator_apply(misfit, constraint->op, x);
    mirls_matrix_scale(misfit, -1.0);
    mirls_matrix_add(misfit, 1.0, &constraint->y);
    return status;
}

mirls_status mirls_constraint_correction(mirls_matrix *z, const mirls_constraint *constraint,
                                         const mirls_matrix *x) {
    const mirls_status status = mirls_constraint_misfit(z, constraint, x);
    return status == MIRLS_OK ? mirls_constraint_solve_gram(z, constraint) : status;
}

mirls_status mirls_constraint_project(mirls_matrix *x, const mirls_constraint *constraint) {
    const mirls_operator *op = constraint->op;
    if (op->methods->kind == MIRLS_OPERATOR_ENTRIES) {
        /* So that observed cells come back to the last bit. */
        for (size_t l = 0; l < op->count; l++) {
            MIRLS_AT(*x, op->positions[l].row, op->positions[l].col) = constraint->y.data[l];
        }
        return MIRLS_OK;
    }
    mirls_pool pool = {0};
    mirls_matrix z = mirls_pool_take(&pool, op->count, 1);
    mirls_matrix change = mirls_pool_take(&pool, op->rows, op->cols);
    mirls_status status = pool.status;
    if (status == MIRLS_OK) {
        status = mirls_constraint_correction(&z, constraint, x);
    }
    if (status == MIRLS_OK) {
        status = mirls_operator_adjoint(&change, op, &z);
        mirls_matrix_add(x, 1.0, &change);
    }
    mirls_pool_clear(&pool);
    return status;
}

mirls_status mirls_constraint_settle(mirls_matrix *x, const mirls_constraint *constraint) {
    const mirls_status status = mirls_constraint_project(x, constraint);
    return status == MIRLS_OK && constraint->gram != MIRLS_GRAM_PROJECTION
               ? mirls_constraint_project(x, constraint)
               : status;
}

double mirls_constraint_share(const mirls_constraint *constraint) {
    const mirls_operator *op = constraint->op;
    return fmin(1.0, (double)(op->count - op->kernel_basis.cols) / (double)(op->rows * op->cols));
}

mirls_status mirls_relative_residual(double *residual, const mirls_operator *op,
                                     const mirls_matrix *y, const mirls_matrix *x) {
    mirls_matrix measured;
    mirls_status status = mirls_matrix_init(&measured, op->count, 1);
    if (status == MIRLS_OK) {
        status = mirls_operator_apply(&measured, op, x);
    }
    if (status == MIRLS_OK) {
        status = mirls_relative_distance(residual, &measured, y);
    }
    mirls_matrix_clear(&measured);
    return status;
}
