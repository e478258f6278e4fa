#include "tests/io/scratch.h"

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"

static const example readable[] = {
    CASE(GENERAL "2 3 3\n1 1 0\n2 3 -1.5e3\n1 2 7.\n", "0 7 _; _ _ -1500"),
    CASE(" %MatrixMarket MATRIX  Coordinate Integer General\r\n% note\r\n\r\n 1 2 1\r\n\t1 2  5",
         "_ 5"),
    CASE(GENERAL "1 2 3\n1 1 4\n1 1 4.0\n1 2 nan\n", "4 _"),
    CASE(BANNER "array real general\n2 3\n1\n2\n3\n4\nNaN\n6\n", "1 3 _; 2 4 6"),
    CASE(BANNER "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", "1 2 3; 2 4 5; 3 5 6"),
    CASE(BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", "0 -1 -2; 1 0 -3; 2 3 0"),
    CASE(BANNER "coordinate real symmetric\n2 2 2\n2 1 5\n2 2 1\n", "_ 5; 5 1"),
    CASE(BANNER "coordinate real skew-symmetric\n2 2 2\n2 1 5\n1 2 -5\n", "_ -5; 5 _"),
};

static const example refused[] = {
    CASE("1 1 1\n1 1 1\n", "line 1: expected a Matrix Market banner"),
    CASE("%%MatrixMarket vector array real general\n", "'vector'"),
    CASE(BANNER "dense real general\n", "'dense'"),
    CASE(BANNER "coordinate complex general\n1 1 1\n1 1 1 0\n", "line 1: 'complex'"),
    CASE(BANNER "coordinate pattern general\n1 1 1\n1 1\n",
         "'pattern' files list positions without values"),
    CASE(BANNER "array real upper\n", "'upper'"),
    CASE(GENERAL "2 2\n", "line 2: expected the numbers of rows, columns and entries"),
    CASE(GENERAL "2 -2 1\n", "line 2: '-2' is not a size"),
    CASE(GENERAL "0 0 0\n", "at least one entry"),
    CASE(GENERAL "100000 100000 1\n1 1 1\n", "past the limit"),
    CASE(GENERAL "4294967296 4294967296 1\n1 1 1\n", "past the limit"),
    CASE(GENERAL "18446744073709551617 1 1\n1 1 1\n", "past the limit"),
    CASE(GENERAL "2 2 3\n1 1 1\n2 2 1\n",
         "line 2 declares 3 entries, but the file ends at line 4 after only 2"),
    CASE(GENERAL "2 2 1\n1 1 1\n2 2 1\n", "line 4: more entries"),
    CASE(GENERAL "2 2 1\n1 1\n", "line 3 has 2 fields"),
    CASE(GENERAL "2 2 1\n0 1 1\n", "line 3: '0' is out of range: a row index"),
    CASE(GENERAL "2 2 1\n1 3 1\n", "a column index runs from 1 to 2"),
    CASE(GENERAL "2 2 2\n1 2 1\n1 2 3\n",
         "line 4: conflicting duplicate: entry (1, 2) is 3 here and 1 earlier"),
    CASE(GENERAL "1 1 1\n1 1 -inf\n", "line 3: '-inf' is infinite"),
    CASE(GENERAL "1 1 1\n1 1 1,234\n", "not a number"),
    CASE(BANNER "array real general\n2 1\n1\n", "declares 2 entries"),
    CASE(BANNER "array real symmetric\n2 3\n", "must be square"),
    CASE(BANNER "coordinate real symmetric\n2 2 2\n2 1 5\n1 2 6\n", "conflicting"),
    CASE(BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 5\n", "diagonal"),
};

START_TEST(reads_each_form) {
    save("m.mtx", readable[_i].text);
    expect_matrix("m.mtx", &readable[_i]);
    save("m.txt", readable[_i].text);
    expect_matrix("m.txt", &readable[_i]);
}
END_TEST

START_TEST(refuses_and_names_the_place) {
    save("m.mtx", refused[_i].text);
    expect_refusal("m.mtx", &refused[_i]);
}
END_TEST

void add_tests(TCase *tests) {
    use_scratch(tests);
    tcase_add_loop_test(tests, reads_each_form, 0, COUNT_OF(readable));
    tcase_add_loop_test(tests, refuses_and_names_the_place, 0, COUNT_OF(refused));
}
