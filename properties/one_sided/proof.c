/* The displayed steps in the proof of Theorem 6, which is written for left-sided weights. */
#include <math.h>

#include "properties/one_sided/instance.h"
#include "properties/support/components.h"
#include "properties/support/tables.h"

/* The proof's symbols. Column i of `u` is u_i, and so on. */
typedef struct {
    mirls_one_sided_block b;
    double r;
    double d;
    double alpha;
    double theta;
    double a;
    mirls_matrix e;
    mirls_matrix f;
    mirls_matrix u;
    mirls_matrix p;
    mirls_matrix rest; /* the sum of e_(2r+j) f_(r+j)^T */
    const mirls_model *model;
    double form; /* A_Delta */
} symbols;

static symbols define_symbols(mirls_trial *t) {
    symbols s = {.b = mirls_get_one_sided_block(t, mirls_weights_left())};
    const size_t r = s.b.instance.rank;
    s.r = (double)r;
    s.d = (double)s.b.instance.dim;
    s.alpha = s.b.instance.alpha;
    s.theta = s.b.instance.theta;
    s.a = 2.0 * s.alpha * sin(s.theta / 2.0);
    s.e = mirls_matrix_columns(&s.b.e, 0, r);
    s.f = mirls_matrix_columns(&s.b.f, 0, r);
    const mirls_matrix second = mirls_matrix_columns(&s.b.e, r, r);
    s.u = mirls_along(t, mirls_scaled(t, cos(s.theta), s.e), sin(s.theta), second);
    s.p = mirls_along(t, mirls_scaled(t, -sin(s.theta), s.e), cos(s.theta), second);
    s.rest = mirls_outer(t, mirls_matrix_columns(&s.b.e, 2 * r, 10 * r),
                         mirls_matrix_columns(&s.b.f, r, 10 * r));
    s.model = mirls_tested_model(t, s.b.x, s.b.epsilon, mirls_weights_left());
    s.form = mirls_form(t, s.model, s.b.delta);
    return s;
}

static void state_construction(mirls_trial *t, const symbols *s) {
    const size_t rank = s->b.instance.rank;
    const double r = s->r;
    const double a = s->a;
    const double size = r * s->alpha;

    mirls_at_most(t, "thm6.step_small_values", a, s->alpha * s->theta, a);
    mirls_at_most(t, "thm6.step_small_values", s->alpha * s->theta, s->alpha / (22.0 * r), a);
    mirls_equal(t, "thm6.step_tail", mirls_tail(t, s->b.x, rank), 10.0 * r * a, size);
    mirls_equal(t, "thm6.step_tail", s->b.epsilon, 10.0 * r * a / s->d, size / s->d);

    const mirls_matrix chords = mirls_scaled(t, s->alpha, mirls_minus(t, s->u, s->e));
    mirls_equal_matrices(t, "thm6.step_difference", s->b.delta,
                         mirls_along(t, mirls_outer(t, chords, s->f), a, s->rest), size);
    for (size_t i = 0; i < rank; i++) {
        mirls_equal(t, "thm6.step_chord", mirls_frobenius(mirls_matrix_columns(&chords, i, 1)), a,
                    size);
    }

    const double tail = mirls_tail(t, s->b.delta, rank);
    mirls_equal(t, "thm6.step_singular_values", s->b.error - tail, r * a, size);
    mirls_equal(t, "thm6.step_singular_values", tail, 10.0 * r * a, size);
    mirls_equal(t, "thm6.step_singular_values", s->b.error, 11.0 * r * a, size);

    const double arc = 11.0 * r * s->alpha * s->theta;
    mirls_at_most(t, "thm6.step_radius", 11.0 * r * a, arc, arc);
    mirls_at_most(t, "thm6.step_radius", arc, s->alpha / fmax(sqrt(s->d) / (11.0 * r - 1.0), 2.0),
                  arc);
}

/* The sum of M_kl^2 / max(sigma_k, epsilon), for M = U^T Delta V. */
static double left_sided_sum(mirls_trial *t, const symbols *s) {
    const mirls_svd svd = mirls_full_svd(t, s->b.x);
    const mirls_matrix m = mirls_outer(t, mirls_cross(t, svd.u, s->b.delta), svd.vt);
    double sum = 0.0;
    for (size_t l = 0; l < m.cols; l++) {
        for (size_t k = 0; k < m.rows; k++) {
            sum += pow(MIRLS_AT(m, k, l), 2.0) / fmax(svd.sigma.data[k], s->b.epsilon);
        }
    }
    return sum;
}

static void state_form(mirls_trial *t, const symbols *s) {
    const double cosine = cos(s->theta / 2.0);
    const double size = s->b.condition * s->form;

    const mirls_matrix entries = mirls_times(t, mirls_cross(t, s->p, s->b.delta), s->f);
    double kept = 0.0;
    for (size_t i = 0; i < entries.rows; i++) {
        const double entry = MIRLS_AT(entries, i, i);
        mirls_equal(t, "thm6.step_null_rows", entry, s->alpha * sin(s->theta), s->alpha);
        mirls_equal(t, "thm6.step_null_rows", entry, s->a * cosine, s->alpha);
        kept += entry * entry / s->b.epsilon;
    }
    mirls_equal(t, "thm6.step_form_sum", s->form, left_sided_sum(t, s), size);

    mirls_at_most(t, "thm6.step_kept_entries", kept, s->form, size);
    mirls_equal(t, "thm6.step_kept_entries", kept, s->r * pow(s->a * cosine, 2.0) / s->b.epsilon,
                size);

    const double least = s->d * s->a * cosine * cosine / 10.0;
    const double factor = s->d / (mirls_constant(t, "110", 110.0) * s->r) * cosine * cosine;
    mirls_at_most(t, "thm6.step_form_floor", least, s->form, size);
    mirls_equal(t, "thm6.step_form_floor", least, factor * s->b.error, size);
    mirls_at_most(t, "thm6.step_form_floor", s->d / (220.0 * s->r), factor, factor);
}

