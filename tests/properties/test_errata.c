/* A certificate must refuse what it cannot prove. */
#include "mirls/paper.h"
#include "tests/support/suite.h"

static const char *const errata[] = {"prop4.erratum_expansion", "lem17.erratum_sign",
                                     "lem17.erratum_sign_identity", "lem17.erratum_range"};

static mirls_replay_result replay(const mirls_witness *witness) {
    mirls_replay_result result;
    ASSERT_OK(mirls_replay(&result, mirls_paper(), witness, NULL, NULL));
    return result;
}

static double *entries(mirls_witness *witness, const char *name) {
    return mirls_inputs_find(&witness->inputs, name)->value.data;
}

START_TEST(a_witness_is_certified_only_while_it_breaks_the_step) {
    mirls_verify_options options = mirls_verify_defaults();
    options.claims = errata[_i];
    options.trials = 4;
    mirls_report report;
    ASSERT_OK(mirls_verify(&report, mirls_paper(), &options, NULL));
    mirls_witness *witness = report.results[0].smallest;
    ck_assert(replay(witness).certified);

    /* An aligned truth has no trailing block, and t = 0 no quadratic term. */
    for (size_t i = 1; i < mirls_inputs_find(&witness->inputs, "left")->value.rows; i++) {
        entries(witness, "left")[i] = 0;
        entries(witness, "right")[i] = 0;
    }
    entries(witness, "t")[0] = 0;
    const mirls_replay_result harmless = replay(witness);
    ck_assert_int_eq(harmless.outcome, MIRLS_SATISFIED);
    ck_assert(!harmless.certified);

    entries(witness, "left")[0] = 3;
    ck_assert_int_eq(replay(witness).outcome, MIRLS_NOT_APPLICABLE);
    mirls_report_clear(&report);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_witness_is_certified_only_while_it_breaks_the_step, 0,
                        COUNT_OF(errata));
}
