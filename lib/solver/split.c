/* Douglas-Rachford splitting with Anderson's acceleration and a step size that tunes itself. */
#include <float.h>
#include <math.h>

#include "lib/linalg/anderson.h"
#include "lib/operators/operator.h"
#include "lib/solver/splitting.h"

#define FIRST_STEP 0.3  /* times the mean singular value of the least-norm point */
#define LEAST_STEP 1e-7 /* times |v|; a shorter one drowns the dual in rounding */
#define EPOCH_GROWTH 1.3
#define LARGEST_CHANGE 1.5 /* of log tau in one epoch */
#define LEAST_CHANGE 0.3   /* worth the loss of Anderson's memory */
#define ALLOWED_RISE 2.0   /* of the residual at an extrapolated point */

enum { FIRST_EPOCH = 10, LONGEST_EPOCH = 400, SAMPLE_EVERY = 3, OFFER_EVERY = 50 };

enum {
    NEWTON_FROM = 300,
    NEWTON_PER_MEASUREMENT = 8,
    NEWTON_AT_LATEST = 5000,
    NEWTON_MEASUREMENTS = 6000
};

typedef struct {
    mirls_driver *run;
    mirls_splitting map;
    mirls_anderson anderson;

    double epoch_length;
    size_t epoch_age;
    double imbalance; /* summed over the epoch's samples */
    size_t samples;

    double offer_below; /* the residual at which the gap should be within the tolerance */
    size_t since_offer;
    size_t near_rounding; /* iterations */
} solver;

/* Offers the least-norm point, and starts from the best pair so far. */
static mirls_status start(solver *s, bool noisy) {
    mirls_driver *run = s->run;
    const mirls_constraint *constraint = run->constraint;
    const bool fitted = isfinite(run->best->nuclear_norm);
    mirls_svd svd;
    mirls_status status = mirls_svd_init(&svd, &constraint->least, MIRLS_SVD_THIN);
    const double norm = mirls_spectrum_tail(&svd.sigma, 0);
    if (status == MIRLS_OK) {
        if (norm < run->best->nuclear_norm) {
            mirls_driver_set_primal(run, &constraint->least, &svd.sigma, 0.0);
        }
        s->map.tau = FIRST_STEP * norm / (double)svd.sigma.rows;
        status = mirls_driver_offer_polar(run, &svd);
    }
    mirls_svd_clear(&svd);
    if (noisy) {
        s->map.tau = fmax(s->map.tau * mirls_solution_gap(run->best),
                          LEAST_STEP * mirls_matrix_norm(&run->best->x));
    }
    mirls_matrix_set(&s->map.v, &run->best->x);
    mirls_matrix_add(&s->map.v, fitted ? s->map.tau : 0.0, &run->best->dual);
    s->offer_below = 10.0 * run->settings->tolerance * s->map.tau;
    return status;
}

/* f's part in the range of A* is x's infeasibility, and the rest is tau times the dual's. The
 * iteration is about fastest when the two are equal. */
static mirls_status sample_imbalance(solver *s) {
    const mirls_constraint *constraint = s->run->constraint;
    mirls_splitting *map = &s->map;
    mirls_matrix_set(&map->scratch, &map->x);
    const mirls_status status = mirls_constraint_project(&map->scratch, constraint);
    mirls_matrix_add(&map->scratch, -1.0, &map->x);
    const double noise = DBL_EPSILON * map->residual + DBL_MIN;
    const double primal = mirls_matrix_norm(&map->scratch) + noise;
    mirls_matrix_add(&map->scratch, -1.0, &map->f);
    s->imbalance += log((mirls_matrix_norm(&map->scratch) + noise) / primal);
    s->samples++;
    return status;
}

