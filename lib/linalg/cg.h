/* Conjugate gradients for a symmetric positive definite map on matrices of one shape. */
#ifndef MIRLS_LIB_CG_H
#define MIRLS_LIB_CG_H

#include "mirls/matrix.h"

typedef struct {
    mirls_status (*apply)(mirls_matrix *out, const mirls_matrix *in, void *context);
    void *context;
    double tolerance; /* on the residual's norm, not relative */
    size_t max_iterations;
    /* Keeps the residuals orthogonal, as far as 32 MB allow. Then even a badly conditioned system
     * ends within its dimension. */
    bool reorthogonalize;
} mirls_cg_system;

typedef struct {
    size_t iterations;
    double residual;
    double condition; /* an estimate from below */
    bool indefinite;  /* it stopped at a direction without curvature above rounding */
} mirls_cg_outcome;

/* Starts from x = 0. Not converging is no error: see `outcome`. */
mirls_status mirls_cg_solve(mirls_matrix *x, mirls_cg_outcome *outcome,
                            const mirls_cg_system *system, const mirls_matrix *b);

#endif
