/* Finds the first bad iteration, and tries the usual mix-ups on it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "properties/audit/checks.h"

const char *const mirls_audit_rule_names[] = {"l1", "l2", "linf", NULL};

typedef struct {
    char text[512];
} sentence;

/* False too when the step cannot be computed: this is only a hint. */
static bool step_matches(const mirls_survey *survey, size_t k, mirls_weights weights,
                         double epsilon) {
    const mirls_audit_request *request = survey->request;
    const mirls_matrix to = mirls_iterate_at(request->iterates, k);
    mirls_matrix next;
    const bool matches = mirls_matrix_init(&next, to.rows, to.cols) == MIRLS_OK && epsilon > 0.0 &&
                         mirls_survey_step(&next, survey, k - 1, weights, epsilon) == MIRLS_OK &&
                         mirls_relative_gap(&next, &to) <= request->accuracy;
    mirls_matrix_clear(&next);
    return matches;
}

static sentence matching(const char *flag, const char *value) {
    sentence hint;
    (void)snprintf(hint.text, sizeof hint.text, " It is what --%s %s would give.", flag, value);
    return hint;
}

static sentence explain_step(const mirls_survey *survey, size_t k) {
    const mirls_audit_row *last = &survey->rows[k - 1];
    const mirls_weights usual[] = {mirls_weights_harmonic(), mirls_weights_left(),
                                   mirls_weights_right(), mirls_weights_power(0.0),
                                   mirls_weights_power(1.0)};
    for (size_t i = 0; i < sizeof usual / sizeof *usual; i++) {
        if (step_matches(survey, k, usual[i], last->epsilon)) {
            return matching("weights", mirls_weights_name(usual[i]).text);
        }
    }
    for (size_t rule = 0; rule < MIRLS_SMOOTHING_RULES; rule++) {
        if (step_matches(survey, k, survey->request->settings.weights, last->by_rule[rule])) {
            return matching("smoothing", mirls_audit_rule_names[rule]);
        }
    }
    return (sentence){" If the inner solver is inexact or the file is rounded, state that with "
                      "--accuracy."};
}

static sentence explain_epsilon(const mirls_survey *survey, size_t k) {
    const mirls_audit_row *row = &survey->rows[k];
    for (size_t rule = 0; rule < MIRLS_SMOOTHING_RULES; rule++) {
        if (fabs(row->epsilon - row->by_rule[rule]) <= survey->request->accuracy * row->norm) {
            return matching("smoothing", mirls_audit_rule_names[rule]);
        }
    }
    return (sentence){""};
}

/* At one iteration a wrong iterate comes before the epsilon that is computed from it. */
static const mirls_result *first_failure(const mirls_report *report) {
    const mirls_result *first = NULL;
    for (const mirls_result *r = report->results; r < report->results + report->count; r++) {
        if (r->verdict == MIRLS_FAILED &&
            (first == NULL || r->first_trial < first->first_trial ||
             (r->first_trial == first->first_trial && strcmp(r->id, "audit.step") == 0))) {
            first = r;
        }
    }
    return first;
}

mirls_status mirls_audit_diagnose(mirls_report *report, const mirls_survey *survey) {
    const mirls_result *first = first_failure(report);
    if (first == NULL) {
        return MIRLS_OK;
    }
    const size_t k = first->first_trial;
    sentence hint = {""};
    if (strcmp(first->id, "audit.smoothing") == 0) {
        hint = explain_epsilon(survey, k);
    } else if (strcmp(first->id, "audit.step") == 0 && k > 0 && !report->partial) {
        hint = explain_step(survey, k);
    }
    char note[1024];
    (void)snprintf(note, sizeof note, "The first bad iteration%s is %zu, where %s fails.%s",
                   report->partial ? " found" : "", k, first->id, hint.text);
    return mirls_report_add_note(report, note);
}
