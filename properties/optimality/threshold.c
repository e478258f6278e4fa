/* Theorem 2 by sampling and search, with the generator of Theorem 1. For q < -1 the search knows
 * nothing of the paper's construction. */
#include <math.h>

#include "properties/certificates/majorization.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim sufficient_claims[] = {
    {.id = "thm2.sufficient",
     .title = "Every power mean from q = −1 on majorizes",
     .formula = "J_ε(Z) ≤ Q^{(q)}(Z|X) for q ≥ −1",
     .sharp = true},
    {0},
};

static const mirls_mutant sufficient_mutants[] = {
    TIGHTENED("thm2.sufficient", 0.99),
    WRONG_WEIGHTS("thm2.sufficient", "q-just-below", "power:-1.001"),
    {0},
};

static void draw_sufficient(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 1, 8));
    mirls_put_weights(t, "q", mirls_weights_power(mirls_draw_admissible_exponent(t)));
}

static void state_sufficient(mirls_trial *t) {
    const mirls_pair pair = mirls_pair_get(t);
    mirls_state_majorization(t, "thm2.sufficient", &pair);
}

const mirls_chain mirls_chain_sufficient = {
    .name = "thm2.sufficient",
    .draw = draw_sufficient,
    .state = state_sufficient,
    .certify = mirls_certify_majorization,
    .claims = sufficient_claims,
    .mutants = sufficient_mutants,
    .trials = {[MIRLS_STANDARD] = 8000},
    .climb = 500,
};

static const mirls_claim search_claims[] = {
    {.id = "thm2.search",
     .title = "Blind search refutes majorization for q = −1.001",
     .formula = "J_ε(Z) ≤ Q^{(q)}(Z|X) fails for q = −1.001",
     .expect = MIRLS_VIOLATED},
    {0},
};

static const mirls_mutant search_mutants[] = {
    WRONG_WEIGHTS("thm2.search", "harmonic", "harmonic"),
    {0},
};

static void draw_search(mirls_trial *t) {
    mirls_pair_put(t, mirls_draw_shape(t, 2, 5));
    mirls_put_weights(t, "q", mirls_weights_power(-1.001));
}

static void state_search(mirls_trial *t) {
    const mirls_pair pair = mirls_pair_get(t);
    const mirls_matrix sigma = pair.model->svd.sigma;
    bool distinct = false;
    for (size_t i = 1; i < sigma.rows; i++) {
        distinct |= sigma.data[i] > pair.epsilon && sigma.data[i] != sigma.data[0];
    }
    mirls_assume(t, "two distinct singular values lie above epsilon", distinct);
    mirls_state_majorization(t, "thm2.search", &pair);
}

const mirls_chain mirls_chain_blind_search = {
    .name = "thm2.search",
    .draw = draw_search,
    .state = state_search,
    .certify = mirls_certify_majorization,
    .claims = search_claims,
    .mutants = search_mutants,
    .trials = {[MIRLS_STANDARD] = 4000},
    .batch = 1000,
    .climb = 600,
};
