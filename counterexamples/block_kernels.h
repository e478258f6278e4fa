/* Kernels whose NSP constant is known. */
#ifndef MIRLS_COUNTEREXAMPLES_BLOCK_KERNELS_H
#define MIRLS_COUNTEREXAMPLES_BLOCK_KERNELS_H

#include "mirls/random.h"

/* An orthonormal basis, (rows cols) x dimension, of a space in which each matrix has d = min(rows,
 * cols) equal singular values, so that eta_r = r / (d - r), the least that a kernel can have. It
 * repeats multiplication by a real, complex, quaternion or octonion number along the diagonal:
 * `dimension` is 1, 2, 4 or 8, and divides d. `rng` rotates both sides; NULL leaves them. */
mirls_status mirls_block_kernel_init(mirls_matrix *kernel, size_t rows, size_t cols,
                                     size_t dimension, mirls_rng *rng);

#endif
