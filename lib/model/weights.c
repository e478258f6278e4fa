#include "mirls/weights.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    mirls_weights weights;
} named[] = {
    {"harmonic", {MIRLS_WEIGHTS_POWER, -1.0, NULL}},
    {"geometric", {MIRLS_WEIGHTS_POWER, 0.0, NULL}},
    {"arithmetic", {MIRLS_WEIGHTS_POWER, 1.0, NULL}},
    {"left", {MIRLS_WEIGHTS_LEFT, 0.0, NULL}},
    {"right", {MIRLS_WEIGHTS_RIGHT, 0.0, NULL}},
};

static const char power_prefix[] = "power:";

mirls_weights mirls_weights_power(double q) {
    return (mirls_weights){MIRLS_WEIGHTS_POWER, q, NULL};
}

mirls_weights mirls_weights_harmonic(void) {
    return mirls_weights_power(-1.0);
}

mirls_weights mirls_weights_left(void) {
    return (mirls_weights){MIRLS_WEIGHTS_LEFT, 0.0, NULL};
}

mirls_weights mirls_weights_right(void) {
    return (mirls_weights){MIRLS_WEIGHTS_RIGHT, 0.0, NULL};
}

mirls_weights mirls_weights_custom(mirls_core_function core) {
    return (mirls_weights){MIRLS_WEIGHTS_CUSTOM, 0.0, core};
}

mirls_status mirls_weights_parse(mirls_weights *weights, const char *text, mirls_error *error) {
    for (size_t i = 0; i < sizeof named / sizeof *named; i++) {
        if (strcmp(text, named[i].name) == 0) {
            *weights = named[i].weights;
            return MIRLS_OK;
        }
    }
    if (strncmp(text, power_prefix, strlen(power_prefix)) == 0) {
        const char *number = text + strlen(power_prefix);
        char *end = NULL;
        const double q = strtod(number, &end);
        if (end != number && *end == '\0' && !isnan(q)) {
            *weights = mirls_weights_power(q);
            return MIRLS_OK;
        }
    }
    return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                      "unknown weights '%s': use harmonic, left, right, geometric, arithmetic, or "
                      "power:Q with a real Q, inf or -inf",
                      text);
}

mirls_weights_label mirls_weights_name(mirls_weights weights) {
    mirls_weights_label label = {"custom"};
    const bool power = weights.kind == MIRLS_WEIGHTS_POWER;
    for (size_t i = 0; i < sizeof named / sizeof *named; i++) {
        if (named[i].weights.kind == weights.kind && (!power || named[i].weights.q == weights.q)) {
            (void)snprintf(label.text, sizeof label.text, "%s", named[i].name);
            return label;
        }
    }
    for (int digits = 15; power && digits <= 17; digits++) {
        (void)snprintf(label.text, sizeof label.text, "%s%.*g", power_prefix, digits, weights.q);
        if (strtod(label.text + strlen(power_prefix), NULL) == weights.q) {
            break;
        }
    }
    return label;
}

bool mirls_weights_valid(mirls_weights weights) {
    switch (weights.kind) {
    case MIRLS_WEIGHTS_POWER:
        return !isnan(weights.q);
    case MIRLS_WEIGHTS_LEFT:
    case MIRLS_WEIGHTS_RIGHT:
        return true;
    case MIRLS_WEIGHTS_CUSTOM:
        return weights.core != NULL;
    }
    return false;
}

bool mirls_weights_admissible(mirls_weights weights) {
    return weights.kind == MIRLS_WEIGHTS_POWER ? weights.q >= -1.0
                                               : weights.kind != MIRLS_WEIGHTS_CUSTOM;
}

double mirls_weights_core(mirls_weights weights, double row_weight, double column_weight) {
    switch (weights.kind) {
    case MIRLS_WEIGHTS_POWER:
        return mirls_power_mean(weights.q, row_weight, column_weight);
    case MIRLS_WEIGHTS_LEFT:
        return row_weight;
    case MIRLS_WEIGHTS_RIGHT:
        return column_weight;
    case MIRLS_WEIGHTS_CUSTOM:
        return weights.core(row_weight, column_weight);
    }
    return NAN;
}

double mirls_power_mean(double q, double a, double b) {
    const double small = a < b ? a : b;
    const double large = a < b ? b : a;
    if (q == -1.0) {
        return small * (2.0 / (1.0 + small / large));
    }
    if (q == 1.0) {
        return 0.5 * a + 0.5 * b;
    }
    /* The argument that dominates as |q| grows. */
    const double anchor = q < 0.0 ? small : large;
    if (isinf(q) || a == b) {
        return anchor;
    }
    const double ratio = large / small;
    const double spread = isfinite(ratio) ? log(ratio) : log(large) - log(small);
    const double exponent = fabs(q) * spread;
    if (exponent < 1.0) {
        /* M_q = sqrt(ab) cosh(q s / 2)^(1/q) for s = log(a/b), and cosh 2x = 1 + 2 sinh^2 x. */
        const double sine = sinh(0.25 * exponent);
        return sqrt(a) * sqrt(b) * (q == 0.0 ? 1.0 : exp(log1p(2.0 * sine * sine) / q));
    }
    return anchor * exp(log1p(0.5 * expm1(-exponent)) / q);
}
