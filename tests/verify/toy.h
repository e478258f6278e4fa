/* Running a chain that a test defines. */
#ifndef MIRLS_TESTS_TOY_H
#define MIRLS_TESTS_TOY_H

#include "mirls/verify.h"
#include "tests/support/suite.h"

#define TOY_REGISTRY(chain) (&(mirls_registry){.chains = (const mirls_chain *const[]){chain, NULL}})

static inline mirls_verify_options toy_options(void) {
    mirls_verify_options options = mirls_verify_defaults();
    options.threads = 1;
    return options;
}

static inline mirls_report toy_run_with(const mirls_chain *chain, mirls_verify_options options) {
    mirls_report report;
    mirls_error error = {""};
    ck_assert_msg(mirls_verify(&report, TOY_REGISTRY(chain), &options, &error) == MIRLS_OK, "%s",
                  error.message);
    return report;
}

static inline mirls_report toy_run(const mirls_chain *chain) {
    return toy_run_with(chain, toy_options());
}

static inline mirls_matrix witness_value(const mirls_witness *witness, const char *name) {
    const mirls_input *input = mirls_inputs_find(&witness->inputs, name);
    ck_assert_ptr_nonnull(input);
    return input->value;
}

static inline void draw_unit_number(mirls_trial *t) {
    mirls_put_scalar(t, "x", mirls_draw_uniform(t, 0.0, 1.0), MIRLS_FIXED);
}

#endif
