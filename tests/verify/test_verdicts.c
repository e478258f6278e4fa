#include <float.h>
#include <math.h>

#include "tests/verify/toy.h"

static const mirls_claim holds[] = {{.id = "toy.claim"}, {0}};
static const mirls_claim violated[] = {{.id = "toy.claim", .expect = MIRLS_VIOLATED}, {0}};

/* The dimension is 2 and the size 1, so the tolerance is the threshold times DBL_EPSILON. */
static void just_within(mirls_trial *t) {
    mirls_at_most(t, "toy.claim", 1 + (MIRLS_THRESHOLD - 1) * DBL_EPSILON, 1, 1);
}

static void just_past(mirls_trial *t) {
    mirls_at_most(t, "toy.claim", 1 + (MIRLS_THRESHOLD + 1) * DBL_EPSILON, 1, 1);
}

static void unequal_below(mirls_trial *t) {
    mirls_equal(t, "toy.claim", 1 - 1e-12, 1, 1);
}

static void unequal_matrices(mirls_trial *t) {
    mirls_equal_matrices(t, "toy.claim", mirls_identity(t, 2),
                         mirls_scaled(t, 1 + 1e-12, mirls_identity(t, 2)), 1);
}

static void untrue(mirls_trial *t) {
    mirls_true(t, "toy.claim", mirls_get_scalar(t, "x") < 0.99);
}

static void nan_side(mirls_trial *t) {
    mirls_at_most(t, "toy.claim", NAN, 1, 1);
}

static void infinite_size(mirls_trial *t) {
    mirls_at_most(t, "toy.claim", 2, 1, INFINITY);
}

static void library_error(mirls_trial *t) {
    mirls_true(t, "toy.claim", true);
    mirls_try(t, MIRLS_ERROR_NUMERICAL);
}

static void wrong_shapes(mirls_trial *t) {
    mirls_times(t, mirls_zeros(t, 2, 3), mirls_zeros(t, 2, 3));
}

static void never_applies(mirls_trial *t) {
    mirls_assume(t, "never", false);
    mirls_true(t, "toy.claim", false);
}

static void rarely_applies(mirls_trial *t) {
    mirls_assume(t, "rarely", mirls_get_scalar(t, "x") < 0.02);
    mirls_true(t, "toy.claim", true);
}

static void drowned_in_rounding(mirls_trial *t) {
    mirls_at_most(t, "toy.claim", 2, 1, 1e20);
}

static void proved(mirls_trial *t) {
    mirls_prove_at_most(t, "toy.claim", (mirls_interval){0, 1}, (mirls_interval){1, 2});
}

static void not_strictly_proved(mirls_trial *t) {
    mirls_prove_below(t, "toy.claim", (mirls_interval){0, 1}, (mirls_interval){1, 2});
}

static void refuted(mirls_trial *t) {
    mirls_prove_at_most(t, "toy.claim", (mirls_interval){3, 4}, (mirls_interval){1, 2});
}

static void partly_proved(mirls_trial *t) {
    proved(t);
    not_strictly_proved(t);
}

static void nan_enclosure(mirls_trial *t) {
    mirls_prove_at_most(t, "toy.claim", (mirls_interval){NAN, NAN}, (mirls_interval){1, 2});
}

static const struct {
    void (*state)(mirls_trial *t);
    const mirls_claim *claims;
    mirls_verdict verdict;
    bool enumerated;
    bool certified;
} cases[] = {
    {just_within, holds, MIRLS_PASS, false, false},
    {just_past, holds, MIRLS_FAILED, false, false},
    {just_past, violated, MIRLS_PASS, false, false},
    {just_within, violated, MIRLS_FAILED, false, false},
    {unequal_below, holds, MIRLS_FAILED, false, false},
    {unequal_matrices, holds, MIRLS_FAILED, false, false},
    {untrue, holds, MIRLS_FAILED, false, false},
    {nan_side, holds, MIRLS_FAILED, false, false},
    {nan_side, violated, MIRLS_FAILED, false, false},
    {infinite_size, holds, MIRLS_FAILED, false, false},
    {library_error, holds, MIRLS_FAILED, false, false},
    {wrong_shapes, holds, MIRLS_FAILED, false, false},
    {never_applies, holds, MIRLS_INCONCLUSIVE, false, false},
    {never_applies, violated, MIRLS_INCONCLUSIVE, false, false},
    {rarely_applies, holds, MIRLS_INCONCLUSIVE, false, false},
    {drowned_in_rounding, holds, MIRLS_INCONCLUSIVE, false, false},
    {just_within, holds, MIRLS_PASS, true, false},
    {proved, holds, MIRLS_PASS, true, true},
    {proved, holds, MIRLS_PASS, false, false},
    {not_strictly_proved, holds, MIRLS_INCONCLUSIVE, true, false},
    {partly_proved, holds, MIRLS_INCONCLUSIVE, true, false},
    {refuted, holds, MIRLS_FAILED, true, true},
    {refuted, violated, MIRLS_PASS, true, true},
    {nan_enclosure, holds, MIRLS_FAILED, true, false},
};

