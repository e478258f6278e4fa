#include "lib/linalg/lbfgs.h"

mirls_lbfgs mirls_lbfgs_take(mirls_pool *pool, size_t length) {
    mirls_lbfgs lbfgs = {.scale = 1.0};
    lbfgs.steps = mirls_pool_take(pool, length, MIRLS_LBFGS_MEMORY);
    lbfgs.changes = mirls_pool_take(pool, length, MIRLS_LBFGS_MEMORY);
    return lbfgs;
}

static mirls_matrix entry(const mirls_matrix *history, size_t k) {
    return mirls_matrix_columns(history, k % MIRLS_LBFGS_MEMORY, 1);
}

void mirls_lbfgs_update(mirls_lbfgs *lbfgs, const mirls_matrix *step, const mirls_matrix *change) {
    const double curvature = mirls_matrix_inner(step, change);
    if (!(curvature > 0.0)) {
        return;
    }
    mirls_matrix kept_step = entry(&lbfgs->steps, lbfgs->count);
    mirls_matrix kept_change = entry(&lbfgs->changes, lbfgs->count);
    mirls_matrix_set(&kept_step, step);
    mirls_matrix_set(&kept_change, change);
    lbfgs->curvatures[lbfgs->count++ % MIRLS_LBFGS_MEMORY] = curvature;
    lbfgs->scale = curvature / mirls_matrix_inner(change, change);
}

/* Nocedal's two-loop recursion. */
void mirls_lbfgs_apply(mirls_matrix *v, const mirls_lbfgs *lbfgs) {
    const size_t oldest = lbfgs->count > MIRLS_LBFGS_MEMORY ? lbfgs->count - MIRLS_LBFGS_MEMORY : 0;
    double shares[MIRLS_LBFGS_MEMORY] = {0};
    for (size_t k = lbfgs->count; k-- > oldest;) {
        const size_t slot = k % MIRLS_LBFGS_MEMORY;
        const mirls_matrix step = entry(&lbfgs->steps, k);
        const mirls_matrix change = entry(&lbfgs->changes, k);
        shares[slot] = mirls_matrix_inner(&step, v) / lbfgs->curvatures[slot];
        mirls_matrix_add(v, -shares[slot], &change);
    }
    mirls_matrix_scale(v, lbfgs->scale);
    for (size_t k = oldest; k < lbfgs->count; k++) {
        const size_t slot = k % MIRLS_LBFGS_MEMORY;
        const mirls_matrix step = entry(&lbfgs->steps, k);
        const mirls_matrix change = entry(&lbfgs->changes, k);
        mirls_matrix_add(v, shares[slot] - mirls_matrix_inner(&change, v) / lbfgs->curvatures[slot],
                         &step);
    }
}