static void state_step(mirls_trial *t, const symbols *s) {
    const double r = s->r;
    const double size = s->b.condition * s->b.error;

    /* W multiplies the rounding errors of X by up to 1 / epsilon. */
    const double growth = r * s->alpha / s->b.epsilon;
    const mirls_matrix weighted = mirls_weigh(t, s->model, s->b.x);
    mirls_equal_matrices(t, "thm6.step_weighted_center", weighted,
                         mirls_plus(t, mirls_outer(t, s->u, s->f), s->rest), growth);

    const double slope = mirls_inner(t, weighted, s->b.delta);
    const double exact = r * s->a * sin(s->theta / 2.0) + 10.0 * r * s->a;
    mirls_equal(t, "thm6.step_slope", slope, exact, growth * s->a);
    mirls_equal(t, "thm6.step_slope", r * s->alpha * (1.0 - cos(s->theta)) + 10.0 * r * s->a, exact,
                size);
    mirls_at_most(t, "thm6.step_slope", exact, 11.0 * r * s->a, exact);

    const double lambda = 1.0 - slope / s->form;
    const mirls_matrix moved =
        mirls_minus(t, mirls_one_sided_next(t, &s->b, mirls_weights_left()), s->b.truth);
    mirls_equal_matrices(t, "thm6.step_minimizer", moved, mirls_scaled(t, lambda, s->b.delta),
                         size);

    const double most = 110.0 * r / (s->d * pow(cos(s->theta / 2.0), 2.0));
    mirls_at_most(t, "thm6.step_gain", slope / s->form, most, growth * s->a / s->form);
    mirls_at_most(t, "thm6.step_gain", most, 220.0 * r / s->d, most);

    mirls_equal(t, "thm6.step_next_error", mirls_nuclear(t, moved), lambda * s->b.error, size);
    mirls_true(t, "thm6.step_next_error", lambda >= 0.0 && lambda <= 1.0);
}

static void state(mirls_trial *t) {
    const symbols s = define_symbols(t);
    state_construction(t, &s);
    state_form(t, &s);
    state_step(t, &s);
}

static const mirls_claim claims[] = {
    SHARP_STEP("thm6.step_small_values", "The small singular values of X lie below α",
               "a ≤ αθ ≤ α/(22r)"),
    STEP("thm6.step_tail", "The tail of X and the smoothing parameter",
         "β_r(X) = 10ra and ε = 10ra/d"),
    STEP("thm6.step_difference", "Δ as a sum of rank-one terms",
         "Δ = α Σ (u_i − e_i) f_i^⊤ + a Σ e_{2r+j} f_{r+j}^⊤"),
    STEP("thm6.step_chord", "Each rotated term of Δ has norm a",
         "‖α(u_i − e_i)‖_2 = 2α sin(θ/2) = a"),
    STEP("thm6.step_singular_values", "The sums of the singular values of Δ",
         "Σ_{i≤r} σ_i(Δ) = ra, Σ_{i>r} σ_i(Δ) = 10ra and ‖Δ‖_* = 11ra"),
    SHARP_STEP("thm6.step_radius", "The choice of θ keeps X in the neighbourhood",
               "11ra ≤ 11rαθ ≤ α / max(√d/(11r − 1), 2)"),
    STEP("thm6.step_null_rows", "The entries of Δ in the rows that X lacks",
         "p_i^⊤ Δ f_i = α sin θ = a cos(θ/2)"),
    STEP("thm6.step_form_sum", "The left-sided form as a sum",
         "⟨Δ, W(Δ)⟩ = Σ M_{kl}^2 / max(σ_k(X), ε)"),
    STEP("thm6.step_kept_entries", "Only the rows p_i are kept",
         "⟨Δ, W(Δ)⟩ ≥ Σ (p_i^⊤ Δ f_i)^2 / ε = r a^2 cos^2(θ/2) / ε"),
    STEP("thm6.step_form_floor", "The lower bound on the form",
         "⟨Δ, W(Δ)⟩ ≥ d a cos^2(θ/2)/10 = d/(110r) cos^2(θ/2) ‖Δ‖_* ≥ d/(220r) ‖Δ‖_*"),
    STEP("thm6.step_minimizer", "The solver's step is the minimizer on the line",
         "X^+ = X⋆ + λ_+ Δ with λ_+ = 1 − b_Δ/A_Δ"),
    STEP("thm6.step_weighted_center", "W maps X to its polar factor",
         "W(X) = Σ u_i f_i^⊤ + Σ e_{2r+j} f_{r+j}^⊤"),
    STEP("thm6.step_slope", "The linear coefficient on the line",
         "b_Δ = rα(1 − cos θ) + ha = ra sin(θ/2) + 10ra ≤ 11ra"),
    STEP("thm6.step_gain", "The gain of one step", "b_Δ/A_Δ ≤ 110r / (d cos^2(θ/2)) ≤ 220r/d"),
    STEP("thm6.step_next_error", "The error after the step",
         "‖X^+ − X⋆‖_* = λ_+ ‖Δ‖_* with 0 ≤ λ_+ ≤ 1"),
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CONSTANT("thm6.step_form_floor", "floor-with-111", "110", 111.0),
    {0},
};

const mirls_chain mirls_chain_one_sided_proof = {
    .name = "one_sided_proof",
    .draw = mirls_draw_one_sided,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {30, 120, 0},
};
