/* Example 1: the completion of [4 3; 2 t]. */
#include <math.h>

#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "ex1.nuclear_norm",
     .title = "The nuclear norm in closed form",
     .formula = "‖X(t)‖_* = √(29 + t² + 8|t − 3/2|)"},
    {.id = "ex1.minimizer",
     .title = "The nuclear norm falls toward t = 3/2 from both sides",
     .formula = "‖X(s)‖_* ≤ ‖X(t)‖_* for s between t and 3/2",
     .sharp = true},
    {.id = "ex1.rank",
     .title = "Only t = 3/2 makes the matrix singular",
     .formula = "σ_1 σ_2 = 4|t − 3/2|"},
    {.id = "ex1.tightest",
     .title = "Of the three models at t = ε = 1/2, the harmonic one is the tightest",
     .formula = "J_ε(X(t)) ≤ Q^{harmonic} ≤ min(Q^{left}, Q^{right})"},
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CONSTANT("ex1.nuclear_norm", "29-as-28.9", "29", 28.9),
    WRONG_CONSTANT("ex1.minimizer", "shifted-minimizer", "3/2", 1.515),
    WRONG_WEIGHTS("ex1.tightest", "max-mean", "power:inf"),
    {0},
};

static const mirls_figure figures[] = {
    {.id = "ex1.models",
     .title = "Example 1: the objective and three models at t = ε = 1/2",
     .x_label = "t",
     .y_label = "value"},
    {0},
};

/* The first trials walk a grid, for the figure. */
enum { GRID_POINTS = 61 };

static void draw(mirls_trial *t) {
    const uint64_t index = mirls_trial_index(t);
    const double side = mirls_draw_chance(t, 0.5) ? 1.0 : -1.0;
    const double value = index < GRID_POINTS ? -0.5 + 0.05 * (double)index
                                             : 1.5 + side * mirls_draw_log_uniform(t, 1e-6, 1e3);
    mirls_put_scalar(t, "t", value, MIRLS_FREE);
    mirls_put_scalar(t, "share", mirls_draw_uniform(t, 0.0, 1.0), MIRLS_FIXED);
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

static mirls_matrix completion(mirls_trial *t, double value) {
    return mirls_literal(t, 2, 2, (const double[]){4.0, 3.0, 2.0, value});
}

static void state_models(mirls_trial *t, double value, double nuclear) {
    const mirls_matrix center = completion(t, 0.5);
    const mirls_matrix z = completion(t, value);
    const mirls_pair p = {.z = z,
                          .epsilon = 0.5,
                          .model = mirls_tested_model(t, center, 0.5, mirls_get_weights(t, "q"))};
    const mirls_model_terms own = mirls_terms(t, p.model, z);
    const double left =
        mirls_terms(t, mirls_tested_model(t, center, 0.5, mirls_weights_left()), z).value;
    const double right =
        mirls_terms(t, mirls_tested_model(t, center, 0.5, mirls_weights_right()), z).value;
    mirls_state_majorization(t, "ex1.tightest", &p);
    mirls_at_most_from(t, "ex1.tightest", own.constant + own.linear, own.value, fmin(left, right),
                       mirls_terms_size(own));
    if (mirls_trial_index(t) < GRID_POINTS) {
        mirls_plot(t, "ex1.models", "nuclear norm", value, nuclear);
        mirls_plot(t, "ex1.models", "smoothed", value, mirls_tested_objective(t, z, 0.5));
        mirls_plot(t, "ex1.models", mirls_weights_name(mirls_get_weights(t, "q")).text, value,
                   own.value);
        mirls_plot(t, "ex1.models", "left", value, left);
        mirls_plot(t, "ex1.models", "right", value, right);
    }
}

static void state(mirls_trial *t) {
    const double value = mirls_get_scalar(t, "t");
    const double share = mirls_get_scalar(t, "share");
    mirls_assume(t, "0 <= share <= 1", share >= 0.0 && share <= 1.0);
    const mirls_matrix sigma = mirls_singular_values(t, completion(t, value));
    const double nuclear = sigma.data[0] + sigma.data[1];
    mirls_equal(t, "ex1.nuclear_norm", nuclear,
                sqrt(mirls_constant(t, "29", 29.0) + value * value + 8.0 * fabs(value - 1.5)),
                nuclear);
    mirls_equal(t, "ex1.rank", sigma.data[0] * sigma.data[1], 4.0 * fabs(value - 1.5),
                nuclear * nuclear);

    const double minimizer = mirls_constant(t, "3/2", 1.5);
    const double between = value + share * (minimizer - value);
    mirls_at_most(t, "ex1.minimizer", mirls_nuclear(t, completion(t, between)), nuclear, nuclear);
    state_models(t, value, nuclear);
}

const mirls_chain mirls_chain_example = {
    .name = "example",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .figures = figures,
    .trials = {[MIRLS_STANDARD] = 800},
};