START_TEST(each_case_gets_its_verdict) {
    mirls_report report = toy_run(&(mirls_chain){.name = "toy",
                                                 .draw = draw_unit_number,
                                                 .state = cases[_i].state,
                                                 .claims = cases[_i].claims,
                                                 .enumerated = cases[_i].enumerated});
    ck_assert_int_eq(report.results[0].verdict, cases[_i].verdict);
    ck_assert_int_eq(report.verdict, cases[_i].verdict);
    ck_assert_int_eq(report.results[0].certified, cases[_i].certified);
    mirls_report_clear(&report);
}
END_TEST

static void half_applies(mirls_trial *t) {
    const double x = mirls_get_scalar(t, "x");
    mirls_assume(t, "x < 1/2", x < 0.5);
    mirls_at_most_from(t, "toy.claim", 10, 10 + x, 11, 11);
}

static const mirls_chain half = {
    .name = "toy", .draw = draw_unit_number, .state = half_applies, .claims = holds};

START_TEST(discards_and_tightness_are_counted) {
    mirls_report report = toy_run(&half);
    const mirls_result *result = &report.results[0];
    ck_assert_uint_eq(result->trials + result->discarded, 1000);
    ck_assert_double_eq_tol(result->discarded, 500, 80);
    ck_assert_double_eq_tol(result->tightness, 0.495, 0.005);
    ck_assert_uint_eq(result->slack[0], result->trials);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(a_few_trials_are_inconclusive) {
    mirls_verify_options options = toy_options();
    options.trials = 5;
    mirls_report report = toy_run_with(&half, options);
    ck_assert_int_eq(report.verdict, MIRLS_INCONCLUSIVE);
    mirls_report_clear(&report);
}
END_TEST

static void unlisted_claim(mirls_trial *t) {
    mirls_true(t, "toy.other", true);
}

static void unlisted_figure(mirls_trial *t) {
    mirls_plot(t, "toy.figure", "series", 0, 0);
}

static void draws_in_state(mirls_trial *t) {
    mirls_draw_chance(t, 0.5);
}

static void puts_in_state(mirls_trial *t) {
    mirls_put_scalar(t, "y", 1, MIRLS_FIXED);
}

static void (*const misuses[])(mirls_trial *) = {unlisted_claim, unlisted_figure, draws_in_state,
                                                 puts_in_state};

START_TEST(a_wrong_chain_is_an_error) {
    const mirls_chain chain = {
        .name = "toy", .draw = draw_unit_number, .state = misuses[_i], .claims = holds};
    const mirls_verify_options options = toy_options();
    mirls_report report;
    mirls_error error;
    ck_assert_int_eq(mirls_verify(&report, TOY_REGISTRY(&chain), &options, &error),
                     MIRLS_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "chain 'toy'"));
}
END_TEST

START_TEST(patterns_match_whole_parts) {
    const mirls_claim claims[] = {{.id = "lem1.a"}, {.id = "lem10.a"}, {.id = "lem1.b"}, {0}};
    const mirls_chain chain = {
        .name = "toy", .draw = draw_unit_number, .state = proved, .claims = claims};
    const char *patterns[] = {"lem1", "lem1.*", "lem10.a, lem1.b", "lem", "lem1,", ""};
    for (int i = 0; i < COUNT_OF(patterns); i++) {
        mirls_selection selection;
        const mirls_status status =
            mirls_selection_init(&selection, TOY_REGISTRY(&chain), patterns[i], NULL);
        ck_assert_int_eq(status, i < 3 ? MIRLS_OK : MIRLS_ERROR_ARGUMENT);
        ck_assert_uint_eq(selection.count, i < 3 ? 2 : 0);
        mirls_selection_clear(&selection);
    }
}
END_TEST

START_TEST(ids_are_unique_file_names) {
    const mirls_claim lists[][3] = {{{.id = "../up"}}, {{.id = "a.b"}, {.id = "a.b"}}};
    const mirls_chain chain = {
        .name = "toy", .draw = draw_unit_number, .state = proved, .claims = lists[_i]};
    mirls_selection selection;
    ck_assert_int_eq(mirls_selection_init(&selection, TOY_REGISTRY(&chain), NULL, NULL),
                     MIRLS_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_case_gets_its_verdict, 0, COUNT_OF(cases));
    tcase_add_test(tests, discards_and_tightness_are_counted);
    tcase_add_test(tests, a_few_trials_are_inconclusive);
    tcase_add_loop_test(tests, a_wrong_chain_is_an_error, 0, COUNT_OF(misuses));
    tcase_add_test(tests, patterns_match_whole_parts);
    tcase_add_loop_test(tests, ids_are_unique_file_names, 0, 2);
}
