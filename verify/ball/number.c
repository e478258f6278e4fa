#include "verify/ball/number.h"

#include <ctype.h>

/* Fractions are kept only for exponents up to this size. */
enum { PRECISION = MIRLS_FORMULA_PRECISION, MAX_EXPONENT = 1100 };

void mirls_number_init(mirls_number *x) {
    arb_init(x->ball);
    arb_init(x->slope);
    fmpq_init(x->fraction);
    x->exact = true;
}

void mirls_number_clear(mirls_number *x) {
    arb_clear(x->ball);
    arb_clear(x->slope);
    fmpq_clear(x->fraction);
}

void mirls_number_set(mirls_number *x, const mirls_number *y) {
    arb_set(x->ball, y->ball);
    arb_set(x->slope, y->slope);
    fmpq_set(x->fraction, y->fraction);
    x->exact = y->exact;
}

void mirls_number_set_ball(mirls_number *x, const arb_t ball) {
    arb_set(x->ball, ball);
    arb_zero(x->slope);
    x->exact = arb_is_exact(ball) && arf_cmpabs_2exp_si(arb_midref(ball), MAX_EXPONENT) < 0 &&
               arb_is_finite(ball) &&
               (arb_is_zero(ball) || arf_cmpabs_2exp_si(arb_midref(ball), -MAX_EXPONENT) > 0);
    if (x->exact) {
        arf_get_fmpq(x->fraction, arb_midref(ball));
    }
}

const char *mirls_number_read(mirls_number *x, const char *text) {
    fmpq_zero(x->fraction);
    bool after_point = false;
    for (; isdigit((unsigned char)*text) || (*text == '.' && !after_point); text++) {
        if (*text == '.') {
            after_point = true;
            continue;
        }
        fmpz_mul_ui(fmpq_numref(x->fraction), fmpq_numref(x->fraction), 10);
        fmpz_add_ui(fmpq_numref(x->fraction), fmpq_numref(x->fraction), (ulong)(*text - '0'));
        fmpz_mul_ui(fmpq_denref(x->fraction), fmpq_denref(x->fraction), after_point ? 10 : 1);
    }
    fmpq_canonicalise(x->fraction);
    arb_set_fmpq(x->ball, x->fraction, PRECISION);
    arb_zero(x->slope);
    x->exact = true;
    return text;
}

/* False when the result is no fraction. */
static bool combine_fractions(fmpq_t x, char op, const fmpq_t y) {
    if (op == '^') {
        const fmpz *exponent = fmpq_numref(y);
        if (!fmpz_is_one(fmpq_denref(y)) || fmpz_bits(exponent) > FLINT_BIT_COUNT(MAX_EXPONENT) ||
            fmpq_is_zero(x)) {
            return false;
        }
        fmpq_pow_si(x, x, fmpz_get_si(exponent));
        return true;
    }
    if (op == '/' && fmpq_is_zero(y)) {
        return false;
    }
    (op == '+' ? fmpq_add : op == '-' ? fmpq_sub : op == '*' ? fmpq_mul : fmpq_div)(x, x, y);
    return true;
}

/* (x^y)' = y x^(y - 1) x' + x^y log(x) y' */
static void raise_to(mirls_number *x, const mirls_number *y) {
    arb_t factor;
    arb_init(factor);
    if (!arb_is_zero(x->slope)) {
        arb_sub_ui(factor, y->ball, 1, PRECISION);
        arb_pow(factor, x->ball, factor, PRECISION);
        arb_mul(factor, factor, y->ball, PRECISION);
        arb_mul(x->slope, x->slope, factor, PRECISION);
    }
    arb_zero(factor);
    if (!arb_is_zero(y->slope)) {
        arb_log(factor, x->ball, PRECISION);
        arb_mul(factor, factor, y->slope, PRECISION);
    }
    arb_pow(x->ball, x->ball, y->ball, PRECISION);
    arb_addmul(x->slope, x->ball, factor, PRECISION);
    arb_clear(factor);
}

void mirls_number_combine(mirls_number *x, char op, const mirls_number *y) {
    x->exact = x->exact && y->exact && combine_fractions(x->fraction, op, y->fraction);
    if (x->exact) {
        arb_set_fmpq(x->ball, x->fraction, PRECISION);
    } else if (op == '+' || op == '-') {
        (op == '+' ? arb_add : arb_sub)(x->ball, x->ball, y->ball, PRECISION);
        (op == '+' ? arb_add : arb_sub)(x->slope, x->slope, y->slope, PRECISION);
    } else if (op == '*') {
        arb_mul(x->slope, x->slope, y->ball, PRECISION);
        arb_addmul(x->slope, x->ball, y->slope, PRECISION);
        arb_mul(x->ball, x->ball, y->ball, PRECISION);
    } else if (op == '/') {
        arb_div(x->ball, x->ball, y->ball, PRECISION);
        arb_submul(x->slope, x->ball, y->slope, PRECISION);
        arb_div(x->slope, x->slope, y->ball, PRECISION);
    } else {
        raise_to(x, y);
    }
}
