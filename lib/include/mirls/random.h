/* Reproducible random streams: xoshiro256** behind GSL's variates. All 64 bits of a seed count. */
#ifndef MIRLS_RANDOM_H
#define MIRLS_RANDOM_H

#include <stdint.h>

#include "mirls/matrix.h"

MIRLS_BEGIN_DECLS

typedef struct {
    uint64_t state[4];
} mirls_rng;

/* The stream of (seed, label, index). Different triples give unrelated streams. */
mirls_rng mirls_rng_stream(uint64_t seed, const char *label, uint64_t index);

uint64_t mirls_rng_bits(mirls_rng *rng);
double mirls_rng_uniform(mirls_rng *rng, double low, double high);
double mirls_rng_normal(mirls_rng *rng);

/* Uniform on 0, ..., count - 1. */
size_t mirls_rng_below(mirls_rng *rng, size_t count);

void mirls_rng_gaussian(mirls_matrix *out, mirls_rng *rng);

/* Haar-distributed orthonormal columns; `out` has at least as many rows as columns. */
void mirls_rng_orthonormal(mirls_matrix *out, mirls_rng *rng);

MIRLS_END_DECLS

#endif
