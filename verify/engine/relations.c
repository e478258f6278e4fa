/* The one tolerance model. */
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "mirls/algebra.h"
#include "verify/engine/evaluation.h"

static const double unit_roundoff = DBL_EPSILON / 2;

/* A relation is resolved when the tolerance is at most this share of its sides. */
static const double resolution = 1e-3;

/* How far a reversed identity is off. */
static const double reversed_identity = 0.01;

typedef struct {
    double lhs;
    double rhs;
    double gap;  /* positive when the relation is false */
    double span; /* the scale that the gap is compared with */
    double size;
    bool inequality;
} relation;

/* NULL for a claim that this evaluation does not count for. */
static mirls_outcome *outcome_of(mirls_trial *t, const char *claim) {
    const size_t position = mirls_trial_find_claim(t, claim);
    if (position == t->claim_count) {
        mirls_trial_misuse(t, "it does not list the claim", claim);
    }
    return t->wanted[position] ? &t->outcomes[position] : NULL;
}

/* A mutant's run wants its own claim alone, so the claim need not be compared. */
static bool reversed(const mirls_trial *t) {
    return t->setting.mutant != NULL && t->setting.mutant->mutation == MIRLS_REVERSE;
}

/* The share of the bound that a mutant takes away. */
static double tightening(const mirls_trial *t) {
    const mirls_mutant *mutant = t->setting.mutant;
    return mutant != NULL && mutant->mutation == MIRLS_TIGHTEN ? 1.0 - mutant->value : 0.0;
}

static double identity_offset(const mirls_trial *t) {
    return reversed(t) ? reversed_identity : tightening(t);
}

static void keep_worst(const mirls_trial *t, mirls_outcome *outcome, const relation *r,
                       double ratio, double score) {
    if (!outcome->stated || score > outcome->score) {
        outcome->lhs = r->lhs;
        outcome->rhs = r->rhs;
        outcome->ratio = ratio;
        outcome->score = score;
        if (score > 0.0) {
            memcpy(outcome->context, t->context, sizeof t->context);
        }
    }
    outcome->stated = true;
}

static void judge(const mirls_trial *t, mirls_outcome *outcome, const relation *r) {
    outcome->sampled = true;
    if (!isfinite(r->gap) || !isfinite(r->span) || !isfinite(r->size) || r->size < 0.0) {
        keep_worst(t, outcome, r, NAN, INFINITY);
        outcome->broken = true;
        return;
    }
    const double unit = unit_roundoff * t->dimension * r->size;
    const double tolerance = MIRLS_THRESHOLD * unit;
    const double ratio = r->gap == 0.0 ? 0.0 : r->gap / unit;
    const bool violated = r->gap > tolerance;
    const bool resolved = tolerance <= resolution * r->span;
    keep_worst(t, outcome, r, ratio, r->span > 0.0 ? (r->gap - tolerance) / r->span : -DBL_MAX);
    outcome->violated |= violated;
    outcome->resolved |= resolved || violated;
    if (!violated) {
        outcome->rounding = fmax(outcome->rounding, ratio);
    }
    if (r->inequality && (resolved || violated) && r->span > 0.0) {
        const double tightness = fmax(0.0, 1.0 + r->gap / r->span);
        outcome->tightness = fmax(outcome->tightness, violated ? tightness : fmin(1.0, tightness));
    }
}

void mirls_at_most_from(mirls_trial *t, const char *claim, double base, double lhs, double rhs,
                        double size) {
    mirls_outcome *outcome = outcome_of(t, claim);
    if (outcome == NULL) {
        return;
    }
    const double span = fmax(fabs(lhs - base), fabs(rhs - base));
    const double low = reversed(t) ? rhs : lhs;
    const double high = (reversed(t) ? lhs : rhs) - tightening(t) * span;
    judge(t, outcome, &(relation){low, high, low - high, isnan(base) ? NAN : span, size, true});
}

void mirls_at_most(mirls_trial *t, const char *claim, double lhs, double rhs, double size) {
    mirls_at_most_from(t, claim, 0.0, lhs, rhs, size);
}

void mirls_equal(mirls_trial *t, const char *claim, double lhs, double rhs, double size) {
    mirls_outcome *outcome = outcome_of(t, claim);
    if (outcome == NULL) {
        return;
    }
    const double span = fmax(fabs(lhs), fabs(rhs));
    rhs -= identity_offset(t) * span;
    judge(t, outcome, &(relation){lhs, rhs, fabs(lhs - rhs), span, size, false});
}

void mirls_equal_matrices(mirls_trial *t, const char *claim, mirls_matrix lhs, mirls_matrix rhs,
                          double size) {
    mirls_outcome *outcome = outcome_of(t, claim);
    if (outcome == NULL) {
        return;
    }
    const size_t mark = mirls_mark(t);
    const double gap = mirls_frobenius(mirls_along(t, lhs, identity_offset(t) - 1.0, rhs));
    const double span = fmax(mirls_frobenius(lhs), mirls_frobenius(rhs));
    mirls_rewind(t, mark);
    judge(t, outcome, &(relation){gap, 0.0, gap, span, size, false});
}

void mirls_true(mirls_trial *t, const char *claim, bool holds) {
    mirls_outcome *outcome = outcome_of(t, claim);
    if (outcome != NULL) {
        const double gap = holds == (identity_offset(t) == 0.0) ? 0.0 : 1.0;
        judge(t, outcome, &(relation){gap, 0.0, gap, 1.0, 0.0, false});
    }
}

static void prove(mirls_trial *t, const char *claim, mirls_interval lhs, mirls_interval rhs,
                  bool strict) {
    mirls_outcome *outcome = outcome_of(t, claim);
    if (outcome == NULL) {
        return;
    }
    if (!(lhs.low <= lhs.high && rhs.low <= rhs.high)) {
        judge(t, outcome, &(relation){NAN, NAN, NAN, NAN, NAN, false});
        return;
    }
    const mirls_interval low = reversed(t) ? rhs : lhs;
    mirls_interval high = reversed(t) ? lhs : rhs;
    const double span = fmax(fabs(low.high), fabs(high.low));
    if (tightening(t) != 0.0) {
        high.low -= tightening(t) * span;
        high.high -= tightening(t) * span;
    }
    const bool proved = strict ? low.high < high.low : low.high <= high.low;
    const bool refuted = strict ? low.low >= high.high : low.low > high.high;
    keep_worst(t, outcome, &(relation){.lhs = low.low, .rhs = high.high}, NAN,
               refuted ? 1.0 : -1.0);
    outcome->violated |= refuted;
    outcome->certified |= refuted;
    outcome->resolved |= proved || refuted;
    outcome->open |= !proved && !refuted;
}

void mirls_prove_at_most(mirls_trial *t, const char *claim, mirls_interval lhs,
                         mirls_interval rhs) {
    prove(t, claim, lhs, rhs, false);
}

void mirls_prove_below(mirls_trial *t, const char *claim, mirls_interval lhs, mirls_interval rhs) {
    prove(t, claim, lhs, rhs, true);
}

void mirls_set_dimension(mirls_trial *t, size_t dimension) {
    t->dimension = (double)dimension;
}

void mirls_context(mirls_trial *t, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(t->context, sizeof t->context, format, arguments);
    va_end(arguments);
}
