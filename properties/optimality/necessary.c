/* Lemma 9, by contraposition: a core entry below 2 / (sigma_i + sigma_j) breaks majorization
 * arbitrarily near X, along the skew direction Z = (u_i v_j^T - u_j v_i^T) / sqrt 2. */
#include <math.h>

#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem9.necessary",
     .title = "Local majorization forces the harmonic core from below",
     .formula = "H_{ij} = H_{ji} = 2(1 − s)/S with S = σ_i + σ_j gives Q(X + tZ|X) + s t²/(2S) ≤ "
                "J_ε(X + tZ) for t² ≤ s S²"},
    STEP("lem9.step_block", "Only a 2×2 block moves",
         "J_ε(X + tZ) − J_ε(X) = F_2(B + tN) − F_2(B)"),
    STEP("lem9.step_form", "The form in the skew direction", "⟨Z, W(Z)⟩ = (H_{ij} + H_{ji})/2"),
    SHARP_STEP("thm2.step_below", "Below q = −1 the core is too small",
               "M_q(1/σ_i, 1/σ_j) ≤ 2/(σ_i + σ_j) for q < −1"),
    {0},
};

static const mirls_mutant mutants[] = {
    DROPPED("lem9.necessary", "below-epsilon", "sigma_i, sigma_j > epsilon"),
    WRONG_CONSTANT("lem9.necessary", "2-as-2.02", "2", 2.02),
    {0},
};

static void draw(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 2, 6);
    const double epsilon = mirls_draw_scale(t);
    const size_t j =
        mirls_draw_count(t, 1, (shape.rows < shape.cols ? shape.rows : shape.cols) - 1);
    mirls_put_matrix(t, "X", mirls_draw_matrix(t, shape, epsilon), MIRLS_FREE);
    mirls_put_scalar(t, "epsilon", epsilon, MIRLS_POSITIVE);
    mirls_put_scalar(t, "i", (double)mirls_draw_count(t, 0, j - 1), MIRLS_FIXED);
    mirls_put_scalar(t, "j", (double)j, MIRLS_FIXED);
    mirls_put_scalar(t, "s", mirls_draw_log_uniform(t, 1e-4, 1.0), MIRLS_FIXED);
    mirls_put_scalar(t, "reach", mirls_draw_log_uniform(t, 1e-2, 1.0), MIRLS_FIXED);
}

static void state(mirls_trial *t) {
    const mirls_matrix x = mirls_get_matrix(t, "X");
    const double epsilon = mirls_get_scalar(t, "epsilon");
    const double shortfall = mirls_get_scalar(t, "s");
    const double reach = mirls_get_scalar(t, "reach");
    const size_t j = mirls_get_count(t, "j", 1, mirls_matrix_min_side(&x) - 1);
    const size_t i = mirls_get_count(t, "i", 0, j - 1);
    mirls_assume(t, "0 < s, reach <= 1",
                 shortfall > 0.0 && reach > 0.0 && fmax(shortfall, reach) <= 1.0);
    mirls_model *model = mirls_model_at(t, x, epsilon, mirls_weights_harmonic());
    const double large = model->svd.sigma.data[i];
    const double small = model->svd.sigma.data[j];
    mirls_assume(t, "sigma_j > 0", small > 0.0);
    mirls_assume(t, "sigma_i, sigma_j > epsilon", small > epsilon);

    const double sum = large + small;
    const double entry = mirls_constant(t, "2", 2.0) * (1.0 - shortfall) / sum;
    MIRLS_AT(model->core, i, j) = entry;
    MIRLS_AT(model->core, j, i) = entry;
    const mirls_matrix skew = mirls_zeros(t, x.rows, x.cols);
    MIRLS_AT(skew, i, j) = sqrt(0.5);
    MIRLS_AT(skew, j, i) = -sqrt(0.5);
    const mirls_matrix z = mirls_product(t, model->svd.u, skew, model->svd.vt);
    const double distance = reach * sqrt(shortfall) * sum;
    const mirls_matrix moved = mirls_along(t, x, distance, z);
    const mirls_model_terms q = mirls_terms(t, model, moved);
    const double objective = mirls_tested_objective(t, moved, epsilon);
    const double size = objective * (1.0 + distance / epsilon);
    mirls_at_most_from(t, "lem9.necessary", q.value,
                       q.value + 0.5 * shortfall * distance * distance / sum, objective, size);

    const double corner = distance * sqrt(0.5);
    const mirls_matrix block =
        mirls_literal(t, 2, 2, (const double[]){large, corner, -corner, small});
    mirls_equal(t, "lem9.step_block", objective - q.constant,
                mirls_tested_objective(t, block, epsilon) - sum, objective);
    mirls_equal(t, "lem9.step_form", mirls_form(t, model, z), entry, 1.0 / epsilon);
    mirls_at_most(t, "thm2.step_below",
                  mirls_tested_mean(t, -1.0 - shortfall, 1.0 / large, 1.0 / small), 2.0 / sum,
                  2.0 / sum);
}

const mirls_chain mirls_chain_necessary = {
    .name = "lem9.necessary",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 3000},
};
