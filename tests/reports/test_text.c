#include <stdlib.h>

#include "reports/text.h"
#include "tests/support/suite.h"

static const struct {
    void (*print)(FILE *stream, mirls_markup markup, const char *text);
    mirls_markup markup;
    const char *text;
    const char *expected;
} cases[] = {
    {mirls_print_text, MIRLS_AS_XML, "<a href=\"x\">&]]>",
     "&lt;a href=&quot;x&quot;&gt;&amp;]]&gt;"},
    {mirls_print_text, MIRLS_AS_XML, "ε\x01\xEF\xBF\xBF😀", "ε\uFFFD\uFFFD😀"},
    {mirls_print_text, MIRLS_AS_XML, "\xC0\x80|\xED\xA0\x80|\xE2\x82",
     "\uFFFD\uFFFD|\uFFFD\uFFFD\uFFFD|\uFFFD\uFFFD"},
    {mirls_print_text, MIRLS_AS_TERMINAL, "a\033[2J\nb\xC2\x9B", "a\uFFFD[2J b\uFFFD"},
    {mirls_print_text, MIRLS_AS_MARKDOWN, "*a*|[b](c://d)\n<i>",
     "\\*a\\*\\|\\[b\\](c\\://d) &lt;i&gt;"},
    {mirls_print_text, MIRLS_AS_JSON, "\"\\\n\xFF", "\"\\\"\\\\\\u000a\uFFFD\""},
    {mirls_print_text, MIRLS_AS_CSV, "a,\"b\"", "\"a,\"\"b\"\"\""},
    {mirls_print_text, MIRLS_AS_CSV, " =1+1", "\"' =1+1\""},
    {mirls_print_formula, MIRLS_AS_XML, "J_ε(X^{(k_1)}) < 1",
     "J<sub>ε</sub>(X<sup>(k<sub>1</sub>)</sup>) &lt; 1"},
    {mirls_print_formula, MIRLS_AS_XML, "a_< b_{c ^", "a<sub>&lt;</sub> b_{c ^"},
    {mirls_print_formula, MIRLS_AS_MARKDOWN, "‖X‖_*", "‖X‖<sub>\\*</sub>"},
    {mirls_print_prose, MIRLS_AS_XML, "η_2, step_ratio, a_name and L_U",
     "η<sub>2</sub>, step_ratio, a_name and L<sub>U</sub>"},
};

START_TEST(text_stays_text) {
    char *printed = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&printed, &size);
    cases[_i].print(stream, cases[_i].markup, cases[_i].text);
    ck_assert_int_eq(fclose(stream), 0);
    ck_assert_str_eq(printed, cases[_i].expected);
    free(printed);
}
END_TEST

START_TEST(numbers_are_short_and_exact) {
    const double values[] = {-1.001, 0.1 + 0.2, 5e-324, 1.7976931348623157e308, 1.0 / 3.0};
    for (int i = 0; i < COUNT_OF(values); i++) {
        const mirls_phrase number = mirls_exact_number(values[i]);
        ck_assert(strtod(number.text, NULL) == values[i]);
    }
    const mirls_phrase number = mirls_exact_number(values[0]);
    ck_assert_str_eq(number.text, "-1.001");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, text_stays_text, 0, COUNT_OF(cases));
    tcase_add_test(tests, numbers_are_short_and_exact);
}
