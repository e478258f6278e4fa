/* The rival: plain Douglas-Rachford, on the solver's own thresholding and projection. It is given
 * the best step size for free, and is not charged for finding out when to stop. */
#include <math.h>

#include "bench/measure.h"
#include "lib/solver/splitting.h"
#include "mirls/system.h"

enum { MOST_ITERATIONS = 5000, TIMED_ITERATIONS = 4, MOST_DOUBLINGS = 8 };

typedef struct {
    mirls_solve_settings settings;
    mirls_constraint constraint;
    mirls_solution solution;
    mirls_driver run;
    mirls_pool pool;
    mirls_splitting map;
    double setup_seconds;
    double mean_sigma;
} rival;

static mirls_status set_up(rival *r, const mirls_problem *problem, mirls_error *error) {
    mirls_status status = MIRLS_OK;
    int runs = 0;
    r->setup_seconds = INFINITY;
    do {
        mirls_constraint_clear(&r->constraint);
        const double start = mirls_seconds();
        status = mirls_constraint_init(&r->constraint, problem, error);
        if (status == MIRLS_OK) {
            status = mirls_constraint_prepare(&r->constraint, error);
        }
        r->setup_seconds = fmin(r->setup_seconds, mirls_seconds() - start);
    } while (status == MIRLS_OK && bench_repeats(++runs, r->setup_seconds));
    return status;
}

static mirls_status rival_init(rival *r, const mirls_problem *problem, mirls_error *error) {
    *r = (rival){.settings = mirls_solve_defaults()};
    r->settings.tolerance = BENCH_TOLERANCE;
    mirls_status status = set_up(r, problem, error);
    if (status != MIRLS_OK) {
        return status;
    }
    r->map = mirls_splitting_take(&r->pool, r->constraint.op);
    status = r->pool.status;
    if (status == MIRLS_OK) {
        status = mirls_driver_init(&r->run, &r->solution, &r->constraint, &r->settings);
    }
    if (status == MIRLS_OK) {
        status = mirls_nuclear_norm(&r->mean_sigma, &r->constraint.least);
        r->mean_sigma /= (double)mirls_matrix_min_side(&r->constraint.least);
    }
    return mirls_described(error, status);
}

static void rival_clear(rival *r) {
    mirls_pool_clear(&r->pool);
    mirls_solution_clear(&r->solution);
    mirls_constraint_clear(&r->constraint);
}

static void restart(rival *r, double step) {
    r->map.tau = step * r->mean_sigma;
    mirls_matrix_set(&r->map.v, &r->constraint.least);
    r->solution.nuclear_norm = INFINITY;
    r->solution.lower_bound = 0.0;
}

static mirls_status timed_iteration(double *seconds, rival *r) {
    const double start = mirls_seconds();
    const mirls_status status = mirls_splitting_evaluate(&r->map, &r->run);
    mirls_matrix_add(&r->map.v, 1.0, &r->map.f);
    *seconds += mirls_seconds() - start;
    return status;
}

/* Replaces *best if this step size is quicker, and gives up once it cannot be. */
static mirls_status try_step(bench_result *best, rival *r, double step) {
    restart(r, step);
    bench_result result = {.seconds = r->setup_seconds, .step = step};
    double check_below = 1e4 * BENCH_TOLERANCE * r->map.tau;
    mirls_status status = MIRLS_OK;
    while (status == MIRLS_OK && result.seconds < best->seconds &&
           result.iterations++ < MOST_ITERATIONS) {
        status = timed_iteration(&result.seconds, r);
        if (status == MIRLS_OK && r->map.residual <= check_below) {
            double gap = 0.0;
            status = mirls_splitting_offer(&gap, &r->map, &r->run);
            /* Early enough that no iteration is wasted. */
            check_below = 2.0 * r->map.residual * BENCH_TOLERANCE / fabs(gap);
        }
        if (mirls_driver_solved(&r->run)) {
            result.value = r->solution.nuclear_norm;
            result.gap = mirls_solution_gap(&r->solution);
            *best = result.seconds < best->seconds ? result : *best;
            break;
        }
    }
    return status;
}

static mirls_status repeat_best(bench_result *best, rival *r, int runs) {
    mirls_status status = MIRLS_OK;
    for (; status == MIRLS_OK && bench_repeats(runs, best->seconds); runs++) {
        status = try_step(best, r, best->step);
    }
    return status;
}

/* Doubles and halves the step size from `first` until both neighbours of the best are slower. */
static mirls_status search_steps(bench_result *best, rival *r, double first) {
    *best = (bench_result){.seconds = INFINITY, .step = first};
    mirls_status status = try_step(best, r, first);
    for (int sign = 1; sign >= -1 && best->step == first; sign -= 2) {
        for (int k = 1; status == MIRLS_OK && k <= MOST_DOUBLINGS; k++) {
            const double step = ldexp(first, sign * k);
            status = try_step(best, r, step);
            if (best->step != step) {
                break;
            }
        }
    }
    return status == MIRLS_OK ? repeat_best(best, r, 1) : status;
}

/* Where the solver takes one thread, the rival may too, if that is quicker. */
static mirls_status try_one_thread(bench_result *best, rival *r, const mirls_problem *problem) {
    if (mirls_threads_pay(problem, MIRLS_METHOD_AUTO) || mirls_blas_threads(1) == 1) {
        return MIRLS_OK;
    }
    return repeat_best(best, r, 0);
}

mirls_status bench_douglas_rachford(bench_result *result, const mirls_problem *problem,
                                    const bench_problem *source, mirls_error *error) {
    rival r;
    mirls_status status = rival_init(&r, problem, error);
    if (status == MIRLS_OK) {
        /* Natural images want a shorter step than low-rank matrices do. */
        status = search_steps(result, &r, source->path != NULL ? 0.125 : 8.0);
        status = mirls_described(error,
                                 status == MIRLS_OK ? try_one_thread(result, &r, problem) : status);
    }
    rival_clear(&r);
    return status == MIRLS_OK && isinf(result->seconds)
               ? MIRLS_FAIL(error, MIRLS_ERROR_NUMERICAL, "Douglas-Rachford did not converge")
               : status;
}

mirls_status bench_douglas_rachford_iteration(bench_result *result, const mirls_problem *problem,
                                              const bench_problem *source, mirls_error *error) {
    (void)source;
    rival r;
    mirls_status status = rival_init(&r, problem, error);
    result->seconds = INFINITY;
    if (status == MIRLS_OK) {
        /* So long a step keeps few singular values, which makes the iteration cheapest. */
        restart(&r, 8.0);
    }
    for (int k = 0; status == MIRLS_OK && k < TIMED_ITERATIONS; k++) {
        double seconds = 0.0;
        status = mirls_described(error, timed_iteration(&seconds, &r));
        result->seconds = fmin(result->seconds, seconds);
    }
    rival_clear(&r);
    return status;
}
