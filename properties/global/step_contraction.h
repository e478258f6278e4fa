/* What the proofs of Propositions 2 and 4 and of Lemma 19 share. */
#ifndef MIRLS_PROPERTIES_STEP_CONTRACTION_H
#define MIRLS_PROPERTIES_STEP_CONTRACTION_H

#include "properties/support/site.h"

/* J(X(k+1)) <= Q(X(k+1) | X(k)) <= Q(X(k) + step N | X(k)), for a weighed site of a run that has a
 * next one. Returns the last of these less J(X(k)). */
double mirls_state_model_step(mirls_trial *t, const char *claim, const mirls_site *site,
                              double step);

/* The iterate l <= k whose tail set epsilon(k). */
const mirls_site *mirls_last_smoothing_update(const mirls_site *sites, size_t k);

#endif
