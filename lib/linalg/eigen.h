/* The upper end of a symmetric matrix's spectrum. */
#ifndef MIRLS_LIB_EIGEN_H
#define MIRLS_LIB_EIGEN_H

#include "mirls/matrix.h"

/* All eigenvalues, ascending, and the eigenvectors of the last ones: those above `threshold`.
 * Allocates `vectors`. Destroys `a`, of which it reads the lower triangle. */
mirls_status mirls_eigen_above(mirls_matrix *values, mirls_matrix *vectors, mirls_matrix *a,
                               double threshold);

#endif
