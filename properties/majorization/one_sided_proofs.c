/* Remark 4, and what the three proofs of Proposition 5 rest on. They are written for left weights;
 * shapes are drawn both ways, and def3.sides_swap carries them over to the right. */
#include <math.h>

#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "rem4.one_sided",
     .title = "Left-sided W(Z) solves a simpler equation",
     .formula = "L_U W(Z) = Z"},
    {.id = "prop5.envelope",
     .title = "The variational functional lies above the objective",
     .formula = "J_ε(Z) + (d_1 − d)ε/2 ≤ Φ(Z, M) = ½⟨MZ, Z⟩ + ½ tr M^{-1} for 0 ≺ M ⪯ I/ε",
     .sharp = true},
    {.id = "prop5.envelope_attained",
     .title = "The functional attains the envelope",
     .formula = "Φ(Z, L_U(Z)^{-1}) = J_ε(Z) + (d_1 − d)ε/2"},
    STEP("prop5.step_frozen", "Freezing M at X gives the model",
         "Φ(Z, L_U(X)^{-1}) = Q(Z|X) + (d_1 − d)ε/2"),
    STEP("prop5.step_trace", "The objective as a trace function",
         "J_ε(Z) = tr g_ε(Z Z^T) − (d_1 − d)ε/2,  g_ε(λ) = j_ε(√λ)"),
    SHARP_STEP("prop5.step_cauchy_schwarz", "The one-sided form of Lemma 2",
               "Σ σ_k²(Z)/⟨L_U, u_k u_k^T⟩ ≤ ⟨W(Z), Z⟩"),
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CODE("rem4.one_sided", "swapped-sides", mirls_swapped_sides),
    WRONG_WEIGHTS("rem4.one_sided", "harmonic", "harmonic"),
    TIGHTENED("prop5.envelope", 0.99),
    DROPPED("prop5.envelope", "unbounded-M", "M <= I / epsilon"),
    WRONG_CODE("prop5.envelope_attained", "no-offset", mirls_objective_without_offset),
    {0},
};

/* M is the inverse of L_U at the square matrix Y, which reaches every admissible M. */
static void draw(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 1, 6);
    mirls_pair_put(t, shape);
    mirls_put_weights(t, "q", mirls_weights_left());
    const mirls_svd z = mirls_full_svd(t, mirls_get_matrix(t, "Z"));
    const mirls_svd root = {z.u, z.sigma, mirls_transposed(t, z.u)};
    mirls_put_matrix(t, "Y", mirls_draw_partner(t, root, mirls_get_scalar(t, "epsilon")),
                     MIRLS_FREE);
}

/* The functional at M = inverse^-1. */
static double functional(mirls_trial *t, mirls_matrix z, mirls_matrix inverse) {
    const double trace = mirls_inner(t, inverse, mirls_identity(t, inverse.rows));
    return 0.5 * mirls_inner(t, mirls_left_divide(t, inverse, z), z) + 0.5 * trace;
}

static void state_envelope(mirls_trial *t, const mirls_pair *p, double envelope) {
    const double floor = mirls_imposed(t, "M <= I / epsilon") ? p->epsilon : 0.9 * p->epsilon;
    const mirls_matrix inverse = mirls_literal_left_factor(t, mirls_get_matrix(t, "Y"), floor);
    const double value = functional(t, p->z, inverse);
    mirls_at_most(t, "prop5.envelope", envelope, value,
                  mirls_frobenius(inverse) / p->epsilon * value);
    const mirls_matrix best = mirls_literal_left_factor(t, p->z, p->epsilon);
    mirls_equal(t, "prop5.envelope_attained", functional(t, p->z, best), envelope,
                mirls_frobenius(best) / p->epsilon * envelope);

    const mirls_matrix roots = mirls_eigenvalues(t, mirls_outer(t, p->z, p->z));
    for (size_t i = 0; i < roots.rows; i++) {
        roots.data[i] = sqrt(fmax(roots.data[i], 0.0));
    }
    mirls_equal(t, "prop5.step_trace", mirls_literal_objective(roots, p->epsilon), envelope,
                envelope * envelope / p->epsilon);
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const mirls_matrix left = mirls_literal_left_factor(t, p.x, p.epsilon);
    mirls_equal_matrices(t, "rem4.one_sided", mirls_times(t, left, mirls_weigh(t, p.model, p.z)),
                         p.z, p.condition * mirls_frobenius(p.z));

    const double offset = 0.5 * (double)(p.z.rows - mirls_matrix_min_side(&p.z)) * p.epsilon;
    state_envelope(t, &p, mirls_tested_objective(t, p.z, p.epsilon) + offset);
    const double frozen = functional(t, p.z, left);
    mirls_equal(t, "prop5.step_frozen", frozen, mirls_terms(t, p.model, p.z).value + offset,
                p.condition * frozen);

    const mirls_svd z = mirls_full_svd(t, p.z);
    const mirls_matrix quotients = mirls_rayleigh_quotients(t, left, z.u);
    double lower_bound = 0.0;
    for (size_t k = 0; k < z.sigma.rows; k++) {
        lower_bound += z.sigma.data[k] * z.sigma.data[k] / quotients.data[k];
    }
    const double form = mirls_form(t, p.model, p.z);
    mirls_at_most(t, "prop5.step_cauchy_schwarz", lower_bound, form, p.condition * form);
}

const mirls_chain mirls_chain_one_sided_proofs = {
    .name = "proofs of Proposition 5",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 2000},
    .climb = 80,
};
