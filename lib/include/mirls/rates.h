/* The constants of the convergence theorems, as functions of an upper bound `eta` on eta_r. */
#ifndef MIRLS_RATES_H
#define MIRLS_RATES_H

#include "mirls/weights.h"

MIRLS_BEGIN_DECLS

/* c_q; 1 for one-sided weights. */
double mirls_rate_weight_constant(mirls_weights weights);

/* A of Theorems 3 to 5 and B of Theorem 4. */
double mirls_rate_error_constant(double eta);
double mirls_rate_floor_constant(double eta);

/* C of Proposition 2: gamma = 3/4 gives Theorem 3's, and gamma = 1/2 Theorem 4's. */
double mirls_rate_global_constant(double eta, double gamma);

/* D of Lemma 17 and vartheta of Lemma 19. */
double mirls_rate_tail_constant(double eta);
double mirls_rate_smoothing_constant(double eta);

/* K and c-hat of Proposition 4, for q in [-1, 0). For q = -1, c-hat is Theorem 5's c. */
double mirls_rate_form_constant(double eta, double q);
double mirls_rate_local_constant(double eta, double q);

MIRLS_END_DECLS

#endif
