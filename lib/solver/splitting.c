#include "lib/solver/splitting.h"

#include "lib/linalg/shrink.h"
#include "lib/operators/operator.h"

mirls_splitting mirls_splitting_take(mirls_pool *pool, const mirls_operator *op) {
    mirls_splitting s = {0};
    s.v = mirls_pool_take(pool, op->rows, op->cols);
    s.x = mirls_pool_take(pool, op->rows, op->cols);
    s.z = mirls_pool_take(pool, op->count, 1);
    s.f = mirls_pool_take(pool, op->rows, op->cols);
    s.scratch = mirls_pool_take(pool, op->rows, op->cols);
    return s;
}

mirls_status mirls_splitting_evaluate(mirls_splitting *s, const mirls_driver *run) {
    mirls_shrinkage shrinkage;
    mirls_status status =
        mirls_shrink_spectrum(&s->x, &shrinkage, &s->v, s->tau, 0.02 * run->settings->tolerance);
    s->rank = shrinkage.rank;
    const size_t size = mirls_matrix_size(&s->v);
    for (size_t i = 0; i < size; i++) {
        s->scratch.data[i] = 2.0 * s->x.data[i] - s->v.data[i];
    }
    if (status == MIRLS_OK) {
        status = mirls_constraint_correction(&s->z, run->constraint, &s->scratch);
    }
    if (status == MIRLS_OK) {
        status = mirls_operator_adjoint(&s->f, run->constraint->op, &s->z);
    }
    for (size_t i = 0; i < size; i++) {
        s->f.data[i] += s->x.data[i] - s->v.data[i];
    }
    s->residual = mirls_matrix_norm(&s->f);
    return status;
}

mirls_status mirls_splitting_offer(double *gap, mirls_splitting *s, mirls_driver *run) {
    double norm = 0.0;
    double bound = 0.0;
    mirls_matrix_set(&s->scratch, &s->x);
    mirls_status status = mirls_constraint_settle(&s->scratch, run->constraint);
    if (status == MIRLS_OK) {
        status = mirls_driver_offer_primal(&norm, run, &s->scratch);
    }
    if (status == MIRLS_OK) {
        status = mirls_driver_offer_dual(&bound, run, &s->z);
    }
    *gap = 1.0 - bound / norm;
    return status;
}
