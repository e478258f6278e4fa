/* Two-sided Jacobi. Each angle is chosen from midpoints and then taken as exact, so the rotations
 * are exactly orthogonal, and the enclosure holds whether or not the sweeps converge. */
#include "verify/ball/svd.h"

enum { MAX_SWEEPS = 60 };

/* Rotates the rows i and j of `a` by -angle, or its columns. */
static void rotate(arb_mat_t a, bool rows, slong i, slong j, const arb_t sine, const arb_t cosine,
                   slong precision) {
    arb_t first;
    arb_init(first);
    for (slong k = 0; k < arb_mat_nrows(a); k++) {
        arb_ptr x = rows ? arb_mat_entry(a, i, k) : arb_mat_entry(a, k, i);
        arb_ptr y = rows ? arb_mat_entry(a, j, k) : arb_mat_entry(a, k, j);
        arb_mul(first, cosine, x, precision);
        arb_addmul(first, sine, y, precision);
        arb_mul(y, cosine, y, precision);
        arb_submul(y, sine, x, precision);
        arb_swap(x, first);
    }
    arb_clear(first);
}

/* Half of atan((a_ji + sign a_ij) / (a_ii - sign a_jj)), from midpoints. A numerator that is noise
 * gives 0, since between equal singular values it would give any angle. */
static void half_angle(arb_t angle, const arb_mat_t a, slong i, slong j, slong sign,
                       const mag_t noise, slong precision) {
    arb_t run;
    arb_init(run);
    arb_set(angle, arb_mat_entry(a, j, i));
    arb_addmul_si(angle, arb_mat_entry(a, i, j), sign, precision);
    arb_set(run, arb_mat_entry(a, i, i));
    arb_submul_si(run, arb_mat_entry(a, j, j), sign, precision);
    if (arb_contains_zero(angle) || arf_cmpabs_mag(arb_midref(angle), noise) <= 0) {
        arb_zero(angle);
    } else {
        arb_get_mid_arb(angle, angle);
        arb_get_mid_arb(run, run);
        if (arb_is_negative(run)) {
            arb_neg(angle, angle);
            arb_neg(run, run);
        }
        arb_atan2(angle, angle, run, precision);
        arb_get_mid_arb(angle, angle);
        arb_mul_2exp_si(angle, angle, -1);
    }
    arb_clear(run);
}

/* A 2 x 2 block is a multiple of a rotation plus a multiple of a reflection, whose angles are the
 * difference and the sum of the two that diagonalize it. False when it is diagonal already. */
static bool diagonalize_pair(mirls_ball_svd *svd, arb_mat_t a, slong i, slong j,
                             const mag_t noise) {
    enum { REFLECTION, ROTATION, ANGLE, SINE, COSINE, COUNT };
    const slong precision = svd->precision;
    arb_ptr v = _arb_vec_init(COUNT);
    half_angle(v + REFLECTION, a, i, j, 1, noise, precision);
    half_angle(v + ROTATION, a, i, j, -1, noise, precision);
    const bool needed = !arb_is_zero(v + REFLECTION) || !arb_is_zero(v + ROTATION);
    for (int side = 0; needed && side < 2; side++) {
        const bool left = side == 0;
        arb_set(v + ANGLE, v + REFLECTION);
        arb_addmul_si(v + ANGLE, v + ROTATION, left ? 1 : -1, precision);
        arb_sin_cos(v + SINE, v + COSINE, v + ANGLE, precision);
        rotate(a, left, i, j, v + SINE, v + COSINE, precision);
        rotate(left ? svd->ut : svd->vt, true, i, j, v + SINE, v + COSINE, precision);
    }
    _arb_vec_clear(v, COUNT);
    return needed;
}

static void diagonalize(mirls_ball_svd *svd, arb_mat_t a) {
    mag_t noise;
    mag_init(noise);
    arb_mat_bound_frobenius_norm(noise, a);
    mag_mul_2exp_si(noise, noise, -svd->precision * 3 / 4);
    bool moved = mag_is_finite(noise);
    for (int sweep = 0; moved && sweep < MAX_SWEEPS; sweep++) {
        moved = false;
        for (slong i = 0; i < svd->order; i++) {
            for (slong j = i + 1; j < svd->order; j++) {
                moved |= diagonalize_pair(svd, a, i, j, noise);
            }
        }
    }
    mag_clear(noise);
}

/* By Weyl's inequality, each singular value is within `rest` of the sorted diagonal's. */
static void enclose_values(mirls_ball_svd *svd) {
    for (slong i = 0; i < svd->order; i++) {
        arb_abs(svd->sigma + i, svd->diagonal + i);
        arb_add_error_mag(svd->sigma + i, svd->rest);
        for (arb_ptr s = svd->sigma + i;
             s > svd->sigma && arf_cmp(arb_midref(s), arb_midref(s - 1)) > 0; s--) {
            arb_swap(s, s - 1);
        }
    }
}

void mirls_ball_svd_init(mirls_ball_svd *svd, const arb_mat_t x, slong precision) {
    const slong order = arb_mat_nrows(x);
    svd->order = order;
    svd->precision = precision;
    arb_mat_init(svd->ut, order, order);
    arb_mat_init(svd->vt, order, order);
    arb_mat_one(svd->ut);
    arb_mat_one(svd->vt);
    svd->diagonal = _arb_vec_init(order);
    svd->sigma = _arb_vec_init(order);
    mag_init(svd->rest);

    arb_mat_t a;
    arb_mat_init(a, order, order);
    arb_mat_set(a, x);
    diagonalize(svd, a);
    for (slong i = 0; i < order; i++) {
        arf_swap(arb_midref(svd->diagonal + i), arb_midref(arb_mat_entry(a, i, i)));
    }
    arb_mat_bound_frobenius_norm(svd->rest, a);
    arb_mat_clear(a);
    enclose_values(svd);
}

void mirls_ball_svd_clear(mirls_ball_svd *svd) {
    arb_mat_clear(svd->ut);
    arb_mat_clear(svd->vt);
    _arb_vec_clear(svd->diagonal, svd->order);
    _arb_vec_clear(svd->sigma, svd->order);
    mag_clear(svd->rest);
}

void mirls_ball_svd_tail(arb_t sum, const mirls_ball_svd *svd, slong rank) {
    arb_zero(sum);
    for (slong i = rank; i < svd->order; i++) {
        arb_add(sum, sum, svd->sigma + i, svd->precision);
    }
}

void mirls_ball_svd_project(arb_mat_t out, const mirls_ball_svd *svd, const arb_mat_t z) {
    arb_mat_t v;
    arb_mat_init(v, svd->order, svd->order);
    arb_mat_transpose(v, svd->vt);
    arb_mat_mul_classical(out, svd->ut, z, svd->precision);
    arb_mat_mul_classical(out, out, v, svd->precision);
    arb_mat_clear(v);
}
