#include "mirls/draw.h"

#include <math.h>

bool mirls_draw_chance(mirls_trial *t, double probability) {
    return mirls_draw_uniform(t, 0.0, 1.0) < probability;
}

size_t mirls_draw_count(mirls_trial *t, size_t low, size_t high) {
    return low + mirls_rng_below(mirls_trial_rng(t), high - low + 1);
}

double mirls_draw_uniform(mirls_trial *t, double low, double high) {
    return mirls_rng_uniform(mirls_trial_rng(t), low, high);
}

double mirls_draw_log_uniform(mirls_trial *t, double low, double high) {
    return exp(mirls_draw_uniform(t, log(low), log(high)));
}

double mirls_draw_scale(mirls_trial *t) {
    return mirls_draw_chance(t, 0.8) ? 1.0 : mirls_draw_log_uniform(t, 1e-100, 1e100);
}

static size_t draw_side(mirls_trial *t, size_t low, size_t high) {
    const size_t limit = mirls_draw_chance(t, 0.5) ? high : mirls_draw_count(t, low, high);
    return mirls_draw_count(t, low, limit);
}

mirls_shape mirls_draw_shape(mirls_trial *t, size_t low, size_t high) {
    const size_t rows = draw_side(t, low, high);
    const size_t cols = mirls_draw_chance(t, 0.25) ? rows : draw_side(t, low, high);
    return (mirls_shape){rows, cols};
}
