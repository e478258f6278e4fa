/* Lemma 17 and Corollary 1. */
#include "mirls/rates.h"
#include "properties/local/lemmas.h"
#include "properties/support/tables.h"

bool mirls_given_near_truth(const mirls_trial *t, const mirls_site *s) {
    return s->truth.low_rank && mirls_given(t, "eta_r <= 3/5", s->eta <= 0.6) &&
           mirls_given(t, "X is near the truth", s->distance <= mirls_site_radius(s));
}

mirls_weights mirls_draw_local_weights(mirls_trial *t) {
    return mirls_weights_power(mirls_draw_chance(t, 0.5) ? -1.0
                                                         : -mirls_draw_log_uniform(t, 0.003, 1.0));
}

void mirls_near_site_put(mirls_trial *t) {
    mirls_site_put_local(t);
    mirls_put_weights(t, "q", mirls_draw_local_weights(t));
}

mirls_site mirls_near_site_get(mirls_trial *t) {
    mirls_site site = mirls_site_get(t);
    mirls_assume(t, "epsilon > 0", site.epsilon > 0.0);
    mirls_assume(t, "eta_r <= 3/5, and X is near a truth of rank r",
                 mirls_given_near_truth(t, &site));
    mirls_site_weigh(t, &site, mirls_get_weights(t, "q"));
    return site;
}

double mirls_local_exponent(mirls_weights weights) {
    const bool covered =
        weights.kind == MIRLS_WEIGHTS_POWER && weights.q >= -1.0 && weights.q < 0.0;
    return covered ? weights.q : -1.0;
}

void mirls_state_lemma17(mirls_trial *t, const char *claim, const mirls_site *s, double theta) {
    if (mirls_given_near_truth(t, s)) {
        const double d_eta = mirls_rate_tail_constant(s->eta);
        const double factor =
            2.0 + exp2(-1.0 / mirls_local_exponent(s->weights)) + d_eta * d_eta / theta;
        ASCENDING(t, claim, s->form_size, s->form, factor * s->distance);
    }
}

static const mirls_claim lemma_claims[] = {
    {.id = "lem17.quadratic_term",
     .title = "Near the truth the weighted square is linear in the error",
     .formula = "⟨N, W(N)⟩ ≤ (2 + 2^{−1/q} + D²/ϑ) ‖N‖_* for −1 ≤ q < 0 and ε ≥ ϑ β_r(X)/d"},
    {0},
};

static const mirls_mutant lemma_mutants[] = {
    TIGHTENED("lem17.quadratic_term", 0.04),
    {0},
};

/* The largest vartheta that epsilon allows gives the smallest bound. */
static void state_lemma(mirls_trial *t) {
    const mirls_site s = mirls_near_site_get(t);
    mirls_state_lemma17(t, "lem17.quadratic_term", &s, s.epsilon * s.d / s.tail);
}

const mirls_chain mirls_chain_local_quadratic_term = {
    .name = "lem17.quadratic_term",
    .draw = mirls_near_site_put,
    .state = state_lemma,
    .claims = lemma_claims,
    .mutants = lemma_mutants,
    .trials = {[MIRLS_STANDARD] = 2000},
    .climb = 400,
};

static const mirls_claim corollary_claims[] = {
    {.id = "cor1.quadratic_term",
     .title = "The harmonic form is at most 16 times the error",
     .formula = "⟨N, W(N)⟩ ≤ 16 ‖N‖_* for η_r = 1/10, ε = β_r(X)/d and X near X_⋆"},
    {0},
};

static const mirls_mutant corollary_mutants[] = {
    TIGHTENED("cor1.quadratic_term", 0.05),
    {0},
};

/* eta_r <= 1/10 takes d >= 11 r. */
static void draw_corollary(mirls_trial *t) {
    const size_t rank = mirls_draw_chance(t, 0.1) ? 2 : 1;
    const mirls_svd truth =
        mirls_truth_draw(t, mirls_draw_shape(t, 11 * rank + 1, 11 * rank + 7), rank, true);
    const double distance =
        0.5 * truth.sigma.data[rank - 1] * mirls_draw_log_uniform(t, 1e-3, 1.05);
    mirls_truth_put(t, truth, rank, true);
    mirls_put_matrix(t, "X",
                     mirls_along(t, mirls_compose(t, truth), distance,
                                 mirls_draw_kernel_element(t, truth, rank, 0.1)),
                     MIRLS_FREE);
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

static void state_corollary(mirls_trial *t) {
    const mirls_truth truth = mirls_truth_get(t);
    const mirls_matrix x = mirls_get_matrix(t, "X");
    mirls_site s = mirls_site_at(t, &truth, x,
                                 mirls_tail(t, x, truth.rank) / (double)mirls_matrix_min_side(&x));
    mirls_assume(t, "eta_r <= 1/10", s.eta <= 0.1);
    mirls_assume(t, "epsilon > 0", s.epsilon > 0.0);
    if (mirls_given_near_truth(t, &s)) {
        mirls_site_weigh(t, &s, mirls_get_weights(t, "q"));
        mirls_at_most(t, "cor1.quadratic_term", s.form, 16.0 * s.distance, s.form_size);
    }
}

const mirls_chain mirls_chain_corollary = {
    .name = "cor1.quadratic_term",
    .draw = draw_corollary,
    .state = state_corollary,
    .claims = corollary_claims,
    .mutants = corollary_mutants,
    .trials = {[MIRLS_STANDARD] = 600},
    .climb = 60,
};
