#include <string.h>

#include "mirls/verify.h"
#include "tests/support/suite.h"
#include "verify/ball/formula.h"

typedef struct {
    void (*relate)(mirls_formulas *scope, const char *claim, const char *lhs, const char *rhs);
    const char *lhs;
    const char *rhs;
    mirls_verdict verdict;
    const char *detail;
} example;

static void slope_is(mirls_formulas *scope, const char *claim, const char *lhs, const char *rhs) {
    mirls_let_range(scope, "x", "2", "2 + 1/10^9");
    mirls_let(scope, "slope", mirls_enclose_slope(scope, lhs).low);
    mirls_define(scope, "expected", rhs);
    mirls_formula_below(scope, claim, "abs(slope - expected)", "0.000001");
}

static const example examples[] = {
    {mirls_formula_equal, "(3 + 1/10) / (1 - 0.1)", "31/9", MIRLS_PASS, NULL},
    {mirls_formula_equal, "-2^2 + 2^3^2 - 8/4/2 - 1 - 1", "505", MIRLS_PASS, NULL},
    {mirls_formula_equal, "2^-2 * twice", "half / 2", MIRLS_PASS, NULL},
    {mirls_formula_equal, "max(1, 3) + abs(-2) + sqrt(4)", "7", MIRLS_PASS, NULL},
    {mirls_formula_below, "abs(sin(1)^2 + cos(1)^2 - 1)", "10^-300", MIRLS_PASS, NULL},
    {mirls_formula_below, "1/3", "1/3 + 10^-100", MIRLS_PASS, NULL},
    {mirls_formula_at_most, "1/3", "1/3", MIRLS_PASS, NULL},
    {slope_is, "x^3 / (1 + x) - x * x", "28/9 - 4", MIRLS_PASS, NULL},
    {slope_is, "2^x", "2.7725887222", MIRLS_PASS, NULL},

    {mirls_formula_below, "1/3", "1/3", MIRLS_FAILED, NULL},
    {mirls_formula_equal, "1/3 + 10^-100", "1/3", MIRLS_FAILED, NULL},
    {mirls_formula_equal, "1/3", "1/3 + 10^-100", MIRLS_FAILED, NULL},

    {mirls_formula_equal, "sqrt(2)^2", "2", MIRLS_INCONCLUSIVE, NULL},
    {mirls_formula_below, "1/0", "1", MIRLS_INCONCLUSIVE, NULL},
    {mirls_formula_below, "sqrt(-1)", "1", MIRLS_INCONCLUSIVE, NULL},
    {slope_is, "sin(x)", "0", MIRLS_INCONCLUSIVE, NULL},

    {mirls_formula_below, "unknown", "1", MIRLS_FAILED, "no known name"},
    {mirls_formula_below, "(1 + 2", "1", MIRLS_FAILED, "parenthesis"},
    {mirls_formula_below, "1 2", "1", MIRLS_FAILED, "should end"},
    {mirls_formula_below, "circle", "1", MIRLS_FAILED, "too deeply"},
};

static void draw(mirls_trial *t) {
    mirls_put_scalar(t, "half", 0.5, MIRLS_FIXED);
}

static void state(mirls_trial *t) {
    const example *e = mirls_subject(t);
    mirls_formulas *scope = mirls_formulas_open(t);
    mirls_let(scope, "half", mirls_get_scalar(t, "half"));
    mirls_define(scope, "twice", "2 * half");
    mirls_define(scope, "circle", "1 + circle");
    e->relate(scope, "test.formula", e->lhs, e->rhs);
}

START_TEST(formulas_are_decided_rightly) {
    static const mirls_claim claims[] = {{.id = "test.formula", .title = "a formula"}, {0}};
    static const mirls_chain chain = {
        "formula", draw, state, .claims = claims, .trials = {0, 1, 0}, .enumerated = true};
    static const mirls_chain *const chains[] = {&chain, NULL};
    const example *e = &examples[_i];
    const mirls_registry registry = {.title = "formulas", .chains = chains, .subject = e};
    mirls_verify_options options = mirls_verify_defaults();
    options.threads = 1;
    mirls_report report;
    ASSERT_OK(mirls_verify(&report, &registry, &options, NULL));
    const mirls_result *result = report.results;
    ck_assert_int_eq(result->verdict, e->verdict);
    ck_assert(result->certified == (e->verdict != MIRLS_INCONCLUSIVE && e->detail == NULL));
    ck_assert(e->detail == NULL || strstr(result->detail, e->detail) != NULL);
    mirls_report_clear(&report);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, formulas_are_decided_rightly, 0, COUNT_OF(examples));
}