/* At the end of an epoch, may change tau while keeping x and the dual (v - x) / tau. */
static bool retune(solver *s) {
    if ((double)++s->epoch_age < s->epoch_length) {
        return false;
    }
    const double lowest =
        fmax(-LARGEST_CHANGE, log(LEAST_STEP * mirls_matrix_norm(&s->map.v) / s->map.tau));
    const double change = fmin(LARGEST_CHANGE, fmax(lowest, s->imbalance / (double)s->samples));
    s->epoch_length = fmin(EPOCH_GROWTH * s->epoch_length, LONGEST_EPOCH);
    s->epoch_age = s->samples = 0;
    s->imbalance = 0.0;
    if (fabs(change) < LEAST_CHANGE) {
        return false;
    }
    const double factor = exp(change);
    s->map.tau *= factor;
    s->offer_below *= fmax(factor, 1.0);
    mirls_matrix_scale(&s->map.v, factor);
    mirls_matrix_add(&s->map.v, 1.0 - factor, &s->map.x);
    return true;
}

/* An offer costs about an iteration, so it is made when the last one predicts success. */
static mirls_status offer_if_due(solver *s, bool last) {
    if (!last && s->map.residual > s->offer_below && ++s->since_offer < OFFER_EVERY) {
        return MIRLS_OK;
    }
    double gap = 0.0;
    const mirls_status status = mirls_splitting_offer(&gap, &s->map, s->run);
    s->offer_below = s->map.residual * fmin(0.8, s->run->settings->tolerance / fabs(gap));
    s->since_offer = 0;
    return status;
}

static bool at_rounding(solver *s, double relative_residual) {
    s->near_rounding += relative_residual <= 100.0 * DBL_EPSILON;
    return relative_residual <= DBL_EPSILON || s->near_rounding > LONGEST_EPOCH;
}

/* Where splitting has cost about as much as Newton's method would. */
static size_t newton_turn(const mirls_driver *run) {
    const size_t count = run->constraint->op->count;
    const size_t turn = NEWTON_FROM + NEWTON_PER_MEASUREMENT * count;
    return turn < NEWTON_AT_LATEST ? turn : NEWTON_AT_LATEST;
}

static mirls_status iterate(solver *s) {
    mirls_splitting *map = &s->map;
    mirls_driver *run = s->run;
    double accepted = INFINITY; /* the residual before an extrapolation */
    const size_t turn = newton_turn(run);
    for (size_t k = 0;; k++) {
        mirls_status status = mirls_splitting_evaluate(map, run);
        const double size = mirls_matrix_norm(&map->v);
        const bool rejected = map->residual > ALLOWED_RISE * accepted;
        const bool going = mirls_driver_report(run, "split", map->rank, map->residual / size);
        const bool last = !going || at_rounding(s, map->residual / size);
        if (status == MIRLS_OK) {
            status = offer_if_due(s, last);
        }
        if (status == MIRLS_OK && !rejected && s->epoch_age % SAMPLE_EVERY == 0) {
            status = sample_imbalance(s);
        }
        if (status == MIRLS_OK && going && (k == turn || (last && k < turn)) &&
            run->constraint->op->count <= NEWTON_MEASUREMENTS && !mirls_driver_solved(run)) {
            status = mirls_follow_barrier(run);
        }
        if (status != MIRLS_OK || last || run->ended || mirls_driver_solved(run)) {
            return status;
        }
        accepted = INFINITY;
        if (rejected) {
            mirls_matrix_set(&map->v, &s->anderson.image);
        }
        if (rejected || retune(s)) {
            s->anderson.count = 0;
        } else if (mirls_anderson_step(&map->v, &s->anderson, &map->f)) {
            accepted = map->residual;
        }
    }
}

mirls_status mirls_split(mirls_driver *run, bool noisy) {
    const mirls_operator *op = run->constraint->op;
    mirls_pool pool = {0};
    solver s = {.run = run, .epoch_length = FIRST_EPOCH};
    s.map = mirls_splitting_take(&pool, op);
    s.anderson = mirls_anderson_take(&pool, op->rows * op->cols);
    mirls_status status = pool.status == MIRLS_OK ? start(&s, noisy) : pool.status;
    if (status == MIRLS_OK && !run->ended && !mirls_driver_solved(run)) {
        status = iterate(&s);
    }
    mirls_pool_clear(&pool);
    return status;
}
