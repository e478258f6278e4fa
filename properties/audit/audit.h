/* Checks the iterates that another implementation of Algorithm 1 saved. */
#ifndef MIRLS_PROPERTIES_AUDIT_H
#define MIRLS_PROPERTIES_AUDIT_H

#include "mirls/io.h"
#include "mirls/irls.h"
#include "mirls/verify.h"

/* By mirls_smoothing, as --smoothing spells them; NULL ends the list. */
extern const char *const mirls_audit_rule_names[];

typedef struct {
    const char *title;
    const mirls_problem *problem;
    const mirls_iterates *iterates;
    mirls_irls_settings settings; /* what the implementation should follow; W(0) is left open */
    double accuracy;              /* the error allowed in an iterate, relative to its norm */
} mirls_audit_request;

/* Trial k of the report is iteration k. Its notes name the first bad iteration, and what could not
 * be applied. It has no witnesses: the iterates are the evidence. */
mirls_status mirls_audit(mirls_report *report, const mirls_audit_request *request,
                         const mirls_verify_options *options, mirls_error *error);

#endif
