#include "lib/nsp/vertices.h"

#include <math.h>
#include <stdlib.h>

#include "lib/linalg/vector.h"
#include "lib/nsp/rounding.h"
#include "mirls/svd.h"

mirls_status mirls_vertices_init(mirls_vertices *vertices, const mirls_kernel *kernel, size_t rank,
                                 size_t capacity) {
    *vertices = (mirls_vertices){.kernel = kernel, .rank = rank, .slot_count = 2 * capacity + 1};
    vertices->items = malloc(capacity * sizeof *vertices->items);
    vertices->slots = calloc(vertices->slot_count, sizeof *vertices->slots);
    if (vertices->items == NULL || vertices->slots == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    const size_t d = mirls_kernel_order(kernel);
    const mirls_status status = mirls_matrix_init(&vertices->element, kernel->rows, kernel->cols);
    return status == MIRLS_OK ? mirls_matrix_init(&vertices->gram, d, d) : status;
}

void mirls_vertices_clear(mirls_vertices *vertices) {
    free(vertices->items);
    free(vertices->slots);
    mirls_matrix_clear(&vertices->element);
    mirls_matrix_clear(&vertices->gram);
}

void mirls_kernel_combine(mirls_matrix *element, const mirls_kernel *kernel,
                          mirls_coefficients point) {
    const mirls_matrix coefficients = {kernel->basis.cols, 1, point.at};
    mirls_vector_multiply(element, 1.0, &kernel->basis, MIRLS_PLAIN, &coefficients, 0.0);
}

/* The support is B^T G for G = U V^T, whose spectral norm is at most 1 + defect. The slack covers
 * that excess, and the rounding of G and of the products, for |B c|_* <= 1.01 sqrt(d). */
static void fill_support(mirls_vertex *vertex, mirls_vertices *vertices, const mirls_svd *svd,
                         double defect) {
    const mirls_matrix *basis = &vertices->kernel->basis;
    const size_t d = svd->sigma.rows;
    mirls_matrix support = {basis->cols, 1, vertex->support.at};
    mirls_matrix_multiply(&vertices->element, 1.0, &svd->u, MIRLS_PLAIN, &svd->vt, MIRLS_PLAIN,
                          0.0);
    mirls_vector_multiply(&support, 1.0, basis, MIRLS_TRANSPOSED, &vertices->element, 0.0);
    vertex->slack =
        2.0 * (1.0 + defect) *
        (sqrt((double)d) * (defect + mirls_roundoff(basis->rows)) + (double)d * mirls_roundoff(d));
}

/* Nothing is taken on trust from LAPACK: the factors' defects and the residual are bounded. */
static mirls_status evaluate(mirls_vertex *vertex, mirls_vertices *vertices) {
    mirls_kernel_combine(&vertices->element, vertices->kernel, vertex->point);
    mirls_svd svd;
    const mirls_status status = mirls_svd_init(&svd, &vertices->element, MIRLS_SVD_THIN);
    if (status != MIRLS_OK) {
        return status;
    }
    const size_t d = svd.sigma.rows;
    const double defect = mirls_defect_above(&vertices->gram, &svd.u, MIRLS_PLAIN) +
                          mirls_defect_above(&vertices->gram, &svd.vt, MIRLS_TRANSPOSED);
    fill_support(vertex, vertices, &svd, defect);

    for (size_t j = 0; j < d; j++) {
        mirls_matrix column = mirls_matrix_columns(&svd.u, j, 1);
        mirls_matrix_scale(&column, svd.sigma.data[j]);
    }
    mirls_kernel_combine(&vertices->element, vertices->kernel, vertex->point);
    const double residual =
        mirls_residual_above(&vertices->element, &svd.u, MIRLS_PLAIN, &svd.vt, MIRLS_PLAIN) +
        mirls_roundoff(MIRLS_MAX_CONE_DIMENSION);
    const size_t ranks[MIRLS_ORDERS] = {[MIRLS_ORDER_R] = vertices->rank, [MIRLS_ORDER_1] = 1};
    for (size_t order = 0; order < MIRLS_ORDERS; order++) {
        const mirls_matrix leading = {ranks[order], 1, svd.sigma.data};
        const double head = mirls_spectrum_tail(&leading, 0);
        vertex->head[order] = mirls_above(head * (1.0 + defect + mirls_roundoff(d)) +
                                          sqrt((double)ranks[order]) * residual);
        vertex->share[order] = head / mirls_spectrum_tail(&svd.sigma, 0);
    }
    mirls_svd_clear(&svd);
    return MIRLS_OK;
}

static bool same_point(const mirls_coefficients *a, const mirls_coefficients *b) {
    bool same = true;
    for (size_t i = 0; i < MIRLS_MAX_CONE_DIMENSION; i++) {
        same &= a->at[i] == b->at[i];
    }
    return same;
}

mirls_status mirls_vertices_find(const mirls_vertex **vertex, mirls_vertices *vertices,
                                 mirls_coefficients point) {
    size_t slot = 0;
    for (size_t i = 0; i < MIRLS_MAX_CONE_DIMENSION; i++) {
        slot = (slot * 1000003 + (size_t)ldexp(point.at[i] + 1.0, 30)) % vertices->slot_count;
    }
    for (; vertices->slots[slot] != 0; slot = (slot + 1) % vertices->slot_count) {
        *vertex = &vertices->items[vertices->slots[slot] - 1];
        if (same_point(&(*vertex)->point, &point)) {
            return MIRLS_OK;
        }
    }
    mirls_vertex *added = &vertices->items[vertices->count++];
    vertices->slots[slot] = (uint32_t)vertices->count;
    *added = (mirls_vertex){.point = point};
    *vertex = added;
    return evaluate(added, vertices);
}
