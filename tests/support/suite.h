/* Each test program defines add_tests; main is shared. */
#ifndef MIRLS_TESTS_SUITE_H
#define MIRLS_TESTS_SUITE_H

#include <check.h>

#include "mirls/matrix.h"

void add_tests(TCase *tests);

#define ASSERT_OK(call) ck_assert_int_eq(call, MIRLS_OK)
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof *(array)))

/* |a - b|_F / max(|a|_F, |b|_F); 0 when both are zero, and infinite when the shapes differ. */
double relative_distance(const mirls_matrix *a, const mirls_matrix *b);

#endif
