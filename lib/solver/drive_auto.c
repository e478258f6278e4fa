/* The default method: a low-rank fit if a certificate bears it out, and splitting otherwise. */
#include <math.h>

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

static mirls_status try_low_rank(mirls_driver *run) {
    mirls_svd fit;
    bool found = false;
    mirls_status status = mirls_fit_low_rank(&fit, &found, run);
    if (status == MIRLS_OK && found) {
        status = mirls_certify_low_rank(run, &fit, fit.sigma.rows, true);
    }
    mirls_svd_clear(&fit);
    /* Splitting does not share the ways in which a fit breaks down. */
    return status == MIRLS_ERROR_NUMERICAL ? MIRLS_OK : status;
}

static mirls_status minimize(mirls_driver *run, mirls_error *error) {
    normalize(run);
    mirls_status status = mirls_described(error, try_low_rank(run));
    const bool answered = mirls_driver_solved(run) || (run->ended && run->best->lower_bound > 0.0);
    if (status == MIRLS_OK && !answered) {
        status = mirls_constraint_prepare(run->constraint, error);
        if (status == MIRLS_OK) {
            status = mirls_described(error, mirls_split(run));
        }
    }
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
