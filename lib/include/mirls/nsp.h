/* The null space property (Definition 4). eta_r is the largest ratio, over the kernel of A, of the
 * sum of a matrix's first r singular values to the sum of the others. */
#ifndef MIRLS_NSP_H
#define MIRLS_NSP_H

#include "mirls/operator.h"

MIRLS_BEGIN_DECLS

/* The most entries d1 d2 for which a proof may factor a square matrix of that order. */
enum { MIRLS_NSP_MAX_ENTRIES = 4096 };

/* Upper bounds, with rounding accounted for. eta_1 <= eta_r. */
typedef struct {
    double eta_r;       /* INFINITY when nothing was proved */
    double eta_1;       /* likewise */
    const char *method; /* a static string that names the proof of eta_r, or NULL */
} mirls_nsp_proof;

/* Needs 1 <= rank < min(d1, d2). Tight to rounding for a kernel of dimension 1 and for block
 * kernels; branch and bound stops within 20% of eta_r. */
mirls_status mirls_nsp_prove(mirls_nsp_proof *proof, const mirls_operator *op, size_t rank,
                             mirls_error *error);

MIRLS_END_DECLS

#endif
