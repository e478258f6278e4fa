/* The limited-memory BFGS estimate of an inverse Hessian. */
#ifndef MIRLS_LIB_LBFGS_H
#define MIRLS_LIB_LBFGS_H

#include "lib/linalg/pool.h"

enum { MIRLS_LBFGS_MEMORY = 12 };

typedef struct {
    mirls_matrix steps;
    mirls_matrix changes; /* of the gradient */
    double curvatures[MIRLS_LBFGS_MEMORY];
    size_t count;
    double scale; /* of the initial estimate, a multiple of the identity */
} mirls_lbfgs;

/* For vectors of `length`; it lasts as long as the pool. */
mirls_lbfgs mirls_lbfgs_take(mirls_pool *pool, size_t length);

/* Ignores a pair without positive curvature. */
void mirls_lbfgs_update(mirls_lbfgs *lbfgs, const mirls_matrix *step, const mirls_matrix *change);

/* Overwrites `v` by its product with the estimate. */
void mirls_lbfgs_apply(mirls_matrix *v, const mirls_lbfgs *lbfgs);

#endif
