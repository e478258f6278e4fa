#include "mirls/output.h"
#include "tests/io/scratch.h"

static void draw(mirls_problem *problem, mirls_operator_kind kind, size_t cols) {
    const bool kernel = kind == MIRLS_OPERATOR_KERNEL;
    const mirls_problem_recipe recipe = {kernel ? MIRLS_OPERATOR_DENSE : kind, 5, cols, 1, 0.5, 7};
    mirls_problem drawn;
    ASSERT_OK(mirls_problem_init_random(kernel ? &drawn : problem, &recipe, &error));
    if (kernel) {
        mirls_operator *op = NULL;
        ASSERT_OK(
            mirls_operator_kernel(&op, 5, cols, mirls_operator_data_of(drawn.op).sensing, &error));
        ASSERT_OK(mirls_problem_init_measured(problem, op, &drawn.truth, &error));
        mirls_problem_clear(&drawn);
    }
}

/* A*(y), which does not depend on the order of the measurements. */
static mirls_matrix back_projection(const mirls_problem *problem, const mirls_matrix *y) {
    mirls_matrix x;
    ASSERT_OK(mirls_matrix_init_copy(&x, &problem->truth));
    ASSERT_OK(mirls_operator_adjoint(&x, problem->op, y));
    return x;
}

static const char *const places[] = {"deep/folder", "p.npz", "p.mat"};

/* One place takes each kind in turn, so a stale array would show. */
START_TEST(every_kind_of_problem_reads_back) {
    const char *path = places[_i / 2];
    for (mirls_operator_kind kind = 0; kind < MIRLS_OPERATOR_CALLBACKS; kind++) {
        mirls_problem written;
        mirls_problem back;
        draw(&written, kind, _i % 2 ? 3 : 2);
        ASSERT_OK(mirls_write_problem(path, &written, &error));
        ck_assert_msg(mirls_read_problem(&back, NULL, path, NULL, &error) == MIRLS_OK, "%s",
                      error.message);
        ck_assert_int_eq(mirls_operator_kind_of(back.op), kind);
        ck_assert_double_eq(relative_distance(&back.truth, &written.truth), 0.0);
        mirls_matrix expected = back_projection(&written, &written.y);
        mirls_matrix found = back_projection(&back, &back.y);
        ck_assert_double_le(relative_distance(&found, &expected), 1e-14);
        mirls_matrix_clear(&expected);
        mirls_matrix_clear(&found);
        mirls_problem_clear(&written);
        mirls_problem_clear(&back);
    }
}
END_TEST

START_TEST(never_removes_a_file_it_did_not_write) {
    mirls_problem problem;
    draw(&problem, MIRLS_OPERATOR_RANK_ONE, 3);
    save("notes.csv", "1\n");
    ASSERT_OK(mirls_write_problem(".", &problem, &error));
    save("sensing.csv", "1\n");
    ck_assert_int_eq(mirls_write_problem(".", &problem, &error), MIRLS_ERROR_IO);
    ASSERT_MENTIONS(error.message, "sensing.csv would be mixed");
    ck_assert_int_eq(count_files("."), 6);
    mirls_problem_clear(&problem);
}
END_TEST

/* Pairs of a file's name and its text. */
static void save_folder(const char *const *files) {
    ASSERT_OK(mirls_make_folder("p", &error));
    for (; *files != NULL; files += 2) {
        mirls_error path;
        mirls_error_set(&path, "p/%s", files[0]);
        save(path.message, files[1]);
    }
}

#define LEFT "left.csv", "1,2\n4,3\n9,5\n"
#define RIGHT "right.tsv", "1\n7\n2\n"

