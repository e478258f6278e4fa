/* Theorem 6's instance in ball arithmetic, with alpha and theta taken as exact. Every quantity
 * comes from enclosed SVDs of its cell, and none from the proof's closed forms. */
#ifndef MIRLS_PROPERTIES_CERTIFICATES_ONE_SIDED_H
#define MIRLS_PROPERTIES_CERTIFICATES_ONE_SIDED_H

#include "counterexamples/one_sided.h"
#include "mirls/trial.h"

/* For the weights that the instance defeats, the theorem says that each share is at most 1. */
typedef struct {
    mirls_interval quadratic_ratio;
    mirls_interval step_ratio;
    mirls_interval eta_share;    /* (|10 eta_r - 1| + |(11 r - 1) eta_1 - 1|) / 2^-100 */
    mirls_interval radius_share; /* |Delta|_* max(eta_1 sqrt(d), 2) / sigma_r(X*) */
    mirls_interval form_share;   /* (d / 220 r) / quadratic_ratio */
    mirls_interval step_share;   /* (1 - step_ratio) / (220 r / d) */
} mirls_one_sided_enclosure;

mirls_one_sided_enclosure mirls_enclose_one_sided(const mirls_one_sided *instance,
                                                  mirls_weights weights);

#endif
