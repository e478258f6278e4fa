/* Lemma 1. */
#include <math.h>

#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem1.loewner",
     .title = "Power-mean weight operators increase with q",
     .formula = "0 ≤ λ_{min}(W^{(q′)} − W^{(q)}) for q ≤ q′",
     .sharp = true},
    {.id = "lem1.models",
     .title = "Their models increase with q",
     .formula = "Q^{(q)}(Z|X) ≤ Q^{(q′)}(Z|X) for q ≤ q′",
     .sharp = true},
    SHARP_STEP("lem1.step_cores", "The cores increase with q", "H^{(q)}_{ij} ≤ H^{(q′)}_{ij}"),
    STEP("lem1.step_sum", "The weighted square as a sum", "⟨Z, W(Z)⟩ = Σ H_{ij} (U^T Z V)_{ij}²"),
    {0},
};

static const mirls_mutant mutants[] = {
    DROPPED("lem1.loewner", "any-order", "q <= q'"),
    DROPPED("lem1.models", "any-order", "q <= q'"),
    TIGHTENED("lem1.models", 0.99),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 5));
    const double first = mirls_draw_exponent(t);
    const double second = mirls_draw_chance(t, 0.3) ? first + mirls_draw_log_uniform(t, 1e-12, 1.0)
                                                    : mirls_draw_exponent(t);
    const bool ordered = mirls_draw_chance(t, 0.9);
    mirls_put_scalar(t, "q", ordered ? fmin(first, second) : first, MIRLS_FIXED);
    mirls_put_scalar(t, "q_prime", ordered ? fmax(first, second) : second, MIRLS_FIXED);
}

/* The library's W as a matrix, from its action on each unit matrix. */
static mirls_matrix matrix_of(mirls_trial *t, const mirls_model *model) {
    const mirls_matrix matrix = mirls_identity(t, mirls_matrix_size(&model->center));
    for (size_t j = 0; j < matrix.cols; j++) {
        mirls_matrix unit = mirls_reshaped(t, mirls_matrix_columns(&matrix, j, 1),
                                           model->center.rows, model->center.cols);
        mirls_try(t, mirls_model_weigh(&unit, model, &unit));
    }
    return matrix;
}

static void state_below(mirls_trial *t, mirls_matrix low, mirls_matrix high) {
    mirls_state_loewner(t, "lem1.loewner", low, high, mirls_frobenius(high));
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const mirls_weights larger = mirls_get_weights(t, "q_prime");
    mirls_assume(t, "q <= q'", p.weights.q <= larger.q);
    const mirls_model *above = mirls_tested_model(t, p.x, p.epsilon, larger);
    if (mirls_wanted(t, "lem1.loewner")) {
        const mirls_matrix low = matrix_of(t, p.model);
        state_below(t, low, matrix_of(t, above));
        state_below(t, low, mirls_literal_weight_matrix(t, p.x, p.epsilon, larger));
    }

    const mirls_model_terms low = mirls_terms(t, p.model, p.z);
    const mirls_model_terms high = mirls_terms(t, above, p.z);
    mirls_at_most_from(t, "lem1.models", low.constant + low.linear, low.value, high.value,
                       mirls_terms_size(high));

    for (size_t i = 0; i < mirls_matrix_size(&p.x); i++) {
        mirls_at_most(t, "lem1.step_cores", p.model->core.data[i], above->core.data[i],
                      above->core.data[i] * (1.0 + log(p.condition)));
    }
    const mirls_matrix rotated = mirls_in_bases(t, &p.model->svd, p.z);
    mirls_equal(t, "lem1.step_sum", mirls_inner(t, p.z, mirls_weigh(t, p.model, p.z)),
                mirls_inner(t, p.model->core, mirls_hadamard(t, rotated, rotated)),
                mirls_inner(t, p.z, p.z) / p.epsilon);
}

const mirls_chain mirls_chain_loewner = {
    .name = "lem1.loewner",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 2000},
    .climb = 60,
};
