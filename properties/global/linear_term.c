/* Lemma 12. G is the gradient of J_epsilon at X. */
#include "properties/global/lemmas.h"
#include "properties/support/literal.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem12.linear_term",
     .title = "The objective falls toward the truth",
     .formula = "⟨∇J_ε(X), X_⋆ − X⟩ ≤ −((1 − η_r)/(1 + η_r) − 1/4) ‖X − X_⋆‖_* + 9/4 · β_r(X_⋆)"},
    STEP("lem12.step_gradient", "The gradient", "G = W(X) = U diag(σ_i/max(σ_i, ε)) V^T"),
    STEP("lem12.step_split", "The slope in two parts", "⟨G, X_⋆ − X⟩ = ⟨G, X_⋆⟩ − ⟨G, X⟩"),
    SHARP_STEP("lem12.step_holder", "Hölder's inequality", "⟨G, X_⋆⟩ ≤ ‖G‖ ‖X_⋆‖_* ≤ ‖X_⋆‖_*"),
    STEP("lem12.step_center", "The second part", "⟨G, X⟩ = Σ_{σ>ε} σ_i + Σ_{σ≤ε} σ_i²/ε"),
    SHARP_STEP("lem12.step_combined", "Both parts",
               "⟨G, X_⋆ − X⟩ ≤ ‖X_⋆‖_* − ‖X‖_* + Σ_{σ≤ε} (σ_i − σ_i²/ε)"),
    SHARP_STEP("lem12.step_parabola", "The small singular values",
               "Σ_{σ≤ε} (σ_i − σ_i²/ε) ≤ |I^c| ε/4 ≤ εd/4 ≤ β_r(X)/4"),
    SHARP_STEP("lem12.step_eckart_young", "Eckart–Young",
               "β_r(X) ≤ ‖X − X_{⋆,r}‖_* ≤ ‖X − X_⋆‖_* + β_r(X_⋆)"),
    SHARP_STEP("lem12.step_reverse", "Lemma 10 inserted",
               "‖X_⋆‖_* − ‖X‖_* + (‖X − X_⋆‖_* + β_r(X_⋆))/4 ≤ the lemma's bound"),
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem12.linear_term", 0.55),
    DROPPED("lem12.linear_term", "any-epsilon", "epsilon <= tail / d"),
    WRONG_CONSTANT("lem12.linear_term", "without-1/4", "1/4", 0.0),
    {0},
};

static double bound(const mirls_trial *t, const mirls_site *s) {
    return -(1.0 / mirls_site_rho(s) - mirls_constant(t, "1/4", 0.25)) * s->distance +
           2.25 * s->truth.tail;
}

void mirls_state_lemma12(mirls_trial *t, const char *claim, const mirls_site *s) {
    if (mirls_given_small_epsilon(t, s)) {
        mirls_at_most(t, claim, s->slope, bound(t, s), s->size);
    }
}

static void state_proof(mirls_trial *t, const mirls_site *s) {
    const mirls_svd x = s->model->svd;
    const mirls_matrix values = mirls_copy(t, x.sigma);
    double center = 0.0;
    double parabolas = 0.0;
    double below = 0.0;
    for (size_t i = 0; i < values.rows; i++) {
        const double sigma = x.sigma.data[i];
        values.data[i] = sigma / fmax(sigma, s->epsilon);
        center += sigma > s->epsilon ? sigma : sigma * sigma / s->epsilon;
        parabolas += sigma > s->epsilon ? 0.0 : sigma - sigma * sigma / s->epsilon;
        below += sigma <= s->epsilon;
    }
    const mirls_matrix g = mirls_compose(t, (mirls_svd){x.u, values, x.vt});
    const double at_truth = mirls_inner(t, g, s->truth.matrix);
    const double deficit = s->truth.nuclear - s->nuclear;
    mirls_equal_matrices(t, "lem12.step_gradient", mirls_weigh(t, s->model, s->x), g,
                         s->nuclear / s->epsilon);
    mirls_equal(t, "lem12.step_split", s->slope, at_truth - mirls_inner(t, g, s->x), s->size);
    ASCENDING(t, "lem12.step_holder", s->size, at_truth, values.data[0] * s->truth.nuclear,
              s->truth.nuclear);
    mirls_equal(t, "lem12.step_center", mirls_inner(t, g, s->x), center, s->size);
    mirls_at_most(t, "lem12.step_combined", s->slope, deficit + parabolas, s->size);
    ASCENDING(t, "lem12.step_parabola", s->size, parabolas, below * s->epsilon / 4.0,
              s->epsilon * s->d / 4.0, s->tail / 4.0);
    mirls_at_most(t, "lem12.step_reverse", deficit + (s->distance + s->truth.tail) / 4.0,
                  bound(t, s), s->size);
    if (mirls_wanted(t, "lem12.step_eckart_young")) {
        const double to_head = mirls_nuclear(
            t, mirls_minus(t, s->x, mirls_truncated(t, s->truth.matrix, s->truth.rank)));
        ASCENDING(t, "lem12.step_eckart_young", s->size, s->tail, to_head,
                  s->distance + s->truth.tail);
    }
}

static void state(mirls_trial *t) {
    mirls_site s = mirls_site_get(t);
    mirls_assume(t, "epsilon > 0", s.epsilon > 0.0);
    mirls_site_weigh(t, &s, mirls_weights_harmonic());
    mirls_state_lemma12(t, "lem12.linear_term", &s);
    if (mirls_given_small_epsilon(t, &s)) {
        state_proof(t, &s);
    }
}

const mirls_chain mirls_chain_linear_term = {
    .name = "Lemma 12",
    .draw = mirls_site_put,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 3000},
    .climb = 150,
};
