#include "lib/nsp/kernel.h"

#include <math.h>

#include "lib/core/blas.h"
#include "lib/linalg/qr.h"
#include "lib/linalg/vector.h"
#include "lib/nsp/rounding.h"
#include "mirls/random.h"

static void scale_columns(mirls_matrix *a) {
    for (size_t j = 0; j < a->cols; j++) {
        mirls_matrix column = mirls_matrix_columns(a, j, 1);
        mirls_scale_exactly(&column);
    }
}

/* Below the smallest singular value of [a b], which has at least as many columns as rows; or 0. */
static mirls_status singular_values_below(double *bound, const mirls_matrix *a,
                                          const mirls_matrix *b) {
    *bound = 0.0;
    mirls_matrix gram;
    mirls_status status = mirls_matrix_init(&gram, a->rows, a->rows);
    const mirls_matrix *parts[] = {a, b};
    double error = 0.0;
    for (size_t i = 0; status == MIRLS_OK && i < 2 && parts[i] != NULL; i++) {
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, (int)a->rows, (int)parts[i]->cols, 1.0,
                    parts[i]->data, (int)a->rows, 1.0, gram.data, (int)a->rows);
        error += mirls_roundoff(a->cols + parts[i]->cols) * mirls_matrix_inner(parts[i], parts[i]);
    }
    for (int digits = 3; status == MIRLS_OK && *bound == 0.0 && digits <= 15; digits += 2) {
        double square = 0.0;
        status = mirls_eigenvalues_below(&square, &gram, pow(10.0, -digits));
        *bound = square > 2.0 * error ? mirls_below(sqrt(square - error)) : 0.0;
    }
    mirls_matrix_clear(&gram);
    return status;
}

/* With the given elements G = B C + R, G x = B c + R x for c = C x, and |x| <= |c| / sigma_min(C).
 * Elements that are dependent to within rounding were dropped when the operator was built, and
 * then its basis defines the kernel. */
static mirls_status enclose_given(mirls_kernel *kernel, const mirls_operator_data *data) {
    mirls_status status = mirls_matrix_init_copy(&kernel->basis, data->kernel_basis);
    const size_t dimension = data->kernel->cols;
    if (status != MIRLS_OK || kernel->basis.cols < dimension || dimension == 0) {
        return status;
    }
    mirls_matrix given;
    mirls_matrix coefficients = {0};
    status = mirls_matrix_init_copy(&given, data->kernel);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&coefficients, dimension, dimension);
    }
    if (status == MIRLS_OK) {
        scale_columns(&given);
        mirls_matrix_multiply(&coefficients, 1.0, &kernel->basis, MIRLS_TRANSPOSED, &given,
                              MIRLS_PLAIN, 0.0);
        const double residual =
            mirls_residual_above(&given, &kernel->basis, MIRLS_PLAIN, &coefficients, MIRLS_PLAIN);
        double smallest = 0.0;
        status = singular_values_below(&smallest, &coefficients, NULL);
        kernel->distance = smallest > 0.0 ? mirls_above(residual / smallest) : INFINITY;
    }
    mirls_matrix_clear(&given);
    mirls_matrix_clear(&coefficients);
    return status;
}

/* Scaling the factors first keeps their product from overflow and underflow. */
static void rank_one_column(mirls_matrix *out, mirls_matrix *scratch,
                            const mirls_operator_data *data, size_t l) {
    mirls_matrix left = {out->rows, 1, scratch->data};
    mirls_matrix right = {out->cols, 1, scratch->data + out->rows};
    cblas_dcopy((int)left.rows, data->left->data + l, mirls_stride(data->left), left.data, 1);
    cblas_dcopy((int)right.rows, data->right->data + l, mirls_stride(data->right), right.data, 1);
    mirls_scale_exactly(&left);
    mirls_scale_exactly(&right);
    mirls_matrix_multiply(out, 1.0, &left, MIRLS_PLAIN, &right, MIRLS_TRANSPOSED, 0.0);
}

