#include "mirls/system.h"

#include <time.h>

#include "lib/core/blas.h"

const char *mirls_version(void) {
    return MIRLS_VERSION;
}

#ifdef MIRLS_REFERENCE_BLAS
const char *mirls_blas_name(void) {
    return "reference BLAS and LAPACK";
}

int mirls_blas_threads(int count) {
    (void)count;
    return 1;
}
#else
const char *mirls_blas_name(void) {
    return openblas_get_config();
}

int mirls_blas_threads(int count) {
    const int previous = openblas_get_num_threads();
    openblas_set_num_threads(count);
    return previous;
}
#endif

double mirls_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
