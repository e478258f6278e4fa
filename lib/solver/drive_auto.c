/* The default method: a low-rank fit if a certificate bears it out, and splitting otherwise. */
#include <math.h>

#include "lib/linalg/lowrank.h"
#include "lib/solver/driver.h"

/* Brings y near unit length by a power of two, which rounds nothing. */
static void normalize(mirls_driver *run) {
    mirls_matrix *y = &run->constraint->y;
    const int exponent = ilogb(mirls_matrix_norm(y));
    run->unit = ldexp(1.0, exponent);
    for (size_t l = 0; l < y->rows; l++) {
        y->data[l] = ldexp(y->data[l], -exponent);
    }
}

/* Offers the feasible point nearest to the fit, which it destroys. */
static mirls_status offer_projected(mirls_driver *run, mirls_svd *fit) {
    mirls_matrix x;
    mirls_status status = mirls_matrix_init(&x, fit->u.rows, fit->vt.cols);
    if (status == MIRLS_OK) {
        mirls_svd_compose_shrunk(&x, fit, 0.0);
        status = mirls_constraint_settle(&x, run->constraint);
    }
    double norm = 0.0;
    if (status == MIRLS_OK) {
        status = mirls_driver_offer_primal(&norm, run, &x);
    }
    mirls_matrix_clear(&x);
    return status;
}

static bool is_answered(const mirls_driver *run) {
    return mirls_driver_solved(run) ||
           (run->ended && isfinite(run->best->nuclear_norm) && run->best->lower_bound > 0.0);
}

static mirls_status take_phases(mirls_driver *run, mirls_svd *fit, mirls_error *error) {
    bool found = false;
    mirls_status status = mirls_fit_low_rank(fit, &found, run);
    /* Splitting does not share the ways in which a fit breaks down. */
    if (status == MIRLS_ERROR_NUMERICAL) {
        mirls_svd_clear(fit);
        status = MIRLS_OK;
    }
    if (status == MIRLS_OK && fit->sigma.rows > 0) {
        status = mirls_certify_low_rank(run, fit, fit->sigma.rows, true);
    }
    if (status != MIRLS_OK || is_answered(run)) {
        return mirls_described(error, status);
    }
    status = mirls_constraint_prepare(run->constraint, error);
    if (status != MIRLS_OK) {
        return status;
    }
    const bool noisy = !found && fit->sigma.rows > 0;
    if (noisy) {
        status = offer_projected(run, fit);
    }
    if (status == MIRLS_OK && !is_answered(run)) {
        status = mirls_split(run, noisy);
    }
    return mirls_described(error, status);
}

static mirls_status minimize(mirls_driver *run, mirls_error *error) {
    normalize(run);
    mirls_svd fit = {0};
    const mirls_status status = take_phases(run, &fit, error);
    mirls_svd_clear(&fit);
    mirls_matrix_scale(&run->best->x, run->unit);
    run->best->nuclear_norm *= run->unit;
    run->best->lower_bound *= run->unit;
    return status;
}

mirls_status mirls_drive_auto(mirls_solution *solution, const mirls_problem *problem,
                              const mirls_solve_settings *settings, mirls_error *error) {
    mirls_constraint constraint;
    mirls_driver run;
    mirls_status status = mirls_constraint_init(&constraint, problem, error);
    if (status == MIRLS_OK) {
        status = mirls_described(error, mirls_driver_init(&run, solution, &constraint, settings));
    }
    if (status == MIRLS_OK && mirls_matrix_norm(&constraint.y) == 0.0) {
        solution->nuclear_norm = 0.0;
    } else if (status == MIRLS_OK) {
        status = minimize(&run, error);
    }
    mirls_constraint_clear(&constraint);
    return status;
}
