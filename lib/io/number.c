#include "lib/io/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The exact expansion of a double has fewer digits than this. */
enum { MAX_DIGITS = 1500, MAX_EXPONENT = 100000 };

mirls_span mirls_span_of(const char *text) {
    return (mirls_span){text, strlen(text)};
}

bool mirls_span_is(mirls_span span, const char *word) {
    for (size_t i = 0; i < span.length; i++) {
        const char c = span.text[i];
        if (word[i] == '\0' || word[i] != (c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c)) {
            return false;
        }
    }
    return word[span.length] == '\0';
}

bool mirls_span_among(mirls_span span, const char *const *words) {
    while (*words != NULL && !mirls_span_is(span, *words)) {
        words++;
    }
    return *words != NULL;
}

bool mirls_parse_count(size_t *count, mirls_span span) {
    *count = 0;
    for (size_t i = 0; i < span.length; i++) {
        if (!mirls_is_digit(span.text[i])) {
            return false;
        }
        const size_t digit = (size_t)(span.text[i] - '0');
        *count = *count > (SIZE_MAX - digit) / 10 ? SIZE_MAX : *count * 10 + digit;
    }
    return span.length > 0;
}

static void advance(mirls_span *rest, size_t length) {
    rest->text += length;
    rest->length -= length;
}

static bool take(mirls_span *rest, const char *prefix) {
    const size_t length = strlen(prefix);
    const bool found = length <= rest->length && memcmp(rest->text, prefix, length) == 0;
    advance(rest, found ? length : 0);
    return found;
}

/* True for a minus, the typographic one too. */
static bool take_sign(mirls_span *rest) {
    return !take(rest, "+") && (take(rest, "-") || take(rest, "\xE2\x88\x92"));
}

/* digits x 10^exponent */
typedef struct {
    char digits[MAX_DIGITS + 32];
    size_t count;
    long exponent;
} decimal;

static size_t take_digits(decimal *number, mirls_span *rest) {
    size_t taken = 0;
    while (taken < rest->length && mirls_is_digit(rest->text[taken]) &&
           number->count < MAX_DIGITS) {
        number->digits[number->count++] = rest->text[taken++];
    }
    advance(rest, taken);
    return taken;
}

/* The groups after the first. False when one does not have three digits. */
static bool take_groups(decimal *number, mirls_span *rest, char mark) {
    /* The last three are the no-break space, its narrow form and the typographic apostrophe. */
    const char *const separators[] = {mark == '.' ? "," : ".", " ",           "'", "\xC2\xA0",
                                      "\xE2\x80\xAF",          "\xE2\x80\x99"};
    for (size_t i = 0; i < sizeof separators / sizeof *separators; i++) {
        const size_t before = number->count;
        while (take(rest, separators[i])) {
            if (take_digits(number, rest) != 3) {
                return false;
            }
        }
        if (number->count > before) {
            break;
        }
    }
    return true;
}

/* Fortran writes D for E. */
static bool take_exponent(decimal *number, mirls_span rest) {
    if (rest.length == 0) {
        return true;
    }
    if (!take(&rest, "e") && !take(&rest, "E") && !take(&rest, "d") && !take(&rest, "D")) {
        return false;
    }
    const long sign = take_sign(&rest) ? -1 : 1;
    size_t size = 0;
    const bool valid = mirls_parse_count(&size, rest);
    number->exponent += sign * (size < MAX_EXPONENT ? (long)size : MAX_EXPONENT);
    return valid;
}

static double to_double(decimal *number) {
    static const double powers[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
    if (number->count <= 15 && number->exponent <= 0 && number->exponent >= -15) {
        /* Both operands are exact, so the quotient is correctly rounded. */
        size_t whole = 0;
        (void)mirls_parse_count(&whole, (mirls_span){number->digits, number->count});
        return (double)whole / powers[-number->exponent];
    }
    /* With no decimal mark in it, the text means the same in every locale. */
    (void)snprintf(number->digits + number->count, sizeof number->digits - number->count, "e%ld",
                   number->exponent);
    return strtod(number->digits, NULL);
}

bool mirls_parse_number(double *value, mirls_span span, char mark) {
    decimal number;
    number.count = 0;
    number.exponent = 0;
    const bool negative = take_sign(&span);
    const size_t leading = take_digits(&number, &span);
    if (span.length > 0 && span.text[0] != mark && leading >= 1 && leading <= 3 &&
        number.digits[0] != '0' && !take_groups(&number, &span, mark)) {
        return false;
    }
    if (span.length > 0 && span.text[0] == mark) {
        advance(&span, 1);
        number.exponent = -(long)take_digits(&number, &span);
        /* People write 7. and .5, but a comma with digits on one side only is a delimiter. */
        if (mark == ',' && (leading == 0 || number.exponent == 0)) {
            return false;
        }
    }
    if (number.count == 0 || !take_exponent(&number, span)) {
        return false;
    }
    if (value != NULL) {
        *value = (negative ? -1.0 : 1.0) * to_double(&number);
    }
    return true;
}

bool mirls_spells_nan(mirls_span span) {
    static const char *const words[] = {"nan", "nan(ind)", "1.#ind", "1.#qnan", NULL};
    (void)take_sign(&span);
    return mirls_span_among(span, words);
}

bool mirls_spells_infinity(mirls_span span) {
    static const char *const words[] = {"inf", "infinity", "1.#inf", "\xE2\x88\x9E", NULL};
    (void)take_sign(&span);
    return mirls_span_among(span, words);
}

bool mirls_spells_complex(mirls_span span) {
    if (take(&span, "(") && span.length > 0) {
        span.length--;
    }
    /* Julia's imaginary unit is "im". */
    const size_t unit = span.length > 0 && span.text[span.length - 1] == 'm' ? 2 : 1;
    if (span.length <= unit || strchr("ij", span.text[span.length - unit]) == NULL) {
        return false;
    }
    bool digit = false;
    for (size_t i = 0; i + unit < span.length; i++) {
        digit |= mirls_is_digit(span.text[i]);
        if (strchr("0123456789+-.,eE ", span.text[i]) == NULL) {
            return false;
        }
    }
    return digit;
}

static mirls_number_text print_number(double value, int precision, char mark) {
    mirls_number_text local;
    (void)snprintf(local.text, sizeof local.text, "%.*g", precision, value);
    /* The locale's mark, which may take several bytes, lies between the first two runs of digits.
     */
    char *at = local.text + strspn(local.text, "-0123456789");
    if (isfinite(value) && *at != '\0' && *at != 'e') {
        const char *fraction = at + strcspn(at, "0123456789");
        memmove(at + 1, fraction, strlen(fraction) + 1);
        *at = mark;
    }
    return local;
}

mirls_number_text mirls_format_number(double value, char mark) {
    if (isnan(value)) {
        return (mirls_number_text){"NaN"};
    }
    const mirls_number_text brief = print_number(value, 15, mark);
    double back = 0.0;
    const bool exact = mirls_parse_number(&back, mirls_span_of(brief.text), mark) && back == value;
    return exact ? brief : print_number(value, 17, mark);
}
