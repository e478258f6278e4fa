/* Lemma 4, for any positive definite operator B on small matrices, as a matrix on vec(Z). */
#include "properties/support/literal.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem4.decoupling",
     .title = "Decoupling an operator lowers the form of its inverse",
     .formula = "⟨Z, B̃^{-1}(Z)⟩ ≤ ⟨Z, B^{-1}(Z)⟩ for Z = C(Z), C B̃ C = C B C and (I − C) B̃ C = 0",
     .sharp = true},
    STEP("lem4.step_schur", "The solution through the Schur complement",
         "w_{diag} = S^{-1} z_{diag},  S = A_{11} − A_{12} A_{22}^{-1} A_{12}^T"),
    STEP("lem4.step_decoupled", "The decoupled solution",
         "w̃_{diag} = A_{11}^{-1} z_{diag} and w̃_{off} = 0"),
    STEP("lem4.step_difference", "The difference of the forms",
         "⟨Z, W − W̃⟩ = ⟨z_{diag}, (S^{-1} − A_{11}^{-1}) z_{diag}⟩"),
    SHARP_STEP("lem4.step_order", "The Schur complement lies below its block", "S ⪯ A_{11}"),
    SHARP_STEP("lem4.step_inverse_order", "Inversion reverses the order", "A_{11}^{-1} ⪯ S^{-1}"),
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem4.decoupling", 0.99),
    DROPPED("lem4.decoupling", "any-Z", "Z = C(Z)"),
    {0},
};

/* B = I + F F^T, and I + G G^T gives the block of B-tilde that the lemma leaves free. */
static void draw(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 2, 4);
    const size_t n = shape.rows * shape.cols;
    mirls_put_matrix(t, "Z", mirls_draw_matrix(t, shape, 1.0), MIRLS_FREE);
    mirls_put_matrix(t, "F", mirls_draw_matrix(t, (mirls_shape){n, n}, 0.03), MIRLS_FREE);
    mirls_put_matrix(t, "G", mirls_draw_gaussian(t, n, 2), MIRLS_FIXED);
    mirls_put_matrix(t, "bases", mirls_draw_gaussian(t, shape.rows, shape.cols), MIRLS_FIXED);
    mirls_put_scalar(t, "left_rank", (double)mirls_draw_count(t, 1, shape.rows - 1), MIRLS_FIXED);
    mirls_put_scalar(t, "right_rank", (double)mirls_draw_count(t, 1, shape.cols), MIRLS_FIXED);
}

typedef struct {
    mirls_matrix b;
    mirls_matrix z;
    mirls_matrix w;
    mirls_matrix decoupled_w;
    double condition;
    double z_size; /* of Z before its projection, whose rounding stays behind */
} solved;

/* `split` is orthogonal, and its first `count` columns span the range of C. */
static void state_proof(mirls_trial *t, const solved *s, mirls_matrix split, size_t count) {
    const mirls_matrix diagonal = mirls_matrix_columns(&split, 0, count);
    const mirls_matrix off = mirls_matrix_columns(&split, count, split.cols - count);
    const mirls_matrix a11 = mirls_cross(t, diagonal, mirls_times(t, s->b, diagonal));
    const mirls_matrix a12 = mirls_cross(t, diagonal, mirls_times(t, s->b, off));
    const mirls_matrix a22 = mirls_cross(t, off, mirls_times(t, s->b, off));
    const mirls_matrix schur = mirls_minus(
        t, a11, mirls_times(t, a12, mirls_left_divide(t, a22, mirls_transposed(t, a12))));
    const mirls_matrix schur_inverse = mirls_left_divide(t, schur, mirls_identity(t, count));
    const mirls_matrix block_inverse = mirls_left_divide(t, a11, mirls_identity(t, count));
    const mirls_matrix z = mirls_cross(t, diagonal, s->z);

    mirls_equal_matrices(t, "lem4.step_schur", mirls_cross(t, diagonal, s->w),
                         mirls_times(t, schur_inverse, z), s->condition * s->z_size);
    mirls_equal_matrices(t, "lem4.step_decoupled", s->decoupled_w,
                         mirls_product(t, diagonal, block_inverse, z), s->condition * s->z_size);
    mirls_equal(t, "lem4.step_difference",
                mirls_inner(t, s->z, mirls_minus(t, s->w, s->decoupled_w)),
                mirls_inner(t, z, mirls_times(t, mirls_minus(t, schur_inverse, block_inverse), z)),
                s->condition * s->z_size * mirls_frobenius(z));
    mirls_state_loewner(t, "lem4.step_order", schur, a11, s->condition);
    mirls_state_loewner(t, "lem4.step_inverse_order", block_inverse, schur_inverse, s->condition);
}

static void state(mirls_trial *t) {
    const mirls_matrix z = mirls_get_matrix(t, "Z");
    const mirls_svd bases = mirls_full_svd(t, mirls_get_matrix(t, "bases"));
    const size_t left_rank = mirls_get_count(t, "left_rank", 1, z.rows - 1);
    const size_t right_rank = mirls_get_count(t, "right_rank", 1, z.cols);
    const mirls_matrix p_u = mirls_projection(t, bases.u, left_rank);
    const mirls_matrix p_v = mirls_projection(t, mirls_transposed(t, bases.vt), right_rank);
    const mirls_matrix c =
        mirls_plus(t, mirls_kronecker(t, p_v, p_u),
                   mirls_kronecker(t, mirls_complement(t, p_v), mirls_complement(t, p_u)));
    const mirls_matrix rest = mirls_complement(t, c);
    const mirls_matrix free_block = mirls_above_identity(t, mirls_get_matrix(t, "G"));

    solved s;
    s.b = mirls_above_identity(t, mirls_get_matrix(t, "F"));
    s.z = mirls_vec(t, mirls_imposed(t, "Z = C(Z)") ? mirls_pinch(t, p_u, z, p_v) : z);
    s.z_size = mirls_frobenius(z);
    s.w = mirls_left_divide(t, s.b, s.z);
    s.decoupled_w = mirls_left_divide(
        t, mirls_plus(t, mirls_product(t, c, s.b, c), mirls_product(t, rest, free_block, rest)),
        s.z);
    s.condition = mirls_frobenius(s.b) + mirls_frobenius(free_block);
    const double form = mirls_inner(t, s.z, s.w);
    mirls_at_most(t, "lem4.decoupling", mirls_inner(t, s.z, s.decoupled_w), form,
                  s.condition * form + s.z_size * mirls_frobenius(s.w));
    state_proof(t, &s, mirls_full_svd(t, c).u,
                left_rank * right_rank + (z.rows - left_rank) * (z.cols - right_rank));
}

const mirls_chain mirls_chain_decoupling = {
    .name = "lem4.decoupling",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 1200},
    .climb = 40,
};
