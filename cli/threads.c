#include "cli/threads.h"

#include <stdlib.h>

#include "mirls/system.h"

void cli_fit_blas_threads(const mirls_problem *problem, mirls_method method) {
    if (getenv("OPENBLAS_NUM_THREADS") == NULL && !mirls_threads_pay(problem, method)) {
        mirls_blas_threads(1);
    }
}
