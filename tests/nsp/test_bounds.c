#include <math.h>

#include "counterexamples/block_kernels.h"
#include "lib/nsp/rounding.h"
#include "mirls/nsp.h"
#include "tests/support/suite.h"

static mirls_matrix gaussian(size_t rows, size_t cols) {
    mirls_rng rng = mirls_rng_stream(1, "bounds", rows * cols);
    mirls_matrix a;
    ASSERT_OK(mirls_matrix_init(&a, rows, cols));
    mirls_rng_gaussian(&a, &rng);
    return a;
}

/* Takes over the kernel. */
static mirls_operator *with_kernel(size_t rows, size_t cols, mirls_matrix kernel) {
    mirls_operator *op = NULL;
    ASSERT_OK(mirls_operator_kernel(&op, rows, cols, &kernel, NULL));
    mirls_matrix_clear(&kernel);
    return op;
}

/* Takes over the operator, and drops the witness. */
static mirls_nsp_interval interval_of(mirls_operator *op, size_t rank) {
    mirls_nsp_interval interval;
    ASSERT_OK(mirls_nsp_interval_init(&interval, op, rank, NULL, NULL));
    mirls_nsp_interval_clear(&interval);
    mirls_operator_free(op);
    return interval;
}

START_TEST(block_kernels_are_proved_tightly) {
    const size_t dimension = (size_t)1 << _i % 4;
    const size_t rows = _i < 4 ? 16 : 19;
    const size_t cols = _i < 4 ? 21 : 16;
    mirls_rng rng = mirls_rng_stream(1, "blocks", _i);
    mirls_matrix kernel;
    ASSERT_OK(mirls_block_kernel_init(&kernel, rows, cols, dimension, _i % 3 ? &rng : NULL));
    mirls_operator *op = with_kernel(rows, cols, kernel);
    mirls_nsp_proof proof;
    ASSERT_OK(mirls_nsp_prove(&proof, op, 3, NULL));
    ck_assert(proof.eta_r > 3.0 / 13.0 && proof.eta_r < 3.0 / 13.0 + 1e-9);
    ck_assert(proof.eta_1 > 1.0 / 15.0 && proof.eta_1 < 1.0 / 15.0 + 1e-9);
    ck_assert_str_eq(proof.method, dimension == 1 ? "exact" : "block kernel");
    mirls_operator_free(op);
}
END_TEST

START_TEST(a_perturbed_block_kernel_keeps_a_true_bound) {
    mirls_matrix kernel;
    ASSERT_OK(mirls_block_kernel_init(&kernel, 8, 8, 8, NULL));
    mirls_matrix noise = gaussian(64, 8);
    mirls_matrix_add(&kernel, 1e-4, &noise);
    mirls_matrix_clear(&noise);
    const mirls_nsp_interval found = interval_of(with_kernel(8, 8, kernel), 2);
    ck_assert_str_eq(found.upper.method, "block kernel");
    ck_assert(found.lower > 1.0001 / 3.0 && found.lower <= found.upper.eta_r);
    ck_assert(found.upper.eta_r < 1.05 / 3.0);
}
END_TEST

START_TEST(branch_and_bound_reaches_its_tolerances) {
    mirls_operator *op = with_kernel(9, 11, gaussian(99, _i));
    mirls_nsp_proof coarse;
    ASSERT_OK(mirls_nsp_prove(&coarse, op, 2, NULL));
    const mirls_nsp_interval found = interval_of(op, 2);
    ck_assert_str_eq(found.upper.method, "branch and bound");
    ck_assert(found.lower <= found.upper.eta_r && found.upper.eta_r <= 1.01 * found.lower);
    ck_assert(found.lower <= coarse.eta_r && coarse.eta_r <= 1.2 * found.lower);
    ck_assert(coarse.eta_1 < coarse.eta_r);
}
END_TEST

/* For the space of skew matrices alpha = 1/2, and eta_1 = 1 is attained at rank two. */
START_TEST(the_spectral_bound_is_near_sharp_on_skew_matrices) {
    mirls_matrix kernel;
    ASSERT_OK(mirls_matrix_init(&kernel, 25, 10));
    for (size_t j = 0, column = 0; j < 5; j++) {
        for (size_t i = 0; i < j; i++, column++) {
            MIRLS_AT(kernel, i + 5 * j, column) = 1.0;
            MIRLS_AT(kernel, j + 5 * i, column) = -1.0;
        }
    }
    const mirls_nsp_interval found = interval_of(with_kernel(5, 5, kernel), 1);
    ck_assert_str_eq(found.upper.method, "spectral bound");
    ck_assert_double_eq_tol(found.lower, 1.0, 1e-3);
    ck_assert(found.upper.eta_r >= 1.0 && found.upper.eta_r < 1.01);
}
END_TEST

START_TEST(a_generic_kernel_of_dimension_16_meets_theorem_3) {
    const mirls_nsp_interval found = interval_of(with_kernel(24, 36, gaussian(864, 16)), 1);
    ck_assert_str_eq(found.upper.method, "spectral bound");
    ck_assert(found.lower < found.upper.eta_r && found.upper.eta_r < 0.6);
}
END_TEST

/* The given elements differ by 1e-13 e_1 e_1^T, so their span holds a matrix of rank one. */
START_TEST(nearly_dependent_elements_do_not_hide_a_bad_one) {
    mirls_matrix kernel = gaussian(16, 2);
    for (size_t i = 0; i < 16; i++) {
        MIRLS_AT(kernel, i, 1) = MIRLS_AT(kernel, i, 0) + (i == 0 ? 1e-13 : 0.0);
    }
    const mirls_nsp_interval found = interval_of(with_kernel(4, 4, kernel), 1);
    ck_assert(isinf(found.upper.eta_r) && found.upper.method == NULL);
    ck_assert(found.lower > 10.0);
}
END_TEST

