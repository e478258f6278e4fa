/* Proposition 1. */
#include <math.h>

#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "prop1.touches",
     .title = "The model touches the objective at X",
     .formula = "Q(X|X) = J_ε(X)"},
    {.id = "prop1.gradient", .title = "W maps X to the gradient", .formula = "W(X) = ∇J_ε(X)"},
    {.id = "prop1.derivative",
     .title = "The gradient lies between the difference quotients of J",
     .formula = "J_ε(X) − J_ε(X − hD) ≤ h⟨∇J_ε(X), D⟩ ≤ J_ε(X + hD) − J_ε(X),  h = ε/10^4",
     .sharp = true},
    {.id = "prop1.square_form",
     .title = "The model is a constant plus a weighted square",
     .formula = "Q(Z|X) = J_ε(X) + ½⟨Z, W(Z)⟩ − ½⟨X, W(X)⟩"},
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CODE("prop1.touches", "no-offset", mirls_objective_without_offset),
    WRONG_CODE("prop1.gradient", "additive-smoothing", mirls_additive_smoothing),
    WRONG_CODE("prop1.derivative", "swapped-bases", mirls_swapped_bases),
    WRONG_CODE("prop1.square_form", "additive-smoothing", mirls_additive_smoothing),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 7));
    mirls_put_weights(t, "q", mirls_draw_weights(t));
}

/* J is convex, so the two quotients bracket the derivative with no truncation error to allow for.
 */
static void state_derivative(mirls_trial *t, const mirls_pair *p, double objective) {
    const mirls_matrix delta = mirls_minus(t, p->z, p->x);
    if (mirls_frobenius(delta) == 0.0) {
        return;
    }
    const mirls_matrix step = mirls_scaled(t, 1e-4 * p->epsilon / mirls_frobenius(delta), delta);
    const double slope = mirls_inner(t, mirls_gradient(t, p->model), step);
    const double before = mirls_tested_objective(t, mirls_minus(t, p->x, step), p->epsilon);
    const double after = mirls_tested_objective(t, mirls_plus(t, p->x, step), p->epsilon);
    mirls_at_most(t, "prop1.derivative", objective - before, slope, objective);
    mirls_at_most(t, "prop1.derivative", slope, after - objective, objective);
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const double objective = mirls_tested_objective(t, p.x, p.epsilon);
    mirls_equal(t, "prop1.touches", mirls_terms(t, p.model, p.x).value, objective, objective);
    mirls_equal_matrices(t, "prop1.gradient", mirls_weigh(t, p.model, p.x),
                         mirls_gradient(t, p.model), mirls_frobenius(p.x) / p.epsilon);
    state_derivative(t, &p, objective);

    const double reach = mirls_frobenius(p.x) + mirls_frobenius(p.z);
    mirls_equal(t, "prop1.square_form", mirls_terms(t, p.model, p.z).value,
                objective + 0.5 * mirls_form(t, p.model, p.z) - 0.5 * mirls_form(t, p.model, p.x),
                objective + reach * reach / p.epsilon);
}

const mirls_chain mirls_chain_basic_properties = {
    .name = "basic properties",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 2000},
};
