/* Which claims apply to a run, and why the others do not. */
#ifndef MIRLS_PROPERTIES_AUDIT_SCOPE_H
#define MIRLS_PROPERTIES_AUDIT_SCOPE_H

#include "properties/audit/survey.h"

typedef enum {
    MIRLS_AUDIT_FEASIBILITY,
    MIRLS_AUDIT_SMOOTHING,
    MIRLS_AUDIT_STEP,
    MIRLS_AUDIT_DESCENT, /* with majorization */
    MIRLS_AUDIT_GLOBAL,
    MIRLS_AUDIT_APPROXIMATE,
    MIRLS_AUDIT_FLOOR,
    MIRLS_AUDIT_LOCAL,
    MIRLS_AUDIT_PARTS
} mirls_audit_part;

typedef struct {
    const mirls_survey *survey;
    const char *obstacles[MIRLS_AUDIT_PARTS]; /* NULL for a part that applies */
    mirls_nsp_proof nsp;
    size_t k_hat; /* of Theorem 4; the count of iterates when it is not reached */
    size_t entry; /* the first iterate in Theorem 5's basin; likewise */
} mirls_scope;

mirls_status mirls_scope_set(mirls_scope *scope, const mirls_survey *survey, mirls_error *error);

/* Adds a note for each part that does not apply, and one on the constants that were proved. */
mirls_status mirls_scope_explain(mirls_report *report, const mirls_scope *scope);

#endif
