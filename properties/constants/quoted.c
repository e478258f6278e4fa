/* The numbers that the paper quotes, proved in ball arithmetic and exact fractions. A quoted
 * approximation must be the correctly rounded value. */
#include "properties/constants/printed.h"
#include "properties/support/tables.h"

enum { PIECES = 32 };

static void draw(mirls_trial *t) {
    mirls_put_scalar(t, "pieces", PIECES, MIRLS_FIXED);
}

typedef struct {
    mirls_trial *t;
    mirls_formulas *s;
    size_t pieces; /* of an interval of eta, each taken as one ball */
} prover;

/* Lets `quoted` be the paper's number, or a mutant's. */
static void quote(const prover *p, const char *name, double value) {
    mirls_let(p->s, "quoted", mirls_constant(p->t, name, value));
}

static void cover_piece(const prover *p, const char *variable, size_t piece) {
    mirls_let(p->s, "piece", (double)piece);
    mirls_let_range(p->s, variable, "end * piece / pieces", "end * (piece + 1) / pieces");
}

/* `formula` rises strictly as `variable` goes from 0 to `end`, where it is left. */
static void rises(const prover *p, const char *claim, const char *formula, const char *variable,
                  const char *end) {
    mirls_define(p->s, "end", end);
    for (size_t piece = 0; piece < p->pieces; piece++) {
        cover_piece(p, variable, piece);
        mirls_prove_below(p->t, claim, mirls_exactly(0.0), mirls_enclose_slope(p->s, formula));
    }
    mirls_define(p->s, variable, end);
}

static void state_global(const prover *p) {
    mirls_formulas *s = p->s;
    mirls_define(s, "eta", "1/10");
    quote(p, "0.101", 0.101);
    mirls_formula_below(s, "thm3.quoted_rate", "abs(C - quoted)", "0.0005");

    mirls_define(s, "eta", "0");
    mirls_formula_equal(s, "thm3.range_of_a", "A", "1.5");
    mirls_formula_equal(s, "rem2.range_of_a", "A", "1.5");
    mirls_formula_equal(s, "rem2.range_of_b", "B", "3.5");

    rises(p, "thm3.range_of_a", "A", "eta", "3/5");
    mirls_formula_equal(s, "thm3.range_of_a", "A", "8.4");
    rises(p, "thm5.quoted_42_5", "A", "eta", "3/5");
    mirls_formula_equal(s, "thm5.quoted_42_5", "A", "42/5");
    mirls_formula_below(s, "thm5.quoted_42_5", "42/5", "9");

    rises(p, "rem2.range_of_a", "A", "eta", "1/3");
    quote(p, "3.7", 3.7);
    mirls_formula_below(s, "rem2.range_of_a", "A", "quoted");
    rises(p, "rem2.range_of_b", "B", "eta", "1/3");
    mirls_formula_equal(s, "rem2.range_of_b", "B", "23/3");
    mirls_formula_below(s, "rem2.range_of_b", "abs(B - 7.67)", "0.005");

    mirls_define(s, "floor", "(1 + eta) / (1 - eta) * (10 * (3/2 + eta) + 2)");
    rises(p, "thm4.quoted_41", "floor", "eta", "1/3");
    quote(p, "41", 41.0);
    mirls_formula_at_most(s, "thm4.quoted_41", "floor", "quoted");
}

/* As q goes from 1 to infinity, x = 1 - 1/q goes from 0 to 1. */
static void state_weight_constant(const prover *p) {
    mirls_define(p->s, "c_x", "2^(2 - (1 - x)) - 1");
    mirls_define(p->s, "x", "0");
    mirls_formula_equal(p->s, "thm3.range_of_cq", "c_x", "1");
    rises(p, "thm3.range_of_cq", "c_x", "x", "1");
    mirls_formula_equal(p->s, "thm3.range_of_cq", "c_x", "3");
}

static void state_local(const prover *p) {
    mirls_formulas *s = p->s;
    mirls_define(s, "q", "-1");
    mirls_define(s, "eta", "1/10");
    quote(p, "0.0037", 0.0037);
    mirls_formula_below(s, "thm5.quoted_rate", "abs(c - quoted)", "0.00005");

    /* The global rate falls with d, so the quoted d decides for all larger ones. */
    quote(p, "273", 273.0);
    mirls_formula_below(s, "thm5.quoted_273", "C / (eta * quoted)", "c");

    quote(p, "31", 31.0);
    mirls_formula_equal(s, "cor1.quoted_31_9", "D", "quoted/9");
    quote(p, "16", 16.0);
    mirls_formula_at_most(s, "cor1.quoted_16", "2 + 2^(-1/q) + D^2 / 1", "quoted");

    mirls_formula_below(s, "lem17.quoted_27_20", "abs(2 + 2^(-1/q) + E - 27.20)", "0.005");
    mirls_define(s, "eta", "1/2");
    quote(p, "298", 298.0);
    mirls_formula_equal(s, "lem17.quoted_298", "2 + 2^(-1/q) + E", "quoted");
}

/* Cleared of fractions, each identity has degree at most 14 in eta and 1 in 2^(-1/q). So exact
 * agreement on this grid proves it for all eta and q. */
