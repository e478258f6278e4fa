#include "mirls/svd.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>

#include "lib/core/blas.h"
#include "mirls/random.h"

/* Up to this order dgesdd runs the same QR iteration as dgesvd, with more overhead. */
enum { DIVIDE_AND_CONQUER_FROM = 26 };

static char job_letter(mirls_svd_job job) {
    static const char letters[] = {
        [MIRLS_SVD_VALUES] = 'N', [MIRLS_SVD_THIN] = 'S', [MIRLS_SVD_FULL] = 'A'};
    return letters[job];
}

static lapack_int call_lapack(mirls_svd *svd, mirls_matrix *a, char job, lapack_int *integers,
                              double *work, lapack_int length) {
    if (integers != NULL) {
        return LAPACKE_dgesdd_work(LAPACK_COL_MAJOR, job, (int)a->rows, (int)a->cols, a->data,
                                   mirls_stride(a), svd->sigma.data, svd->u.data,
                                   mirls_stride(&svd->u), svd->vt.data, mirls_stride(&svd->vt),
                                   work, length, integers);
    }
    return LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, job, job, (int)a->rows, (int)a->cols, a->data,
                               mirls_stride(a), svd->sigma.data, svd->u.data, mirls_stride(&svd->u),
                               svd->vt.data, mirls_stride(&svd->vt), work, length);
}

/* By dgesdd when given its integer workspace, otherwise by dgesvd. */
static mirls_status decompose(mirls_svd *svd, const mirls_matrix *x, char job,
                              lapack_int *integers) {
    mirls_matrix a = *x;
    /* Blocking gains nothing on small matrices, so dgesvd's least workspace saves a query. */
    double length = 3.0 * (double)(x->rows + x->cols);
    if (integers != NULL && call_lapack(svd, &a, job, integers, &length, -1) != 0) {
        return MIRLS_ERROR_NUMERICAL;
    }
    if (!(length > 0.0 && length < INT_MAX)) {
        return MIRLS_ERROR_LIMIT;
    }
    a.data = malloc((mirls_matrix_size(x) + (size_t)length) * sizeof *a.data);
    if (a.data == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    mirls_matrix_set(&a, x);
    const lapack_int info =
        call_lapack(svd, &a, job, integers, a.data + mirls_matrix_size(x), (lapack_int)length);
    free(a.data);
    return info == 0 ? MIRLS_OK : MIRLS_ERROR_NUMERICAL;
}

/* Q^T Q p = p for Q = op(q) and Gaussian probes p, which show about the Frobenius norm of
 * Q^T Q - I at the cost of a few products with a vector. */
static mirls_status check_orthonormal(const mirls_matrix *q, mirls_side side) {
    enum { PROBES = 3 };
    const bool plain = side == MIRLS_PLAIN;
    mirls_matrix probes;
    mirls_matrix images = {0};
    mirls_status status = mirls_matrix_init(&probes, plain ? q->cols : q->rows, PROBES);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&images, plain ? q->rows : q->cols, PROBES);
    }
    if (status == MIRLS_OK) {
        mirls_rng rng = mirls_rng_stream(0, "svd probes", 0);
        mirls_rng_gaussian(&probes, &rng);
        mirls_matrix_multiply(&images, 1.0, q, side, &probes, MIRLS_PLAIN, 0.0);
        mirls_matrix_multiply(&probes, 1.0, q, plain ? MIRLS_TRANSPOSED : MIRLS_PLAIN, &images,
                              MIRLS_PLAIN, -1.0);
        const double allowed = 16.0 * DBL_EPSILON * (double)(q->rows + q->cols);
        status = mirls_matrix_norm(&probes) <= allowed ? MIRLS_OK : MIRLS_ERROR_NUMERICAL;
    }
    mirls_matrix_clear(&probes);
    mirls_matrix_clear(&images);
    return status;
}

static mirls_status fill(mirls_svd *svd, const mirls_matrix *x, char job) {
    const size_t order = mirls_matrix_min_side(x);
    if (order >= DIVIDE_AND_CONQUER_FROM) {
        lapack_int *integers = malloc(8 * order * sizeof *integers);
        if (integers == NULL) {
            return MIRLS_ERROR_MEMORY;
        }
        mirls_status status = decompose(svd, x, job, integers);
        free(integers);
        if (status == MIRLS_OK && job != 'N') {
            status = check_orthonormal(&svd->u, MIRLS_PLAIN);
        }
        if (status == MIRLS_OK && job != 'N') {
            status = check_orthonormal(&svd->vt, MIRLS_TRANSPOSED);
        }
        /* Where dgesvd succeeds, dgesdd can fail to converge. On tight clusters it can also report
         * success with vectors that are orthogonal to only seven digits. */
        if (status != MIRLS_ERROR_NUMERICAL) {
            return status;
        }
    }
    return decompose(svd, x, job, NULL);
}

mirls_status mirls_svd_init(mirls_svd *svd, const mirls_matrix *x, mirls_svd_job job) {
    *svd = (mirls_svd){0};
    const size_t order = mirls_matrix_min_side(x);
    if (order == 0) {
        return MIRLS_ERROR_ARGUMENT;
    }
    if (!mirls_matrix_is_finite(x)) {
        return MIRLS_ERROR_NUMERICAL;
    }
    const bool full = job == MIRLS_SVD_FULL;
    mirls_status status = mirls_matrix_init(&svd->sigma, order, 1);
    if (status == MIRLS_OK && job != MIRLS_SVD_VALUES) {
        status = mirls_matrix_init(&svd->u, x->rows, full ? x->rows : order);
    }
    if (status == MIRLS_OK && job != MIRLS_SVD_VALUES) {
        status = mirls_matrix_init(&svd->vt, full ? x->cols : order, x->cols);
    }
    if (status == MIRLS_OK) {
        status = fill(svd, x, job_letter(job));
    }
    if (status != MIRLS_OK) {
        mirls_svd_clear(svd);
    }
    return status;
}

void mirls_svd_clear(mirls_svd *svd) {
    mirls_matrix_clear(&svd->u);
    mirls_matrix_clear(&svd->sigma);
    mirls_matrix_clear(&svd->vt);
}

double mirls_spectrum_tail(const mirls_matrix *sigma, size_t rank) {
    double sum = 0.0;
    for (size_t i = mirls_matrix_size(sigma); i > rank; i--) {
        sum += sigma->data[i - 1];
    }
    return sum;
}

mirls_status mirls_nuclear_norm(double *norm, const mirls_matrix *x) {
    mirls_svd svd;
    const mirls_status status = mirls_svd_init(&svd, x, MIRLS_SVD_VALUES);
    *norm = mirls_spectrum_tail(&svd.sigma, 0);
    mirls_svd_clear(&svd);
    return status;
}
