/* The files in tests/fixtures/schema1 were written by release 1.0.0, and are never edited. */
#include "reports/json/document.h"
#include "tests/reports/toy.h"

#define FIXTURES MIRLS_SOURCE_DIR "/tests/fixtures/schema1/"

/* Later releases may add fields, and lose none. */
static void assert_contains(json_t *now, json_t *then, const char *key) {
    if (json_is_object(then)) {
        for (void *at = json_object_iter(then); at != NULL; at = json_object_iter_next(then, at)) {
            const char *inner = json_object_iter_key(at);
            assert_contains(json_object_get(now, inner), json_object_iter_value(at), inner);
        }
    } else if (json_is_array(then)) {
        ck_assert_uint_eq(json_array_size(now), json_array_size(then));
        for (size_t i = 0; i < json_array_size(then); i++) {
            assert_contains(json_array_get(now, i), json_array_get(then, i), key);
        }
    } else {
        ck_assert_msg(json_equal(now, then), "\"%s\" was not kept", key);
    }
}

static void assert_nothing_lost(const char *rewritten, const char *fixture) {
    const char *const paths[] = {rewritten, fixture};
    mirls_document documents[2];
    for (int i = 0; i < 2; i++) {
        char *text = text_of(paths[i]);
        ASSERT_OK(mirls_document_parse(&documents[i], text, strlen(text), NULL));
        free(text);
    }
    assert_contains(documents[0].root, documents[1].root, "");
    json_decref(documents[0].root);
    json_decref(documents[1].root);
}

START_TEST(the_report_opens_whole) {
    mirls_report report;
    ASSERT_OK(mirls_report_load(&report, FIXTURES "report.json", NULL));
    ck_assert(report.seed == 18446744073709551557U && report.verdict == MIRLS_FAILED);
    ck_assert_uint_eq(mirls_report_find(&report, "thm1.majorization")->violations, 67);
    ck_assert(report.figure_count > 0 && report.figures[0].count > 0);
    publish_in("out", &report);
    assert_nothing_lost("out/report.json", FIXTURES "report.json");
    mirls_report_clear(&report);
}
END_TEST

START_TEST(the_witness_opens_whole) {
    mirls_witness *witness = NULL;
    ASSERT_OK(mirls_witness_load(&witness, FIXTURES "witness.json", NULL));
    ck_assert_str_eq(witness->claim, "thm1.majorization");
    ck_assert(MIRLS_AT(mirls_inputs_find(&witness->inputs, "Z")->value, 1, 0) == 2.0);
    ASSERT_OK(mirls_witness_save("again.json", witness, NULL));
    assert_nothing_lost("again.json", FIXTURES "witness.json");
    mirls_witness_free(witness);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, the_report_opens_whole);
    tcase_add_test(tests, the_witness_opens_whole);
}
