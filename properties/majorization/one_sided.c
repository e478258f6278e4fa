/* Proposition 5. */
#include "properties/certificates/majorization.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "prop5.majorization",
     .title = "The left- and right-sided models majorize",
     .formula = "J_ε(Z) ≤ Q_ε(Z|X) for all X, Z and ε > 0",
     .sharp = true},
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("prop5.majorization", 0.99),
    WRONG_WEIGHTS("prop5.majorization", "min-mean", "power:-inf"),
    {0},
};

static void draw(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 8));
    mirls_put_weights(t, "q",
                      mirls_draw_chance(t, 0.5) ? mirls_weights_left() : mirls_weights_right());
}

static void state(mirls_trial *t) {
    const mirls_pair pair = mirls_pair_get(t);
    mirls_state_majorization(t, "prop5.majorization", &pair);
}

const mirls_chain mirls_chain_one_sided_majorization = {
    .name = "prop5.majorization",
    .draw = draw,
    .state = state,
    .certify = mirls_certify_majorization,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 8000},
    .climb = 500,
};
