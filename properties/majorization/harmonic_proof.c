/* Lemma 2, and the proof of Theorem 1 from it. Z = sum sigma_k u_k v_k^T throughout. */
#include <math.h>

#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem2.lower_bound",
     .title = "A lower bound on the weighted square",
     .formula = "Σ σ_k²(Z)/α_k ≤ ⟨W(Z), Z⟩,  α_k = ½⟨L_U, u_k u_k^T⟩ + ½⟨L_V, v_k v_k^T⟩",
     .sharp = true},
    STEP("thm1.step_center", "The weighted square of X",
         "⟨W(X), X⟩ = Σ_{σ≥ε} σ_k + Σ_{σ<ε} σ_k²/ε"),
    STEP("thm1.step_objective", "The objective at X",
         "J_ε(X) = Σ_{σ≥ε} σ_k + Σ_{σ<ε} (σ_k²/(2ε) + ε/2)"),
    STEP("thm1.step_model", "The model through the clipped spectrum",
         "Q(Z|X) = ½ Σ λ_k + ½⟨W(Z), Z⟩,  λ_k = max(σ_k(X), ε)"),
    STEP("thm1.step_minimax", "The largest sum of d Rayleigh quotients",
         "the d largest eigenvalues of L_U, and of L_V, add up to Σ λ_k"),
    SHARP_STEP("thm1.step_left_quotients", "The quotients of L_U", "Σ ⟨L_U, u_k u_k^T⟩ ≤ Σ λ_k"),
    SHARP_STEP("thm1.step_right_quotients", "The quotients of L_V", "Σ ⟨L_V, v_k v_k^T⟩ ≤ Σ λ_k"),
    SHARP_STEP("thm1.step_quarters", "Both inserted in the model", "½ Σ α_k + ½⟨W(Z), Z⟩ ≤ Q(Z|X)"),
    SHARP_STEP("thm1.step_scalar_sum", "Lemma 2 inserted", "Σ (α_k² + σ_k²(Z))/(2α_k) ≤ Q(Z|X)"),
    SHARP_STEP("thm1.step_floor", "The quotients are at least ε", "ε ≤ α_k"),
    SHARP_STEP("thm1.step_large", "A summand with σ ≥ ε", "σ ≤ (α² + σ²)/(2α)"),
    SHARP_STEP("thm1.step_small", "A summand with σ < ε", "σ²/(2ε) + ε/2 ≤ (α² + σ²)/(2α)"),
    SHARP_STEP("thm1.step_cases", "The two cases summed", "J_ε(Z) ≤ Σ (α_k² + σ_k²(Z))/(2α_k)"),
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem2.lower_bound", 0.99),
    WRONG_WEIGHTS("lem2.lower_bound", "q-just-below", "power:-1.001"),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 6));
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

static void state_center(mirls_trial *t, const mirls_pair *p) {
    const mirls_matrix sigma = p->model->svd.sigma;
    double square = 0.0;
    for (size_t k = 0; k < sigma.rows; k++) {
        const double s = sigma.data[k];
        square += s >= p->epsilon ? s : s * s / p->epsilon;
    }
    const double objective = mirls_literal_objective(sigma, p->epsilon);
    mirls_equal(t, "thm1.step_center", mirls_form(t, p->model, p->x), square,
                p->condition * square);
    mirls_equal(t, "thm1.step_objective", mirls_tested_objective(t, p->x, p->epsilon), objective,
                objective);
}

/* Returns the quotients of one factor along Z's singular vectors. */
static mirls_matrix state_quotients(mirls_trial *t, const char *claim, mirls_matrix factor,
                                    mirls_matrix vectors, size_t d, double lambda_sum) {
    const mirls_matrix quotients = mirls_rayleigh_quotients(t, factor, vectors);
    mirls_at_most(t, claim, mirls_leading_sum(quotients, d), lambda_sum, lambda_sum);
    if (mirls_wanted(t, "thm1.step_minimax")) {
        mirls_equal(t, "thm1.step_minimax", mirls_leading_sum(mirls_singular_values(t, factor), d),
                    lambda_sum, lambda_sum);
    }
    return quotients;
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const double epsilon = p.epsilon;
    const mirls_svd z = mirls_full_svd(t, p.z);
    const size_t d = z.sigma.rows;
    const double lambda_sum =
        mirls_leading_sum(mirls_literal_lambda(t, p.model->svd.sigma, d, epsilon), d);
    const double form = mirls_form(t, p.model, p.z);
    const double model = mirls_terms(t, p.model, p.z).value;
    const double size = p.condition * (lambda_sum + form);
    state_center(t, &p);
    mirls_equal(t, "thm1.step_model", model, 0.5 * lambda_sum + 0.5 * form, size);

    const mirls_matrix left =
        state_quotients(t, "thm1.step_left_quotients", mirls_literal_left_factor(t, p.x, epsilon),
                        z.u, d, lambda_sum);
    const mirls_matrix right =
        state_quotients(t, "thm1.step_right_quotients", mirls_literal_right_factor(t, p.x, epsilon),
                        mirls_transposed(t, z.vt), d, lambda_sum);
    double alpha_sum = 0.0;
    double lower_bound = 0.0;
    for (size_t k = 0; k < d; k++) {
        const double alpha = 0.5 * (left.data[k] + right.data[k]);
        const double s = z.sigma.data[k];
        const double summand = 0.5 * (alpha + s * s / alpha);
        mirls_at_most(t, "thm1.step_floor", epsilon, alpha, lambda_sum);
        if (s >= epsilon) {
            mirls_at_most(t, "thm1.step_large", s, summand, summand);
        } else {
            mirls_at_most(t, "thm1.step_small", s * s / (2.0 * epsilon) + epsilon / 2.0, summand,
                          p.condition * summand);
        }
        alpha_sum += alpha;
        lower_bound += s * s / alpha;
    }
    const double scalar_sum = 0.5 * (alpha_sum + lower_bound);
    mirls_at_most(t, "lem2.lower_bound", lower_bound, form, p.condition * form);
    mirls_at_most(t, "thm1.step_quarters", 0.5 * alpha_sum + 0.5 * form, model, size);
    mirls_at_most(t, "thm1.step_scalar_sum", scalar_sum, model, size);
    mirls_at_most(t, "thm1.step_cases", mirls_literal_objective(z.sigma, epsilon), scalar_sum,
                  size);
}

const mirls_chain mirls_chain_harmonic_proof = {
    .name = "proof of Theorem 1",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 4000},
    .climb = 100,
};
