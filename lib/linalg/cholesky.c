#include "lib/linalg/cholesky.h"

#include <stdlib.h>

#include "lib/core/blas.h"

enum { PANEL = 96 };

void mirls_gram_set(mirls_matrix *gram, const mirls_matrix *a, mirls_side side) {
    const bool plain = side == MIRLS_PLAIN;
    cblas_dsyrk(CblasColMajor, CblasLower, plain ? CblasNoTrans : CblasTrans, (int)gram->rows,
                (int)(plain ? a->cols : a->rows), 1.0, a->data, mirls_stride(a), 0.0, gram->data,
                mirls_stride(gram));
}

/* Of the rows from `first` on, with the first panel->cols of them. */
static void multiply_panel(mirls_matrix *panel, const mirls_matrix *a, size_t first) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)panel->rows, (int)panel->cols,
                (int)a->cols, 1.0, a->data + first, mirls_stride(a), a->data + first,
                mirls_stride(a), 0.0, panel->data, mirls_stride(panel));
}

mirls_status mirls_gram_add_hadamard(mirls_matrix *gram, const mirls_matrix *a,
                                     const mirls_matrix *b) {
    mirls_matrix room;
    const mirls_status status = mirls_matrix_init(&room, gram->rows, (size_t)2 * PANEL);
    for (size_t first = 0; status == MIRLS_OK && first < gram->rows; first += PANEL) {
        const size_t height = gram->rows - first;
        mirls_matrix of_a = {height, height < PANEL ? height : PANEL, room.data};
        mirls_matrix of_b = {height, of_a.cols, &MIRLS_AT(room, 0, PANEL)};
        multiply_panel(&of_a, a, first);
        multiply_panel(&of_b, b, first);
        for (size_t j = 0; j < of_a.cols; j++) {
            for (size_t i = j; i < height; i++) {
                MIRLS_AT(*gram, first + i, first + j) +=
                    MIRLS_AT(of_a, i, j) * MIRLS_AT(of_b, i, j);
            }
        }
    }
    mirls_matrix_clear(&room);
    return status;
}

bool mirls_cholesky_factor(mirls_matrix *a) {
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)a->rows, a->data, mirls_stride(a)) == 0;
}

mirls_status mirls_cholesky_inverse_norm(double *norm, const mirls_matrix *factor) {
    const size_t order = factor->rows;
    double *work = calloc(2 * order + 1, sizeof *work);
    lapack_int *signs = calloc(order + 1, sizeof *signs);
    const bool allocated = work != NULL && signs != NULL;
    /* dpocon's estimator, driven by plain solves: its scaled ones are several times slower. */
    mirls_matrix probe = {order, 1, work};
    lapack_int request = 0;
    lapack_int saved[3] = {0};
    *norm = 0.0;
    while (allocated && order > 0) {
        LAPACKE_dlacn2_work((int)order, work + order, work, signs, norm, &request, saved);
        if (request == 0) {
            break;
        }
        mirls_cholesky_solve(&probe, factor);
    }
    free(work);
    free(signs);
    return allocated ? MIRLS_OK : MIRLS_ERROR_MEMORY;
}

void mirls_cholesky_solve(mirls_matrix *b, const mirls_matrix *factor) {
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, (int)factor->rows,
                factor->data, mirls_stride(factor), b->data, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, (int)factor->rows,
                factor->data, mirls_stride(factor), b->data, 1);
}
