/* X = U S V^T minimizes the nuclear norm if some Y = A*(z) is U V^T on the tangent space T and has
 * a spectral norm of at most 1 off it. From the least z that is right on T, L-BFGS lowers
 *
 *     f(z) = |P_T Y - U V^T|^2 / 2 + |shrink(Y - P_T Y, 1 - margin)|^2 / 2
 *
 * until the norm off T is below 1; then z is made right on T again and offered. */
#include <math.h>

#include "lib/linalg/lbfgs.h"
#include "lib/linalg/shrink.h"
#include "lib/operators/operator.h"
#include "lib/operators/tangent.h"
#include "lib/solver/driver.h"

#define FIRST_MARGIN 0.12
#define LEAST_MARGIN 1e-3

enum { ITERATIONS = 300, HALVINGS = 8, CG_ITERATIONS = 300 };

typedef struct {
    mirls_driver *run;
    mirls_tangent tangent;
    mirls_lbfgs lbfgs;
    double margin;
    double nuclear_norm; /* of X */

    /* At z: */
    mirls_matrix z;
    mirls_matrix defect; /* the coordinates of P_T Y - U V^T */
    mirls_matrix excess; /* the shrunk matrix */
    double norm;         /* of Y off T */
    double value;
    mirls_matrix gradient;

    mirls_matrix dual;
    mirls_matrix coordinates;
    mirls_matrix step;
    mirls_matrix change;
} search;

static void subtract_identity(mirls_matrix *coordinates) {
    for (size_t i = 0; i < coordinates->rows; i++) {
        MIRLS_AT(*coordinates, i, i) -= 1.0;
    }
}

/* The least change of z that brings the defect down to `tolerance`. */
static mirls_status align(search *s, double tolerance) {
    mirls_status status = mirls_tangent_pull(&s->defect, &s->tangent, &s->z);
    subtract_identity(&s->defect);
    if (status == MIRLS_OK) {
        status = mirls_tangent_solve_normal(&s->coordinates, &s->tangent, &s->defect, tolerance,
                                            CG_ITERATIONS);
    }
    if (status == MIRLS_OK) {
        status = mirls_tangent_measure(&s->change, &s->tangent, &s->coordinates);
        mirls_matrix_add(&s->z, -1.0, &s->change);
    }
    return status;
}

static mirls_status evaluate(search *s) {
    mirls_status status = mirls_operator_adjoint(&s->dual, s->tangent.op, &s->z);
    mirls_tangent_restrict(&s->defect, &s->tangent, &s->dual);
    mirls_tangent_embed(&s->excess, &s->tangent, &s->defect);
    mirls_matrix_add(&s->dual, -1.0, &s->excess);
    subtract_identity(&s->defect);
    mirls_shrinkage shrinkage = {0};
    if (status == MIRLS_OK) {
        status = mirls_shrink_spectrum(&s->excess, &shrinkage, &s->dual, 1.0 - s->margin, 1e-6);
    }
    s->norm = shrinkage.largest;
    s->value = 0.5 * (mirls_matrix_inner(&s->defect, &s->defect) +
                      mirls_matrix_inner(&s->excess, &s->excess));
    return status;
}

static mirls_status differentiate(search *s) {
    mirls_tangent_embed(&s->dual, &s->tangent, &s->defect);
    mirls_matrix_add(&s->dual, 1.0, &s->excess);
    return mirls_operator_apply(&s->gradient, s->tangent.op, &s->dual);
}

/* One step, with Armijo's backtracking. */
static mirls_status descend(search *s) {
    if (s->lbfgs.count == 0) {
        s->lbfgs.scale = 2.0 * s->value / mirls_matrix_inner(&s->gradient, &s->gradient);
    }
    mirls_matrix_set(&s->step, &s->gradient);
    mirls_lbfgs_apply(&s->step, &s->lbfgs);
    mirls_matrix_scale(&s->step, -1.0);
    const double before = s->value;
    mirls_matrix_add(&s->z, 1.0, &s->step);
    mirls_status status = evaluate(s);
    for (int k = 0; status == MIRLS_OK && k < HALVINGS &&
                    s->value > before + 1e-4 * mirls_matrix_inner(&s->step, &s->gradient);
         k++) {
        mirls_matrix_scale(&s->step, 0.5);
        mirls_matrix_add(&s->z, -1.0, &s->step);
        status = evaluate(s);
    }
    mirls_matrix_set(&s->change, &s->gradient);
    if (status == MIRLS_OK) {
        status = differentiate(s);
    }
    mirls_matrix_scale(&s->change, -1.0);
    mirls_matrix_add(&s->change, 1.0, &s->gradient);
    mirls_lbfgs_update(&s->lbfgs, &s->step, &s->change);
    return status;
}

