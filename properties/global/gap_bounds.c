/* Lemmas 10 and 11. N = X - X*, and beta is the tail after r singular values. */
#include <float.h>

#include "properties/global/lemmas.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem10.reverse_triangle",
     .title = "The null space property reverses the triangle inequality",
     .formula = "‖Z − X‖_* ≤ (1 + η_r)/(1 − η_r) · (‖X‖_* − ‖Z‖_* + 2β_r(Z)) when A(Z) = A(X)",
     .sharp = true},
    {.id = "lem11.lower",
     .title = "The smoothed gap controls the error",
     .formula = "(1 − η_r)/(1 + η_r) · ‖X − X_⋆‖_* − 2β_r(X_⋆) ≤ J_ε(X) − ‖X_⋆‖_*",
     .sharp = true},
    {.id = "lem11.upper",
     .title = "The tail controls the smoothed gap",
     .formula = "J_ε(X) − ‖X_⋆‖_* ≤ (3/2 + η_r) β_r(X) for 0 ≤ ε ≤ β_r(X)/d"},
    SHARP_STEP("lem11.step_lower", "The first inequality",
               "(1 − η)/(1 + η) ‖N‖_* − 2β_r(X_⋆) ≤ ‖X‖_* − ‖X_⋆‖_* ≤ J_ε(X) − ‖X_⋆‖_*"),
    STEP("lem11.step_excess", "What smoothing adds", "J_ε(X) = ‖X‖_* + Σ_{σ≤ε} (ε − σ_i)²/(2ε)"),
    SHARP_STEP("lem11.step_count", "A bound on it",
               "Σ_{σ≤ε} (ε − σ_i)²/(2ε) ≤ |I^c| ε/2 ≤ β_r(X)/2"),
    SHARP_STEP(
        "lem11.step_reverse", "Two reverse triangle inequalities",
        "((1 − η)/(1 + η) + 1) g ≤ (1 − η)/(1 + η) ‖N‖_* + g ≤ 2β_r(X),  g = ‖X‖_* − ‖X_⋆‖_*"),
    STEP("lem11.step_rearranged", "Rearranged", "‖X‖_* − ‖X_⋆‖_* ≤ (1 + η) β_r(X)"),
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem10.reverse_triangle", 0.99),
    WRONG_CONSTANT("lem10.reverse_triangle", "one-tail", "2", 1.0),
    TIGHTENED("lem11.lower", 0.99),
    TIGHTENED("lem11.upper", 0.8),
    DROPPED("lem11.upper", "any-epsilon", "epsilon <= tail / d"),
    {0},
};

bool mirls_given_small_epsilon(const mirls_trial *t, const mirls_site *s) {
    return mirls_given(t, "epsilon <= tail / d",
                       s->epsilon <= s->tail / s->d + 4.0 * DBL_EPSILON * s->nuclear);
}

/* Both ways round: the lemma is symmetric in the roles that X and X* may take. */
void mirls_state_lemma10(mirls_trial *t, const char *claim, const mirls_site *s) {
    const double rho = mirls_site_rho(s);
    const double two = mirls_constant(t, "2", 2.0);
    const double excess = s->nuclear - s->truth.nuclear;
    mirls_at_most(t, claim, s->distance, rho * (excess + two * s->truth.tail), rho * s->size);
    mirls_at_most(t, claim, s->distance, rho * (two * s->tail - excess), rho * s->size);
}

void mirls_state_lemma11(mirls_trial *t, const char *lower, const char *upper,
                         const mirls_site *s) {
    if (mirls_given_small_epsilon(t, s)) {
        mirls_at_most(t, lower, s->distance / mirls_site_rho(s) - 2.0 * s->truth.tail, s->gap,
                      s->size);
        mirls_at_most(t, upper, s->gap, (1.5 + s->eta) * s->tail, s->size);
    }
}

static void state_proof(mirls_trial *t, const mirls_site *s) {
    const double shrunk = s->distance / mirls_site_rho(s);
    const double excess = s->nuclear - s->truth.nuclear;
    double added = 0.0;
    double below = 0.0;
    for (size_t i = 0; i < s->sigma.rows; i++) {
        if (s->epsilon > 0.0 && s->sigma.data[i] <= s->epsilon) {
            added += pow(s->epsilon - s->sigma.data[i], 2.0) / (2.0 * s->epsilon);
            below += 1.0;
        }
    }
    ASCENDING(t, "lem11.step_lower", s->size, shrunk - 2.0 * s->truth.tail, excess, s->gap);
    mirls_equal(t, "lem11.step_excess", s->objective, s->nuclear + added, s->size);
    ASCENDING(t, "lem11.step_count", s->size, added, below * s->epsilon / 2.0, s->tail / 2.0);
    ASCENDING(t, "lem11.step_reverse", s->size, (1.0 / mirls_site_rho(s) + 1.0) * excess,
              shrunk + excess, 2.0 * s->tail);
    mirls_at_most(t, "lem11.step_rearranged", excess, (1.0 + s->eta) * s->tail, s->size);
}

static void state(mirls_trial *t) {
    const mirls_site s = mirls_site_get(t);
    mirls_state_lemma10(t, "lem10.reverse_triangle", &s);
    mirls_state_lemma11(t, "lem11.lower", "lem11.upper", &s);
    if (mirls_given_small_epsilon(t, &s)) {
        const mirls_site unsmoothed = mirls_site_at(t, &s.truth, s.x, 0.0);
        mirls_state_lemma11(t, "lem11.lower", "lem11.upper", &unsmoothed);
        state_proof(t, &s);
    }
}

const mirls_chain mirls_chain_gap_bounds = {
    .name = "Lemmas 10 and 11",
    .draw = mirls_site_put,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 4000},
    .climb = 200,
};
