/* The proof of Lemma 17; its false steps are among the errata. N = X - X*, m = max(eta_1 sqrt d,
 * 2), s = sigma_r(X*), and U_perp, V_perp are X's singular vectors past r. */
#include "mirls/rates.h"
#include "properties/local/blocks.h"
#include "properties/local/lemmas.h"
#include "properties/support/literal.h"
#include "properties/support/tables.h"

static const mirls_claim claims[] = {
    SHARP_STEP("lem17.step_weyl", "Weyl's inequality",
               "s (m − 1)/m ≤ s − ‖N‖_* ≤ s − ‖N‖ ≤ σ_r(X),  s = σ_r(X_⋆),  m = max(η_1 √d, 2)"),
    STEP("lem17.step_split", "The form over the first r rows and columns, and the rest",
         "⟨N, W(N)⟩ = (I) + (II)"),
    SHARP_STEP("lem17.step_core", "The core on the first r rows and columns",
               "H_{ij} ≤ 2^{−1/q}/max(λ_i, λ_j) ≤ 2^{−1/q}/σ_r(X)"),
    SHARP_STEP("lem17.step_border", "The first summand",
               "(I) ≤ c Σ_S M_{ij}² ≤ c ‖N‖_F² ≤ c ‖N‖ ‖N‖_*,  c = 2^{−1/q}/σ_r(X)"),
    SHARP_STEP("lem17.step_ratio", "The error against σ_r(X)",
               "‖N‖/σ_r(X) ≤ ‖N‖/(s − ‖N‖) ≤ η_1/((1 + η_1) m − η_1) ≤ 1/m"),
    STEP("lem17.step_expand", "The second summand, expanded twice",
         "(II) = ⟨PX∘PX − 2 PX∘PX_⋆, H⟩ + (ii) = ⟨−PX∘PX − 2 PX∘P(X_⋆ − X), H⟩ + (ii)"),
    SHARP_STEP("lem17.step_cross", "The cross term",
               "|(i)| ≤ ‖H∘PΣ‖ ‖PN‖_* ≤ ‖H∘PΣ‖ ‖N‖_* ≤ ‖N‖_*"),
    STEP("lem17.step_cross_norm", "The norm in it", "‖H∘PΣ‖ = max_{i>r} σ_i/max(σ_i, ε)"),
    SHARP_STEP("lem17.step_holder", "Hölder's inequality for the square term",
               "(ii) ≤ ‖PX_⋆‖_* ‖H∘PX_⋆‖ ≤ ‖PX_⋆‖_* ‖PX_⋆‖/ε"),
    SHARP_STEP("lem17.step_factors", "The block of the truth, factored",
               "‖PX_⋆‖_* ‖PX_⋆‖ ≤ ‖U_⊥^T U_⋆Σ_⋆‖_* ‖U_⊥^T U_⋆Σ_⋆‖ ‖V_⋆^T V_⊥‖²"),
    STEP("lem17.step_residual_identity", "The left factor",
         "‖U_⊥^T U_⋆Σ_⋆‖_* = ‖U_⊥^T X_⋆‖_* = ‖U_⊥^T (X_⋆ − X_r)‖_*"),
    SHARP_STEP("lem17.step_residual", "A bound on it",
               "‖U_⊥^T U_⋆Σ_⋆‖_* ≤ ‖X_⋆ − X_r‖_* ≤ ‖N‖_* + β_r(X)"),
    STEP("lem17.step_reverse", "Lemma 10",
         "‖N‖_* ≤ ρ (‖X_⋆‖_* − ‖X‖_* + 2β_r(X)) ≤ 2ρ β_r(X),  ρ = (1 + η)/(1 − η)"),
    SHARP_STEP("lem17.step_tail", "The left factor by the tail",
               "‖U_⊥^T U_⋆Σ_⋆‖ ≤ ‖U_⊥^T U_⋆Σ_⋆‖_* ≤ D β_r(X) ≤ D ‖N‖_*"),
    SHARP_STEP(
        "lem17.step_wedin", "Wedin's theorem",
        "‖V_⋆^T V_⊥‖ ≤ ‖N‖/(s − ‖N‖) ≤ 2(1 + η_1)/(2 + η_1) · ‖N‖/s ≤ 2η_1/(2 + η_1) · ‖N‖_*/s"),
    SHARP_STEP("lem17.step_alpha", "The relative error",
               "‖N‖/s ≤ η_1/((1 + η_1) m) ≤ η_1/(2(1 + η_1))"),
    STEP("lem17.step_radius", "The radius", "d η_1² ‖N‖_*²/s² ≤ 1"),
    STEP("lem17.step_square", "The square term",
         "(ii) ≤ k η_1² β_r(X)² ‖N‖_*²/(ε s²) ≤ k d η_1² ‖N‖_*³/(ϑ s²) ≤ k ‖N‖_*/ϑ,  k = 4D²/(2 + "
         "η_1)²"),
    STEP("lem17.step_inner", "The second summand", "(II) ≤ (2 + D²/ϑ) ‖N‖_*"),
    {0},
};

