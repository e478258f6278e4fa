#include "properties/local/errata_certificate.h"

#include <math.h>
#include <string.h>

#include "verify/ball/formula.h"
#include "verify/ball/svd.h"

enum { BITS = MIRLS_FORMULA_PRECISION, LARGEST_SIDE = 16 };

/* Padded to squares. The trial owns them, since naming a value may leave this file. */
typedef struct {
    arb_mat_t truth;
    arb_mat_t error;   /* X - X* */
    arb_mat_t block;   /* P(X*) */
    arb_mat_t weighed; /* H o P(X*) */
    arb_t value;
    arb_t core;
    arb_t tail;
    arb_t form;
    arb_t inner;
    arb_t cross;
    arb_t square;
} balls;

static void release(void *object) {
    balls *b = object;
    arb_mat_struct *const matrices[] = {b->truth, b->error, b->block, b->weighed};
    arb_struct *const numbers[] = {b->value, b->core,  b->tail,  b->form,
                                   b->inner, b->cross, b->square};
    for (size_t i = 0; i < sizeof matrices / sizeof(arb_mat_struct *); i++) {
        arb_mat_clear(matrices[i]);
    }
    for (size_t i = 0; i < sizeof numbers / sizeof(arb_struct *); i++) {
        arb_clear(numbers[i]);
    }
    mirls_ball_release_caches();
}

/* The factors have as many rows as X has rows and columns. */
static balls *balls_of(mirls_trial *t, mirls_matrix x, mirls_matrix left, mirls_matrix right) {
    balls *b = mirls_alloc(t, 1, sizeof *b);
    const slong order = (slong)mirls_matrix_max_side(&x);
    arb_struct *const numbers[] = {b->value, b->core,  b->tail,  b->form,
                                   b->inner, b->cross, b->square};
    for (size_t i = 0; i < sizeof numbers / sizeof(arb_struct *); i++) {
        arb_init(numbers[i]);
    }
    mirls_ball_matrix_init(b->error, &x);
    arb_mat_init(b->truth, order, order);
    arb_mat_init(b->block, order, order);
    arb_mat_init(b->weighed, order, order);
    for (size_t j = 0; j < x.cols; j++) {
        for (size_t i = 0; i < x.rows; i++) {
            for (size_t k = 0; k < left.cols; k++) {
                arb_set_d(b->value, MIRLS_AT(left, i, k));
                arb_set_d(b->core, MIRLS_AT(right, j, k));
                arb_addmul(arb_mat_entry(b->truth, i, j), b->value, b->core, BITS);
            }
        }
    }
    arb_mat_sub(b->error, b->error, b->truth, BITS);
    mirls_defer(t, release, b);
    return b;
}

static bool is_own_svd(mirls_matrix x) {
    bool sorted = true;
    for (size_t j = 0; j < x.cols; j++) {
        for (size_t i = 0; i < x.rows; i++) {
            const double entry = MIRLS_AT(x, i, j);
            sorted &= i != j ? entry == 0.0
                             : entry >= 0.0 && (i == 0 || entry <= MIRLS_AT(x, i - 1, i - 1));
        }
    }
    return sorted;
}

static double lambda(mirls_matrix x, size_t i, double epsilon) {
    return i < mirls_matrix_min_side(&x) ? fmax(MIRLS_AT(x, i, i), epsilon) : epsilon;
}

static void add_entry(balls *b, mirls_matrix x, size_t i, size_t j, size_t rank, double epsilon) {
    arb_set_d(b->core, lambda(x, i, epsilon));
    arb_set_d(b->value, lambda(x, j, epsilon));
    arb_add(b->core, b->core, b->value, BITS);
    arb_ui_div(b->core, 2, b->core, BITS);
    arb_srcptr error = arb_mat_entry(b->error, i, j);
    arb_srcptr truth = arb_mat_entry(b->truth, i, j);
    arb_mul(b->value, b->core, error, BITS);
    arb_addmul(b->form, b->value, error, BITS);
    if (i >= rank && j >= rank) {
        arb_addmul(b->inner, b->value, error, BITS);
        arb_set(arb_mat_entry(b->block, i, j), truth);
        arb_mul(arb_mat_entry(b->weighed, i, j), b->core, truth, BITS);
        arb_addmul(b->square, arb_mat_entry(b->weighed, i, j), truth, BITS);
        arb_set_d(b->core, MIRLS_AT(x, i, j));
        arb_addmul(b->cross, b->value, b->core, BITS);
        arb_add(b->tail, b->tail, b->core, BITS);
    }
}