START_TEST(a_kernel_with_a_low_rank_element_has_no_upper_bound) {
    const mirls_nsp_interval found = interval_of(with_kernel(3, 3, gaussian(9, 4)), 2);
    ck_assert(isinf(found.upper.eta_r) && found.lower > 1e3);
}
END_TEST

START_TEST(redundant_and_badly_scaled_measurements_give_the_same_interval) {
    mirls_matrix sensing = gaussian(36, 40);
    mirls_matrix plain = mirls_matrix_columns(&sensing, 0, 34);
    mirls_operator *op = NULL;
    ASSERT_OK(mirls_operator_dense(&op, 6, 6, &plain, NULL));
    const mirls_nsp_interval expected = interval_of(op, 1);
    for (size_t l = 0; l < 40; l++) {
        mirls_matrix column = mirls_matrix_columns(&sensing, l, 1);
        if (l >= 34) {
            const mirls_matrix earlier = mirls_matrix_columns(&sensing, l - 34, 1);
            mirls_matrix_set(&column, &earlier);
        } else {
            mirls_matrix_scale(&column, l % 2 ? 1e150 : 1e-150);
        }
    }
    ASSERT_OK(mirls_operator_dense(&op, 6, 6, &sensing, NULL));
    const mirls_nsp_interval found = interval_of(op, 1);
    ck_assert_double_eq_tol(found.lower, expected.lower, 1e-4);
    ck_assert(found.lower <= found.upper.eta_r && found.upper.eta_r <= 1.01 * found.lower);
    mirls_matrix_clear(&sensing);
}
END_TEST

START_TEST(a_trivial_kernel_has_the_constant_zero) {
    mirls_matrix sensing = gaussian(12, 15);
    mirls_operator *op = NULL;
    ASSERT_OK(mirls_operator_dense(&op, 3, 4, &sensing, NULL));
    const mirls_nsp_interval found = interval_of(op, 2);
    ck_assert(found.lower == 0.0 && found.upper.eta_r == 0.0);
    ck_assert_str_eq(found.upper.method, "trivial kernel");
    mirls_matrix_clear(&sensing);
}
END_TEST

static bool stop_at_once(size_t start, double lower, void *calls) {
    ck_assert(start == 0 && lower > 0.0);
    ++*(int *)calls;
    return false;
}

START_TEST(the_monitor_ends_the_ascent_and_bad_settings_are_refused) {
    mirls_operator *op = with_kernel(5, 6, gaussian(30, 12));
    int calls = 0;
    mirls_nsp_settings settings = {3, 1, stop_at_once, &calls};
    mirls_nsp_interval found;
    ASSERT_OK(mirls_nsp_interval_init(&found, op, 1, &settings, NULL));
    ck_assert_int_eq(calls, 1);
    ck_assert_double_eq_tol(mirls_matrix_norm(&found.witness), 1.0, 1e-14);
    mirls_nsp_interval_clear(&found);
    ck_assert_int_eq(mirls_nsp_interval_init(&found, op, 0, NULL, NULL), MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(mirls_nsp_interval_init(&found, op, 5, NULL, NULL), MIRLS_ERROR_ARGUMENT);
    settings.starts = 0;
    ck_assert_int_eq(mirls_nsp_interval_init(&found, op, 1, &settings, NULL), MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(mirls_block_kernel_init(&found.witness, 6, 6, 4, NULL), MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(mirls_block_kernel_init(&found.witness, 6, 6, 3, NULL), MIRLS_ERROR_ARGUMENT);
    mirls_operator_free(op);
}
END_TEST

START_TEST(cholesky_proves_only_what_is_true) {
    const mirls_matrix a = {2, 2, (double[]){2, 1, 1, 2}};
    double bound = 0.0;
    for (int ulps = -4; ulps <= 4; ulps++) {
        ASSERT_OK(mirls_eigenvalues_below(&bound, &a, 1.0 + ulps * DBL_EPSILON));
        ck_assert(bound <= 1.0);
    }
    ASSERT_OK(mirls_eigenvalues_below(&bound, &a, 0.999));
    ck_assert(bound < 0.999 && bound > 0.998);
    ASSERT_OK(mirls_eigenvalues_below(&bound, &a, 1.001));
    ck_assert(isinf(bound));
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, block_kernels_are_proved_tightly, 0, 8);
    tcase_add_test(tests, a_perturbed_block_kernel_keeps_a_true_bound);
    tcase_add_loop_test(tests, branch_and_bound_reaches_its_tolerances, 2, 5);
    tcase_add_test(tests, the_spectral_bound_is_near_sharp_on_skew_matrices);
    tcase_add_test(tests, a_generic_kernel_of_dimension_16_meets_theorem_3);
    tcase_add_test(tests, nearly_dependent_elements_do_not_hide_a_bad_one);
    tcase_add_test(tests, a_kernel_with_a_low_rank_element_has_no_upper_bound);
    tcase_add_test(tests, redundant_and_badly_scaled_measurements_give_the_same_interval);
    tcase_add_test(tests, a_trivial_kernel_has_the_constant_zero);
    tcase_add_test(tests, the_monitor_ends_the_ascent_and_bad_settings_are_refused);
    tcase_add_test(tests, cholesky_proves_only_what_is_true);
}
