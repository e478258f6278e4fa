#include <dlfcn.h>
#include <math.h>

#include "mirls/model.h"
#include "mirls/random.h"
#include "tests/support/suite.h"

START_TEST(cblas_is_not_gsl_s) {
    void *program = dlopen(NULL, RTLD_NOW);
    void *gsl = dlopen("libgslcblas.so.0", RTLD_NOW);
    ck_assert_ptr_nonnull(dlsym(program, "cblas_dgemm"));
    ck_assert(gsl == NULL || dlsym(gsl, "cblas_dgemm") != dlsym(program, "cblas_dgemm"));
}
END_TEST

START_TEST(norms_survive_extreme_scales) {
    const double scales[] = {1e-300, 1e-160, 1, 1e160, 1e300};
    for (int i = 0; i < COUNT_OF(scales); i++) {
        const mirls_matrix x = {2, 2, (double[]){3 * scales[i], 0, 0, -4 * scales[i]}};
        double nuclear = 0;
        ASSERT_OK(mirls_nuclear_norm(&nuclear, &x));
        ck_assert_double_eq_tol(nuclear / scales[i], 7, 1e-14);
        ck_assert_double_eq_tol(mirls_matrix_norm(&x) / scales[i], 5, 1e-14);
    }
}
END_TEST

START_TEST(orthonormal_draws_are_haar) {
    mirls_rng rng = mirls_rng_stream(1, "haar", 0);
    mirls_matrix q = {3, 3, (double[9]){0}};
    mirls_matrix gram = {3, 3, (double[9]){0}};
    const mirls_matrix identity = {3, 3, (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}};
    double mean = 0;
    double square = 0;
    for (int i = 0; i < 20000; i++) {
        mirls_rng_orthonormal(&q, &rng);
        mirls_matrix_multiply(&gram, 1, &q, MIRLS_TRANSPOSED, &q, MIRLS_PLAIN, 0);
        ck_assert_double_le(relative_distance(&gram, &identity), 2e-15);
        const double trace = mirls_matrix_inner(&q, &identity);
        mean += trace / 20000;
        square += trace * trace / 20000;
    }
    ck_assert_double_eq_tol(mean, 0, 0.05);
    ck_assert_double_eq_tol(square, 1, 0.05);
}
END_TEST

static double model_value(const mirls_matrix *x, const mirls_matrix *z, mirls_weights weights) {
    mirls_model model;
    mirls_model_terms terms;
    ASSERT_OK(mirls_model_init(&model, x, 0.5, weights));
    ASSERT_OK(mirls_model_evaluate(&terms, &model, z));
    mirls_model_clear(&model);
    return terms.value;
}

START_TEST(the_harmonic_model_can_lie_above_a_one_sided_one) {
    const mirls_matrix x = {2, 2, (double[]){4, 0, 0, 1}};
    const mirls_matrix z = {2, 2, (double[]){4, 0, 1, 1}};
    ck_assert_double_eq_tol(model_value(&x, &z, mirls_weights_harmonic()), 5.2, 1e-14);
    ck_assert_double_eq_tol(model_value(&x, &z, mirls_weights_left()), 5.125, 1e-14);
    ck_assert_double_eq_tol(model_value(&x, &z, mirls_weights_right()), 5.5, 1e-14);
}
END_TEST

START_TEST(bad_arguments_are_refused) {
    const mirls_matrix x = {2, 1, (double[]){1, 2}};
    mirls_matrix wide = {1, 2, (double[]){1, NAN}};
    mirls_model model;
    mirls_matrix huge;
    ck_assert_int_eq(mirls_matrix_init(&huge, (size_t)1 << 40U, 1), MIRLS_ERROR_LIMIT);
    ck_assert_int_eq(mirls_model_init(&model, &x, 0, mirls_weights_left()), MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(mirls_model_init(&model, &x, 1, mirls_weights_power(NAN)),
                     MIRLS_ERROR_ARGUMENT);
    ck_assert_int_eq(mirls_model_init(&model, &wide, 1, mirls_weights_left()),
                     MIRLS_ERROR_NUMERICAL);
    ASSERT_OK(mirls_model_init(&model, &x, 1, mirls_weights_left()));
    ck_assert_int_eq(mirls_model_weigh(&wide, &model, &wide), MIRLS_ERROR_ARGUMENT);
    mirls_model_clear(&model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, cblas_is_not_gsl_s);
    tcase_add_test(tests, norms_survive_extreme_scales);
    tcase_add_test(tests, orthonormal_draws_are_haar);
    tcase_add_test(tests, the_harmonic_model_can_lie_above_a_one_sided_one);
    tcase_add_test(tests, bad_arguments_are_refused);
}