static void state_remark(const prover *p) {
    mirls_formulas *s = p->s;
    mirls_define(s, "eta", "i / 30");
    mirls_define(s, "q", "-1 / j");
    for (int i = 0; i < 16; i++) {
        mirls_let(s, "i", i);
        for (int j = 3; j >= 1; j--) {
            mirls_let(s, "j", j);
            mirls_formula_equal(s, "rem3.formula", "c_remark", "c_hat");
            mirls_formula_equal(s, "rem3.limit", "c_remark", "C / (2 + 2^(-1/q) + E)");
        }
        mirls_formula_equal(s, "rem3.formula", "c_remark", "c");
    }
    mirls_define(s, "end", "3/5");
    for (size_t piece = 0; piece < p->pieces; piece++) {
        cover_piece(p, "eta", piece);
        mirls_formula_below(s, "rem3.limit", "0", "E");
        mirls_formula_below(s, "rem3.limit", "C", "1/5");
    }
}

static void state(mirls_trial *t) {
    const prover p = {t, mirls_printed_constants(t), mirls_get_count(t, "pieces", 1, 10000)};
    mirls_let(p.s, "pieces", (double)p.pieces);
    state_global(&p);
    state_weight_constant(&p);
    state_local(&p);
    state_remark(&p);
}

static const mirls_claim claims[] = {
    {"thm3.quoted_rate", MIRLS_CONSTANT, "The global rate constant at η = 1/10",
     .formula = "C_{1/10} ≈ 0.101"},
    {"thm3.range_of_a", MIRLS_CONSTANT, "The range of A, over all η below 3/5",
     .formula = "1.5 ≤ A_η < 8.4 for 0 ≤ η < 3/5"},
    {"thm3.range_of_cq", MIRLS_CONSTANT, "The range of the weights' constant, over all q above 1",
     .formula = "c_q = 2^{2−1/q} − 1 rises from 1 at q = 1 to 3 as q → ∞"},
    {"thm4.quoted_41", MIRLS_CONSTANT, "The constant of the error floor, over all η below 1/3",
     .formula = "(1 + η)/(1 − η) · (10(3/2 + η) + 2) ≤ 41"},
    {"rem2.range_of_a", MIRLS_CONSTANT, "The range of A, over all η below 1/3",
     .formula = "1.5 ≤ A_η < 3.7 for 0 ≤ η < 1/3"},
    {"rem2.range_of_b", MIRLS_CONSTANT, "The range of B, over all η below 1/3",
     .formula = "3.5 ≤ B_η < 23/3 ≈ 7.67 for 0 ≤ η < 1/3"},
    {"thm5.quoted_rate", MIRLS_CONSTANT, "The local rate constant at η = 1/10",
     .formula = "c_{1/10} ≈ 0.0037"},
    {"thm5.quoted_273", MIRLS_CONSTANT, "The local rate beats the global one for d above 273",
     .formula = "C_η / (η_1 d) < c_η for η_1 = η = 1/10 and d > 273"},
    {"thm5.quoted_42_5", MIRLS_CONSTANT, "A stays below 9, over all η below 3/5",
     .formula = "A_η < A_{3/5} = 42/5 < 9"},
    {"rem3.formula", MIRLS_CONSTANT,
     "Remark 3's constant is Proposition 4's, and Theorem 5's at q = −1, for all η and q",
     .formula = "c_η with 4 + 2^{1−1/q} in place of 8 equals ĉ_{η,q}"},
    {"rem3.limit", MIRLS_CONSTANT, "That constant vanishes as q rises to 0, for all η below 3/5",
     .formula = "ĉ_{η,q} = C_η / (2 + 2^{−1/q} + E_η) < 2^{1/q} / 5 → 0"},
    {"cor1.quoted_31_9", MIRLS_CONSTANT, "The constant D at η = 1/10",
     .formula = "D_{1/10} = 31/9"},
    {"cor1.quoted_16", MIRLS_CONSTANT, "Lemma 17 gives the corollary's 16",
     .formula = "2 + 2^{−1/q} + D_{1/10}^2 / ϑ ≤ 16 for q = −1 and ϑ = 1"},
    {"lem17.quoted_27_20", MIRLS_CONSTANT, "The harmonic form's constant at η = 1/10",
     .formula = "4 + E_{1/10} ≈ 27.20"},
    {"lem17.quoted_298", MIRLS_CONSTANT, "The harmonic form's constant at η = 1/2",
     .formula = "4 + E_{1/2} = 298"},
    {0},
};

static const mirls_mutant mutants[] = {
    WRONG_CONSTANT("thm3.quoted_rate", "quotes-0.100", "0.101", 0.100),
    WRONG_CONSTANT("thm4.quoted_41", "quotes-40", "41", 40.0),
    WRONG_CONSTANT("rem2.range_of_a", "quotes-3.6", "3.7", 3.6),
    WRONG_CONSTANT("thm5.quoted_rate", "quotes-0.0038", "0.0037", 0.0038),
    WRONG_CONSTANT("thm5.quoted_273", "quotes-272", "273", 272.0),
    WRONG_CONSTANT("rem3.formula", "formula-with-2", "4", 2.0),
    WRONG_CONSTANT("cor1.quoted_31_9", "quotes-30", "31", 30.0),
    WRONG_CONSTANT("cor1.quoted_16", "quotes-15.8", "16", 15.8),
    WRONG_CONSTANT("lem17.quoted_298", "quotes-297", "298", 297.0),
    {0},
};

const mirls_chain mirls_chain_quoted_constants = {
    .name = "quoted_constants",
    .draw = draw,
    .state = state,
    .claims = claims,
    .mutants = mutants,
    .trials = {[MIRLS_STANDARD] = 1},
    .enumerated = true,
};
