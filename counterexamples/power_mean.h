/* The counterexample to majorization for power means with q < -1 (Theorem 2, by Lemma 9). */
#ifndef MIRLS_COUNTEREXAMPLES_POWER_MEAN_H
#define MIRLS_COUNTEREXAMPLES_POWER_MEAN_H

#include "mirls/svd.h"

/* z += step (u_i v_j^T - u_j v_i^T): the direction in which J curves more than the model. */
void mirls_add_skew_step(mirls_matrix *z, const mirls_svd *x, size_t i, size_t j, double step);

/* The step at which J(Z) - Q(Z | X) is largest, for q < -1 and two singular values above epsilon.
 * It is positive when they differ, however near q is to -1. */
double mirls_worst_skew_step(double q, double sigma_i, double sigma_j);

#endif
