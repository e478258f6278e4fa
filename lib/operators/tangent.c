#include "lib/operators/tangent.h"

#include "lib/linalg/cg.h"
#include "lib/linalg/lowrank.h"
#include "lib/linalg/vector.h"
#include "lib/operators/operator.h"

typedef struct {
    mirls_matrix c;
    mirls_matrix m;
    mirls_matrix n;
} blocks;

static blocks blocks_of(const mirls_tangent *t, const mirls_matrix *coordinates) {
    return (blocks){mirls_matrix_columns(coordinates, 0, t->rank),
                    mirls_matrix_columns(coordinates, t->rank, t->vt.cols),
                    mirls_matrix_columns(coordinates, t->rank + t->vt.cols, t->ut.cols)};
}

/* Otherwise Z is formed. That touches every entry, but at the speed of a matrix product. */
static bool factors_pay(const mirls_operator *op, size_t rank) {
    const size_t entries = op->rows * op->cols;
    if (op->methods->kind == MIRLS_OPERATOR_ENTRIES) {
        return 6 * op->count * (rank + 4) < entries * (rank + 18);
    }
    return op->methods->kind == MIRLS_OPERATOR_RANK_ONE && rank * (op->rows + op->cols) < entries;
}

mirls_status mirls_tangent_init(mirls_tangent *tangent, const mirls_operator *op,
                                const mirls_svd *svd, size_t rank) {
    mirls_tangent t = {.op = op, .rank = rank};
    const bool factored = factors_pay(op, rank);
    const bool images = factored && op->methods->kind == MIRLS_OPERATOR_RANK_ONE;
    t.ut = mirls_pool_take(&t.pool, rank, op->rows);
    t.vt = mirls_pool_take(&t.pool, rank, op->cols);
    t.p = mirls_pool_take(&t.pool, rank, op->cols);
    t.q = mirls_pool_take(&t.pool, rank, op->rows);
    t.core = mirls_pool_take(&t.pool, rank, rank);
    t.measured = mirls_pool_take(&t.pool, op->count, 1);
    if (!factored) {
        t.dense = mirls_pool_take(&t.pool, op->rows, op->cols);
    }
    if (images) {
        t.left_u = mirls_pool_take(&t.pool, op->count, rank);
        t.right_v = mirls_pool_take(&t.pool, op->count, rank);
        t.product = mirls_pool_take(&t.pool, op->count, rank);
    }
    *tangent = t;
    if (t.pool.status != MIRLS_OK) {
        return t.pool.status;
    }
    const mirls_matrix u = mirls_matrix_columns(&svd->u, 0, rank);
    mirls_matrix_transpose(&t.ut, &u);
    for (size_t j = 0; j < op->cols; j++) {
        for (size_t i = 0; i < rank; i++) {
            MIRLS_AT(t.vt, i, j) = MIRLS_AT(svd->vt, i, j);
        }
    }
    if (images) {
        mirls_matrix_multiply(&t.left_u, 1.0, &op->left, MIRLS_PLAIN, &u, MIRLS_PLAIN, 0.0);
        mirls_matrix_multiply(&t.right_v, 1.0, &op->right, MIRLS_PLAIN, &t.vt, MIRLS_TRANSPOSED,
                              0.0);
    }
    return MIRLS_OK;
}

void mirls_tangent_clear(mirls_tangent *tangent) {
    mirls_pool_clear(&tangent->pool);
    *tangent = (mirls_tangent){0};
}

mirls_matrix mirls_tangent_take(mirls_pool *pool, const mirls_tangent *tangent) {
    return mirls_pool_take(pool, tangent->rank,
                           tangent->rank + tangent->vt.cols + tangent->ut.cols);
}

/* Projects M and N anew, which makes this the exact adjoint of the next function. */
static void to_factors(mirls_tangent *t, const mirls_matrix *coordinates) {
    const blocks b = blocks_of(t, coordinates);
    mirls_matrix_set(&t->core, &b.c);
    mirls_matrix_multiply(&t->core, -1.0, &b.m, MIRLS_PLAIN, &t->vt, MIRLS_TRANSPOSED, 1.0);
    mirls_matrix_set(&t->p, &b.m);
    mirls_matrix_multiply(&t->p, 1.0, &t->core, MIRLS_PLAIN, &t->vt, MIRLS_PLAIN, 1.0);
    mirls_matrix_multiply(&t->core, 1.0, &b.n, MIRLS_PLAIN, &t->ut, MIRLS_TRANSPOSED, 0.0);
    mirls_matrix_set(&t->q, &b.n);
    mirls_matrix_multiply(&t->q, -1.0, &t->core, MIRLS_PLAIN, &t->ut, MIRLS_PLAIN, 1.0);
}

