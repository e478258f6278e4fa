/* How many threads BLAS gets. */
#ifndef MIRLS_CLI_THREADS_H
#define MIRLS_CLI_THREADS_H

#include "mirls/solve.h"

/* Keeps BLAS on one thread for a problem too small to gain from more, unless the user has set
 * OPENBLAS_NUM_THREADS. */
void cli_fit_blas_threads(const mirls_problem *problem, mirls_method method);

#endif
