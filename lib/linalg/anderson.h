/* Anderson's acceleration of a fixed-point iteration v <- v + f(v). */
#ifndef MIRLS_LIB_ANDERSON_H
#define MIRLS_LIB_ANDERSON_H

#include "lib/linalg/pool.h"

enum { MIRLS_ANDERSON_MEMORY = 16 };

typedef struct {
    mirls_matrix residual_changes; /* at unit length */
    mirls_matrix image_changes;    /* of v + f(v), scaled alike */
    mirls_matrix residual;         /* the last f(v) */
    mirls_matrix image;            /* the last v + f(v): the plain step */
    double gram[MIRLS_ANDERSON_MEMORY][MIRLS_ANDERSON_MEMORY];
    size_t count; /* of points seen; setting it to 0 forgets them */
} mirls_anderson;

/* For matrices of `size` entries; it lasts as long as the pool. Large ones get a shorter memory. */
mirls_anderson mirls_anderson_take(mirls_pool *pool, size_t size);

/* Overwrites `v` by the next point; false when that is the plain step. */
bool mirls_anderson_step(mirls_matrix *v, mirls_anderson *anderson, const mirls_matrix *f);

#endif
