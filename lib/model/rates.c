#include "mirls/rates.h"

#include <math.h>

double mirls_rate_weight_constant(mirls_weights weights) {
    if (weights.kind != MIRLS_WEIGHTS_POWER || weights.q <= 1.0) {
        return 1.0;
    }
    return exp2(2.0 - 1.0 / weights.q) - 1.0;
}

double mirls_rate_error_constant(double eta) {
    return (1.5 + eta) * (1.0 + eta) / (1.0 - eta);
}

double mirls_rate_floor_constant(double eta) {
    return (3.5 + eta) * (1.0 + eta) / (1.0 - eta);
}

double mirls_rate_global_constant(double eta, double gamma) {
    const double margin = gamma - 2.0 * eta / (1.0 + eta);
    return margin * margin / (3.0 + 2.0 * eta);
}

double mirls_rate_tail_constant(double eta) {
    return (3.0 + eta) / (1.0 - eta);
}

double mirls_rate_smoothing_constant(double eta) {
    return 1.0 / mirls_rate_error_constant(eta);
}

double mirls_rate_form_constant(double eta, double q) {
    const double tail = mirls_rate_tail_constant(eta);
    return 2.0 + exp2(-1.0 / q) + tail * tail / mirls_rate_smoothing_constant(eta);
}

double mirls_rate_local_constant(double eta, double q) {
    return mirls_rate_global_constant(eta, 0.75) / mirls_rate_form_constant(eta, q);
}
