/* A claim inside a Check suite. This one is false, and the test pins that down. */
#include <check.h>
#include <mirls/verify.h>

static void draw(mirls_trial *t) {
    const size_t order = mirls_draw_count(t, 1, 6);
    mirls_put_matrix(t, "A", mirls_draw_gaussian(t, order, order), MIRLS_FREE);
    mirls_put_matrix(t, "B", mirls_draw_gaussian(t, order, order), MIRLS_FREE);
}

static void state(mirls_trial *t) {
    const mirls_matrix a = mirls_get_matrix(t, "A");
    const mirls_matrix b = mirls_get_matrix(t, "B");
    mirls_equal(t, "mine.commutes", mirls_nuclear(t, mirls_times(t, a, b)),
                mirls_nuclear(t, mirls_times(t, b, a)), mirls_frobenius(a) * mirls_frobenius(b));
}

static const mirls_claim claims[] = {{.id = "mine.commutes", .formula = "‖AB‖_* = ‖BA‖_*"}, {0}};
static const mirls_chain chain = {
    .name = "commutes", .draw = draw, .state = state, .claims = claims};
static const mirls_chain *const chains[] = {&chain, NULL};

START_TEST(the_order_of_factors_matters) {
    const mirls_verify_options options = mirls_verify_defaults();
    mirls_report report;
    ck_assert(mirls_verify(&report, &(mirls_registry){.chains = chains}, &options, NULL) ==
              MIRLS_OK);
    ck_assert(report.verdict == MIRLS_FAILED);
    ck_assert_uint_eq(mirls_inputs_find(&report.results[0].smallest->inputs, "A")->value.rows, 2);
    mirls_report_clear(&report);
}
END_TEST

int main(void) {
    Suite *suite = suite_create("claims");
    TCase *tests = tcase_create("nuclear norm");
    tcase_set_timeout(tests, 120);
    tcase_add_test(tests, the_order_of_factors_matters);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed;
}
