#include <math.h>

#include "mirls/algebra.h"
#include "mirls/draw.h"

static size_t shorter_side(mirls_shape shape) {
    return shape.rows < shape.cols ? shape.rows : shape.cols;
}

mirls_matrix mirls_draw_gaussian(mirls_trial *t, size_t rows, size_t cols) {
    mirls_matrix out = mirls_zeros(t, rows, cols);
    mirls_rng_gaussian(&out, mirls_trial_rng(t));
    return out;
}

mirls_matrix mirls_draw_orthonormal(mirls_trial *t, size_t rows, size_t cols) {
    if (cols > rows) {
        return mirls_transposed(t, mirls_draw_orthonormal(t, cols, rows));
    }
    mirls_matrix out = mirls_zeros(t, rows, cols);
    mirls_rng_orthonormal(&out, mirls_trial_rng(t));
    return out;
}

mirls_svd mirls_draw_bases(mirls_trial *t, mirls_shape shape, mirls_matrix sigma) {
    if (mirls_draw_chance(t, 0.15)) {
        return (mirls_svd){mirls_identity(t, shape.rows), sigma, mirls_identity(t, shape.cols)};
    }
    const mirls_matrix u = mirls_draw_orthonormal(t, shape.rows, shape.rows);
    return (mirls_svd){u, sigma, mirls_draw_orthonormal(t, shape.cols, shape.cols)};
}

mirls_matrix mirls_compose(mirls_trial *t, mirls_svd svd) {
    const mirls_matrix scaled = mirls_zeros(t, svd.u.rows, svd.vt.rows);
    for (size_t j = 0; j < mirls_matrix_size(&svd.sigma) && j < scaled.cols && j < svd.u.cols;
         j++) {
        for (size_t i = 0; i < scaled.rows; i++) {
            MIRLS_AT(scaled, i, j) = MIRLS_AT(svd.u, i, j) * svd.sigma.data[j];
        }
    }
    return mirls_times(t, scaled, svd.vt);
}

mirls_matrix mirls_draw_matrix(mirls_trial *t, mirls_shape shape, double pivot) {
    return mirls_compose(
        t, mirls_draw_bases(t, shape, mirls_draw_spectrum(t, shorter_side(shape), pivot)));
}

typedef enum { DENSE, DIAGONAL, SYMMETRIC, SKEW, PATTERN_COUNT } pattern;

/* Half the patterns live on two indices only, since a violation often does. */
static mirls_matrix draw_pattern(mirls_trial *t, size_t rows, size_t cols) {
    const mirls_matrix m = mirls_draw_gaussian(t, rows, cols);
    const size_t order = mirls_matrix_min_side(&m);
    const pattern kind = (pattern)mirls_draw_count(t, 0, PATTERN_COUNT - 1);
    const bool sparse = mirls_draw_chance(t, 0.5);
    const size_t first = mirls_draw_count(t, 0, order - 1);
    const size_t second = mirls_draw_count(t, 0, mirls_matrix_max_side(&m) - 1);
    for (size_t j = 0; j < cols; j++) {
        for (size_t i = 0; i < rows; i++) {
            const bool inside =
                !sparse || ((i == first || i == second) && (j == first || j == second));
            if (!inside || (kind == DIAGONAL && i != j) || (kind == SKEW && i == j)) {
                MIRLS_AT(m, i, j) = 0.0;
            } else if ((kind == SYMMETRIC || kind == SKEW) && i < j && j < order) {
                MIRLS_AT(m, i, j) = kind == SKEW ? -MIRLS_AT(m, j, i) : MIRLS_AT(m, j, i);
            }
        }
    }
    if (mirls_frobenius(m) == 0.0) {
        MIRLS_AT(m, mirls_draw_count(t, 0, rows - 1), first) = 1.0;
    }
    return m;
}

mirls_matrix mirls_draw_direction(mirls_trial *t, mirls_svd svd) {
    mirls_matrix m = draw_pattern(t, svd.u.cols, svd.vt.rows);
    mirls_matrix_scale(&m, 1.0 / mirls_frobenius(m));
    return mirls_product(t, svd.u, m, svd.vt);
}

/* Each singular value is kept, negated, or replaced. */
static mirls_matrix draw_aligned(mirls_trial *t, mirls_svd svd, double pivot) {
    const mirls_matrix values = mirls_draw_spectrum(t, svd.sigma.rows, pivot);
    const double replaced = mirls_draw_uniform(t, 0.0, 1.0);
    for (size_t i = 0; i < values.rows; i++) {
        const double value = mirls_draw_chance(t, replaced) ? values.data[i] : svd.sigma.data[i];
        values.data[i] = mirls_draw_chance(t, 0.5) ? value : -value;
    }
    return mirls_compose(t, (mirls_svd){svd.u, values, svd.vt});
}

mirls_matrix mirls_draw_partner(mirls_trial *t, mirls_svd svd, double pivot) {
    const double choice = mirls_draw_uniform(t, 0.0, 1.0);
    if (choice < 0.2) {
        return mirls_draw_matrix(t, (mirls_shape){svd.u.rows, svd.vt.cols}, pivot);
    }
    if (choice < 0.35) {
        return draw_aligned(t, svd, pivot);
    }
    const double reach = fmax(pivot, svd.sigma.data[mirls_draw_count(t, 0, svd.sigma.rows - 1)]);
    const double distance = reach * mirls_draw_log_uniform(t, 1e-5, 10.0);
    return mirls_along(t, mirls_compose(t, svd), distance, mirls_draw_direction(t, svd));
}

mirls_matrix mirls_draw_positive_definite(mirls_trial *t, size_t order, double condition) {
    const mirls_matrix basis = mirls_draw_orthonormal(t, order, order);
    const mirls_matrix values = mirls_zeros(t, order, 1);
    for (size_t i = 0; i < order; i++) {
        values.data[i] = mirls_draw_log_uniform(t, 1.0, condition);
    }
    const mirls_matrix a =
        mirls_outer(t, mirls_times(t, basis, mirls_diagonal(t, order, order, values)), basis);
    return mirls_scaled(t, 0.5, mirls_plus(t, a, mirls_transposed(t, a)));
}
