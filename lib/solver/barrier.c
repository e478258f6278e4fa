/* Newton's method along the central path, for spectra too widely spread for splitting. It minimizes
 * the semidefinite barrier with its two diagonal blocks eliminated,
 *
 *     sum_i s_i - mu log(a_i),  s_i = sqrt(sigma_i^2 + mu^2),  a_i = mu + s_i,
 *
 * whose minimizer has a duality gap below d mu. In X's singular bases the gradient is diagonal with
 * g_i = sigma_i / a_i, and the Hessian's inverse multiplies the symmetric and the skew part of a
 * matrix by a_i a_j (1 +- g_i g_j) / (2 mu), and the rows or columns past the square by a_i. */
#include <float.h>
#include <math.h>

#include "lib/linalg/cholesky.h"
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"
#include "lib/operators/tangent.h"
#include "lib/solver/driver.h"

#define REDUCTION 0.2 /* of mu, once Newton's decrement is below CENTERED */
#define CENTERED 0.2
#define FLATTEST 1e8 /* caps the Hessian's inverse, in units of sigma_1 */

enum { STEPS = 200, HALVINGS = 30 };

typedef struct {
    mirls_driver *run;
    double mu;
    mirls_matrix x;
    mirls_matrix z;
    mirls_svd svd;
    mirls_tangent tangent; /* of full rank, so it is the whole space */

    mirls_matrix gram;
    mirls_matrix coordinates;
    mirls_matrix measured;
    mirls_matrix direction;
    mirls_matrix trial;
    mirls_matrix symmetric; /* the two multipliers */
    mirls_matrix skew;
} path;

static double objective(const mirls_matrix *sigma, double mu) {
    double sum = 0.0;
    for (size_t i = sigma->rows; i-- > 0;) {
        const double s = hypot(sigma->data[i], mu);
        sum += s - mu * log(mu + s);
    }
    return sum;
}

static double gradient(const path *p, size_t i) {
    const double sigma = p->svd.sigma.data[i];
    return sigma / (p->mu + hypot(sigma, p->mu));
}

static void set_multipliers(path *p) {
    const double *sigma = p->svd.sigma.data;
    for (size_t j = 0; j < p->skew.cols; j++) {
        const double a_j = p->mu + hypot(sigma[j], p->mu);
        for (size_t i = 0; i < p->skew.rows; i++) {
            const double a_i = p->mu + hypot(sigma[i], p->mu);
            const double symmetric = (a_i * a_j + sigma[i] * sigma[j]) / (2.0 * p->mu);
            /* The skew one, in a form that does not cancel. */
            const double sum = gradient(p, i) + gradient(p, j);
            MIRLS_AT(p->skew, i, j) = sum > 0.0 ? (sigma[i] + sigma[j]) / sum : a_i;
            MIRLS_AT(p->symmetric, i, j) = fmin(symmetric, FLATTEST * (sigma[0] + p->mu));
        }
    }
}

static void apply_inverse_hessian(path *p) {
    mirls_matrix *c = &p->coordinates;
    for (size_t j = 0; j < c->rows; j++) {
        for (size_t i = 0; i <= j; i++) {
            const double even = 0.5 * (MIRLS_AT(*c, i, j) + MIRLS_AT(*c, j, i));
            const double odd = 0.5 * (MIRLS_AT(*c, i, j) - MIRLS_AT(*c, j, i));
            MIRLS_AT(*c, i, j) =
                even * MIRLS_AT(p->symmetric, i, j) + odd * MIRLS_AT(p->skew, i, j);
            MIRLS_AT(*c, j, i) =
                even * MIRLS_AT(p->symmetric, i, j) - odd * MIRLS_AT(p->skew, i, j);
        }
    }
    for (size_t j = c->rows; j < c->cols; j++) {
        for (size_t i = 0; i < c->rows; i++) {
            MIRLS_AT(*c, i, j) *= MIRLS_AT(p->skew, i, i);
        }
    }
}

/* A H^-1 A*, shifted just enough to keep redundant measurements from making it singular. */
static mirls_status factor_system(path *p) {
    mirls_status status = MIRLS_OK;
    for (size_t l = 0; status == MIRLS_OK && l < p->gram.cols; l++) {
        mirls_matrix column = mirls_matrix_columns(&p->gram, l, 1);
        mirls_vector_zero(&column);
        column.data[l] = 1.0;
        status = mirls_tangent_pull(&p->coordinates, &p->tangent, &column);
        apply_inverse_hessian(p);
        if (status == MIRLS_OK) {
            status = mirls_tangent_measure(&column, &p->tangent, &p->coordinates);
        }
        column.data[l] *= 1.0 + 8.0 * DBL_EPSILON * sqrt((double)column.rows);
    }
    return status == MIRLS_OK && !mirls_cholesky_factor(&p->gram) ? MIRLS_ERROR_NUMERICAL : status;
}

/* coordinates = H^-1 (A*(z) - gradient) */
static mirls_status step_for_multiplier(path *p) {
    const mirls_status status = mirls_tangent_pull(&p->coordinates, &p->tangent, &p->z);
    for (size_t i = 0; i < p->coordinates.rows; i++) {
        MIRLS_AT(p->coordinates, i, i) -= gradient(p, i);
    }
    apply_inverse_hessian(p);
    return status;
}