static void state_border(mirls_trial *t, const mirls_site *s, const mirls_blocks *b) {
    const size_t rank = s->truth.rank;
    const double least = s->truth.sigma_r;
    const double m = least / mirls_site_radius(s);
    const double sigma_r = s->model->svd.sigma.data[rank - 1];
    const double spectral = s->spectral_distance;
    const double power = exp2(-1.0 / mirls_local_exponent(s->weights));
    ASCENDING(t, "lem17.step_weyl", s->size, least * (m - 1.0) / m, least - s->distance,
              least - spectral, sigma_r);
    mirls_equal(t, "lem17.step_split",
                mirls_inner(t, s->toward, mirls_weigh(t, s->model, s->toward)),
                b->border + b->inner, b->size);

    const mirls_matrix lambda =
        mirls_literal_lambda(t, s->model->svd.sigma, mirls_matrix_max_side(&s->x), s->epsilon);
    double squares = 0.0;
    for (size_t j = 0; j < s->x.cols; j++) {
        for (size_t i = 0; i < (j < rank ? s->x.rows : rank); i++) {
            ASCENDING(t, "lem17.step_core", 0.0, MIRLS_AT(s->model->core, i, j),
                      power / fmax(lambda.data[i], lambda.data[j]), power / sigma_r);
            squares += MIRLS_AT(b->error, i, j) * MIRLS_AT(b->error, i, j);
        }
    }
    const double c = power / sigma_r;
    ASCENDING(t, "lem17.step_border", 0.0, b->border, c * squares,
              c * mirls_inner(t, b->error, b->error), c * spectral * s->distance);
    ASCENDING(t, "lem17.step_ratio", s->size / least, spectral / sigma_r,
              spectral / (least - spectral), s->eta_1 / ((1.0 + s->eta_1) * m - s->eta_1), 1.0 / m);
}

static void state_cross(mirls_trial *t, const mirls_site *s, const mirls_blocks *b) {
    const double own = mirls_blocks_pairing(t, b, b->x, b->x);
    mirls_equal(t, "lem17.step_expand", b->inner,
                own - 2.0 * mirls_blocks_pairing(t, b, b->x, b->truth) + b->square, b->size);
    mirls_equal(t, "lem17.step_expand", b->inner, -own + 2.0 * b->cross + b->square, b->size);

    const double norm = mirls_spectral(t, mirls_hadamard(t, b->core, b->x));
    const double next = s->model->svd.sigma.data[s->truth.rank];
    ASCENDING(t, "lem17.step_cross", 0.0, fabs(b->cross), norm * mirls_nuclear(t, b->rest),
              norm * s->distance, s->distance);
    mirls_equal(t, "lem17.step_cross_norm", norm, next / fmax(next, s->epsilon), norm);
}

