#include "counterexamples/one_sided.h"

#include <float.h>
#include <math.h>

#include "mirls/model.h"

static const double max_dim = 1e12;
static const double min_theta = 1e-15;

/* The proof's other limit, pi / 2, never binds. */
double mirls_one_sided_max_theta(size_t rank, size_t dim) {
    const double r = (double)rank;
    const double reach = fmax(sqrt((double)dim) / (11.0 * r - 1.0), 2.0);
    return (1.0 - 4.0 * DBL_EPSILON) / (11.0 * r * reach);
}

mirls_status mirls_one_sided_check(const mirls_one_sided *instance, mirls_error *error) {
    if (instance->rank == 0 || instance->dim / MIRLS_ONE_SIDED_MIN_RATIO < instance->rank) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "Theorem 6 needs r >= 1 and d >= 220 r, but r is %zu and d is %zu",
                          instance->rank, instance->dim);
    }
    if ((double)instance->dim > max_dim) {
        return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT, "d is %zu, past the limit of 10^12",
                          instance->dim);
    }
    if (!(instance->alpha >= 1e-100 && instance->alpha <= 1e100)) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "alpha is %g, but must lie between 1e-100 and 1e100", instance->alpha);
    }
    /* The limit as another program rounds it is accepted too. */
    const double limit = mirls_one_sided_max_theta(instance->rank, instance->dim);
    if (!(instance->theta >= min_theta && instance->theta <= limit * (1.0 + 8.0 * DBL_EPSILON))) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "theta is %g, but for this r and d it must lie between %g and %.15g",
                          instance->theta, min_theta, limit);
    }
    return MIRLS_OK;
}

mirls_weights mirls_one_sided_weights(const mirls_one_sided *instance) {
    return instance->transposed ? mirls_weights_right() : mirls_weights_left();
}

static void place(mirls_matrix *a, const mirls_one_sided *instance, size_t e, size_t f,
                  double value) {
    MIRLS_AT(*a, instance->transposed ? f : e, instance->transposed ? e : f) = value;
}

void mirls_one_sided_fill(mirls_matrix *truth, mirls_matrix *x, const mirls_one_sided *instance,
                          size_t copies) {
    const double alpha = instance->alpha;
    for (size_t i = 0; i < copies; i++) {
        place(truth, instance, i, i, alpha);
        place(x, instance, i, i, alpha * cos(instance->theta));
        place(x, instance, copies + i, i, alpha * sin(instance->theta));
    }
    for (size_t j = 0; j < 10 * copies; j++) {
        place(x, instance, 2 * copies + j, copies + j, 2.0 * alpha * sin(0.5 * instance->theta));
    }
}

mirls_status mirls_problem_init_line(mirls_problem *problem, const mirls_matrix *truth,
                                     const mirls_matrix *x, mirls_error *error) {
    *problem = (mirls_problem){0};
    mirls_matrix delta;
    mirls_operator *op = NULL;
    mirls_status status = mirls_described(error, mirls_matrix_init_copy(&delta, x));
    if (status == MIRLS_OK) {
        mirls_matrix_add(&delta, -1.0, truth);
        const mirls_matrix kernel = {mirls_matrix_size(x), 1, delta.data};
        status = mirls_operator_kernel(&op, x->rows, x->cols, &kernel, error);
    }
    mirls_matrix_clear(&delta);
    return status == MIRLS_OK ? mirls_problem_init_measured(problem, op, truth, error) : status;
}

/* The full matrices have each singular value of the cell r times. */
static mirls_status measure_spectra(mirls_one_sided_measures *measures,
                                    const mirls_one_sided *instance, const mirls_matrix *x,
                                    const mirls_matrix *delta) {
    const double r = (double)instance->rank;
    mirls_svd svd;
    mirls_status status = mirls_svd_init(&svd, x, MIRLS_SVD_VALUES);
    measures->epsilon = r * mirls_spectrum_tail(&svd.sigma, 1) / (double)instance->dim;
    mirls_svd_clear(&svd);
    if (status == MIRLS_OK) {
        status = mirls_svd_init(&svd, delta, MIRLS_SVD_VALUES);
    }
    if (status == MIRLS_OK) {
        const double largest = svd.sigma.data[0];
        measures->error = r * mirls_spectrum_tail(&svd.sigma, 0);
        measures->eta_r = largest / mirls_spectrum_tail(&svd.sigma, 1);
        measures->eta_1 = largest / (measures->error - largest);
    }
    mirls_svd_clear(&svd);
    return status;
}

mirls_status mirls_one_sided_measure(mirls_one_sided_measures *measures,
                                     const mirls_one_sided *instance, mirls_weights weights) {
    double cells[4][MIRLS_CELL_ORDER * MIRLS_CELL_ORDER] = {{0}};
    mirls_matrix truth = {MIRLS_CELL_ORDER, MIRLS_CELL_ORDER, cells[0]};
    mirls_matrix x = {MIRLS_CELL_ORDER, MIRLS_CELL_ORDER, cells[1]};
    mirls_matrix delta = {MIRLS_CELL_ORDER, MIRLS_CELL_ORDER, cells[2]};
    mirls_matrix weighted = {MIRLS_CELL_ORDER, MIRLS_CELL_ORDER, cells[3]};
    mirls_one_sided_fill(&truth, &x, instance, 1);
    mirls_matrix_set(&delta, &x);
    mirls_matrix_add(&delta, -1.0, &truth);

    mirls_model model = {0};
    mirls_status status = measure_spectra(measures, instance, &x, &delta);
    if (status == MIRLS_OK) {
        status = mirls_model_init(&model, &x, measures->epsilon, weights);
    }
    if (status == MIRLS_OK) {
        status = mirls_model_weigh(&weighted, &model, &delta);
    }
    if (status == MIRLS_OK) {
        /* The step is the X* + lambda Delta that is W-orthogonal to Delta. */
        const double form = mirls_matrix_inner(&delta, &weighted);
        measures->quadratic_ratio = (double)instance->rank * form / measures->error;
        measures->step_ratio = fabs(mirls_matrix_inner(&truth, &weighted)) / form;
    }
    mirls_model_clear(&model);
    return status;
}
