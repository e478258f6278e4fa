/* Definition 2: the library's J, W and Q are the paper's. */
#include <math.h>

#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "def2.objective",
     .title = "The smoothed nuclear norm is as defined",
     .formula = "J_ε(Z) = Σ j_ε(σ_i),  j_ε(σ) = σ above ε, and σ²/(2ε) + ε/2 up to it"},
    {.id = "def2.weight_operator",
     .title = "W agrees with its Kronecker matrix",
     .formula = "vec W(Z) = (V ⊗ U) diag(vec H) (V ⊗ U)^T vec Z"},
    {.id = "def2.inverse", .title = "The inverse undoes W", .formula = "W^{-1}(W(Z)) = Z"},
    {.id = "def2.self_adjoint",
     .title = "W is self-adjoint",
     .formula = "⟨X − Z, W(Z)⟩ = ⟨W(X − Z), Z⟩"},
    {.id = "def2.model",
     .title = "The quadratic model is as defined",
     .formula = "Q(Z|X) = J_ε(X) + ⟨∇J_ε(X), Z − X⟩ + ½⟨Z − X, W(Z − X)⟩"},
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CODE("def2.objective", "no-offset", mirls_objective_without_offset),
    WRONG_CODE("def2.weight_operator", "swapped-sides", mirls_swapped_sides),
    WRONG_CODE("def2.weight_operator", "zero-padding", mirls_zero_padding),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 5));
    mirls_put_weights(t, "q", mirls_draw_weights(t));
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const mirls_matrix weighed = mirls_weigh(t, p.model, p.z);
    const mirls_matrix delta = mirls_minus(t, p.z, p.x);
    const mirls_matrix weighed_delta = mirls_weigh(t, p.model, delta);
    const double z_norm = mirls_frobenius(p.z);
    const double delta_norm = mirls_frobenius(delta);

    const double objective = mirls_literal_objective(mirls_singular_values(t, p.z), p.epsilon);
    mirls_equal(t, "def2.objective", mirls_tested_objective(t, p.z, p.epsilon), objective,
                objective);

    const mirls_matrix matrix = mirls_literal_weight_matrix(t, p.x, p.epsilon, p.weights);
    mirls_equal_matrices(t, "def2.weight_operator", mirls_vec(t, weighed),
                         mirls_times(t, matrix, mirls_vec(t, p.z)), z_norm / p.epsilon);

    mirls_matrix restored = mirls_copy(t, weighed);
    mirls_try(t, mirls_model_unweigh(&restored, p.model, &restored));
    mirls_equal_matrices(t, "def2.inverse", restored, p.z, p.condition * z_norm);

    mirls_equal(t, "def2.self_adjoint", mirls_inner(t, delta, weighed),
                mirls_inner(t, weighed_delta, p.z), z_norm * delta_norm / p.epsilon);

    const double center = mirls_literal_objective(p.model->svd.sigma, p.epsilon);
    mirls_equal(t, "def2.model", mirls_terms(t, p.model, p.z).value,
                center + mirls_inner(t, mirls_gradient(t, p.model), delta) +
                    0.5 * mirls_inner(t, delta, weighed_delta),
                center + delta_norm + delta_norm * delta_norm / p.epsilon);
}

const mirls_chain mirls_chain_weight_operator = {
    .name = "weight operator",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 2000},
};