/* Column l is a multiple of vec(A*(e_l)), to within one rounding of each entry. */
static mirls_status sensing_init(mirls_matrix *sensing, const mirls_operator *op) {
    const mirls_operator_data data = mirls_operator_data_of(op);
    if (data.sensing != NULL) {
        return mirls_matrix_init_copy(sensing, data.sensing);
    }
    const size_t rows = mirls_operator_rows(op);
    const size_t cols = mirls_operator_cols(op);
    const size_t count = mirls_operator_count(op);
    mirls_matrix scratch = {0};
    mirls_status status = mirls_matrix_init(sensing, rows * cols, count);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&scratch, data.left != NULL ? rows + cols : count, 1);
    }
    for (size_t l = 0; status == MIRLS_OK && l < count; l++) {
        mirls_matrix column = {rows, cols, &MIRLS_AT(*sensing, 0, l)};
        if (data.left != NULL) {
            rank_one_column(&column, &scratch, &data, l);
        } else {
            mirls_vector_zero(&scratch);
            scratch.data[l] = 1.0;
            status = mirls_operator_adjoint(&column, op, &scratch);
        }
    }
    mirls_matrix_clear(&scratch);
    return status;
}

/* An orthonormal basis of what is orthogonal to the columns of `a`. */
static mirls_status complement_init(mirls_matrix *basis, const mirls_matrix *a) {
    mirls_matrix span;
    mirls_matrix overlap = {0};
    mirls_status status = mirls_span_init(&span, a);
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(basis, a->rows, a->rows - span.cols);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&overlap, span.cols, basis->cols);
        mirls_rng rng = mirls_rng_stream(0, "nsp.complement", 0);
        mirls_rng_gaussian(basis, &rng);
    }
    /* The second pass removes what rounding left of the span in the first. */
    for (int pass = 0; status == MIRLS_OK && basis->cols > 0 && pass < 2; pass++) {
        mirls_matrix rest = *basis;
        overlap.cols = rest.cols;
        mirls_matrix_multiply(&overlap, 1.0, &span, MIRLS_TRANSPOSED, &rest, MIRLS_PLAIN, 0.0);
        mirls_matrix_multiply(&rest, -1.0, &span, MIRLS_PLAIN, &overlap, MIRLS_PLAIN, 1.0);
        status = mirls_span_init(basis, &rest);
        mirls_matrix_clear(&rest);
    }
    mirls_matrix_clear(&span);
    mirls_matrix_clear(&overlap);
    return status;
}

/* Split an exact kernel element as N = B c + E with B^T E = 0. For S as computed,
 * sigma_min([S B]) |E| <= |S^T E| <= |S^T B| |c| + u |S|_F |N|, and |N| <= 2 |c| + |E|. */
static mirls_status enclose_measured(mirls_kernel *kernel, const mirls_operator *op) {
    mirls_matrix sensing;
    mirls_matrix overlap = {0};
    double smallest = 0.0;
    mirls_status status = sensing_init(&sensing, op);
    if (status == MIRLS_OK) {
        scale_columns(&sensing);
        status = complement_init(&kernel->basis, &sensing);
    }
    if (status == MIRLS_OK) {
        status = singular_values_below(&smallest, &sensing, &kernel->basis);
    }
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&overlap, sensing.cols, kernel->basis.cols);
    }
    if (status == MIRLS_OK) {
        const double entries = DBL_EPSILON * mirls_norm_above(&sensing);
        const double residual =
            mirls_residual_above(&overlap, &sensing, MIRLS_TRANSPOSED, &kernel->basis, MIRLS_PLAIN);
        kernel->distance = smallest > 2.0 * entries
                               ? mirls_above((residual + 2.0 * entries) / (smallest - entries))
                               : INFINITY;
    }
    mirls_matrix_clear(&sensing);
    mirls_matrix_clear(&overlap);
    return status;
}

mirls_status mirls_kernel_init(mirls_kernel *kernel, const mirls_operator *op) {
    *kernel = (mirls_kernel){.rows = mirls_operator_rows(op), .cols = mirls_operator_cols(op)};
    const mirls_operator_data data = mirls_operator_data_of(op);
    mirls_status status =
        data.kernel != NULL ? enclose_given(kernel, &data) : enclose_measured(kernel, op);
    mirls_matrix gram = {0};
    if (status == MIRLS_OK) {
        status = mirls_matrix_init(&gram, kernel->basis.cols, kernel->basis.cols);
    }
    if (status == MIRLS_OK) {
        kernel->defect = mirls_defect_above(&gram, &kernel->basis, MIRLS_PLAIN);
        /* The error bounds elsewhere take |B| <= 1.01 for granted. */
        if (!(kernel->defect < 0.01)) {
            kernel->distance = INFINITY;
        }
    }
    mirls_matrix_clear(&gram);
    return status;
}

void mirls_kernel_clear(mirls_kernel *kernel) {
    mirls_matrix_clear(&kernel->basis);
}
