#include "mirls/algebra.h"

#include "lib/core/blas.h"

static void release_svd(void *svd) {
    mirls_svd_clear(svd);
}

static void release_model(void *model) {
    mirls_model_clear(model);
}

static void check_lapack(mirls_trial *t, lapack_int info) {
    mirls_try(t, info == 0 ? MIRLS_OK : MIRLS_ERROR_NUMERICAL);
}

/* A copy for LAPACK to overwrite. It must be finite, or some routines would print. */
static mirls_matrix square_copy(mirls_trial *t, mirls_matrix a) {
    mirls_require_shape(t, a, a.rows, a.rows > 0 ? a.rows : 1);
    mirls_try(t, mirls_matrix_is_finite(&a) ? MIRLS_OK : MIRLS_ERROR_NUMERICAL);
    return mirls_copy(t, a);
}

static mirls_svd decompose(mirls_trial *t, mirls_matrix a, mirls_svd_job job) {
    mirls_svd *svd = mirls_alloc(t, 1, sizeof *svd);
    mirls_defer(t, release_svd, svd);
    mirls_try(t, mirls_svd_init(svd, &a, job));
    return *svd;
}

mirls_svd mirls_full_svd(mirls_trial *t, mirls_matrix a) {
    return decompose(t, a, MIRLS_SVD_FULL);
}

mirls_matrix mirls_singular_values(mirls_trial *t, mirls_matrix a) {
    return decompose(t, a, MIRLS_SVD_VALUES).sigma;
}

double mirls_tail(mirls_trial *t, mirls_matrix a, size_t rank) {
    const mirls_matrix sigma = mirls_singular_values(t, a);
    return mirls_spectrum_tail(&sigma, rank);
}

double mirls_nuclear(mirls_trial *t, mirls_matrix a) {
    return mirls_tail(t, a, 0);
}

double mirls_spectral(mirls_trial *t, mirls_matrix a) {
    return mirls_singular_values(t, a).data[0];
}

mirls_matrix mirls_eigenvalues(mirls_trial *t, mirls_matrix a) {
    const mirls_matrix symmetric =
        square_copy(t, mirls_scaled(t, 0.5, mirls_plus(t, a, mirls_transposed(t, a))));
    const int n = (int)a.rows;
    const mirls_matrix values = mirls_zeros(t, a.rows, 1);
    check_lapack(t, LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'L', n, symmetric.data, n,
                                       values.data, mirls_zeros(t, a.rows, 3).data, 3 * n));
    return values;
}

mirls_matrix mirls_left_divide(mirls_trial *t, mirls_matrix a, mirls_matrix b) {
    mirls_require_shape(t, b, a.rows, b.cols);
    const mirls_matrix factors = square_copy(t, a);
    const mirls_matrix x = mirls_copy(t, b);
    const int n = (int)a.rows;
    lapack_int *pivots = mirls_alloc(t, a.rows, sizeof *pivots);
    check_lapack(t, LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, (int)b.cols, factors.data, n, pivots,
                                       x.data, n));
    return x;
}

typedef struct {
    mirls_matrix form;
    mirls_matrix vectors;
} schur;

static schur schur_of(mirls_trial *t, mirls_matrix a) {
    const schur s = {square_copy(t, a), mirls_zeros(t, a.rows, a.rows)};
    const int n = (int)a.rows;
    const mirls_matrix work = mirls_zeros(t, a.rows, 5);
    lapack_int sorted = 0;
    check_lapack(t, LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, n, s.form.data, n, &sorted,
                                       &MIRLS_AT(work, 0, 3), &MIRLS_AT(work, 0, 4), s.vectors.data,
                                       n, work.data, 3 * n, NULL));
    return s;
}

mirls_matrix mirls_sylvester(mirls_trial *t, mirls_matrix a, mirls_matrix b, mirls_matrix c) {
    const schur left = schur_of(t, a);
    const schur right = schur_of(t, b);
    const mirls_matrix x = mirls_times(t, mirls_cross(t, left.vectors, c), right.vectors);
    const int m = (int)a.rows;
    const int n = (int)b.rows;
    double scale = 1.0;
    check_lapack(t, LAPACKE_dtrsyl_work(LAPACK_COL_MAJOR, 'N', 'N', 1, m, n, left.form.data, m,
                                        right.form.data, n, x.data, m, &scale));
    return mirls_scaled(t, 1.0 / scale,
                        mirls_outer(t, mirls_times(t, left.vectors, x), right.vectors));
}

mirls_model *mirls_model_at(mirls_trial *t, mirls_matrix x, double epsilon, mirls_weights weights) {
    mirls_model *model = mirls_alloc(t, 1, sizeof *model);
    mirls_defer(t, release_model, model);
    mirls_try(t, mirls_model_init(model, &x, epsilon, weights));
    return model;
}
