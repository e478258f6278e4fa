/* The Douglas-Rachford map for the nuclear norm and the feasible set:
 *
 *     x = shrink(v, tau),  2 x - v + A*(z) is feasible,  f = x - v + A*(z),  v <- v + f.
 *
 * At a fixed point x is a minimizer, and A*(z) / tau = (v - x) / tau is its certificate. */
#ifndef MIRLS_LIB_SPLITTING_H
#define MIRLS_LIB_SPLITTING_H

#include "lib/linalg/pool.h"
#include "lib/solver/driver.h"

typedef struct {
    mirls_matrix v;
    double tau;

    mirls_matrix x;
    size_t rank;
    mirls_matrix z;
    mirls_matrix f;
    double residual; /* |f| */
    mirls_matrix scratch;
} mirls_splitting;

/* It lasts as long as the pool. */
mirls_splitting mirls_splitting_take(mirls_pool *pool, const mirls_operator *op);

/* Computes the rest from v and tau. */
mirls_status mirls_splitting_evaluate(mirls_splitting *s, const mirls_driver *run);

/* Offers z, and the feasible point nearest to x; *gap is theirs. */
mirls_status mirls_splitting_offer(double *gap, mirls_splitting *s, mirls_driver *run);

#endif