static const struct {
    const char *files[12];
    const char *cause;
} refused[] = {
    {{NULL}, "p: found no arrays"},
    {{LEFT, "y.csv", "1\n"}, "'right' is missing"},
    {{LEFT, RIGHT, "y.csv", "1\n", "kernel.csv", "1\n"}, "different problems are mixed"},
    {{LEFT, RIGHT, "y.csv", "1\n", "y.txt", "1\n"}, "'y' is there twice"},
    {{LEFT, "right.csv", "1\n2\n", "y.csv", "1,5,2\n"},
     "p/left.csv is 3 x 2 and p/right.csv is 2 x 1"},
    {{LEFT, RIGHT, "y.csv", "1,5\n"}, "p/y.csv is 1 x 2"},
    {{LEFT, RIGHT, "y.csv", "1,5\n2,2\n"}, "one row or one column"},
    {{LEFT, RIGHT, "y.csv", "1,,2\n"}, "p/y.csv: the entry in row 1, column 2 is missing"},
    {{LEFT, RIGHT, "y.csv", "1,5,2\n", "truth.csv", "1,2\n"},
     "p/truth.csv is 1 x 2, but the unknown matrix is 2 x 1"},
    {{"sensing.csv", "1,2\n", "y.csv", "1,5\n"}, "m x d1 x d2 and m"},
    {{"kernel.csv", "1,2\n", "feasible.csv", "1,5,2\n"}, "k x d1 x d2 and d1 x d2"},
    {{"observed.csv", "NA,NA\n"}, "every entry is missing"},
    {{"a.csv", "1\n", "b.csv", "1\n"}, "found a, b"},
};

START_TEST(refuses_arrays_that_make_no_problem) {
    save_folder(refused[_i].files);
    mirls_problem problem;
    ck_assert_int_eq(mirls_read_problem(&problem, NULL, "p", NULL, &error), MIRLS_ERROR_FORMAT);
    ck_assert_ptr_null(problem.op);
    ASSERT_MENTIONS(error.message, refused[_i].cause);
}
END_TEST

START_TEST(mixes_formats_and_takes_unlisted_entries_for_zeros) {
    save_folder((const char *[]){"left.mtx",
                                 "%%MatrixMarket matrix coordinate real general\n3 2 1\n2 1 4\n",
                                 RIGHT, "README.md", "", NULL});
    ASSERT_OK(
        mirls_write_matrix("p/y.mat", &(mirls_matrix){1, 3, (double[]){0, 5, 0}}, NULL, &error));
    mirls_problem problem;
    ASSERT_OK(mirls_read_problem(&problem, NULL, "p/", NULL, &error));
    const mirls_error left = shown(mirls_operator_data_of(problem.op).left);
    const mirls_error y = shown(&problem.y);
    ck_assert_str_eq(left.message, "0 0; 4 0; 0 0");
    ck_assert_str_eq(y.message, "0; 5; 0");
    mirls_problem_clear(&problem);
}
END_TEST

static const example unobserved[] = {
    CASE("who,a,b\nx,1,\ny,,\n", "row 2 ('y') has no observation",
         .warning = "column 2 ('b') has no"),
    CASE("1,,\n,,\n3,,\n", "row 2 has no observation", .warning = "--trim"),
    CASE("1,,,,,,,,,,,,\n", "column 11 has no observation", .warning = "12 columns in all"),
};

START_TEST(names_what_has_no_observation) {
    save("t.csv", unobserved[_i].text);
    mirls_problem problem;
    ASSERT_OK(mirls_read_problem(&problem, NULL, "t.csv", &watchful, &error));
    ASSERT_MENTIONS(warnings.message, unobserved[_i].expected);
    ASSERT_MENTIONS(warnings.message, unobserved[_i].warning);
    mirls_problem_clear(&problem);
}
END_TEST

void add_tests(TCase *tests) {
    use_scratch(tests);
    tcase_add_loop_test(tests, every_kind_of_problem_reads_back, 0, 2 * COUNT_OF(places));
    tcase_add_test(tests, never_removes_a_file_it_did_not_write);
    tcase_add_loop_test(tests, refuses_arrays_that_make_no_problem, 0, COUNT_OF(refused));
    tcase_add_test(tests, mixes_formats_and_takes_unlisted_entries_for_zeros);
    tcase_add_loop_test(tests, names_what_has_no_observation, 0, COUNT_OF(unobserved));
}
