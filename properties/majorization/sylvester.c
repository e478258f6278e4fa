/* Lemma 3. */
#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem3.sylvester",
     .title = "Harmonic W(Z) is what LAPACK's Sylvester solver finds",
     .formula = "W(Z) is the one solution of L_U W + W L_V = 2Z"},
    {.id = "lem3.residual",
     .title = "Harmonic W(Z) satisfies the Sylvester equation",
     .formula = "L_U W(Z) + W(Z) L_V = 2Z"},
    STEP("lem3.step_left", "The left term in X's bases",
         "(U^T L_U W(Z) V)_{ij} = 2λ_i/(λ_i + λ_j) · (U^T Z V)_{ij}"),
    STEP("lem3.step_right", "The right term in X's bases",
         "(U^T W(Z) L_V V)_{ij} = 2λ_j/(λ_i + λ_j) · (U^T Z V)_{ij}"),
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CODE("lem3.sylvester", "swapped-bases", mirls_swapped_bases),
    WRONG_CODE("lem3.sylvester", "zero-padding", mirls_zero_padding),
    WRONG_WEIGHTS("lem3.sylvester", "q-just-below", "power:-1.001"),
    WRONG_WEIGHTS("lem3.residual", "geometric", "geometric"),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 7));
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const mirls_matrix left = mirls_literal_left_factor(t, p.x, p.epsilon);
    const mirls_matrix right = mirls_literal_right_factor(t, p.x, p.epsilon);
    const mirls_matrix twice = mirls_scaled(t, 2.0, p.z);
    const mirls_matrix w = mirls_weigh(t, p.model, p.z);
    const mirls_matrix left_term = mirls_times(t, left, w);
    const mirls_matrix right_term = mirls_times(t, w, right);
    const double size = p.condition * mirls_frobenius(twice);
    mirls_equal_matrices(t, "lem3.sylvester", w, mirls_sylvester(t, left, right, twice),
                         2.0 * p.condition * mirls_frobenius(w));
    mirls_equal_matrices(t, "lem3.residual", mirls_plus(t, left_term, right_term), twice, size);

    const mirls_svd *svd = &p.model->svd;
    const mirls_matrix lambda =
        mirls_literal_lambda(t, svd->sigma, mirls_matrix_max_side(&p.x), p.epsilon);
    const mirls_matrix left_share = mirls_in_bases(t, svd, twice);
    const mirls_matrix right_share = mirls_copy(t, left_share);
    for (size_t j = 0; j < p.x.cols; j++) {
        for (size_t i = 0; i < p.x.rows; i++) {
            MIRLS_AT(left_share, i, j) *= lambda.data[i] / (lambda.data[i] + lambda.data[j]);
            MIRLS_AT(right_share, i, j) *= lambda.data[j] / (lambda.data[i] + lambda.data[j]);
        }
    }
    mirls_equal_matrices(t, "lem3.step_left", mirls_in_bases(t, svd, left_term), left_share, size);
    mirls_equal_matrices(t, "lem3.step_right", mirls_in_bases(t, svd, right_term), right_share,
                         size);
}

const mirls_chain mirls_chain_sylvester = {
    .name = "lem3.sylvester",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 3000},
};