/* From p = U^T Z and q = V^T Z^T. */
static void from_factors(mirls_matrix *coordinates, const mirls_tangent *t) {
    blocks b = blocks_of(t, coordinates);
    mirls_matrix_multiply(&b.c, 1.0, &t->p, MIRLS_PLAIN, &t->vt, MIRLS_TRANSPOSED, 0.0);
    mirls_matrix_set(&b.m, &t->p);
    mirls_matrix_multiply(&b.m, -1.0, &b.c, MIRLS_PLAIN, &t->vt, MIRLS_PLAIN, 1.0);
    mirls_matrix_set(&b.n, &t->q);
    mirls_matrix_multiply(&b.n, -1.0, &b.c, MIRLS_TRANSPOSED, &t->ut, MIRLS_PLAIN, 1.0);
}

void mirls_tangent_embed(mirls_matrix *z, mirls_tangent *tangent, const mirls_matrix *coordinates) {
    to_factors(tangent, coordinates);
    mirls_matrix_multiply(z, 1.0, &tangent->ut, MIRLS_TRANSPOSED, &tangent->p, MIRLS_PLAIN, 0.0);
    mirls_matrix_multiply(z, 1.0, &tangent->q, MIRLS_TRANSPOSED, &tangent->vt, MIRLS_PLAIN, 1.0);
}

void mirls_tangent_restrict(mirls_matrix *coordinates, mirls_tangent *tangent,
                            const mirls_matrix *z) {
    mirls_matrix_multiply(&tangent->p, 1.0, &tangent->ut, MIRLS_PLAIN, z, MIRLS_PLAIN, 0.0);
    mirls_matrix_multiply(&tangent->q, 1.0, &tangent->vt, MIRLS_PLAIN, z, MIRLS_TRANSPOSED, 0.0);
    from_factors(coordinates, tangent);
}

/* y += the row sums of image o (vectors factor^T) */
static void measure_side(mirls_matrix *y, mirls_matrix *product, const mirls_matrix *image,
                         const mirls_matrix *vectors, const mirls_matrix *factor) {
    mirls_matrix_multiply(product, 1.0, vectors, MIRLS_PLAIN, factor, MIRLS_TRANSPOSED, 0.0);
    for (size_t i = 0; i < image->cols; i++) {
        for (size_t l = 0; l < image->rows; l++) {
            y->data[l] += MIRLS_AT(*image, l, i) * MIRLS_AT(*product, l, i);
        }
    }
}

/* factor = (diag(y) image)^T vectors */
static void pull_side(mirls_matrix *factor, mirls_matrix *product, const mirls_matrix *image,
                      const mirls_matrix *vectors, const mirls_matrix *y) {
    for (size_t i = 0; i < image->cols; i++) {
        for (size_t l = 0; l < image->rows; l++) {
            MIRLS_AT(*product, l, i) = y->data[l] * MIRLS_AT(*image, l, i);
        }
    }
    mirls_matrix_multiply(factor, 1.0, product, MIRLS_TRANSPOSED, vectors, MIRLS_PLAIN, 0.0);
}

static void measure_entries(mirls_matrix *y, const mirls_tangent *t) {
    for (size_t l = 0; l < t->op->count; l++) {
        const mirls_position at = t->op->positions[l];
        double sum = 0.0;
        for (size_t i = 0; i < t->rank; i++) {
            sum += MIRLS_AT(t->ut, i, at.row) * MIRLS_AT(t->p, i, at.col) +
                   MIRLS_AT(t->q, i, at.row) * MIRLS_AT(t->vt, i, at.col);
        }
        y->data[l] = sum;
    }
}

