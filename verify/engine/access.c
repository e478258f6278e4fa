/* A trial's inputs, hypotheses and constants, and the places where a mutant steps in. */
#include <math.h>
#include <string.h>

#include "verify/engine/evaluation.h"

mirls_rng *mirls_trial_rng(mirls_trial *t) {
    if (t->drawn == NULL) {
        mirls_trial_misuse(t, "a witness would not replay: random numbers are drawn outside",
                           "draw");
    }
    return &t->rng;
}

uint64_t mirls_trial_index(const mirls_trial *t) {
    return t->index;
}

mirls_profile mirls_trial_profile(const mirls_trial *t) {
    return t->setting.options->profile;
}

static bool mutated(const mirls_trial *t, mirls_mutation mutation, const char *target) {
    const mirls_mutant *mutant = t->setting.mutant;
    return mutant != NULL && mutant->mutation == mutation &&
           (target == NULL || strcmp(mutant->target, target) == 0);
}

static mirls_inputs *destination(mirls_trial *t, const char *name) {
    if (t->drawn == NULL) {
        mirls_trial_misuse(t, "only `draw` may put the input", name);
    }
    return t->drawn;
}

static void check_put(mirls_trial *t, const char *name, mirls_status status) {
    if (status == MIRLS_ERROR_ARGUMENT) {
        mirls_trial_misuse(t, "a repeated or overlong name, or one input too many:", name);
    }
    mirls_try(t, status);
}

void mirls_put_scalar(mirls_trial *t, const char *name, double value, mirls_freedom freedom) {
    check_put(t, name, mirls_inputs_add_scalar(destination(t, name), name, value, freedom));
}

void mirls_put_matrix(mirls_trial *t, const char *name, mirls_matrix value, mirls_freedom freedom) {
    check_put(t, name, mirls_inputs_add_matrix(destination(t, name), name, &value, freedom));
}

mirls_weights mirls_put_weights(mirls_trial *t, const char *name, mirls_weights own) {
    mirls_weights weights =
        t->setting.options->weights != NULL ? *t->setting.options->weights : own;
    if (mutated(t, MIRLS_WRONG_WEIGHTS, NULL) &&
        mirls_weights_parse(&weights, t->setting.mutant->target, NULL) != MIRLS_OK) {
        mirls_trial_misuse(t, "a mutant names the unknown weights", t->setting.mutant->target);
    }
    check_put(t, name, mirls_inputs_add_weights(destination(t, name), name, weights));
    return weights;
}

static _Noreturn void reject_input(mirls_trial *t, const char *name, const char *fault) {
    mirls_error_set(&t->error, "the input '%s' %s", name, fault);
    mirls_trial_end(t, MIRLS_REJECTED);
}

static const mirls_input *lookup(mirls_trial *t, const char *name) {
    const mirls_input *input = mirls_inputs_find(t->inputs, name);
    if (input == NULL) {
        reject_input(t, name, "is missing");
    }
    return input;
}

bool mirls_has_input(const mirls_trial *t, const char *name) {
    return mirls_inputs_find(t->inputs, name) != NULL;
}

double mirls_get_scalar(mirls_trial *t, const char *name) {
    const mirls_input *input = lookup(t, name);
    /* A saved infinity reads back as an exponent. */
    if (input->type == MIRLS_INPUT_WEIGHTS && input->weights.kind == MIRLS_WEIGHTS_POWER) {
        return input->weights.q;
    }
    if (input->type != MIRLS_INPUT_SCALAR) {
        reject_input(t, name, "must be a number");
    }
    return input->value.data[0];
}

mirls_weights mirls_get_weights(mirls_trial *t, const char *name) {
    const mirls_input *input = lookup(t, name);
    const mirls_weights weights = input->type == MIRLS_INPUT_WEIGHTS
                                      ? input->weights
                                      : mirls_weights_power(mirls_get_scalar(t, name));
    if (!mirls_weights_valid(weights)) {
        reject_input(t, name, "names a custom core, which only the program that defines it has");
    }
    return weights;
}

size_t mirls_get_count(mirls_trial *t, const char *name, size_t low, size_t high) {
    const double value = mirls_get_scalar(t, name);
    if (!(value >= (double)low && value <= (double)high && value < 0x1p63 &&
          value == floor(value))) {
        mirls_error_set(&t->error, "the input '%s' must be a whole number from %zu to %zu", name,
                        low, high);
        mirls_trial_end(t, MIRLS_REJECTED);
    }
    return (size_t)value;
}

mirls_matrix mirls_get_matrix(mirls_trial *t, const char *name) {
    const mirls_input *input = lookup(t, name);
    if (mirls_matrix_size(&input->value) == 0) {
        reject_input(t, name, "must be a matrix with at least one entry");
    }
    return input->value;
}

bool mirls_given(const mirls_trial *t, const char *hypothesis, bool holds) {
    return holds || mutated(t, MIRLS_DROP, hypothesis);
}

void mirls_assume(mirls_trial *t, const char *hypothesis, bool holds) {
    if (!mirls_given(t, hypothesis, holds)) {
        mirls_error_set(&t->error, "the hypothesis '%s' does not hold", hypothesis);
        mirls_trial_end(t, MIRLS_DISCARDED);
    }
}

double mirls_constant(const mirls_trial *t, const char *name, double value) {
    return mutated(t, MIRLS_WRONG_CONSTANT, name) ? t->setting.mutant->value : value;
}

const void *mirls_subject(const mirls_trial *t) {
    return mutated(t, MIRLS_WRONG_CODE, NULL) ? t->setting.mutant->subject
                                              : t->setting.registry->subject;
}

bool mirls_wanted(const mirls_trial *t, const char *claim) {
    return t->wanted[mirls_trial_find_claim(t, claim)];
}
