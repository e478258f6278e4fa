/* Generators that reach the hard cases. Results belong to the trial. */
#ifndef MIRLS_DRAW_H
#define MIRLS_DRAW_H

#include "mirls/svd.h"
#include "mirls/trial.h"

MIRLS_BEGIN_DECLS

bool mirls_draw_chance(mirls_trial *t, double probability);

/* Both ends are included. */
size_t mirls_draw_count(mirls_trial *t, size_t low, size_t high);
double mirls_draw_uniform(mirls_trial *t, double low, double high);
double mirls_draw_log_uniform(mirls_trial *t, double low, double high);

/* Mostly 1, otherwise anywhere from 1e-100 to 1e100. */
double mirls_draw_scale(mirls_trial *t);

typedef struct {
    size_t rows;
    size_t cols;
} mirls_shape;

/* Square, tall or wide, with sides in [low, high] and small ones more often. */
mirls_shape mirls_draw_shape(mirls_trial *t, size_t low, size_t high);

mirls_matrix mirls_draw_gaussian(mirls_trial *t, size_t rows, size_t cols);
mirls_matrix mirls_draw_orthonormal(mirls_trial *t, size_t rows, size_t cols);

/* Nonincreasing values: uniform, geometric, clustered, repeated, rank-deficient, zero, or at and
 * around `pivot`, in turn; at most 1e6 times the pivot. */
mirls_matrix mirls_draw_spectrum(mirls_trial *t, size_t count, double pivot);

/* A full SVD with these singular values and random bases, now and then the identity. */
mirls_svd mirls_draw_bases(mirls_trial *t, mirls_shape shape, mirls_matrix sigma);

/* u diag(sigma) vt */
mirls_matrix mirls_compose(mirls_trial *t, mirls_svd svd);

/* A matrix with a hard spectrum around `pivot`. */
mirls_matrix mirls_draw_matrix(mirls_trial *t, mirls_shape shape, double pivot);

/* A direction of norm 1 that is dense, diagonal, symmetric, skew or sparse in the bases. */
mirls_matrix mirls_draw_direction(mirls_trial *t, mirls_svd svd);

/* A second matrix for the one that `svd` composes to: near it at any scale, diagonal in its bases,
 * or unrelated. */
mirls_matrix mirls_draw_partner(mirls_trial *t, mirls_svd svd, double pivot);

/* Symmetric, with eigenvalues between 1 and `condition`. */
mirls_matrix mirls_draw_positive_definite(mirls_trial *t, size_t order, double condition);

MIRLS_END_DECLS

#endif
