#include "mirls/results.h"

const char *mirls_claim_kind_name(mirls_claim_kind kind) {
    static const char *const names[] = {"statement", "step",       "erratum",
                                        "constant",  "experiment", "conjecture"};
    return names[kind];
}

const char *mirls_expectation_name(mirls_expectation expect) {
    return expect == MIRLS_HOLDS ? "holds" : "violated";
}

const char *mirls_profile_name(mirls_profile profile) {
    static const char *const names[] = {"quick", "standard", "deep"};
    return names[profile];
}

const char *mirls_verdict_name(mirls_verdict verdict) {
    static const char *const names[] = {"pass", "fail", "inconclusive"};
    return names[verdict];
}
