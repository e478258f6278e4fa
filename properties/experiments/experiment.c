#include "properties/experiments/experiment.h"

#include <math.h>

#include "mirls/solve.h"

enum { SEED_BITS = 52, FINAL_STEPS = 5 };

static const double recovery = 1e-4;
static const double standstill = 1e-3;

/* Stands for the slowness of a run whose gap does not fall. */
static const double endless = 1e6;

const char *const mirls_variant_names[] = {"harmonic", "arithmetic", "left", "right"};
const char *const mirls_rule_names[] = {"ℓ1", "ℓ2", "ℓ∞"};

static size_t cases_before(const mirls_chain *chain, size_t profile) {
    size_t count = 0;
    for (size_t i = 0; i < profile; i++) {
        count += chain->trials[i];
    }
    return count;
}

void mirls_experiment_put(mirls_trial *t, const mirls_chain *chain) {
    const size_t position = cases_before(chain, mirls_trial_profile(t)) + mirls_trial_index(t);
    mirls_put_scalar(t, "case", (double)position, MIRLS_FIXED);
    mirls_put_scalar(t, "seed", (double)(mirls_rng_bits(mirls_trial_rng(t)) >> (64 - SEED_BITS)),
                     MIRLS_FIXED);
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

size_t mirls_experiment_case(mirls_trial *t, const mirls_chain *chain) {
    return mirls_get_count(t, "case", 0, cases_before(chain, MIRLS_DEEP + 1) - 1);
}

static void release_problem(void *problem) {
    mirls_problem_clear(problem);
}

const mirls_problem *mirls_instance(mirls_trial *t, mirls_design design, double oversampling,
                                    size_t instance) {
    const mirls_problem_recipe recipe = {
        .kind = MIRLS_OPERATOR_RANK_ONE,
        .rows = design.rows,
        .cols = design.cols,
        .rank = design.rank,
        .oversampling = oversampling,
        .seed = mirls_get_count(t, "seed", 0, (size_t)1 << SEED_BITS) + instance};
    mirls_problem *problem = mirls_alloc(t, 1, sizeof *problem);
    mirls_defer(t, release_problem, problem);
    mirls_try(t, mirls_problem_init_random(problem, &recipe, mirls_trial_error(t)));
    return problem;
}

static void release_solution(void *solution) {
    mirls_solution_clear(solution);
}

mirls_matrix mirls_minimizer(mirls_trial *t, const mirls_problem *problem, double tolerance) {
    mirls_solve_settings settings = mirls_solve_defaults();
    settings.tolerance = tolerance;
    mirls_solution *solution = mirls_alloc(t, 1, sizeof *solution);
    mirls_defer(t, release_solution, solution);
    mirls_poll(t);
    mirls_try(t, mirls_solve(solution, problem, &settings, mirls_trial_error(t)));
    return solution->x;
}

static double distance(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    const size_t mark = mirls_mark(t);
    const double norm = mirls_frobenius(mirls_minus(t, a, b));
    mirls_rewind(t, mark);
    return norm;
}

bool mirls_recovers(mirls_trial *t, const mirls_problem *problem, mirls_matrix x) {
    return distance(t, x, problem->truth) <= recovery * mirls_frobenius(problem->truth);
}

mirls_irls_settings mirls_variant_settings(mirls_trial *t, mirls_design design,
                                           mirls_variant variant, mirls_smoothing rule) {
    const mirls_weights weights[] = {mirls_get_weights(t, "q"), mirls_weights_power(1.0),
                                     mirls_weights_left(), mirls_weights_right()};
    mirls_irls_settings settings =
        mirls_irls_defaults((size_t)mirls_constant(t, "rank estimate", (double)design.rank));
    settings.weights = weights[variant];
    settings.smoothing = rule;
    return settings;
}

static void release_irls(void *solver) {
    mirls_irls_free(solver);
}

mirls_course mirls_follow(mirls_trial *t, const mirls_problem *problem,
                          const mirls_irls_settings *settings, mirls_goal goal, size_t limit) {
    mirls_course course = {.gap = mirls_zeros(t, limit + 1, 1).data,
                           .envelope = mirls_zeros(t, limit + 1, 1).data};
    const size_t mark = mirls_mark(t);
    const double optimum = mirls_nuclear(t, problem->truth);
    mirls_matrix previous = mirls_zeros(t, problem->truth.rows, problem->truth.cols);
    mirls_irls *solver = NULL;
    mirls_try(t, mirls_irls_alloc(&solver, problem, settings, mirls_trial_error(t)));
    mirls_defer(t, release_irls, solver);
    for (size_t k = 0; k <= limit; k++) {
        mirls_irls_state state;
        mirls_poll(t);
        mirls_try(t, mirls_irls_iterate(&state, solver, mirls_trial_error(t)));
        course.last = k;
        course.gap[k] = fabs(state.objective - optimum);
        for (size_t i = 0; i < state.sigma->rows; i++) {
            course.envelope[k] += state.sigma->data[i] > state.epsilon;
        }
        course.reached = goal == MIRLS_TO_GAP ? course.gap[k] <= MIRLS_GAP_GOAL
                                              : mirls_recovers(t, problem, *state.x);
        if (course.reached ||
            distance(t, *state.x, previous) < standstill * distance(t, *state.x, problem->truth)) {
            break;
        }
        mirls_matrix_set(&previous, state.x);
    }
    mirls_rewind(t, mark);
    return course;
}

double mirls_slowness(const mirls_course *course, size_t k) {
    const double mu = course->gap[k + 1] / course->gap[k];
    return mu < 1.0 ? fmin(1.0 / (1.0 - mu), endless) : endless;
}

double mirls_final_slowness(const mirls_course *course) {
    const size_t steps = course->last < FINAL_STEPS ? course->last : FINAL_STEPS;
    double sum = 0.0;
    for (size_t k = course->last - steps; k < course->last; k++) {
        sum += mirls_slowness(course, k);
    }
    return sum / (double)steps;
}

double mirls_iterations_needed(const mirls_course *course) {
    const double more = course->reached ? 0.0
                                        : log(MIRLS_GAP_GOAL / course->gap[course->last]) /
                                              log1p(-1.0 / mirls_final_slowness(course));
    return (double)course->last + ceil(more);
}

void mirls_plot_gaps(mirls_trial *t, const char *figure, const char *series,
                     const mirls_course *course) {
    for (size_t k = 0; k <= course->last; k++) {
        mirls_plot(t, figure, series, (double)k, course->gap[k]);
    }
}
