#include "tests/reports/toy.h"

/* Runs a command line, and checks its status and that it prints `part`. */
static void run(const mirls_verify_options *options, const char *line, int status,
                const char *part) {
    char *words = strdup(line);
    char *argv[4];
    int argc = 0;
    for (char *word = strtok(words, " "); word != NULL; word = strtok(NULL, " ")) {
        argv[argc++] = word;
    }
    FILE *out = fopen("out.txt", "w");
    FILE *errors = fopen("errors.txt", "w");
    ck_assert_int_eq(mirls_main(toy_registry(), options, argc, argv, out, errors), status);
    ck_assert(fclose(out) == 0 && fclose(errors) == 0);
    char *text = text_of(status == 2 ? "errors.txt" : "out.txt");
    ASSERT_HAS(text, part);
    free(text);
    free(words);
}

START_TEST(the_printed_command_replays_with_the_programs_own_core) {
    const mirls_weights own = mirls_weights_custom(fmin);
    mirls_verify_options options = mirls_verify_defaults();
    options.weights = &own;
    options.threads = 1;
    run(&options, "./toy", 1, "replay: ./toy replay mirls-report/witnesses/two.false.json");
    run(&options, "./toy replay mirls-report/witnesses/two.false.json", 1, "q = custom");
    options.claims = "one";
    run(&options, "./toy elsewhere", 0, "elsewhere/report.html");
    options.claims = "three";
    run(&options, "./toy", 2, "three");
}
END_TEST

START_TEST(replay_tells_its_outcomes_apart) {
    write_text("holds", "{\"schema\": 1, \"claim\": \"two.false\", \"inputs\": {\"x\": 0.5}}");
    write_text("idle", "{\"schema\": 1, \"claim\": \"two.vacuous\", \"inputs\": {\"x\": 0.5}}");
    write_text("bare", "{\"schema\": 1, \"claim\": \"two.false\", \"inputs\": {}}");
    run(NULL, "toy replay holds", 0, "the claim holds on these inputs\n  x = 0.5\n  lhs = 0.5");
    run(NULL, "toy replay idle", 0, "do not meet the claim's hypotheses");
    run(NULL, "toy replay bare", 2, "toy: error: bare: ");
    run(NULL, "toy replay absent", 2, "cannot read absent");
}
END_TEST

START_TEST(anything_else_gets_the_usage) {
    run(NULL, "toy replay", 2, "Usage: toy");
    run(NULL, "toy --help", 2, "Usage: toy");
    run(NULL, "toy a b", 2, "Usage: toy");
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
    tcase_add_test(tests, the_printed_command_replays_with_the_programs_own_core);
    tcase_add_test(tests, replay_tells_its_outcomes_apart);
    tcase_add_test(tests, anything_else_gets_the_usage);
}
