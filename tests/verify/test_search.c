#include <math.h>

#include "tests/verify/toy.h"

static const mirls_claim claims[] = {{.id = "toy.claim"}, {0}};

static void draw_gaussian_pair(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 3, 4);
    mirls_put_matrix(t, "A", mirls_draw_gaussian(t, shape.rows, shape.cols), MIRLS_FREE);
    mirls_put_matrix(t, "B", mirls_draw_gaussian(t, shape.rows, shape.cols), MIRLS_FREE);
}

/* False only where B is within 0.5% of a multiple of A, which no draw comes near. */
static void nearly_cauchy_schwarz(mirls_trial *t) {
    const mirls_matrix a = mirls_get_matrix(t, "A");
    const mirls_matrix b = mirls_get_matrix(t, "B");
    const double norms = mirls_frobenius(a) * mirls_frobenius(b);
    mirls_at_most(t, "toy.claim", mirls_inner(t, a, b), 0.99999 * norms, norms);
}

static const mirls_chain narrow = {.name = "toy",
                                   .draw = draw_gaussian_pair,
                                   .state = nearly_cauchy_schwarz,
                                   .claims = claims,
                                   .climb = 2000};

START_TEST(the_search_finds_what_draws_miss) {
    mirls_chain blind = narrow;
    blind.climb = 0;
    mirls_report report = toy_run(&blind);
    ck_assert_int_eq(report.verdict, MIRLS_PASS);
    mirls_report_clear(&report);

    report = toy_run(&narrow);
    const mirls_result *result = &report.results[0];
    ck_assert_int_eq(result->verdict, MIRLS_FAILED);
    ck_assert_uint_eq(result->trials, 1000);
    ck_assert_uint_ge(witness_value(result->worst, "A").rows, 3);
    const mirls_matrix small = witness_value(result->smallest, "A");
    ck_assert_uint_eq(mirls_matrix_size(&small), 1);
    const double leading = fabs(small.data[0]) / pow(10, floor(log10(fabs(small.data[0]))));
    ck_assert_double_eq_tol(leading, round(leading), 1e-12);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(a_witness_replays) {
    mirls_report report = toy_run(&narrow);
    mirls_witness *witness = report.results[0].smallest;
    mirls_replay_result replayed;
    ASSERT_OK(mirls_replay(&replayed, TOY_REGISTRY(&narrow), witness, NULL, NULL));
    ck_assert_int_eq(replayed.outcome, MIRLS_RECURS);
    ck_assert_double_eq(replayed.lhs, witness->lhs);

    mirls_chain blind = narrow;
    blind.climb = 0;
    mirls_verify_options options = toy_options();
    options.witnesses = (const mirls_witness *const[]){witness};
    options.witness_count = 1;
    mirls_report again = toy_run_with(&blind, options);
    ck_assert_int_eq(again.verdict, MIRLS_FAILED);
    mirls_report_clear(&again);

    witness_value(witness, "A").data[0] *= -1;
    ASSERT_OK(mirls_replay(&replayed, TOY_REGISTRY(&narrow), witness, NULL, NULL));
    ck_assert_int_eq(replayed.outcome, MIRLS_SATISFIED);

    mirls_error error;
    witness->inputs.items[1].name[0] = 'C';
    ck_assert_int_eq(mirls_replay(&replayed, TOY_REGISTRY(&narrow), witness, NULL, &error),
                     MIRLS_ERROR_ARGUMENT);
    ck_assert_str_eq(error.message, "the input 'B' is missing");
    mirls_report_clear(&report);
}
END_TEST

static void assert_same(const mirls_result *a, const mirls_result *b) {
    ck_assert_uint_eq(a->trials, b->trials);
    ck_assert_uint_eq(a->violations, b->violations);
    ck_assert_double_eq(a->tightness, b->tightness);
    ck_assert_str_eq(a->detail, b->detail);
    ck_assert_double_eq(a->worst->lhs, b->worst->lhs);
    ck_assert_double_eq(a->smallest->lhs, b->smallest->lhs);
}

START_TEST(threads_and_shards_change_nothing) {
    mirls_report whole = toy_run(&narrow);
    mirls_verify_options options = toy_options();
    options.threads = 3;
    mirls_report merged = toy_run_with(&narrow, options);
    assert_same(&whole.results[0], &merged.results[0]);
    mirls_report_clear(&merged);

    options.shards = options.shard = 3;
    merged = toy_run_with(&narrow, options);
    for (options.shard = 1; options.shard < 3; options.shard++) {
        mirls_report shard = toy_run_with(&narrow, options);
        ASSERT_OK(mirls_report_absorb(&merged, &shard, NULL));
        mirls_report_clear(&shard);
    }
    assert_same(&whole.results[0], &merged.results[0]);
    mirls_report_clear(&merged);
    mirls_report_clear(&whole);
}
END_TEST

START_TEST(every_bit_of_the_seed_counts) {
    mirls_verify_options options = toy_options();
    mirls_report low = toy_run_with(&narrow, options);
    options.seed += (uint64_t)1 << 63U;
    mirls_report high = toy_run_with(&narrow, options);
    ck_assert_double_ne(low.results[0].worst->lhs, high.results[0].worst->lhs);
    mirls_report_clear(&low);
    mirls_report_clear(&high);
}
END_TEST

static bool after_some_polls(void *polls) {
    return ++*(int *)polls > 200;
}

START_TEST(an_interrupted_run_is_partial) {
    mirls_chain blind = narrow;
    blind.climb = 0;
    int polls = 0;
    mirls_verify_options options = toy_options();
    options.interrupted = after_some_polls;
    options.context = &polls;
    mirls_report report = toy_run_with(&blind, options);
    ck_assert(report.partial);
    ck_assert_int_eq(report.verdict, MIRLS_INCONCLUSIVE);
    ck_assert_uint_eq(report.results[0].trials, 100);
    ck_assert_uint_eq(report.results[0].discarded, 0);
    mirls_report_clear(&report);
}
END_TEST

static void below_half(mirls_trial *t) {
    const double x = mirls_get_scalar(t, "x");
    mirls_assume(t, "x < 1/2", x < 0.5);
    mirls_at_most(t, "toy.claim", x, mirls_constant(t, "bound", 1.0), 1.0);
}

START_TEST(mutants_die_only_when_false) {
    const mirls_mutant mutants[] = {
        {.name = "dies", .claim = "toy.claim", .mutation = MIRLS_TIGHTEN, .value = 0.45},
        {.name = "dies", .claim = "toy.claim", .mutation = MIRLS_REVERSE},
        {.name = "dies",
         .claim = "toy.claim",
         .mutation = MIRLS_WRONG_CONSTANT,
         .target = "bound",
         .value = 0.4},
        {.name = "lives", .claim = "toy.claim", .mutation = MIRLS_TIGHTEN, .value = 0.55},
        {.name = "lives", .claim = "toy.claim", .mutation = MIRLS_DROP, .target = "x < 1/2"},
        {.name = "lives",
         .claim = "toy.claim",
         .mutation = MIRLS_WRONG_CONSTANT,
         .target = "bound",
         .value = NAN},
        {0}};
    const mirls_chain chain = {.name = "toy",
                               .draw = draw_unit_number,
                               .state = below_half,
                               .claims = claims,
                               .mutants = mutants};
    const mirls_verify_options options = toy_options();
    mirls_mutant_report report;
    ASSERT_OK(mirls_mutants_run(&report, TOY_REGISTRY(&chain), &options, NULL));
    ck_assert_uint_eq(report.count, 6);
    for (size_t i = 0; i < report.count; i++) {
        ck_assert_str_eq(report.results[i].killed ? "dies" : "lives", mutants[i].name);
    }
    mirls_mutant_report_clear(&report);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_search_finds_what_draws_miss);
    tcase_add_test(tests, a_witness_replays);
    tcase_add_test(tests, threads_and_shards_change_nothing);
    tcase_add_test(tests, every_bit_of_the_seed_counts);
    tcase_add_test(tests, an_interrupted_run_is_partial);
    tcase_add_test(tests, mutants_die_only_when_false);
}
