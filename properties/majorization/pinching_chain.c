/* Remark 5 and the proof of Lemma 2: pinch L_U and L_V along Z's singular vectors, one at a time.
 */
#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "rem5.pinching",
     .title = "Pinching along singular spaces of Z lowers the weighted square",
     .formula = "⟨Z, W̃⟩ ≤ ⟨Z, W(Z)⟩, where C_U(L_U) W̃ + W̃ C_V(L_V) = 2Z",
     .sharp = true},
    STEP("lem2.step_blocks", "Z is block diagonal for every split",
         "P_{U,1:i} Z P_{V,i+1:} = 0 and P_{U,i+1:} Z P_{V,1:i} = 0"),
    SHARP_STEP("lem2.step_definite", "Pinching keeps the coefficients definite",
               "ε ≤ λ_{min}(L_{U,i}) and ε ≤ λ_{min}(L_{V,i})"),
    SHARP_STEP("lem2.step_chain", "Each pinching lowers the weighted square",
               "⟨W_i, Z⟩ ≤ ⟨W_{i−1}, Z⟩,  W_0 = W(Z)"),
    STEP("lem2.step_diagonal", "The last coefficients are diagonal",
         "L_{U,D−1} = Σ ⟨L_U, u_k u_k^T⟩ u_k u_k^T, and likewise L_{V,D−1}"),
    STEP("lem2.step_last_solution", "The last solution", "W_{D−1} = Σ σ_k(Z)/α_k · u_k v_k^T"),
    STEP("lem2.step_last_square", "The last weighted square", "⟨W_{D−1}, Z⟩ = Σ σ_k²(Z)/α_k"),
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("rem5.pinching", 0.99),
    WRONG_WEIGHTS("rem5.pinching", "min-mean", "power:-inf"),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 5));
    mirls_put_weights(t, "q", mirls_weights_harmonic());
}

typedef struct {
    mirls_matrix left;
    mirls_matrix right;
    mirls_matrix solution;
} equation;

static equation pinched(mirls_trial *t, equation e, mirls_matrix p_u, mirls_matrix p_v,
                        mirls_matrix z) {
    const mirls_matrix left = mirls_pinch(t, p_u, e.left, p_u);
    const mirls_matrix right = mirls_pinch(t, p_v, e.right, p_v);
    return (equation){left, right, mirls_sylvester(t, left, right, mirls_scaled(t, 2.0, z))};
}

static void state_end(mirls_trial *t, const mirls_pair *p, mirls_svd z, equation first,
                      equation last) {
    const mirls_matrix v = mirls_transposed(t, z.vt);
    const mirls_matrix left = mirls_rayleigh_quotients(t, first.left, z.u);
    const mirls_matrix right = mirls_rayleigh_quotients(t, first.right, v);
    mirls_equal_matrices(t, "lem2.step_diagonal", last.left, mirls_with_eigenvalues(t, z.u, left),
                         mirls_frobenius(first.left));
    mirls_equal_matrices(t, "lem2.step_diagonal", last.right, mirls_with_eigenvalues(t, v, right),
                         mirls_frobenius(first.right));
    const mirls_matrix values = mirls_copy(t, z.sigma);
    for (size_t k = 0; k < values.rows; k++) {
        values.data[k] *= 2.0 / (left.data[k] + right.data[k]);
    }
    const double square = mirls_inner(t, values, z.sigma);
    mirls_equal_matrices(t, "lem2.step_last_solution", last.solution,
                         mirls_compose(t, (mirls_svd){z.u, values, z.vt}),
                         p->condition * mirls_frobenius(values));
    mirls_equal(t, "lem2.step_last_square", mirls_inner(t, last.solution, p->z), square,
                p->condition * square);
}

static void state(mirls_trial *t) {
    const mirls_pair p = mirls_pair_get(t);
    const mirls_svd z = mirls_full_svd(t, p.z);
    const mirls_matrix v = mirls_transposed(t, z.vt);
    const equation first = {mirls_literal_left_factor(t, p.x, p.epsilon),
                            mirls_literal_right_factor(t, p.x, p.epsilon),
                            mirls_weigh(t, p.model, p.z)};
    const double form = mirls_inner(t, first.solution, p.z);
    const double size = p.condition * form;
    equation last = first;
    for (size_t i = 1; i < mirls_matrix_max_side(&p.z); i++) {
        mirls_context(t, "split after %zu", i);
        const mirls_matrix p_u = mirls_projection(t, z.u, i);
        const mirls_matrix p_v = mirls_projection(t, v, i);
        if (mirls_wanted(t, "rem5.pinching")) {
            mirls_at_most(t, "rem5.pinching",
                          mirls_inner(t, pinched(t, first, p_u, p_v, p.z).solution, p.z), form,
                          size);
        }
        mirls_equal_matrices(t, "lem2.step_blocks", mirls_pinch(t, p_u, p.z, p_v), p.z,
                             mirls_frobenius(p.z));
        const equation next = pinched(t, last, p_u, p_v, p.z);
        mirls_at_most(t, "lem2.step_definite", p.epsilon, mirls_eigenvalues(t, next.left).data[0],
                      p.condition * p.epsilon);
        mirls_at_most(t, "lem2.step_definite", p.epsilon, mirls_eigenvalues(t, next.right).data[0],
                      p.condition * p.epsilon);
        mirls_at_most(t, "lem2.step_chain", mirls_inner(t, next.solution, p.z),
                      mirls_inner(t, last.solution, p.z), size);
        last = next;
    }
    mirls_context(t, "after the last split");
    state_end(t, &p, z, first, last);
}

const mirls_chain mirls_chain_pinching = {
    .name = "proof of Lemma 2",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 1200},
    .climb = 60,
};
