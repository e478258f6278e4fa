/* Theorem 6: no dimension-free local rate for one-sided weights, left and right. */
#include <math.h>

#include "properties/one_sided/instance.h"
#include "properties/support/components.h"
#include "properties/support/tables.h"

static void draw(mirls_trial *t) {
    mirls_draw_one_sided(t);
    mirls_put_weights(t, "q",
                      mirls_draw_chance(t, 0.5) ? mirls_weights_left() : mirls_weights_right());
}

static double form_of(mirls_trial *t, const mirls_one_sided_block *b, mirls_weights weights) {
    return mirls_form(t, mirls_tested_model(t, b->x, b->epsilon, weights), b->delta);
}

static void state(mirls_trial *t) {
    const mirls_weights weights = mirls_get_weights(t, "q");
    const mirls_one_sided_block b = mirls_get_one_sided_block(t, weights);
    const size_t rank = b.instance.rank;
    const double r = (double)rank;
    const double d = (double)b.instance.dim;
    const double size = b.condition * b.error;

    /* The kernel is the line through Delta, so its constants are Delta's ratios. */
    const double eta_r = b.error / mirls_tail(t, b.delta, rank) - 1.0;
    const double eta_1 = b.error / mirls_tail(t, b.delta, 1) - 1.0;
    mirls_equal(t, "thm6.nsp_constants", eta_r, 1.0 / 10.0, b.condition);
    mirls_equal(t, "thm6.nsp_constants", eta_1, 1.0 / (11.0 * r - 1.0), b.condition);

    const mirls_matrix sigma = mirls_singular_values(t, b.truth);
    const double sigma_r = sigma.data[rank - 1];
    mirls_equal(t, "thm6.truth_rank", sigma_r, b.instance.alpha, sigma_r);
    mirls_equal(t, "thm6.truth_rank", mirls_spectrum_tail(&sigma, 0), r * sigma_r, r * sigma_r);
    mirls_at_most(t, "thm6.neighbourhood", b.error, sigma_r / fmax(eta_1 * sqrt(d), 2.0), size);

    const double factor = d / (mirls_constant(t, "220", 220.0) * r);
    const double form = form_of(t, &b, weights);
    mirls_at_most(t, "thm6.quadratic_form", factor * b.error, form, b.condition * form);

    const double next =
        mirls_nuclear(t, mirls_minus(t, mirls_one_sided_next(t, &b, weights), b.truth));
    mirls_at_most_from(t, "thm6.slow_step", b.error, (1.0 - 1.0 / factor) * b.error, next, size);

    mirls_at_most(t, "thm6.harmonic_form", form_of(t, &b, mirls_weights_harmonic()), 16.0 * b.error,
                  size);
}

static const mirls_claim claims[] = {
    {.id = "thm6.nsp_constants",
     .title = "The instance's operator has the stated null space constants",
     .formula = "η_r = 1/10 and η_1 = 1/(11r − 1)"},
    {.id = "thm6.truth_rank",
     .title = "The instance's truth has rank r",
     .formula = "σ_r(X⋆) = α and ‖X⋆‖_* = r σ_r(X⋆)"},
    {.id = "thm6.neighbourhood",
     .title = "X lies in the neighbourhood of Corollary 1",
     .formula = "‖X − X⋆‖_* ≤ σ_r(X⋆) / max(η_1 √d, 2)",
     .sharp = true},
    {.id = "thm6.quadratic_form",
     .title = "The one-sided quadratic form grows with d",
     .formula = "⟨X⋆ − X, W(X⋆ − X)⟩ ≥ d/(220r) ‖X − X⋆‖_*"},
    {.id = "thm6.slow_step",
     .title = "One one-sided step of the solver gains at most 220r/d",
     .formula = "‖X^+ − X⋆‖_* ≥ (1 − 220r/d) ‖X − X⋆‖_*"},
    {.id = "thm6.harmonic_form",
     .title = "On the same instance the harmonic form does not grow with d",
     .formula = "⟨X⋆ − X, W^{(−1)}(X⋆ − X)⟩ ≤ 16 ‖X − X⋆‖_*"},
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("thm6.neighbourhood", 0.99),
    WRONG_CONSTANT("thm6.quadratic_form", "form-with-100", "220", 100.0),
    WRONG_CONSTANT("thm6.slow_step", "step-with-90", "220", 90.0),
    WRONG_WEIGHTS("thm6.slow_step", "harmonic", "harmonic"),
    {0},
};

const mirls_chain mirls_chain_one_sided = {
    .name = "one_sided",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {40, 160, 0},
};
