#include "reports/json/schema.h"
#include "reports/text.h"
#include "reports/witness.h"
#include "tests/reports/toy.h"

#define WITNESS(inputs) "{'schema': 1, 'claim': 'a.b', 'inputs': {" inputs "}}"
#define REPORT(rest) "{'schema': 1, 'seed': 1, 'profile': 'quick', 'verdict': 'pass', " rest "}"
#define CLAIM(rest)                                                                                \
    "{'id': 'a.b', 'kind': 'step', 'expect': 'holds', 'verdict': 'pass', 'evidence': "             \
    "'sampled'" rest "}"

/* The cases are written with single quotes. */
static char *as_json(const char *text) {
    char *json = strdup(text);
    for (char *quote = json; (quote = strchr(quote, '\'')) != NULL;) {
        *quote = '"';
    }
    return json;
}

static const char *const bad_witnesses[][2] = {
    {"", "not JSON"},
    {"[1]", "no \"schema\""},
    {"{'schema': 2}", "schema 2, but this version reads schema 1"},
    {"{'schema': 1, 'inputs': {}}", "\"claim\" must be an id"},
    {"{'schema': 1, 'claim': '../a', 'inputs': {}}", "\"claim\" must be an id"},
    {"{'schema': 1, 'claim': 'a'}", "\"inputs\" must be an object"},
    {"{'schema': 1, 'claim': 'a', 'lhs': 'x'}", "\"lhs\" must be a number"},
    {"{'schema': 1, 'claim': 'a', 'certified': 1}", "must be true or false"},
    {REPORT("'claims': []"), "a report, not a witness"},
    {WITNESS("'X': [[1, 2], [3]]"), "input \"X\": row 2 is not a list of 2"},
    {WITNESS("'X': [[1, null]]"), "row 1, column 2 is not a number"},
    {WITNESS("'X': [1, [2]]"), "row 2, column 1 is not a number"},
    {WITNESS("'X': 1, 'X': 2"), "duplicate"},
    {WITNESS("'X': 1e999"), "overflow"},
    {WITNESS("'q': 'sideways'"), "unknown weights"},
    {WITNESS("'q': true"), "must be a number, a list of rows or weights"},
    {WITNESS("'abcdefghijklmnopqrstuvwxyz': 1"), "names of 1 to 23 bytes"},
    {WITNESS("'X': [[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]"), "limit of 16 levels"},
};

START_TEST(a_bad_witness_is_refused_with_its_cause) {
    char *text = as_json(bad_witnesses[_i][0]);
    mirls_witness *witness = NULL;
    mirls_error error;
    ck_assert_int_ne(mirls_witness_parse(&witness, text, strlen(text), &error), MIRLS_OK);
    ck_assert_ptr_null(witness);
    ASSERT_HAS(error.message, bad_witnesses[_i][1]);
    free(text);
}
END_TEST

static const char *const bad_reports[][2] = {
    {WITNESS(""), "not a report"},
    {"{'schema': 1, 'seed': 18446744073709551616, 'claims': []}", "\"seed\" must be"},
    {"{'schema': 1, 'seed': -1, 'claims': []}", "\"seed\" must be"},
    {"{'schema': 1, 'seed': 1.5, 'claims': []}", "\"seed\" must be"},
    {"{'schema': 1, 'x': {'seed': 1}, 'y': 'seed', 'claims': []}", "\"seed\" must be"},
    {"{'schema': 1, 'seed': 1, 'profile': 'x', 'claims': []}", "\"quick\" or \"standard\""},
    {REPORT("'claims': 3"), "\"claims\" must be a list"},
    {REPORT("'claims': [3]"), "claims[0]: must be an object"},
    {REPORT("'claims': [" CLAIM("") "," CLAIM("") "]"), "a.b is listed twice"},
    {REPORT("'claims': [" CLAIM(", 'trials': -1") "]"), "\"trials\" must be a whole number"},
    {REPORT("'claims': [" CLAIM(", 'title': 1") "]"), "\"title\" must be a string"},
    {REPORT("'claims': [" CLAIM(", 'slack': [1]") "]"), "list of 13 counts"},
    {REPORT("'claims': [" CLAIM(", 'worst': {'claim': 'c', 'inputs': {}}") "]"),
     "worst: not a witness of a.b"},
    {REPORT("'claims': [], 'shard': 3, 'shards': 2"), "no shard 3 of 2"},
    {REPORT("'claims': [], 'shard': 0"), "positive whole number"},
    {REPORT("'claims': [], 'figures': [{'id': 'f', 'style': 'lines', 'samples': [{'x': []}]}]"),
     "figures[0]: samples[0]: \"x\" must be"},
};