/* Offers z aligned, and leaves z as it was. *norm is the aligned Y's, read off the bound. */
static mirls_status offer(double *norm, search *s) {
    double bound = 0.0;
    mirls_matrix_set(&s->step, &s->z);
    mirls_status status = align(s, fmax(1e-15, 0.05 * s->run->settings->tolerance));
    if (status == MIRLS_OK) {
        status = mirls_driver_offer_dual(&bound, s->run, &s->z);
    }
    mirls_matrix_set(&s->z, &s->step);
    *norm = bound > 0.0 ? s->nuclear_norm / bound : INFINITY;
    return status;
}

static mirls_status restart(search *s) {
    const mirls_status status = evaluate(s);
    return status == MIRLS_OK ? differentiate(s) : status;
}

static mirls_status seek(search *s, bool reported) {
    mirls_driver *run = s->run;
    double drift = 0.6; /* how far aligning raises the norm, for each unit of defect */
    double aligned = 0.0;
    mirls_status status = align(s, 0.02);
    if (status == MIRLS_OK) {
        status = restart(s);
    }
    for (int k = 0; status == MIRLS_OK && k < ITERATIONS && s->margin >= LEAST_MARGIN; k++) {
        if (reported && (run->ended || !mirls_driver_report(run, "certify", s->tangent.rank,
                                                            fmax(s->norm - 1.0, 0.0)))) {
            break;
        }
        const double defect = mirls_matrix_norm(&s->defect);
        if (s->norm + drift * defect < 1.0) {
            status = offer(&aligned, s);
            if (aligned < 1.0 + fmax(0.2 * run->settings->tolerance, 1e-11) ||
                mirls_driver_solved(run)) {
                return status;
            }
            drift = 1.1 * (aligned - s->norm) / defect;
        }
        const double before = s->value;
        status = status == MIRLS_OK ? descend(s) : status;
        /* f settles above 0: no certificate has so wide a margin. */
        if (status == MIRLS_OK && s->value > 0.97 * before) {
            s->margin *= 0.4;
            status = restart(s);
        }
    }
    return status == MIRLS_OK ? offer(&aligned, s) : status;
}

mirls_status mirls_certify_low_rank(mirls_driver *run, const mirls_svd *svd, size_t rank,
                                    bool reported) {
    const mirls_operator *op = run->constraint->op;
    const mirls_matrix leading = {rank, 1, svd->sigma.data};
    search s = {
        .run = run, .margin = FIRST_MARGIN, .nuclear_norm = mirls_spectrum_tail(&leading, 0)};
    mirls_pool pool = {.status = mirls_tangent_init(&s.tangent, op, svd, rank)};
    s.lbfgs = mirls_lbfgs_take(&pool, op->count);
    s.z = mirls_pool_take(&pool, op->count, 1);
    s.gradient = mirls_pool_take(&pool, op->count, 1);
    s.step = mirls_pool_take(&pool, op->count, 1);
    s.change = mirls_pool_take(&pool, op->count, 1);
    s.defect = mirls_tangent_take(&pool, &s.tangent);
    s.coordinates = mirls_tangent_take(&pool, &s.tangent);
    s.excess = mirls_pool_take(&pool, op->rows, op->cols);
    s.dual = mirls_pool_take(&pool, op->rows, op->cols);
    const mirls_status status = pool.status == MIRLS_OK ? seek(&s, reported) : pool.status;
    mirls_pool_clear(&pool);
    mirls_tangent_clear(&s.tangent);
    /* The search diverges where A is not injective on T, and then has nothing to offer. */
    return status == MIRLS_ERROR_NUMERICAL ? MIRLS_OK : status;
}