static void pull_entries(mirls_tangent *t, const mirls_matrix *y) {
    mirls_vector_zero(&t->p);
    mirls_vector_zero(&t->q);
    for (size_t l = 0; l < t->op->count; l++) {
        const mirls_position at = t->op->positions[l];
        const double value = y->data[l];
        for (size_t i = 0; i < t->rank; i++) {
            MIRLS_AT(t->p, i, at.col) += value * MIRLS_AT(t->ut, i, at.row);
            MIRLS_AT(t->q, i, at.row) += value * MIRLS_AT(t->vt, i, at.col);
        }
    }
}

mirls_status mirls_tangent_measure(mirls_matrix *y, mirls_tangent *tangent,
                                   const mirls_matrix *coordinates) {
    const mirls_operator *op = tangent->op;
    if (tangent->dense.data != NULL) {
        mirls_tangent_embed(&tangent->dense, tangent, coordinates);
        return mirls_operator_apply(y, op, &tangent->dense);
    }
    to_factors(tangent, coordinates);
    if (op->methods->kind == MIRLS_OPERATOR_ENTRIES) {
        measure_entries(y, tangent);
    } else {
        mirls_vector_zero(y);
        measure_side(y, &tangent->product, &tangent->left_u, &op->right, &tangent->p);
        measure_side(y, &tangent->product, &tangent->right_v, &op->left, &tangent->q);
    }
    return MIRLS_OK;
}

mirls_status mirls_tangent_pull(mirls_matrix *coordinates, mirls_tangent *tangent,
                                const mirls_matrix *y) {
    const mirls_operator *op = tangent->op;
    if (tangent->dense.data != NULL) {
        const mirls_status status = mirls_operator_adjoint(&tangent->dense, op, y);
        mirls_tangent_restrict(coordinates, tangent, &tangent->dense);
        return status;
    }
    if (op->methods->kind == MIRLS_OPERATOR_ENTRIES) {
        pull_entries(tangent, y);
    } else {
        pull_side(&tangent->p, &tangent->product, &tangent->left_u, &op->right, y);
        pull_side(&tangent->q, &tangent->product, &tangent->right_v, &op->left, y);
    }
    from_factors(coordinates, tangent);
    return MIRLS_OK;
}

static mirls_status apply_normal(mirls_matrix *out, const mirls_matrix *in, void *context) {
    mirls_tangent *t = context;
    const mirls_status status = mirls_tangent_measure(&t->measured, t, in);
    return status == MIRLS_OK ? mirls_tangent_pull(out, t, &t->measured) : status;
}

mirls_status mirls_tangent_solve_normal(mirls_matrix *x, mirls_tangent *tangent,
                                        const mirls_matrix *b, double tolerance,
                                        size_t max_iterations) {
    /* Below that, rounding has left components of b that no x reaches. */
    const double reachable = 1e-14 * mirls_matrix_norm(b);
    const mirls_cg_system system = {.apply = apply_normal,
                                    .context = tangent,
                                    .tolerance = tolerance > reachable ? tolerance : reachable,
                                    .max_iterations = max_iterations};
    mirls_cg_outcome outcome;
    return mirls_cg_solve(x, &outcome, &system, b);
}

mirls_status mirls_tangent_decompose(mirls_svd *svd, mirls_tangent *tangent,
                                     const mirls_matrix *coordinates) {
    *svd = (mirls_svd){0};
    const size_t rank = tangent->rank;
    mirls_pool pool = {0};
    const mirls_matrix left = mirls_pool_take(&pool, tangent->ut.cols, 2 * rank);
    const mirls_matrix right = mirls_pool_take(&pool, tangent->vt.cols, 2 * rank);
    mirls_status status = pool.status;
    if (status == MIRLS_OK) {
        to_factors(tangent, coordinates);
        for (size_t half = 0; half < 2; half++) {
            mirls_matrix columns = mirls_matrix_columns(&left, half * rank, rank);
            mirls_matrix_transpose(&columns, half == 0 ? &tangent->ut : &tangent->q);
            columns = mirls_matrix_columns(&right, half * rank, rank);
            mirls_matrix_transpose(&columns, half == 0 ? &tangent->p : &tangent->vt);
        }
        status = mirls_svd_init_product(svd, &left, &right);
    }
    mirls_pool_clear(&pool);
    return status;
}
