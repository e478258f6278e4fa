#include "mirls/random.h"

#include <limits.h>
#include <math.h>

#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>

static uint64_t rotate(uint64_t x, unsigned bits) {
    return (x << bits) | (x >> (64U - bits));
}

/* One step of SplitMix64. */
static uint64_t mix(uint64_t x) {
    x += 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31U);
}

mirls_rng mirls_rng_stream(uint64_t seed, const char *label, uint64_t index) {
    uint64_t key = mix(seed);
    for (const char *c = label; *c != '\0'; c++) {
        key = mix(key ^ (unsigned char)*c);
    }
    key = mix(key ^ mix(index));
    mirls_rng rng;
    for (size_t i = 0; i < 4; i++) {
        rng.state[i] = key = mix(key);
    }
    return rng;
}

uint64_t mirls_rng_bits(mirls_rng *rng) {
    uint64_t *s = rng->state;
    const uint64_t result = rotate(s[1] * 5U, 7) * 9U;
    const uint64_t shifted = s[1] << 17U;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = rotate(s[3], 45);
    return result;
}

static unsigned long next_word(void *state) {
    return (unsigned long)(mirls_rng_bits(state) >> 32U);
}

static double next_unit(void *state) {
    return (double)(mirls_rng_bits(state) >> 11U) * 0x1p-53;
}

/* GSL's stock generators keep 32 bits of a seed and live on the heap; this one does neither. */
static const gsl_rng_type generator_type = {
    "xoshiro256**", 0xffffffffUL, 0, sizeof(mirls_rng), NULL, next_word, next_unit};

double mirls_rng_uniform(mirls_rng *rng, double low, double high) {
    const gsl_rng generator = {&generator_type, rng};
    return gsl_ran_flat(&generator, low, high);
}

double mirls_rng_normal(mirls_rng *rng) {
    const gsl_rng generator = {&generator_type, rng};
    return gsl_ran_gaussian_ziggurat(&generator, 1.0);
}

size_t mirls_rng_below(mirls_rng *rng, size_t count) {
    return count > 0 ? (size_t)(mirls_rng_bits(rng) % count) : 0;
}

void mirls_rng_gaussian(mirls_matrix *out, mirls_rng *rng) {
    for (size_t i = 0; i < mirls_matrix_size(out); i++) {
        out->data[i] = mirls_rng_normal(rng);
    }
}

static double dot(const double *a, const double *b, size_t length) {
    double sum = 0.0;
    for (size_t i = 0; i < length; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* Stewart's method: a product of reflections, each taking a unit vector to a random direction.
 * Column k holds its direction while the later columns are reflected. */
void mirls_rng_orthonormal(mirls_matrix *out, mirls_rng *rng) {
    for (size_t k = out->cols; k-- > 0;) {
        const size_t length = out->rows - k;
        mirls_matrix direction = {length, 1, &MIRLS_AT(*out, k, k)};
        double *x = direction.data;
        double norm = 0.0;
        while (norm == 0.0) {
            mirls_rng_gaussian(&direction, rng);
            norm = sqrt(dot(x, x, length));
        }
        mirls_matrix_scale(&direction, 1.0 / norm);
        const double lead = x[0] + copysign(1.0, x[0]);
        for (size_t j = k + 1; j < out->cols; j++) {
            double *column = &MIRLS_AT(*out, k, j);
            const double share = dot(x + 1, column + 1, length - 1) / fabs(lead);
            column[0] = -share * lead;
            for (size_t i = 1; i < length; i++) {
                column[i] -= share * x[i];
            }
        }
    }
}