START_TEST(a_bad_report_is_refused_with_its_cause) {
    char *text = as_json(bad_reports[_i][0]);
    mirls_report report;
    mirls_error error;
    ck_assert_int_eq(mirls_report_parse(&report, text, strlen(text), &error), MIRLS_ERROR_FORMAT);
    ck_assert_uint_eq(report.count, 0);
    ASSERT_HAS(error.message, bad_reports[_i][1]);
    free(text);
}
END_TEST

static void check_inputs(const mirls_inputs *inputs) {
    ck_assert_uint_eq(inputs->count, 7);
    const mirls_input *items = inputs->items;
    ck_assert(items[0].value.rows == 2 && MIRLS_AT(items[0].value, 0, 1) == 2.0);
    ck_assert(signbit(MIRLS_AT(items[0].value, 1, 0)) && isnan(MIRLS_AT(items[0].value, 1, 1)));
    ck_assert(items[1].value.cols == 1 && items[1].value.data[1] == 1e20);
    ck_assert(items[2].type == MIRLS_INPUT_SCALAR && items[2].value.data[0] == -INFINITY);
    ck_assert_int_eq(items[3].weights.kind, MIRLS_WEIGHTS_RIGHT);
    ck_assert_int_eq(items[4].weights.kind, MIRLS_WEIGHTS_CUSTOM);
    ck_assert(items[5].type == MIRLS_INPUT_SCALAR ? items[5].value.data[0] == -1.0
                                                  : items[5].weights.q == -1.0);
    ck_assert_uint_eq(mirls_matrix_size(&items[6].value), 0);
}

START_TEST(a_hand_written_witness_survives_saving) {
    char *text = as_json("\xEF\xBB\xBF" WITNESS(
        "'X': [[1, 2], [-0, 'nan']], 'v': [1, 100000000000000000000], 'q': '-inf', 'a': 'right', "
        "'b': 'custom', 'c': 'harmonic', 'empty': []"));
    write_text("w.json", text);
    free(text);
    for (int round = 0; round < 2; round++) {
        mirls_witness *witness = NULL;
        ASSERT_OK(mirls_witness_load(&witness, "w.json", NULL));
        ck_assert(isnan(witness->lhs) && !witness->certified);
        check_inputs(&witness->inputs);
        ASSERT_OK(mirls_witness_save("w.json", witness, NULL));
        ck_assert_int_eq(mirls_witness_save("w.json/below", witness, NULL), MIRLS_ERROR_IO);
        mirls_witness_free(witness);
    }
}
END_TEST

START_TEST(witnesses_load_from_a_file_or_either_folder) {
    publish_toys("out", "two.false", 1, 1);
    const char *const paths[] = {"out/witnesses/two.false.json", "out/witnesses", "out"};
    mirls_witness_set set;
    for (int i = 0; i < COUNT_OF(paths); i++) {
        ASSERT_OK(mirls_witness_set_init(&set, paths[i], NULL));
        ck_assert_uint_eq(set.count, i == 0 ? 1 : 2);
        ck_assert_str_eq(set.witnesses[0]->claim, "two.false");
        mirls_witness_set_clear(&set);
    }
    write_text("out/witnesses/zzz.json", "{");
    mirls_error error;
    ck_assert_int_eq(mirls_witness_set_init(&set, "out", &error), MIRLS_ERROR_FORMAT);
    ASSERT_HAS(error.message, "zzz.json");
}
END_TEST

static void write_list(const char *key, long count) {
    FILE *stream = fopen("big.json", "w");
    mirls_print(stream,
                "{\"schema\": 1, \"seed\": 1, \"profile\": \"deep\", \"verdict\": \"pass\", "
                "\"%s\": [0",
                key);
    for (long i = 1; i < count; i++) {
        (void)fputs(",0", stream);
    }
    mirls_print(stream, "]}");
    ck_assert_int_eq(fclose(stream), 0);
}

START_TEST(sizes_past_the_limits_are_refused) {
    const char *const causes[] = {"limit of 10000 claims", "limit of 2000000 values", "64 MiB"};
    write_list("claims", _i == 1 ? MIRLS_JSON_MAX_VALUES : 10001);
    ck_assert(_i < 2 || truncate("big.json", MIRLS_JSON_MAX_BYTES + 1) == 0);
    mirls_report report;
    mirls_error error;
    ck_assert_int_eq(mirls_report_load(&report, "big.json", &error), MIRLS_ERROR_LIMIT);
    ASSERT_HAS(error.message, causes[_i]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_loop_test(tests, a_bad_witness_is_refused_with_its_cause, 0, COUNT_OF(bad_witnesses));
    tcase_add_loop_test(tests, a_bad_report_is_refused_with_its_cause, 0, COUNT_OF(bad_reports));
    tcase_add_test(tests, a_hand_written_witness_survives_saving);
    tcase_add_test(tests, witnesses_load_from_a_file_or_either_folder);
    tcase_add_loop_test(tests, sizes_past_the_limits_are_refused, 0, 3);
}
