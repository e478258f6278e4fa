/* Lemmas 5, 6 and 7, for any positive definite L_U = I + F F^T and L_V = I + G G^T. */
#include "properties/support/literal.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem5.pinching",
     .title = "Pinching both Sylvester coefficients lowers the weighted square",
     .formula = "⟨Z, W̃⟩ ≤ ⟨Z, W⟩ for block-diagonal Z,  C_U(L_U) W̃ + W̃ C_V(L_V) = 2Z",
     .sharp = true},
    {.id = "lem5.solvable",
     .title = "The pinched equation has one solution",
     .formula = "0 < λ_{min}(L) ≤ λ_{min}(C(L)) for both coefficients",
     .sharp = true},
    STEP("lem5.step_diagonal_blocks", "The operators agree on the diagonal blocks",
         "C(B̃(C(W))) = C(B(C(W)))"),
    STEP("lem5.step_off_blocks", "The pinched operator keeps the blocks apart",
         "B̃(C(W)) = C(B̃(C(W)))"),
    {.id = "lem6.diagonal",
     .title = "Successive pinchings leave the diagonal",
     .formula = "L_{U,d_1−1} = Σ ⟨L_U, u_k u_k^T⟩ u_k u_k^T, and likewise for V"},
    STEP("lem6.step_induction", "After i pinchings",
         "L_{U,i} = Σ_{k≤i} ⟨L_U, u_k u_k^T⟩ u_k u_k^T + P_{i+1:} L_U P_{i+1:}"),
    {.id = "lem7.solution",
     .title = "The Sylvester solution for coefficients diagonal in Z's bases",
     .formula = "W = Σ 2σ_k(Z)/(⟨L̃_U, u_k u_k^T⟩ + ⟨L̃_V, v_k v_k^T⟩) · u_k v_k^T"},
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem5.pinching", 0.99),
    DROPPED("lem5.pinching", "any-Z", "Z is block diagonal"),
    WRONG_CONSTANT("lem6.diagonal", "one-pinching-short", "pinchings left out", 1.0),
    DROPPED("lem7.solution", "any-coefficients", "the coefficients are diagonal"),
    {0},
};

static void draw(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 1, 5);
    mirls_put_matrix(t, "Z", mirls_draw_matrix(t, shape, mirls_draw_scale(t)), MIRLS_FREE);
    mirls_put_matrix(t, "F", mirls_draw_matrix(t, (mirls_shape){shape.rows, shape.rows}, 0.1),
                     MIRLS_FREE);
    mirls_put_matrix(t, "G", mirls_draw_matrix(t, (mirls_shape){shape.cols, shape.cols}, 0.1),
                     MIRLS_FREE);
    mirls_put_matrix(t, "bases", mirls_draw_gaussian(t, shape.rows, shape.cols), MIRLS_FIXED);
    mirls_put_scalar(t, "left_rank", (double)mirls_draw_count(t, 0, shape.rows), MIRLS_FIXED);
    mirls_put_scalar(t, "right_rank", (double)mirls_draw_count(t, 0, shape.cols), MIRLS_FIXED);
}

typedef struct {
    mirls_matrix left;
    mirls_matrix right;
} coefficients;

static mirls_matrix solve(mirls_trial *t, coefficients c, mirls_matrix z) {
    return mirls_sylvester(t, c.left, c.right, mirls_scaled(t, 2.0, z));
}

static mirls_matrix apply(mirls_trial *t, coefficients c, mirls_matrix w) {
    return mirls_scaled(t, 0.5,
                        mirls_plus(t, mirls_times(t, c.left, w), mirls_times(t, w, c.right)));
}