/* Corrects z, twice, until the step lies in the kernel. *decrement is Newton's, squared. */
static mirls_status find_direction(double *decrement, path *p) {
    mirls_status status = step_for_multiplier(p);
    for (int pass = 0; status == MIRLS_OK && pass < 2; pass++) {
        status = mirls_tangent_measure(&p->measured, &p->tangent, &p->coordinates);
        mirls_cholesky_solve(&p->measured, &p->gram);
        mirls_matrix_add(&p->z, -1.0, &p->measured);
        status = status == MIRLS_OK ? step_for_multiplier(p) : status;
    }
    *decrement = 0.0;
    for (size_t i = 0; i < p->coordinates.rows; i++) {
        *decrement -= gradient(p, i) * MIRLS_AT(p->coordinates, i, i) / p->mu;
    }
    mirls_tangent_embed(&p->direction, &p->tangent, &p->coordinates);
    mirls_matrix_add(&p->direction, 1.0, &p->x);
    status =
        status == MIRLS_OK ? mirls_constraint_settle(&p->direction, p->run->constraint) : status;
    mirls_matrix_add(&p->direction, -1.0, &p->x);
    return status;
}

/* Halves the step for as long as that helps. */
static mirls_status line_search(double *length, path *p) {
    double lowest = objective(&p->svd.sigma, p->mu);
    mirls_status status = MIRLS_OK;
    *length = 0.0;
    for (int k = 0; status == MIRLS_OK && k < HALVINGS; k++) {
        mirls_svd svd;
        mirls_matrix_set(&p->trial, &p->x);
        mirls_matrix_add(&p->trial, ldexp(1.0, -k), &p->direction);
        status = mirls_svd_init(&svd, &p->trial, MIRLS_SVD_VALUES);
        const double value = objective(&svd.sigma, p->mu);
        mirls_svd_clear(&svd);
        if (value < lowest) {
            lowest = value;
            *length = ldexp(1.0, -k);
        } else if (*length > 0.0) {
            break;
        }
    }
    return status;
}

static mirls_status newton_step(double *decrement, path *p) {
    mirls_svd_clear(&p->svd);
    mirls_tangent_clear(&p->tangent);
    mirls_status status = mirls_svd_init(&p->svd, &p->x, MIRLS_SVD_THIN);
    if (status == MIRLS_OK) {
        status = mirls_tangent_init(&p->tangent, p->run->constraint->op, &p->svd, p->skew.rows);
    }
    if (status == MIRLS_OK) {
        set_multipliers(p);
        status = factor_system(p);
    }
    if (status == MIRLS_OK) {
        status = find_direction(decrement, p);
    }
    double length = 0.0;
    if (status == MIRLS_OK) {
        status = line_search(&length, p);
    }
    mirls_matrix_add(&p->x, length, &p->direction);
    *decrement = length > 0.0 ? *decrement : 0.0;
    return status;
}

static mirls_status follow(path *p) {
    mirls_driver *run = p->run;
    const double unit = run->best->nuclear_norm / (double)p->skew.rows;
    p->mu = mirls_solution_gap(run->best) * unit;
    mirls_status status = mirls_constraint_multiplier(&p->z, run->constraint, &run->best->dual);
    const double last_mu = fmax(1e-2 * run->settings->tolerance, 1e-14) * unit;
    for (int k = 0; status == MIRLS_OK && k < STEPS && p->mu > last_mu; k++) {
        double decrement = 0.0;
        double value = 0.0;
        status = newton_step(&decrement, p);
        if (status == MIRLS_OK) {
            status = mirls_driver_offer_primal(&value, run, &p->x);
        }
        if (status == MIRLS_OK) {
            status = mirls_driver_offer_dual(&value, run, &p->z);
        }
        if (!mirls_driver_report(run, "newton", run->best->rank, p->mu / unit) ||
            mirls_driver_solved(run)) {
            break;
        }
        p->mu *= decrement < CENTERED ? REDUCTION : 1.0;
    }
    return status;
}

mirls_status mirls_follow_barrier(mirls_driver *run) {
    const mirls_operator *op = run->constraint->op;
    const size_t order = mirls_matrix_min_side(&run->best->x);
    mirls_pool pool = {0};
    path p = {.run = run};
    p.x = mirls_pool_copy(&pool, &run->best->x);
    p.z = mirls_pool_take(&pool, op->count, 1);
    p.gram = mirls_pool_take(&pool, op->count, op->count);
    p.coordinates = mirls_pool_take(&pool, order, order + op->rows + op->cols);
    p.measured = mirls_pool_take(&pool, op->count, 1);
    p.direction = mirls_pool_take(&pool, op->rows, op->cols);
    p.trial = mirls_pool_take(&pool, op->rows, op->cols);
    p.symmetric = mirls_pool_take(&pool, order, order);
    p.skew = mirls_pool_take(&pool, order, order);
    const mirls_status status = pool.status == MIRLS_OK ? follow(&p) : pool.status;
    mirls_svd_clear(&p.svd);
    mirls_tangent_clear(&p.tangent);
    mirls_pool_clear(&pool);
    /* After a breakdown the best bounds stand, and splitting goes on. */
    return status == MIRLS_ERROR_NUMERICAL ? MIRLS_OK : status;
}
