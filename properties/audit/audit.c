#include "properties/audit/audit.h"

#include <stdio.h>

#include "properties/audit/checks.h"

static const char algorithm[] = "The algorithm";
static const char rates[] = "The convergence rates";

static const mirls_statement statements[] = {
    {"audit", "Algorithm 1", algorithm},
    {"thm3", "Theorem 3", rates},
    {"thm4", "Theorem 4", rates},
    {"thm5", "Theorem 5", rates},
    {0},
};

/* They would hold only an iteration's number, which `mirls replay` could do nothing with. */
static void drop_witnesses(mirls_report *report) {
    for (mirls_result *r = report->results; r < report->results + report->count; r++) {
        mirls_witness_free(r->smallest);
        mirls_witness_free(r->worst);
        r->smallest = r->worst = NULL;
    }
}

static mirls_status annotate(mirls_report *report, const mirls_scope *scope) {
    const mirls_audit_request *request = scope->survey->request;
    char note[256];
    (void)snprintf(
        note, sizeof note,
        "Audited X(0) to X(%zu) for rank %zu, %s weights and the %s rule, to an accuracy "
        "of %g. Each trial is one iteration.",
        scope->survey->count - 1, request->settings.rank,
        mirls_weights_name(request->settings.weights).text,
        mirls_audit_rule_names[request->settings.smoothing], request->accuracy);
    mirls_status status = mirls_report_add_note(report, note);
    if (status == MIRLS_OK) {
        status = mirls_scope_explain(report, scope);
    }
    return status == MIRLS_OK ? mirls_audit_diagnose(report, scope->survey) : status;
}

static mirls_status judge(mirls_report *report, const mirls_scope *scope,
                          const mirls_verify_options *options, mirls_error *error) {
    mirls_chain chain;
    mirls_claim claims[MIRLS_AUDIT_MAX_CLAIMS + 1] = {0};
    const mirls_chain *const chains[] = {&chain, NULL};
    const mirls_registry registry = {scope->survey->request->title, chains, statements, scope};
    mirls_status status = mirls_audit_chain(&chain, claims, scope, error);
    if (status == MIRLS_OK) {
        status = mirls_verify(report, &registry, options, error);
    }
    if (status == MIRLS_OK) {
        drop_witnesses(report);
        status = mirls_described(error, annotate(report, scope));
    }
    return status;
}

mirls_status mirls_audit(mirls_report *report, const mirls_audit_request *request,
                         const mirls_verify_options *options, mirls_error *error) {
    *report = (mirls_report){0};
    mirls_survey survey;
    mirls_scope scope;
    mirls_status status = mirls_survey_init(&survey, request, error);
    if (status == MIRLS_OK) {
        status = mirls_scope_set(&scope, &survey, error);
    }
    if (status == MIRLS_OK) {
        status = judge(report, &scope, options, error);
    }
    if (status != MIRLS_OK) {
        mirls_report_clear(report);
    }
    mirls_survey_clear(&survey);
    return status;
}
