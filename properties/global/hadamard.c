/* Lemmas 13, 14 and 15. An inequality holds in every unitarily invariant norm exactly when it
 * holds in every Ky Fan norm, so all of those are checked. */
#include <math.h>

#include "mirls/rates.h"
#include "properties/support/literal.h"
#include "properties/support/pair.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    {.id = "lem13.hadamard",
     .title = "Multiplying entrywise by a power-mean matrix",
     .formula = "|||H^{(q)} ∘ B||| ≤ c_q λ_{max} |||B|||,  H^{(q)}_{ij} = M_q(λ_i, λ_j)",
     .sharp = true},
    STEP("lem13.step_constant", "The constant of the proof is c_q",
         "2^{1−1/q} + |1 − 2^{1−1/q}| = c_q for q > 0"),
    SHARP_STEP("lem13.step_semidefinite", "The matrix is semidefinite up to q = 0",
               "0 ≤ λ_{min}(H^{(q)}) for q ≤ 0"),
    {.id = "lem14.hadamard",
     .title = "Multiplying entrywise by a semidefinite matrix",
     .formula = "|||A ∘ B||| ≤ max_i A_{ii} |||B||| for A ⪰ 0",
     .sharp = true},
    {.id = "lem15.cauchy",
     .title = "The Cauchy matrix is semidefinite",
     .formula = "0 ≤ λ_{min}(A),  A_{ij} = 1/(λ_i + λ_j)",
     .sharp = true},
    {0},
};

static const mirls_mutant mutants[] = {
    TIGHTENED("lem13.hadamard", 0.99),
    WRONG_CONSTANT("lem13.hadamard", "without-c_q", "c_q", 1.0),
    TIGHTENED("lem14.hadamard", 0.99),
    DROPPED("lem14.hadamard", "indefinite", "A is semidefinite"),
    DROPPED("lem15.cauchy", "a-negative-lambda", "lambda > 0"),
    {0},
};

/* A = F F^T. */
static void draw(mirls_trial *t) {
    const size_t d = mirls_draw_shape(t, 1, 7).rows;
    const double scale = mirls_draw_scale(t);
    const mirls_matrix lambda = mirls_draw_spectrum(t, d, scale);
    for (size_t i = 0; i < d; i++) {
        lambda.data[i] =
            lambda.data[i] > 0.0 ? lambda.data[i] : scale * mirls_draw_log_uniform(t, 1e-12, 1.0);
    }
    const mirls_svd plain = {mirls_identity(t, d), lambda, mirls_identity(t, d)};
    mirls_put_matrix(t, "lambda", lambda, MIRLS_POSITIVE);
    mirls_put_matrix(t, "B",
                     mirls_draw_chance(t, 0.5) ? mirls_draw_direction(t, plain)
                                               : mirls_draw_matrix(t, (mirls_shape){d, d}, 1.0),
                     MIRLS_FREE);
    mirls_put_matrix(t, "F", mirls_draw_matrix(t, (mirls_shape){d, mirls_draw_count(t, 1, d)}, 1.0),
                     MIRLS_FREE);
    mirls_put_weights(t, "q", mirls_weights_power(mirls_draw_exponent(t)));
}

static void state_multiplier(mirls_trial *t, const char *claim, mirls_matrix a, mirls_matrix b,
                             double factor) {
    if (!mirls_wanted(t, claim)) {
        return;
    }
    const mirls_matrix before = mirls_singular_values(t, b);
    const mirls_matrix after = mirls_singular_values(t, mirls_hadamard(t, a, b));
    for (size_t k = 1; k <= b.rows; k++) {
        const double bound = factor * mirls_leading_sum(before, k);
        mirls_at_most(t, claim, mirls_leading_sum(after, k), bound, bound);
    }
}

static void state_semidefinite(mirls_trial *t, const char *claim, mirls_matrix a) {
    mirls_state_loewner(t, claim, mirls_zeros(t, a.rows, a.cols), a, mirls_frobenius(a));
}

static void state_lemma13(mirls_trial *t, mirls_matrix lambda, mirls_matrix b) {
    const mirls_weights weights = mirls_get_weights(t, "q");
    const double c_q = mirls_rate_weight_constant(weights);
    const mirls_matrix means = mirls_zeros(t, lambda.rows, lambda.rows);
    double largest = 0.0;
    for (size_t j = 0; j < lambda.rows; j++) {
        largest = fmax(largest, lambda.data[j]);
        for (size_t i = 0; i < lambda.rows; i++) {
            MIRLS_AT(means, i, j) = mirls_weights_core(weights, lambda.data[i], lambda.data[j]);
        }
    }
    state_multiplier(t, "lem13.hadamard", means, b, mirls_constant(t, "c_q", c_q) * largest);
    if (weights.kind == MIRLS_WEIGHTS_POWER && weights.q <= 0.0) {
        state_semidefinite(t, "lem13.step_semidefinite", means);
    } else if (weights.kind == MIRLS_WEIGHTS_POWER) {
        const double power = exp2(1.0 - 1.0 / weights.q);
        mirls_equal(t, "lem13.step_constant", power + fabs(1.0 - power), c_q, c_q);
    }
}

static void state_lemma14(mirls_trial *t, mirls_matrix b) {
    const mirls_matrix f = mirls_get_matrix(t, "F");
    const mirls_matrix a = mirls_outer(t, f, f);
    const double shift = mirls_imposed(t, "A is semidefinite") ? 0.0 : 0.01 * mirls_frobenius(a);
    double largest = 0.0;
    for (size_t i = 0; i < a.rows; i++) {
        MIRLS_AT(a, i, i) -= shift;
        largest = fmax(largest, fabs(MIRLS_AT(a, i, i)));
    }
    state_multiplier(t, "lem14.hadamard", a, b, largest);
}

static void state_lemma15(mirls_trial *t, mirls_matrix positive) {
    const mirls_matrix lambda = mirls_copy(t, positive);
    lambda.data[0] *= mirls_imposed(t, "lambda > 0") ? 1.0 : -1.5;
    const mirls_matrix cauchy = mirls_zeros(t, lambda.rows, lambda.rows);
    for (size_t j = 0; j < lambda.rows; j++) {
        for (size_t i = 0; i < lambda.rows; i++) {
            MIRLS_AT(cauchy, i, j) = 1.0 / (lambda.data[i] + lambda.data[j]);
        }
    }
    state_semidefinite(t, "lem15.cauchy", cauchy);
}

static void state(mirls_trial *t) {
    const mirls_matrix lambda = mirls_get_matrix(t, "lambda");
    const mirls_matrix b = mirls_get_matrix(t, "B");
    mirls_require_shape(t, b, lambda.rows, lambda.rows);
    for (size_t i = 0; i < lambda.rows; i++) {
        mirls_assume(t, "lambda > 0", lambda.data[i] > 0.0);
    }
    state_lemma13(t, lambda, b);
    state_lemma14(t, b);
    state_lemma15(t, lambda);
}

const mirls_chain mirls_chain_hadamard = {
    .name = "Lemmas 13 to 15",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 4000},
    .climb = 200,
};