static void state_factors(mirls_trial *t, const mirls_site *s, const mirls_blocks *b) {
    const size_t rank = s->truth.rank;
    const double least = s->truth.sigma_r;
    const double spectral = s->spectral_distance;
    const mirls_svd *x = &s->model->svd;
    const mirls_svd truth = mirls_full_svd(t, s->truth.matrix);
    const mirls_matrix u_perp = mirls_matrix_columns(&x->u, rank, x->u.cols - rank);
    const mirls_matrix left = mirls_cross(
        t, u_perp, mirls_times(t, truth.u, mirls_diagonal(t, truth.u.cols, rank, truth.sigma)));
    const double left_nuclear = mirls_nuclear(t, left);
    const double left_spectral = mirls_spectral(t, left);
    const double sine = mirls_spectral(
        t, mirls_block(t, mirls_outer(t, truth.vt, x->vt), 0, rank, rank, x->vt.rows - rank));
    const mirls_matrix residual = mirls_minus(t, s->truth.matrix, mirls_truncated(t, s->x, rank));
    const double d_eta = mirls_rate_tail_constant(s->eta);
    const double rho = mirls_site_rho(s);

    ASCENDING(t, "lem17.step_factors", b->square_size * s->epsilon, b->truth_norms,
              left_nuclear * left_spectral * sine * sine);
    mirls_equal(t, "lem17.step_residual_identity", left_nuclear,
                mirls_nuclear(t, mirls_cross(t, u_perp, s->truth.matrix)), s->size);
    mirls_equal(t, "lem17.step_residual_identity", left_nuclear,
                mirls_nuclear(t, mirls_cross(t, u_perp, residual)), s->size);
    ASCENDING(t, "lem17.step_residual", s->size, left_nuclear, mirls_nuclear(t, residual),
              s->distance + s->tail);
    ASCENDING(t, "lem17.step_reverse", rho * s->size, s->distance,
              rho * (s->truth.nuclear - s->nuclear + 2.0 * s->tail), 2.0 * rho * s->tail);
    ASCENDING(t, "lem17.step_tail", d_eta * s->size, left_spectral, left_nuclear, d_eta * s->tail,
              d_eta * s->distance);
    ASCENDING(t, "lem17.step_wedin", s->size / least, sine, spectral / (least - spectral),
              2.0 * (1.0 + s->eta_1) / (2.0 + s->eta_1) * spectral / least,
              2.0 * s->eta_1 / (2.0 + s->eta_1) * s->distance / least);
}

static void state_square(mirls_trial *t, const mirls_site *s, const mirls_blocks *b) {
    const double least = s->truth.sigma_r;
    const double theta = s->epsilon * s->d / s->tail;
    const double d_eta = mirls_rate_tail_constant(s->eta);
    const double k = 4.0 * d_eta * d_eta / ((2.0 + s->eta_1) * (2.0 + s->eta_1));
    const double relative = pow(s->eta_1 * s->distance / least, 2.0);
    const double holder =
        mirls_nuclear(t, b->truth) * mirls_spectral(t, mirls_hadamard(t, b->core, b->truth));
    ASCENDING(t, "lem17.step_holder", b->square_size, b->square, holder,
              b->truth_norms / s->epsilon);
    ASCENDING(t, "lem17.step_alpha", s->size / least, s->spectral_distance / least,
              s->eta_1 / (1.0 + s->eta_1) * mirls_site_radius(s) / least,
              s->eta_1 / (2.0 * (1.0 + s->eta_1)));
    ASCENDING(t, "lem17.step_radius", 0.0, s->d * relative, 1.0);
    ASCENDING(t, "lem17.step_square", b->square_size + k * s->d * relative * s->size / theta,
              b->square, k * relative * s->tail * s->tail / s->epsilon,
              k * s->d * relative * s->distance / theta, k * s->distance / theta);
    ASCENDING(t, "lem17.step_inner", b->size, b->inner,
              (2.0 + d_eta * d_eta / theta) * s->distance);
}

static void state(mirls_trial *t) {
    const mirls_site s = mirls_near_site_get(t);
    const mirls_blocks b = mirls_blocks_of(t, &s);
    state_border(t, &s, &b);
    state_cross(t, &s, &b);
    state_factors(t, &s, &b);
    state_square(t, &s, &b);
}

const mirls_chain mirls_chain_local_proof = {
    .name = "proof of Lemma 17",
    .draw = mirls_near_site_put,
    .state = state,
    .claims = claims,
    .trials = {[MIRLS_STANDARD] = 3000},
    .batch = 750,
    .climb = 100,
};
