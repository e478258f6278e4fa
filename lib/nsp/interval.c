#include <math.h>

#include "lib/nsp/ascent.h"
#include "lib/nsp/bounds.h"

mirls_nsp_settings mirls_nsp_defaults(void) {
    return (mirls_nsp_settings){.starts = 6, .seed = 1};
}

static mirls_status ascend_in_kernel(mirls_nsp_interval *interval, const mirls_operator *op,
                                     size_t rank, const mirls_nsp_settings *settings,
                                     mirls_error *error) {
    /* The problem only lends the operator to the constraint, which does not change it. */
    const union {
        const mirls_operator *lent;
        mirls_operator *owned;
    } loan = {op};
    mirls_problem homogeneous = {.op = loan.owned};
    mirls_constraint kernel = {0};
    mirls_status status =
        mirls_described(error, mirls_matrix_init(&homogeneous.y, mirls_operator_count(op), 1));
    if (status == MIRLS_OK) {
        status = mirls_constraint_init(&kernel, &homogeneous, error);
    }
    if (status == MIRLS_OK) {
        status = mirls_constraint_prepare(&kernel, error);
    }
    if (status == MIRLS_OK) {
        status = mirls_described(error, mirls_nsp_ascend(interval, &kernel, rank, settings));
    }
    mirls_constraint_clear(&kernel);
    mirls_matrix_clear(&homogeneous.y);
    return status;
}

mirls_status mirls_nsp_interval_init(mirls_nsp_interval *interval, const mirls_operator *op,
                                     size_t rank, const mirls_nsp_settings *settings,
                                     mirls_error *error) {
    *interval = (mirls_nsp_interval){.upper = {INFINITY, INFINITY, NULL}};
    const mirls_nsp_settings chosen = settings != NULL ? *settings : mirls_nsp_defaults();
    if (chosen.starts == 0) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "the ascent needs at least one start");
    }
    mirls_status status =
        mirls_described(error, mirls_matrix_init(&interval->witness, mirls_operator_rows(op),
                                                 mirls_operator_cols(op)));
    if (status == MIRLS_OK) {
        /* Under 1%, which leaves room for the distance to the exact kernel. */
        const mirls_cone_search fine = {0.009, 100000, &interval->witness};
        status = mirls_bound_operator(&interval->upper, op, rank, &fine, error);
    }
    if (status == MIRLS_OK && interval->upper.eta_r > 0.0) {
        if (mirls_operator_kind_of(op) == MIRLS_OPERATOR_ENTRIES) {
            /* The witness is one unobserved entry. */
            interval->lower = INFINITY;
        } else {
            status = ascend_in_kernel(interval, op, rank, &chosen, error);
        }
    }
    if (status != MIRLS_OK) {
        mirls_nsp_interval_clear(interval);
    }
    return status;
}

void mirls_nsp_interval_clear(mirls_nsp_interval *interval) {
    mirls_matrix_clear(&interval->witness);
}
