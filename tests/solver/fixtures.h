/* Problems of every operator kind, for the solver's suites. */
#ifndef MIRLS_TESTS_SOLVER_FIXTURES_H
#define MIRLS_TESTS_SOLVER_FIXTURES_H

#include <math.h>

#include "lib/linalg/pool.h"
#include "mirls/problem.h"
#include "mirls/random.h"
#include "mirls/svd.h"
#include "tests/support/suite.h"

enum { KINDS = MIRLS_OPERATOR_CALLBACKS + 1 };

typedef struct {
    mirls_problem problem;
    mirls_problem hidden; /* behind the callbacks */
    mirls_pool pool;
    mirls_rng rng;
} fixture;

static inline mirls_matrix take(fixture *f, size_t rows, size_t cols) {
    const mirls_matrix matrix = mirls_pool_take(&f->pool, rows, cols);
    ASSERT_OK(f->pool.status);
    return matrix;
}

static inline mirls_matrix gaussian(fixture *f, size_t rows, size_t cols) {
    mirls_matrix matrix = take(f, rows, cols);
    mirls_rng_gaussian(&matrix, &f->rng);
    return matrix;
}

static inline mirls_status forward(mirls_matrix *y, const mirls_matrix *x, void *op) {
    return mirls_operator_apply(y, op, x);
}

static inline mirls_status backward(mirls_matrix *x, const mirls_matrix *y, void *op) {
    return mirls_operator_adjoint(x, op, y);
}

/* As mirls_problem_init_random, for the other two kinds as well. */
static inline void fixture_init(fixture *f, mirls_problem_recipe recipe) {
    *f = (fixture){.rng = mirls_rng_stream(recipe.seed, "fixture", 0)};
    const mirls_operator_kind kind = recipe.kind;
    if (kind != MIRLS_OPERATOR_KERNEL && kind != MIRLS_OPERATOR_CALLBACKS) {
        ASSERT_OK(mirls_problem_init_random(&f->problem, &recipe, NULL));
        return;
    }
    recipe.kind = MIRLS_OPERATOR_RANK_ONE;
    ASSERT_OK(mirls_problem_init_random(&f->hidden, &recipe, NULL));
    const size_t entries = recipe.rows * recipe.cols;
    const size_t count = f->hidden.y.rows;
    mirls_operator *op = NULL;
    if (kind == MIRLS_OPERATOR_KERNEL) {
        const mirls_matrix kernel = gaussian(f, entries, count < entries ? entries - count : 0);
        ASSERT_OK(mirls_operator_kernel(&op, recipe.rows, recipe.cols, &kernel, NULL));
    } else {
        const mirls_operator_functions functions = {forward, backward, f->hidden.op};
        ASSERT_OK(mirls_operator_callbacks(&op, recipe.rows, recipe.cols, count, &functions, NULL));
    }
    ASSERT_OK(mirls_problem_init_measured(&f->problem, op, &f->hidden.truth, NULL));
}

static inline void fixture_clear(fixture *f) {
    mirls_problem_clear(&f->problem);
    mirls_problem_clear(&f->hidden);
    mirls_pool_clear(&f->pool);
}

static inline void fixture_scale(fixture *f, double factor) {
    mirls_matrix_scale(&f->problem.y, factor);
    mirls_matrix_scale(&f->problem.truth, factor);
}

static inline double infeasibility(const mirls_problem *problem, const mirls_matrix *x) {
    mirls_matrix y;
    ASSERT_OK(mirls_matrix_init_copy(&y, &problem->y));
    ASSERT_OK(mirls_operator_apply(&y, problem->op, x));
    const double distance = relative_distance(&y, &problem->y);
    mirls_matrix_clear(&y);
    return distance;
}

/* An orthonormal basis of the kernel, by the SVD of the operator's matrix. */
static inline mirls_matrix kernel_of(fixture *f) {
    const mirls_operator *op = f->problem.op;
    mirls_matrix unit = take(f, mirls_operator_rows(op), mirls_operator_cols(op));
    const size_t entries = mirls_matrix_size(&unit);
    const mirls_matrix table = take(f, mirls_operator_count(op), entries);
    for (size_t i = 0; i < entries; i++) {
        mirls_matrix column = mirls_matrix_columns(&table, i, 1);
        unit.data[i] = 1.0;
        ASSERT_OK(mirls_operator_apply(&column, op, &unit));
        unit.data[i] = 0.0;
    }
    mirls_svd svd;
    ASSERT_OK(mirls_svd_init(&svd, &table, MIRLS_SVD_FULL));
    size_t rank = 0;
    while (rank < svd.sigma.rows && svd.sigma.data[rank] > 1e-10 * svd.sigma.data[0]) {
        rank++;
    }
    mirls_matrix v = take(f, entries, entries);
    mirls_matrix_transpose(&v, &svd.vt);
    mirls_svd_clear(&svd);
    return mirls_matrix_columns(&v, rank, entries - rank);
}

#endif