static void state_lemma5(mirls_trial *t, coefficients c, mirls_matrix p_u, mirls_matrix p_v,
                         double condition) {
    const mirls_matrix any = mirls_get_matrix(t, "Z");
    const mirls_matrix blocks = mirls_pinch(t, p_u, any, p_v);
    const mirls_matrix z = mirls_imposed(t, "Z is block diagonal") ? blocks : any;
    const coefficients pinched = {mirls_pinch(t, p_u, c.left, p_u),
                                  mirls_pinch(t, p_v, c.right, p_v)};
    /* Projecting Z leaves rounding in proportion to what was there before. */
    const double size = condition * mirls_frobenius(any);
    mirls_at_most(t, "lem5.pinching", mirls_inner(t, z, solve(t, pinched, z)),
                  mirls_inner(t, z, solve(t, c, z)), size * mirls_frobenius(z));
    mirls_at_most(t, "lem5.solvable", mirls_eigenvalues(t, c.left).data[0],
                  mirls_eigenvalues(t, pinched.left).data[0], condition);
    mirls_at_most(t, "lem5.solvable", mirls_eigenvalues(t, c.right).data[0],
                  mirls_eigenvalues(t, pinched.right).data[0], condition);

    const mirls_matrix image = apply(t, pinched, blocks);
    const mirls_matrix image_blocks = mirls_pinch(t, p_u, image, p_v);
    mirls_equal_matrices(t, "lem5.step_diagonal_blocks", image_blocks,
                         mirls_pinch(t, p_u, apply(t, c, blocks), p_v), size);
    mirls_equal_matrices(t, "lem5.step_off_blocks", image, image_blocks, size);
}

static void state_lemma6(mirls_trial *t, mirls_matrix factor, mirls_matrix basis) {
    const mirls_matrix quotients = mirls_rayleigh_quotients(t, factor, basis);
    const size_t left_out = (size_t)mirls_constant(t, "pinchings left out", 0.0);
    mirls_matrix pinched = factor;
    for (size_t i = 1; i + left_out < factor.rows; i++) {
        const mirls_matrix p = mirls_projection(t, basis, i);
        const mirls_matrix rest = mirls_complement(t, p);
        pinched = mirls_pinch(t, p, pinched, p);
        mirls_equal_matrices(
            t, "lem6.step_induction", pinched,
            mirls_plus(t, mirls_with_eigenvalues(t, basis, mirls_block(t, quotients, 0, 0, i, 1)),
                       mirls_product(t, rest, factor, rest)),
            mirls_frobenius(factor));
    }
    mirls_equal_matrices(t, "lem6.diagonal", pinched, mirls_with_eigenvalues(t, basis, quotients),
                         mirls_frobenius(factor));
}

static void state_lemma7(mirls_trial *t, coefficients c, double condition) {
    const mirls_matrix z = mirls_get_matrix(t, "Z");
    const mirls_svd svd = mirls_full_svd(t, z);
    const mirls_matrix v = mirls_transposed(t, svd.vt);
    const mirls_matrix left = mirls_rayleigh_quotients(t, c.left, svd.u);
    const mirls_matrix right = mirls_rayleigh_quotients(t, c.right, v);
    if (mirls_imposed(t, "the coefficients are diagonal")) {
        c = (coefficients){mirls_with_eigenvalues(t, svd.u, left),
                           mirls_with_eigenvalues(t, v, right)};
    }
    for (size_t k = 0; k < svd.sigma.rows; k++) {
        svd.sigma.data[k] *= 2.0 / (left.data[k] + right.data[k]);
    }
    mirls_equal_matrices(t, "lem7.solution", solve(t, c, z), mirls_compose(t, svd),
                         condition * mirls_frobenius(svd.sigma));
}

static void state(mirls_trial *t) {
    const coefficients c = {mirls_above_identity(t, mirls_get_matrix(t, "F")),
                            mirls_above_identity(t, mirls_get_matrix(t, "G"))};
    const double condition = mirls_frobenius(c.left) + mirls_frobenius(c.right);
    const mirls_svd bases = mirls_full_svd(t, mirls_get_matrix(t, "bases"));
    const mirls_matrix v = mirls_transposed(t, bases.vt);
    state_lemma5(
        t, c, mirls_projection(t, bases.u, mirls_get_count(t, "left_rank", 0, c.left.rows)),
        mirls_projection(t, v, mirls_get_count(t, "right_rank", 0, c.right.rows)), condition);
    state_lemma6(t, c.left, bases.u);
    state_lemma6(t, c.right, v);
    state_lemma7(t, c, condition);
}

const mirls_chain mirls_chain_general_pinching = {
    .name = "Lemmas 5 to 7",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 1600},
    .climb = 60,
};
