#ifndef MIRLS_PROPERTIES_ERRATA_CERTIFICATE_H
#define MIRLS_PROPERTIES_ERRATA_CERTIFICATE_H

#include "mirls/trial.h"

/* Proves in ball arithmetic that the inputs meet the hypotheses, for the kernel span(X - X*), and
 * break the printed step. It takes harmonic weights and an X that is its own SVD. */
bool mirls_certify_erratum(mirls_trial *t, const char *claim);

#endif