/* Names the sum of the singular values from `first` up to, but without, `end`. */
static void name_sum(mirls_formulas *scope, const char *name, balls *b, const arb_mat_t a,
                     size_t first, size_t end) {
    mirls_ball_svd svd;
    mirls_ball_svd_init(&svd, a, BITS);
    arb_zero(b->value);
    for (size_t i = first; i < end; i++) {
        arb_add(b->value, b->value, svd.sigma + i, BITS);
    }
    mirls_ball_svd_clear(&svd);
    mirls_let_ball(scope, name, b->value);
}

static mirls_formulas *name_terms(mirls_trial *t, balls *b, mirls_matrix x, size_t rank) {
    const double epsilon = mirls_get_scalar(t, "epsilon");
    const size_t d = mirls_matrix_min_side(&x);
    for (size_t j = 0; j < x.cols; j++) {
        for (size_t i = 0; i < x.rows; i++) {
            add_entry(b, x, i, j, rank, epsilon);
        }
    }
    mirls_formulas *scope = mirls_formulas_open(t);
    mirls_let(scope, "d", (double)d);
    mirls_let(scope, "epsilon", epsilon);
    mirls_let(scope, "t", mirls_get_scalar(t, "t"));
    mirls_let(scope, "lambda_d", lambda(x, d - 1, epsilon));
    mirls_let_ball(scope, "tail", b->tail);
    mirls_let_ball(scope, "form", b->form);
    mirls_let_ball(scope, "inner", b->inner);
    mirls_let_ball(scope, "cross", b->cross);
    mirls_let_ball(scope, "square", b->square);
    name_sum(scope, "sigma_r", b, b->truth, rank - 1, rank);
    name_sum(scope, "distance", b, b->error, 0, d);
    name_sum(scope, "head", b, b->error, 0, rank);
    name_sum(scope, "top", b, b->error, 0, 1);
    name_sum(scope, "block_nuclear", b, b->block, 0, d);
    name_sum(scope, "block_top", b, b->block, 0, 1);
    name_sum(scope, "weighed_top", b, b->weighed, 0, 1);
    mirls_define(scope, "eta", "head / (distance - head)");
    mirls_define(scope, "eta_1", "top / (distance - top)");
    return scope;
}

/* Each formula must be positive: the margins of the hypotheses, and by how much a step fails. The
 * first two rows hold for every claim. */
static const struct {
    const char *claim;
    const char *formula;
} conditions[] = {
    {NULL, "3/5 - eta"},
    {NULL, "sigma_r / max(eta_1 * sqrt(d), 2) - distance"},
    {"prop4.erratum_expansion", "tail / d - epsilon"},
    {"prop4.erratum_expansion", "epsilon - (1 - eta) / ((1 + eta) * (3/2 + eta)) * tail / d"},
    {"prop4.erratum_expansion", "t * t / 2 * form"},
    {"lem17.erratum_sign", "inner - (2 * cross - square)"},
    {"lem17.erratum_sign_identity", "(2 * cross + square) - (2 * cross - square)"},
    {"lem17.erratum_range", "block_nuclear * (weighed_top - block_top / lambda_d)"},
};

bool mirls_certify_erratum(mirls_trial *t, const char *claim) {
    const mirls_matrix x = mirls_get_matrix(t, "X");
    const mirls_matrix left = mirls_get_matrix(t, "left");
    const mirls_matrix right = mirls_get_matrix(t, "right");
    const mirls_weights weights = mirls_get_weights(t, "q");
    if (weights.kind != MIRLS_WEIGHTS_POWER || weights.q != -1.0 || !is_own_svd(x) ||
        mirls_matrix_max_side(&x) > LARGEST_SIDE || left.rows != x.rows || right.rows != x.cols ||
        left.cols != right.cols || left.cols >= mirls_matrix_min_side(&x) ||
        !(mirls_get_scalar(t, "epsilon") > 0.0)) {
        return false;
    }
    mirls_formulas *scope = name_terms(t, balls_of(t, x, left, right), x, left.cols);
    bool listed = false;
    bool proved = true;
    for (size_t i = 0; i < sizeof conditions / sizeof *conditions; i++) {
        const bool own = conditions[i].claim != NULL && strcmp(conditions[i].claim, claim) == 0;
        listed |= own;
        if (own || conditions[i].claim == NULL) {
            proved &= mirls_enclose(scope, conditions[i].formula).low > 0.0;
        }
    }
    return listed && proved;
}
