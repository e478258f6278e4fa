/* Minimize |X|_* subject to A(X) = y. */
#ifndef MIRLS_PROBLEM_H
#define MIRLS_PROBLEM_H

#include <stdint.h>

#include "mirls/operator.h"

MIRLS_BEGIN_DECLS

/* Owns its members. */
typedef struct {
    mirls_operator *op;
    mirls_matrix y;     /* m x 1 */
    mirls_matrix truth; /* d1 x d2, or empty */
} mirls_problem;

void mirls_problem_clear(mirls_problem *problem);

/* The problem y = A(truth). Takes over `op`, on failure too. */
mirls_status mirls_problem_init_measured(mirls_problem *problem, mirls_operator *op,
                                         const mirls_matrix *truth, mirls_error *error);

/* The paper's random problems: a truth with Gaussian factors and C r (d1 + d2) measurements. */
typedef struct {
    mirls_operator_kind kind; /* dense, rank one or entries */
    size_t rows;
    size_t cols;
    size_t rank;
    double oversampling;
    uint64_t seed;
} mirls_problem_recipe;

mirls_status mirls_problem_init_random(mirls_problem *problem, const mirls_problem_recipe *recipe,
                                       mirls_error *error);

MIRLS_END_DECLS

#endif
