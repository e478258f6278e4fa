#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include "tests/reports/toy.h"

static const char false_witness[] = "out/witnesses/two.false.json";

static bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

static char *printed(const mirls_report *report, mirls_publish_options options) {
    char *text = NULL;
    size_t size = 0;
    options.stream = open_memstream(&text, &size);
    ASSERT_OK(mirls_report_publish(report, &options, NULL));
    ck_assert_int_eq(fclose(options.stream), 0);
    return text;
}

START_TEST(a_report_reads_back_whole) {
    mirls_report report = toy_report(NULL, 1, 1);
    ASSERT_OK(mirls_report_add_note(&report, "A \"note\"\non two lines."));
    report.results[0].rounding = INFINITY;
    report.results[0].tightness = -INFINITY;
    publish_in("first", &report);
    mirls_report loaded;
    ASSERT_OK(mirls_report_load(&loaded, "first", NULL));
    ck_assert(loaded.seed == UINT64_MAX);
    ck_assert(loaded.results[0].rounding == INFINITY && loaded.results[0].tightness == -INFINITY);
    ck_assert_str_eq(loaded.notes[0], report.notes[0]);
    publish_in("second", &loaded);
    assert_same_pages("first", "second");
    mirls_report_clear(&loaded);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(the_table_folds_steps_and_explains_the_rest) {
    mirls_report report = toy_report(NULL, 1, 1);
    char *text = printed(&report, (mirls_publish_options){.folder = "it's", .program = "bin/toy"});
    const char *const parts[] = {"1 proof step",
                                 "erratum: false as printed",
                                 "weak evidence: loose bound",
                                 "conjecture (not the paper's)",
                                 "Far from tight.",
                                 "FAIL two.false: A false bound",
                                 "q = -1.001",
                                 "side = left",
                                 "replay: bin/toy replay 'it'\\''s/witnesses/two.false.json'",
                                 "0 of 48 draws met the hypotheses",
                                 "5 passed (1 erratum, 1 weak), 1 failed, 1 inconclusive",
                                 "Verdict: fail"};
    for (int i = 0; i < COUNT_OF(parts); i++) {
        ASSERT_HAS(text, parts[i]);
    }
    ASSERT_LACKS(text, "one.step");
    ASSERT_LACKS(text, "\033");
    free(text);

    text = printed(&report, (mirls_publish_options){.verbose = true, .color = true});
    ASSERT_HAS(text, "one.step");
    ASSERT_HAS(text, "\033[31mFAIL");
    ASSERT_LACKS(text, "replay");
    free(text);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(a_step_that_does_not_pass_is_never_folded) {
    mirls_report report = toy_report("one.step", 1, 1);
    report.results[0].verdict = _i == 0 ? MIRLS_FAILED : MIRLS_INCONCLUSIVE;
    char *text = printed(&report, (mirls_publish_options){0});
    ASSERT_HAS(text, "one.step");
    ASSERT_LACKS(text, "proof step");
    free(text);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(a_wide_witness_is_rounded_and_a_large_one_named) {
    mirls_report report = toy_report("two.false", 1, 1);
    double thirds[7];
    for (int i = 0; i < COUNT_OF(thirds); i++) {
        thirds[i] = 1.0 / 3.0;
    }
    mirls_inputs *inputs = &report.results[0].smallest->inputs;
    ASSERT_OK(mirls_inputs_add_matrix(inputs, "B", &(mirls_matrix){1, 1, thirds}, MIRLS_FIXED));
    ASSERT_OK(mirls_inputs_add_matrix(inputs, "C", &(mirls_matrix){1, 6, thirds}, MIRLS_FIXED));
    ASSERT_OK(mirls_inputs_add_matrix(inputs, "D", &(mirls_matrix){7, 1, thirds}, MIRLS_FIXED));
    char *text = printed(&report, (mirls_publish_options){0});
    ASSERT_HAS(text, "B = [ 0.3333333333333333 ]\n");
    ASSERT_HAS(text, " 0.33333 ] (rounded)\n");
    ASSERT_HAS(text, "D = (7 x 1 matrix)\n");
    free(text);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(figures_become_plots_tables_and_data) {
    publish_toys("out", NULL, 1, 1);
    const char *const expected[][2] = {
        {"plots/one.curve.svg", "off the scale"},
        {"plots/one.curve.csv", "series,trial,x,y,low,high,reference\n\"x^2\","},
        {"plots/two.bars.svg", "stroke-dasharray"},
        {"plots/two.table.svg", "the paper's value"},
        {"plots/slack-1.csv", "\"one.step\",1e-1,1e0,48\n"},
        {"report.md", "| 16 | 15 to 17.5 | 16.25 |"},
        {"report.md", "    toy replay witnesses/two.false.json"},
        {"report.html", "<td>15 to 17.5</td><td>16.25</td>"},
        {"report.html", "2x ≤ 1 + x<sup>2</sup>"},
        {"junit.xml", "tests=\"7\" failures=\"1\" errors=\"0\" skipped=\"1\""},
    };
    for (int i = 0; i < COUNT_OF(expected); i++) {
        char *text = text_of(mirls_path_in("out", expected[i][0]).text);
        ASSERT_HAS(text, expected[i][1]);
        free(text);
    }
    ck_assert(!exists("out/plots/two.unused.svg"));
}
END_TEST

START_TEST(any_range_of_values_is_plotted_within_the_frame) {
    static const double ranges[][2] = {{0.0, 0.0},       {5.0, 5.0},      {-1e308, 1e308},
                                       {1e-320, 2e-320}, {1e-200, 1e200}, {1.0, 1.0 + 1e-15},
                                       {NAN, NAN},       {-3.0, -2.0},    {2.0, 90.0}};
    mirls_report report = toy_report("one.square", 1, 1);
    mirls_figure_data *figure = &report.figures[0];
    figure->log_x = _i % 2 == 0;
    figure->log_y = _i % 2 == 0;
    for (size_t i = 0; i < figure->count; i++) {
        const double value = ranges[_i / 2][i / 2 % 2];
        figure->samples[i].point = (mirls_point){value, value, value, value, value};
    }
    publish_in("out", &report);
    char *text = text_of("out/plots/one.curve.svg");
    ASSERT_LACKS(text, "nan");
    ASSERT_LACKS(text, "inf");
    for (const char *dot = text; (dot = strstr(dot, " cx=\"")) != NULL; dot++) {
        const double x = strtod(dot + 5, NULL);
        ck_assert(x > 0.0 && x < 600.0);
    }
    free(text);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(stale_files_go_and_other_peoples_stay) {
    publish_toys("out", NULL, 1, 1);
    write_text("out/witnesses/mine.json", "mine");
    write_text("out/witnesses/one.misprint.json", "edited");
    mirls_report report = toy_report("one", 1, 1);
    size_t leftovers = 0;
    char *text = printed(
        &report, (mirls_publish_options){.folder = "out", .json = true, .leftovers = &leftovers});
    ck_assert(!exists(false_witness) && !exists("out/plots/slack-2.svg"));
    ck_assert(exists("out/witnesses/mine.json"));
    ck_assert_uint_eq(leftovers, 2);
    ASSERT_HAS(text, "\"witness\": \"witnesses/one.misprint.2.json\"");
    free(text);
    text = text_of("out/witnesses/one.misprint.json");
    ck_assert_str_eq(text, "edited");
    free(text);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(kept_witnesses_stay_until_a_run_does_not_keep_them) {
    publish_toys("out", NULL, 1, 1);
    const char *const keep[] = {_i == 0 ? "./out/witnesses/" : false_witness};
    mirls_report report = toy_report("one.square", 1, 1);
    free(printed(&report, (mirls_publish_options){.folder = "out", .keep = keep, .keep_count = 1}));
    ck_assert(exists(false_witness));
    ck_assert_int_eq(exists("out/witnesses/one.misprint.json"), _i == 0);
    publish_in("out", &report);
    ck_assert(!exists(false_witness));
    mirls_report_clear(&report);
}
END_TEST

START_TEST(a_failed_write_leaves_the_earlier_report_whole) {
    publish_toys("before", "two", 1, 1);
    publish_toys("out", "two", 1, 1);
    mirls_report report = toy_report("one", 1, 1);
    struct rlimit usual;
    ck_assert(getrlimit(RLIMIT_FSIZE, &usual) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    /* The witnesses fit under this limit, and the larger files do not. */
    const int limited = setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, usual.rlim_max});
    mirls_error error;
    const mirls_status status =
        mirls_report_publish(&report, &(mirls_publish_options){.folder = "out"}, &error);
    const int restored = setrlimit(RLIMIT_FSIZE, &usual);
    ck_assert(limited == 0 && restored == 0 && status == MIRLS_ERROR_IO);
    ASSERT_HAS(error.message, "cannot write out/");
    assert_same_pages("before", "out");
    ck_assert(exists(false_witness) && !exists("out/witnesses/one.misprint.json"));
    mirls_path_list hidden = {0};
    ASSERT_OK(mirls_path_list_scan(&hidden, "out", ".mirls-*", NULL));
    ck_assert_uint_eq(hidden.count, 1);
    mirls_path_list_clear(&hidden);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(obstacles_are_named) {
    mirls_report report = toy_report("one.square", 1, 1);
    const mirls_publish_options options = {.folder = "out"};
    mirls_error error;
    ck_assert(mkdir("out", 0700) == 0 && mkdir("out/report.md", 0700) == 0);
    ck_assert_int_eq(mirls_report_publish(&report, &options, &error), MIRLS_ERROR_IO);
    ASSERT_HAS(error.message, "out/report.md");
    ck_assert(!exists("out/junit.xml"));
    report.results[0].id[3] = '/';
    ck_assert_int_eq(mirls_report_publish(&report, &options, &error), MIRLS_ERROR_ARGUMENT);
    mirls_report_clear(&report);
}
END_TEST

START_TEST(exit_status_follows_the_contract) {
    mirls_report report = {.verdict = MIRLS_PASS, .shards = 1};
    const mirls_comparison regressed = {.regressions = 1};
    ck_assert_int_eq(mirls_report_exit_status(&report, NULL), 0);
    report.verdict = MIRLS_INCONCLUSIVE;
    ck_assert_int_eq(mirls_report_exit_status(&report, NULL), 3);
    ck_assert_int_eq(mirls_report_exit_status(&report, &regressed), 1);
    report.shards = 2;
    ck_assert_int_eq(mirls_report_exit_status(&report, NULL), 0);
    report.partial = true;
    ck_assert_int_eq(mirls_report_exit_status(&report, NULL), 3);
    report.verdict = MIRLS_FAILED;
    ck_assert_int_eq(mirls_report_exit_status(&report, NULL), 1);
}
END_TEST

START_TEST(shards_merge_into_the_report_of_one_run) {
    publish_toys("whole", NULL, 1, 1);
    const char *const folders[] = {"c", "a", "b"};
    for (unsigned i = 0; i < 3; i++) {
        publish_toys(folders[i], NULL, (i + 2) % 3 + 1, 3);
    }
    mirls_report report;
    ASSERT_OK(mirls_report_merge(&report, folders, 3, NULL));
    publish_in("merged", &report);
    assert_same_pages("whole", "merged");
    mirls_report_clear(&report);
    ck_assert_int_eq(mirls_report_merge(&report, folders, 0, NULL), MIRLS_ERROR_ARGUMENT);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, a_report_reads_back_whole);
    tcase_add_test(tests, the_table_folds_steps_and_explains_the_rest);
    tcase_add_loop_test(tests, a_step_that_does_not_pass_is_never_folded, 0, 2);
    tcase_add_test(tests, a_wide_witness_is_rounded_and_a_large_one_named);
    tcase_add_test(tests, figures_become_plots_tables_and_data);
    tcase_add_loop_test(tests, any_range_of_values_is_plotted_within_the_frame, 0, 18);
    tcase_add_test(tests, stale_files_go_and_other_peoples_stay);
    tcase_add_loop_test(tests, kept_witnesses_stay_until_a_run_does_not_keep_them, 0, 2);
    tcase_add_test(tests, a_failed_write_leaves_the_earlier_report_whole);
    tcase_add_test(tests, obstacles_are_named);
    tcase_add_test(tests, exit_status_follows_the_contract);
    tcase_add_test(tests, shards_merge_into_the_report_of_one_run);
}
