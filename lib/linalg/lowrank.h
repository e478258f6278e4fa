/* Truncated SVDs: u is d1 x k, sigma k x 1 and vt k x d2, for any k. */
#ifndef MIRLS_LIB_LOWRANK_H
#define MIRLS_LIB_LOWRANK_H

#include "mirls/random.h"
#include "mirls/svd.h"

/* Drops all but the first `rank` triplets. */
void mirls_svd_truncate(mirls_svd *svd, size_t rank);

/* out = U V^T over the first `rank` singular vectors. */
void mirls_svd_multiply_bases(mirls_matrix *out, const mirls_svd *svd, size_t rank);

/* out = U max(S - threshold, 0) V^T. Destroys U, and returns the rank. */
size_t mirls_svd_compose_shrunk(mirls_matrix *out, mirls_svd *svd, double threshold);

/* Of left right^T, which is never formed. */
mirls_status mirls_svd_init_product(mirls_svd *svd, const mirls_matrix *left,
                                    const mirls_matrix *right);

/* Estimates of the first `rank` triplets of x, by a few rounds of subspace iteration. */
mirls_status mirls_svd_init_leading(mirls_svd *svd, const mirls_matrix *x, size_t rank,
                                    mirls_rng *rng);

/* Writes U S and V, which need room for svd->sigma.rows columns from `first`. */
void mirls_svd_write_factors(mirls_matrix *left, mirls_matrix *right, size_t first,
                             const mirls_svd *svd);

#endif
