/* Theorem 6 on d x d matrices: a real solver step against what one cell predicts. */
#include "properties/one_sided/instance.h"

static void draw(mirls_trial *t) {
    const mirls_weights all[] = {mirls_weights_left(), mirls_weights_harmonic(),
                                 mirls_weights_right()};
    const uint64_t index = mirls_trial_index(t);
    const size_t rank = 1 + index / 6;
    const size_t dim = (MIRLS_ONE_SIDED_MIN_RATIO + 30 * (index / 3 % 2)) * rank;
    mirls_put_one_sided(
        t, (mirls_one_sided){rank, dim, 1.0, mirls_one_sided_max_theta(rank, dim), false});
    mirls_put_matrix(t, "E", mirls_draw_orthonormal(t, dim, dim), MIRLS_FIXED);
    mirls_put_matrix(t, "F", mirls_draw_orthonormal(t, dim, dim), MIRLS_FIXED);
    mirls_put_weights(t, "q", all[index % 3]);
}

static void state(mirls_trial *t) {
    const mirls_weights weights = mirls_get_weights(t, "q");
    const mirls_one_sided_block b = mirls_get_one_sided_block(t, weights);
    mirls_one_sided_measures cell;
    mirls_try(t, mirls_one_sided_measure(&cell, &b.instance, weights));
    const mirls_matrix next = mirls_one_sided_next(t, &b, weights);
    mirls_equal(t, "thm6.full_size", b.epsilon, cell.epsilon, b.condition * b.epsilon);
    mirls_equal(t, "thm6.full_size", b.error, cell.error, b.condition * b.error);
    mirls_equal(t, "thm6.full_size", mirls_nuclear(t, mirls_minus(t, next, b.truth)) / b.error,
                cell.step_ratio, b.condition);
}

static const mirls_claim claims[] = {
    {.id = "thm6.full_size",
     .title = "A solver step on the full matrices, in random bases, is as one 12×12 cell predicts",
     .formula = "ε, ‖Δ‖_* and ‖X^+ − X⋆‖_* / ‖Δ‖_* agree for left, right and harmonic weights"},
    {0},
};

const mirls_chain mirls_chain_one_sided_full_size = {
    .name = "one_sided_full_size",
    .draw = draw,
    .state = state,
    .claims = claims,
    .trials = {1, 3, 12},
    .enumerated = true,
    .batch = 1,
};
