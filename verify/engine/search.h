/* Moving a trial's inputs: toward the worst case, and toward the simplest violation. Both replace
 * `inputs` by the best that they find for one claim; failures are left in the trial. */
#ifndef MIRLS_VERIFY_SEARCH_H
#define MIRLS_VERIFY_SEARCH_H

#include "verify/engine/evaluation.h"

/* Climbs the claim's score, which is `score` at the start, for this many evaluations. */
void mirls_climb(mirls_trial *t, mirls_inputs *inputs, size_t claim, double score,
                 unsigned evaluations, mirls_rng *rng);

/* Takes away rows, columns and digits while the claim stays clearly violated. */
void mirls_shrink(mirls_trial *t, mirls_inputs *inputs, size_t claim);

/* The fewest significant decimal digits that give the value back; 0 for zero. */
int mirls_digits(double value);

static inline bool mirls_inputs_movable(const mirls_inputs *inputs) {
    bool movable = false;
    for (size_t i = 0; i < inputs->count; i++) {
        movable |= inputs->items[i].freedom != MIRLS_FIXED;
    }
    return movable;
}

/* Whether a move of `a` may be shared with `b`, as one of X with Z. */
static inline bool mirls_inputs_alike(const mirls_input *a, const mirls_input *b) {
    return a->type == MIRLS_INPUT_MATRIX && b->type == MIRLS_INPUT_MATRIX &&
           a->freedom == MIRLS_FREE && b->freedom == MIRLS_FREE &&
           mirls_matrix_same_shape(&a->value, &b->value);
}

#endif
