/* Proposition 4, its proof and Lemma 17, along runs. N = X* - X(k), g_k is the gap, and
 * q(t) = Q(X(k) + tN | X(k)) - J(X(k)). The proof's expansion of q is among the errata. */
#include "properties/global/step_contraction.h"

#include "mirls/rates.h"
#include "properties/local/lemmas.h"
#include "properties/support/run.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "prop4.contraction",
     .title = "Near the truth one step contracts the gap by a factor free of the dimension",
     .formula = "g_{k+1} ≤ (1 − ĉ) g_k for −1 ≤ q < 0,  ĉ = (3 − 5η)²/(16 (1 + η)² (3 + 2η) K)"},
    SHARP_STEP("prop4.step_model", "Majorization and optimality",
               "J_{ε_{k+1}}(X^{(k+1)}) ≤ Q(X^{(k+1)}|X^{(k)}) ≤ Q(X^{(k)} + tN|X^{(k)})"),
    STEP("prop4.step_lemmas", "Lemmas 12 and 17, for t ≥ 0",
         "q(t) ≤ −δ ‖N‖_* t + K ‖N‖_* t²/2,  δ = (1 − η)/(1 + η) − 1/4"),
    STEP("prop4.step_decrease", "The decrease",
         "q(δ/K) ≤ −δ² ‖N‖_*/(2K) and g_{k+1} − g_k ≤ −δ² ‖N‖_*/(2K)"),
    STEP("prop4.step_gap", "The gap by the error",
         "g_k ≤ (3/2 + η) β_r(X^{(k)}) ≤ (3/2 + η) ‖N‖_*"),
    STEP("prop4.step_constants", "The constants",
         "δ = (3 − 5η)/(4(1 + η)),  δ²/(2K (3/2 + η)) = ĉ,  and ĉ = c for q = −1"),
    {.id = "lem17.along_runs",
     .title = "Lemma 17 at the solver's iterates",
     .formula = "with the operator's proved η_r, and the ϑ of Lemma 19"},
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CODE("prop4.contraction", "stalled-step", mirls_stalled_step),
    TIGHTENED("prop4.contraction", 0.002),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_run_put(t, 0.6, true);
    mirls_put_weights(t, "q", mirls_draw_local_weights(t));
}

static void state_constants(mirls_trial *t, double eta, double q) {
    const double delta = (1.0 - eta) / (1.0 + eta) - 0.25;
    const double k = mirls_rate_form_constant(eta, q);
    const double c = mirls_rate_local_constant(eta, q);
    /* delta is a difference that vanishes at eta = 3/5. */
    const double size = c / delta;
    const double top = pow(3.0 - 5.0 * eta, 2.0) / (pow(1.0 + eta, 2.0) * (3.0 + 2.0 * eta));
    mirls_equal(t, "prop4.step_constants", delta, (3.0 - 5.0 * eta) / (4.0 * (1.0 + eta)), 1.0);
    mirls_equal(t, "prop4.step_constants", delta * delta / (2.0 * k * (1.5 + eta)), c, size);
    mirls_equal(t, "prop4.step_constants", top / (16.0 * k), c, size);
    if (q == -1.0) {
        const double cube = pow(1.0 - eta, 3.0);
        const double bracket = 8.0 * cube + pow(3.0 + eta, 2.0) * (1.0 + eta) * (3.0 + 2.0 * eta);
        mirls_equal(t, "prop4.step_constants", k, bracket / (2.0 * cube), k);
        mirls_equal(t, "prop4.step_constants", top * cube / (8.0 * bracket), c, size);
    }
}

static void state_step(mirls_trial *t, const mirls_site *s, double q) {
    const double delta = 1.0 / mirls_site_rho(s) - 0.25;
    const double k = mirls_rate_form_constant(s->eta, q);
    mirls_at_most_from(t, "prop4.contraction", s->gap, s[1].gap,
                       (1.0 - mirls_rate_local_constant(s->eta, q)) * s->gap, s->size);

    const double steps[] = {1.0, fmax(0.0, -s->slope / s->form), delta / k};
    double change = 0.0;
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        const double step = steps[i];
        change = mirls_state_model_step(t, "prop4.step_model", s, step);
        ASCENDING(t, "prop4.step_lemmas", (1.0 + step * step) * s->form_size, change,
                  step * s->distance * (0.5 * k * step - delta));
    }
    const double vertex = -delta * delta * s->distance / (2.0 * k);
    ASCENDING(t, "prop4.step_decrease", s->form_size, change, vertex);
    ASCENDING(t, "prop4.step_decrease", s->form_size, s[1].gap - s->gap, vertex);
    ASCENDING(t, "prop4.step_gap", s->size, s->gap, (1.5 + s->eta) * s->tail,
              (1.5 + s->eta) * s->distance);
}

static void state(mirls_trial *t) {
    const mirls_run run = mirls_run_get(t, "eta_r < 3/5", 0.6);
    const double q = mirls_local_exponent(run.weights);
    state_constants(t, run.sites[0].eta, q);
    for (size_t k = 0; k + 1 < run.count; k++) {
        const size_t mark = mirls_mark(t);
        mirls_site *s = &run.sites[k];
        if (mirls_given_near_truth(t, s)) {
            mirls_context(t, "iteration %zu", k);
            mirls_site_weigh(t, s, run.weights);
            mirls_state_lemma17(t, "lem17.along_runs", s, mirls_rate_smoothing_constant(s->eta));
            state_step(t, s, q);
        }
        mirls_rewind(t, mark);
    }
}

const mirls_chain mirls_chain_local_step = {
    .name = "Proposition 4",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {32, 64, 640},
    .batch = 8,
};
