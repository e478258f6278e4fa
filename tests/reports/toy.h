/* A small registry with a claim of every sort and a figure of every style, and a scratch folder. */
#ifndef MIRLS_TESTS_REPORTS_TOY_H
#define MIRLS_TESTS_REPORTS_TOY_H

#include <ftw.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mirls/report.h"
#include "mirls/verify.h"
#include "reports/files.h"
#include "tests/support/suite.h"

#define ASSERT_HAS(text, part) ck_assert_msg(strstr(text, part) != NULL, "no '%s'", part)
#define ASSERT_LACKS(text, part) ck_assert_msg(strstr(text, part) == NULL, "found '%s'", part)

static inline void toy_draw(mirls_trial *t) {
    mirls_put_matrix(t, "A", mirls_draw_gaussian(t, 2, mirls_draw_count(t, 1, 3)), MIRLS_FREE);
    mirls_put_scalar(t, "x", mirls_draw_uniform(t, 0.1, 2.0), MIRLS_FIXED);
    mirls_put_weights(t, "q", mirls_weights_power(-1.001));
    mirls_put_weights(t, "side", mirls_weights_left());
}

static inline void toy_state(mirls_trial *t) {
    const double x = mirls_get_scalar(t, "x");
    mirls_at_most(t, "one.square", 2.0 * x, 1.0 + x * x, 5.0);
    mirls_at_most(t, "one.step", x, 3.0, 5.0);
    mirls_at_most(t, "one.misprint", x * x, x, 5.0);
    mirls_at_most(t, "two.loose", x, 100.0, 100.0);
    mirls_at_most(t, "two.false", x, 1.0, 5.0);
    mirls_at_most(t, "two.guess", x, 2.0, 5.0);
    if (x > 5.0) {
        mirls_true(t, "two.vacuous", true);
    }
    mirls_record(t, "one.curve", "x^2", (mirls_point){x, x * x, 0.5 * x * x, 2.0 * x * x, NAN});
    mirls_plot(t, "one.curve", "cloud", round(x), x - 0.5);
    if (x > 1.8) {
        mirls_record(t, "two.bars", "open", (mirls_point){x, x, 1.0, NAN, NAN});
        mirls_record(t, "two.bars", "closed", (mirls_point){x, x, 1.0, 2.0, 1.5});
        mirls_record(t, "two.table", "row", (mirls_point){x, 16.0, 15.0, 17.5, 16.25});
    }
}

static const mirls_chain toy_chain = {
    .name = "toy",
    .draw = toy_draw,
    .state = toy_state,
    .trials = {0, 48, 0},
    .claims =
        (const mirls_claim[]){
            {"one.square", MIRLS_STATEMENT, "A square", "2x ≤ 1 + x^2", .sharp = true},
            {"one.step", MIRLS_STEP, "A step", .formula = "x ≤ 3"},
            {"one.misprint", MIRLS_ERRATUM, "A misprint", "x^2 ≤ x", .expect = MIRLS_VIOLATED},
            {"two.loose", MIRLS_STATEMENT, "A loose bound", "x ≤ 100",
             .finding = "Far from tight."},
            {"two.false", MIRLS_STATEMENT, "A false bound", .formula = "x ≤ 1"},
            {"two.vacuous", MIRLS_STATEMENT, "Never tried", .formula = "x > 5"},
            {"two.guess", MIRLS_CONJECTURE, "A guess", .formula = "x ≤ 2"},
            {0}},
    .figures =
        (const mirls_figure[]){{"one.curve", "Curves", .style = MIRLS_LINES, .x_label = "x",
                                .y_label = "y", .log_y = true},
                               {"two.bars", "Bars", .style = MIRLS_INTERVALS, .y_label = "η_r"},
                               {"two.table", "An experiment", .style = MIRLS_TABLE, .x_label = "x",
                                .y_label = "iterations"},
                               {"two.unused", "No samples", .style = MIRLS_LINES},
                               {0}},
};

static inline const mirls_registry *toy_registry(void) {
    static const mirls_chain *const chains[] = {&toy_chain, NULL};
    static const mirls_statement statements[] = {
        {"one", "Lemma 1", "1 First"}, {"two", "Lemma 2", "2 Second"}, {0}};
    static const mirls_registry registry = {"Toys", chains, statements, NULL};
    return &registry;
}

static inline mirls_report toy_report(const char *claims, unsigned shard, unsigned shards) {
    mirls_verify_options options = mirls_verify_defaults();
    options.claims = claims;
    options.seed = UINT64_MAX;
    options.threads = 1;
    options.shard = shard;
    options.shards = shards;
    mirls_report report;
    mirls_error error;
    ck_assert_msg(mirls_verify(&report, toy_registry(), &options, &error) == MIRLS_OK, "%s",
                  error.message);
    for (size_t i = 0; i < report.count; i++) {
        report.results[i].seconds = 0.0;
    }
    return report;
}

static inline void publish_in(const char *folder, const mirls_report *report) {
    const mirls_publish_options options = {.folder = folder, .program = "bin/toy"};
    mirls_error error;
    ck_assert_msg(mirls_report_publish(report, &options, &error) == MIRLS_OK, "%s", error.message);
}

static inline void publish_toys(const char *folder, const char *claims, unsigned shard,
                                unsigned shards) {
    mirls_report report = toy_report(claims, shard, shards);
    publish_in(folder, &report);
    mirls_report_clear(&report);
}

/* From malloc. */
static inline char *text_of(const char *path) {
    char *text = NULL;
    size_t size = 0;
    mirls_error error;
    ck_assert_msg(mirls_file_slurp(&text, &size, path, &error) == MIRLS_OK, "%s", error.message);
    return text;
}

static inline void write_text(const char *path, const char *text) {
    FILE *stream = fopen(path, "w");
    ck_assert(stream != NULL && fputs(text, stream) >= 0 && fclose(stream) == 0);
}

static inline void assert_same_pages(const char *first, const char *second) {
    const char *const names[] = {"report.json", "junit.xml", "report.md", "report.html",
                                 ".mirls-files"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        char *a = text_of(mirls_path_in(first, names[i]).text);
        char *b = text_of(mirls_path_in(second, names[i]).text);
        ck_assert_msg(strcmp(a, b) == 0, "%s differs", names[i]);
        free(a);
        free(b);
    }
}

static inline void enter_scratch(void) {
    mirls_path path =
        mirls_path_in(getenv("TMPDIR") != NULL ? getenv("TMPDIR") : "/tmp", "mirls-reports-XXXXXX");
    ck_assert(mkdtemp(path.text) != NULL && chdir(path.text) == 0);
}

static inline int remove_entry(const char *path, const struct stat *info, int type,
                               struct FTW *place) {
    (void)info, (void)type, (void)place;
    return remove(path);
}

static inline void leave_scratch(void) {
    mirls_path path;
    ck_assert(getcwd(path.text, sizeof path.text) != NULL && strstr(path.text, "mirls-reports-"));
    ck_assert(chdir("..") == 0 && nftw(path.text, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
}

#endif
