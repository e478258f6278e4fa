/* The library's version and what it runs on. */
#ifndef MIRLS_SYSTEM_H
#define MIRLS_SYSTEM_H

#include "mirls/status.h"

MIRLS_BEGIN_DECLS

const char *mirls_version(void);
const char *mirls_blas_name(void);

/* Sets BLAS's thread count, which is process-wide, and returns the previous one. */
int mirls_blas_threads(int count);

/* Seconds on a monotonic clock. */
double mirls_seconds(void);

MIRLS_END_DECLS

#endif
