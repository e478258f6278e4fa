#include <float.h>
#include <math.h>

#include "mirls/random.h"
#include "mirls/weights.h"
#include "tests/support/suite.h"

START_TEST(power_mean_matches_extended_precision) {
    mirls_rng rng = mirls_rng_stream(1, "power mean", 0);
    for (int i = 0; i < 20000; i++) {
        const double a = exp(mirls_rng_uniform(&rng, -10, 10));
        const double b = exp(mirls_rng_uniform(&rng, -10, 10));
        const double q = copysign(exp(mirls_rng_uniform(&rng, -4, 4)), mirls_rng_normal(&rng));
        const long double expected = powl((powl(a, q) + powl(b, q)) / 2, 1.0L / q);
        ck_assert_double_le(fabsl(mirls_power_mean(q, a, b) / expected - 1), 16 * DBL_EPSILON);
    }
}
END_TEST

START_TEST(power_mean_is_accurate_near_zero) {
    /* log M_q = log sqrt(ab) + q log(a/b)^2 / 8 + O(q^3) */
    const double exponents[] = {0, 1e-300, -1e-17, 1e-12, -1e-9, 1e-7};
    for (int i = 0; i < COUNT_OF(exponents); i++) {
        const double expected = 6 * exp(exponents[i] * log(9) * log(9) / 8);
        ck_assert_double_eq_tol(mirls_power_mean(exponents[i], 2, 18), expected, 4e-15);
    }
}
END_TEST

START_TEST(power_mean_survives_extremes) {
    ck_assert_double_eq(mirls_power_mean(INFINITY, 2, 3), 3);
    ck_assert_double_eq(mirls_power_mean(-INFINITY, 2, 3), 2);
    ck_assert_double_eq_tol(mirls_power_mean(1e6, 2, 3), 3 * pow(2, -1e-6), 2e-15);
    ck_assert_double_eq_tol(mirls_power_mean(-1e300, 2, 3), 2, 1e-15);
    ck_assert_double_eq_tol(mirls_power_mean(2, 1e-300, 1e300) / 1e300, sqrt(0.5), 1e-15);
    ck_assert_double_eq_tol(mirls_power_mean(-1, 1e-300, 1e300) / 1e-300, 2, 1e-15);
    ck_assert_double_eq_tol(mirls_power_mean(0, 1e-300, 1e300), 1, 1e-15);
}
END_TEST

START_TEST(names_read_back) {
    const char *names[] = {"harmonic",  "left",       "right",        "geometric",
                           "power:inf", "power:-inf", "power:-1.001", "arithmetic"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        mirls_weights weights;
        ASSERT_OK(mirls_weights_parse(&weights, names[i], NULL));
        const mirls_weights_label label = mirls_weights_name(weights);
        ck_assert_str_eq(label.text, names[i]);
    }
}
END_TEST

START_TEST(bad_names_are_refused) {
    const char *names[] = {"", "power:", "power:nan", "power:1x", "Harmonic"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        mirls_weights weights;
        mirls_error error;
        ck_assert_int_eq(mirls_weights_parse(&weights, names[i], &error), MIRLS_ERROR_ARGUMENT);
        ck_assert_ptr_nonnull(strstr(error.message, "power:Q"));
    }
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, power_mean_matches_extended_precision);
    tcase_add_test(tests, power_mean_is_accurate_near_zero);
    tcase_add_test(tests, power_mean_survives_extremes);
    tcase_add_test(tests, names_read_back);
    tcase_add_test(tests, bad_names_are_refused);
}
