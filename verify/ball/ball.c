#include "verify/ball/ball.h"

#include <float.h>
#include <math.h>

mirls_interval mirls_ball_interval(const arb_t ball) {
    if (!arb_is_finite(ball)) {
        return (mirls_interval){-INFINITY, INFINITY};
    }
    mirls_interval interval;
    arf_t end;
    arf_init(end);
    arb_get_lbound_arf(end, ball, DBL_MANT_DIG);
    interval.low = arf_get_d(end, ARF_RND_FLOOR);
    arb_get_ubound_arf(end, ball, DBL_MANT_DIG);
    interval.high = arf_get_d(end, ARF_RND_CEIL);
    arf_clear(end);
    return interval;
}

void mirls_ball_matrix_init(arb_mat_t square, const mirls_matrix *a) {
    const slong order = (slong)mirls_matrix_max_side(a);
    arb_mat_init(square, order, order);
    for (size_t j = 0; j < a->cols; j++) {
        for (size_t i = 0; i < a->rows; i++) {
            arb_set_d(arb_mat_entry(square, i, j), MIRLS_AT(*a, i, j));
        }
    }
}

void mirls_ball_release_caches(void) {
    flint_cleanup();
}
