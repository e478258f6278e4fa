#include "counterexamples/power_mean.h"

#include <math.h>

#include "mirls/weights.h"

void mirls_add_skew_step(mirls_matrix *z, const mirls_svd *x, size_t i, size_t j, double step) {
    for (size_t b = 0; b < z->cols; b++) {
        for (size_t a = 0; a < z->rows; a++) {
            MIRLS_AT(*z, a, b) += step * (MIRLS_AT(x->u, a, i) * MIRLS_AT(x->vt, j, b) -
                                          MIRLS_AT(x->u, a, j) * MIRLS_AT(x->vt, i, b));
        }
    }
}

/* With m the mean of the two values and H their core entry, a step t raises J by
 * 2 sqrt(m^2 + t^2) - 2 m and Q by H t^2. The difference is largest at m^2 + t^2 = 1 / H^2. */
double mirls_worst_skew_step(double q, double sigma_i, double sigma_j) {
    const double mean = 0.5 * sigma_i + 0.5 * sigma_j;
    const double a = sigma_i / mean;
    const double b = sigma_j / mean;
    /* log(1 / (H m)) = log M_-q(a, b), without the cancellation near q = -1. */
    const double excess = -1.0 - q;
    const double logarithm =
        excess > 1.0 ? log(mirls_power_mean(-q, a, b))
                     : log1p(0.5 * (a * expm1(excess * log(a)) + b * expm1(excess * log(b)))) / -q;
    return mean * sqrt(fmax(0.0, expm1(2.0 * logarithm)));
}
