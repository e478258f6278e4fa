#include <gsl/gsl_statistics_double.h>

#include "mirls/irls.h"
#include "tests/solver/fixtures.h"

/* The first k with J(X(k)) - |truth|_* at most 1e-5, on the paper's problem with d = 30. */
static double iterations_to_gap(mirls_weights weights, uint64_t seed) {
    fixture f;
    fixture_init(&f, (mirls_problem_recipe){MIRLS_OPERATOR_RANK_ONE, 30, 30, 2, 4.5, seed});
    double optimum = 0.0;
    ASSERT_OK(mirls_nuclear_norm(&optimum, &f.problem.truth));
    mirls_irls_settings settings = mirls_irls_defaults(2);
    settings.weights = weights;
    mirls_irls *solver = NULL;
    mirls_irls_state state;
    ASSERT_OK(mirls_irls_alloc(&solver, &f.problem, &settings, NULL));
    do {
        ASSERT_OK(mirls_irls_iterate(&state, solver, NULL));
    } while (state.objective - optimum > 1e-5 && state.iteration < 300);
    mirls_irls_free(solver);
    fixture_clear(&f);
    return (double)state.iteration;
}

START_TEST(iteration_counts_are_near_the_papers) {
    const mirls_weights weights[] = {mirls_weights_harmonic(), mirls_weights_power(1.0),
                                     mirls_weights_left()};
    const double published[] = {16.0, 49.0, 68.0};
    double counts[3];
    for (int seed = 0; seed < COUNT_OF(counts); seed++) {
        counts[seed] = iterations_to_gap(weights[_i], seed + 1);
    }
    ck_assert_double_eq_tol(gsl_stats_median(counts, 1, COUNT_OF(counts)), published[_i],
                            0.25 * published[_i]);
}
END_TEST

START_TEST(smoothing_rules_follow_their_formulas) {
    double values[] = {9e200, 4e200, 3e200, 0.0};
    const mirls_matrix sigma = {4, 1, values};
    ck_assert_double_eq_tol(mirls_smoothing_candidate(MIRLS_SMOOTHING_L1, &sigma, 1), 1.75e200,
                            1e186);
    ck_assert_double_eq_tol(mirls_smoothing_candidate(MIRLS_SMOOTHING_L2, &sigma, 1), 2.5e200,
                            1e186);
    ck_assert_double_eq(mirls_smoothing_candidate(MIRLS_SMOOTHING_LINF, &sigma, 1), 4e200);
    ck_assert_double_eq(mirls_smoothing_candidate(MIRLS_SMOOTHING_LINF, &sigma, 4), 0.0);
}
END_TEST

START_TEST(the_algorithm_returns_when_epsilon_is_zero) {
    double entries[] = {5, 0, 0, 0};
    const mirls_position corner = {0, 0};
    mirls_operator *op = NULL;
    mirls_problem problem;
    ASSERT_OK(mirls_operator_entries(&op, 2, 2, &corner, 1, NULL));
    ASSERT_OK(mirls_problem_init_measured(&problem, op, &(mirls_matrix){2, 2, entries}, NULL));
    const mirls_irls_settings settings = mirls_irls_defaults(1);
    mirls_irls *solver = NULL;
    ASSERT_OK(mirls_irls_alloc(&solver, &problem, &settings, NULL));
    for (int call = 0; call < 2; call++) {
        mirls_irls_state state;
        ASSERT_OK(mirls_irls_iterate(&state, solver, NULL));
        ck_assert_int_eq(state.iteration, 0);
        ck_assert_double_eq(state.epsilon, 0.0);
        ck_assert_double_eq(state.objective, 5.0);
    }
    mirls_irls_free(solver);
    mirls_problem_clear(&problem);
}
END_TEST

static double negative_core(double a, double b) {
    return a == b ? a : -a;
}

START_TEST(bad_settings_are_refused) {
    fixture f;
    fixture_init(&f, (mirls_problem_recipe){MIRLS_OPERATOR_DENSE, 4, 5, 1, 1.5, 1});
    mirls_irls_settings settings[] = {mirls_irls_defaults(4), mirls_irls_defaults(1),
                                      mirls_irls_defaults(1), mirls_irls_defaults(1)};
    settings[1].weights.q = NAN;
    settings[2].initial_epsilon = 0.0;
    settings[3].smoothing = (mirls_smoothing)3;
    for (int i = 0; i < COUNT_OF(settings); i++) {
        mirls_irls *solver = NULL;
        ck_assert_int_eq(mirls_irls_alloc(&solver, &f.problem, &settings[i], NULL),
                         MIRLS_ERROR_ARGUMENT);
        ck_assert_ptr_null(solver);
    }
    mirls_matrix x = gaussian(&f, 4, 5);
    mirls_matrix turned = gaussian(&f, 5, 4);
    ck_assert_int_eq(mirls_irls_step(&turned, &f.problem, &x, 1.0, mirls_weights_left(), NULL),
                     MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(
        mirls_irls_step(&x, &f.problem, &x, 0.1, mirls_weights_custom(negative_core), NULL),
        MIRLS_ERROR_ARGUMENT);
    fixture_clear(&f);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, iteration_counts_are_near_the_papers, 0, 3);
    tcase_add_test(tests, smoothing_rules_follow_their_formulas);
    tcase_add_test(tests, the_algorithm_returns_when_epsilon_is_zero);
    tcase_add_test(tests, bad_settings_are_refused);
}
