/* The instance of Theorem 6. Up to a permutation its matrices are r copies of one 12 x 12 cell,
 * padded with zeros, and d enters only through epsilon. So one cell gives every ratio. */
#ifndef MIRLS_COUNTEREXAMPLES_ONE_SIDED_H
#define MIRLS_COUNTEREXAMPLES_ONE_SIDED_H

#include "mirls/problem.h"
#include "mirls/weights.h"

enum { MIRLS_CELL_ORDER = 12, MIRLS_ONE_SIDED_MIN_RATIO = 220 };

typedef struct {
    size_t rank; /* r */
    size_t dim;  /* d */
    double alpha;
    double theta;
    bool transposed; /* the instance for right-sided weights */
} mirls_one_sided;

/* The largest theta that the proof allows, rounded down. */
double mirls_one_sided_max_theta(size_t rank, size_t dim);

/* Refuses d < 220 r, d > 10^12, and alpha or theta out of range. */
mirls_status mirls_one_sided_check(const mirls_one_sided *instance, mirls_error *error);

/* The weights that the instance defeats. */
mirls_weights mirls_one_sided_weights(const mirls_one_sided *instance);

/* Writes X* and X in the standard bases, numbered as in the proof with `copies` in place of r. Both
 * matrices are zero, square, and of order at least 12 copies. */
void mirls_one_sided_fill(mirls_matrix *truth, mirls_matrix *x, const mirls_one_sided *instance,
                          size_t copies);

/* The problem with this truth whose kernel is the line through Delta = X - X*. */
mirls_status mirls_problem_init_line(mirls_problem *problem, const mirls_matrix *truth,
                                     const mirls_matrix *x, mirls_error *error);

typedef struct {
    double epsilon;
    double eta_r;
    double eta_1;
    double error;           /* |Delta|_* */
    double quadratic_ratio; /* <Delta, W(Delta)> / |Delta|_* */
    double step_ratio;      /* |X+ - X*|_* / |Delta|_* */
} mirls_one_sided_measures;

/* By the library's SVD and weight operator on one cell, for any weights. */
mirls_status mirls_one_sided_measure(mirls_one_sided_measures *measures,
                                     const mirls_one_sided *instance, mirls_weights weights);

#endif
