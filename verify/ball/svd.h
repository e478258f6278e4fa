/* Enclosed singular value decompositions of small square matrices. Repeated and zero singular
 * values need no care. Pad a rectangular matrix with zeros, which adds zero singular values. */
#ifndef MIRLS_VERIFY_BALL_SVD_H
#define MIRLS_VERIFY_BALL_SVD_H

#include "verify/ball/ball.h"

/* Each X in the ball matrix has |U^T X V - diag(diagonal)|_F <= rest, for two exactly orthogonal
 * matrices whose transposes `ut` and `vt` enclose. */
typedef struct {
    slong order;
    slong precision;
    arb_mat_t ut;
    arb_mat_t vt;
    arb_ptr diagonal; /* exact numbers of either sign, in no order */
    mag_t rest;
    arb_ptr sigma; /* enclosures of the singular values, nonincreasing */
} mirls_ball_svd;

void mirls_ball_svd_init(mirls_ball_svd *svd, const arb_mat_t x, slong precision);
void mirls_ball_svd_clear(mirls_ball_svd *svd);

/* The sum of the singular values after the first `rank`; the nuclear norm for rank 0. */
void mirls_ball_svd_tail(arb_t sum, const mirls_ball_svd *svd, slong rank);

/* out = U^T z V */
void mirls_ball_svd_project(arb_mat_t out, const mirls_ball_svd *svd, const arb_mat_t z);

#endif
