#include "mirls/inputs.h"

#include <string.h>

static mirls_status add(mirls_inputs *inputs, const char *name, mirls_input input) {
    const size_t length = strlen(name);
    if (inputs->count == MIRLS_MAX_INPUTS || length == 0 || length >= MIRLS_MAX_NAME ||
        mirls_inputs_find(inputs, name) != NULL) {
        return MIRLS_ERROR_ARGUMENT;
    }
    memcpy(input.name, name, length + 1);
    if (input.type != MIRLS_INPUT_WEIGHTS) {
        const mirls_matrix source = input.value;
        const mirls_status status = mirls_matrix_init_copy(&input.value, &source);
        if (status != MIRLS_OK) {
            return status;
        }
    }
    inputs->items[inputs->count++] = input;
    return MIRLS_OK;
}

mirls_status mirls_inputs_add_scalar(mirls_inputs *inputs, const char *name, double value,
                                     mirls_freedom freedom) {
    return add(
        inputs, name,
        (mirls_input){.type = MIRLS_INPUT_SCALAR, .freedom = freedom, .value = {1, 1, &value}});
}

mirls_status mirls_inputs_add_matrix(mirls_inputs *inputs, const char *name,
                                     const mirls_matrix *value, mirls_freedom freedom) {
    return add(inputs, name,
               (mirls_input){.type = MIRLS_INPUT_MATRIX, .freedom = freedom, .value = *value});
}

mirls_status mirls_inputs_add_weights(mirls_inputs *inputs, const char *name,
                                      mirls_weights weights) {
    return add(inputs, name, (mirls_input){.type = MIRLS_INPUT_WEIGHTS, .weights = weights});
}

const mirls_input *mirls_inputs_find(const mirls_inputs *inputs, const char *name) {
    for (size_t i = 0; i < inputs->count; i++) {
        if (strcmp(inputs->items[i].name, name) == 0) {
            return &inputs->items[i];
        }
    }
    return NULL;
}

mirls_status mirls_inputs_init_copy(mirls_inputs *copy, const mirls_inputs *source) {
    copy->count = 0;
    for (size_t i = 0; i < source->count; i++) {
        const mirls_status status = add(copy, source->items[i].name, source->items[i]);
        if (status != MIRLS_OK) {
            mirls_inputs_clear(copy);
            return status;
        }
    }
    return MIRLS_OK;
}

void mirls_inputs_clear(mirls_inputs *inputs) {
    for (size_t i = 0; i < inputs->count; i++) {
        mirls_matrix_clear(&inputs->items[i].value);
    }
    inputs->count = 0;
}
