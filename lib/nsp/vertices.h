/* The kernel elements N = B c at which branch and bound has taken an SVD, each taken once. */
#ifndef MIRLS_LIB_NSP_VERTICES_H
#define MIRLS_LIB_NSP_VERTICES_H

#include <stdint.h>

#include "lib/nsp/bounds.h"

/* Coefficients of l1 norm 1, padded by zeros. */
typedef struct {
    double at[MIRLS_MAX_CONE_DIMENSION];
} mirls_coefficients;

typedef struct {
    mirls_coefficients point;
    double head[MIRLS_ORDERS];  /* above the sum of the leading singular values */
    double share[MIRLS_ORDERS]; /* as computed, without a bound on its error */

    /* |B c|_* >= <support, c> - slack for all coefficients c, and nearly equal at `point`. */
    mirls_coefficients support;
    double slack;
} mirls_vertex;

typedef struct {
    const mirls_kernel *kernel;
    size_t rank;
    size_t count;
    mirls_vertex *items;
    size_t slot_count;
    uint32_t *slots; /* a hash table of indices plus one */
    mirls_matrix element;
    mirls_matrix gram;
} mirls_vertices;

mirls_status mirls_vertices_init(mirls_vertices *vertices, const mirls_kernel *kernel, size_t rank,
                                 size_t capacity);
void mirls_vertices_clear(mirls_vertices *vertices);

/* The vertex at `point`, which is added if it is new. The caller keeps within the capacity. */
mirls_status mirls_vertices_find(const mirls_vertex **vertex, mirls_vertices *vertices,
                                 mirls_coefficients point);

/* element = B point */
void mirls_kernel_combine(mirls_matrix *element, const mirls_kernel *kernel,
                          mirls_coefficients point);

#endif
