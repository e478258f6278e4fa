#include "tests/support/suite.h"

#include <math.h>
#include <stdlib.h>

#include "mirls/system.h"

double relative_distance(const mirls_matrix *a, const mirls_matrix *b) {
    if (!mirls_matrix_same_shape(a, b)) {
        return INFINITY;
    }
    mirls_matrix difference;
    ASSERT_OK(mirls_matrix_init_copy(&difference, a));
    mirls_matrix_add(&difference, -1.0, b);
    const double distance = mirls_matrix_norm(&difference);
    mirls_matrix_clear(&difference);
    return distance == 0.0 ? 0.0 : distance / fmax(mirls_matrix_norm(a), mirls_matrix_norm(b));
}

int main(int argc, char **argv) {
    (void)argc;
    /* CTest runs suites side by side. */
    mirls_blas_threads(1);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, 600);
    add_tests(tests);
    Suite *suite = suite_create(argv[0]);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
