/* Weight cores (Definition 1, Lemma 1): how the weights 1/max(sigma, epsilon) of a row and of a
 * column combine into one entry of H. */
#ifndef MIRLS_WEIGHTS_H
#define MIRLS_WEIGHTS_H

#include <stdbool.h>

#include "mirls/status.h"

MIRLS_BEGIN_DECLS

typedef enum {
    MIRLS_WEIGHTS_POWER,
    MIRLS_WEIGHTS_LEFT,
    MIRLS_WEIGHTS_RIGHT,
    MIRLS_WEIGHTS_CUSTOM
} mirls_weights_kind;

/* A user's core. It must be positive and satisfy core(w, w) = w. */
typedef double (*mirls_core_function)(double row_weight, double column_weight);

typedef struct {
    mirls_weights_kind kind;
    double q; /* of a power mean, in [-inf, inf] */
    mirls_core_function core;
} mirls_weights;

typedef struct {
    char text[40];
} mirls_weights_label;

mirls_weights mirls_weights_power(double q);
mirls_weights mirls_weights_harmonic(void);
mirls_weights mirls_weights_left(void);
mirls_weights mirls_weights_right(void);
mirls_weights mirls_weights_custom(mirls_core_function core);

/* Reads harmonic, left, right, geometric, arithmetic or power:Q. */
mirls_status mirls_weights_parse(mirls_weights *weights, const char *text, mirls_error *error);

/* What mirls_weights_parse reads back exactly, or "custom". */
mirls_weights_label mirls_weights_name(mirls_weights weights);

/* False for an unknown kind, a NaN exponent or a missing core. */
bool mirls_weights_valid(mirls_weights weights);

/* One-sided, or a power mean with q >= -1: the weights whose model majorizes (Definition 5). */
bool mirls_weights_admissible(mirls_weights weights);

double mirls_weights_core(mirls_weights weights, double row_weight, double column_weight);

/* M_q(a, b) for a, b > 0, without overflow, and accurate near q = 0 and for large |q|. */
double mirls_power_mean(double q, double a, double b);

MIRLS_END_DECLS

#endif
