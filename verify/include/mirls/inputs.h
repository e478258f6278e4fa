/* The named inputs of one trial. Search, shrinking, saving and replay work on this container
 * alone, so they are written once for all claims. */
#ifndef MIRLS_INPUTS_H
#define MIRLS_INPUTS_H

#include "mirls/matrix.h"
#include "mirls/weights.h"

MIRLS_BEGIN_DECLS

enum { MIRLS_MAX_INPUTS = 16, MIRLS_MAX_NAME = 24 };

typedef enum { MIRLS_INPUT_SCALAR, MIRLS_INPUT_MATRIX, MIRLS_INPUT_WEIGHTS } mirls_input_type;

/* What the search and the shrinker may do to an input. Saved witnesses do not keep it. */
typedef enum {
    MIRLS_FIXED,   /* nothing: counts, seeds, objects with a proved property */
    MIRLS_FREE,    /* move it by sums */
    MIRLS_POSITIVE /* move each entry by factors */
} mirls_freedom;

typedef struct {
    char name[MIRLS_MAX_NAME];
    mirls_input_type type;
    mirls_freedom freedom;
    mirls_matrix value; /* 1 x 1 for a scalar, empty for weights */
    mirls_weights weights;
} mirls_input;

typedef struct {
    size_t count;
    mirls_input items[MIRLS_MAX_INPUTS];
} mirls_inputs;

/* Each copies its value. A repeated or overlong name, or a full container, is an argument error. */
mirls_status mirls_inputs_add_scalar(mirls_inputs *inputs, const char *name, double value,
                                     mirls_freedom freedom);
mirls_status mirls_inputs_add_matrix(mirls_inputs *inputs, const char *name,
                                     const mirls_matrix *value, mirls_freedom freedom);
mirls_status mirls_inputs_add_weights(mirls_inputs *inputs, const char *name,
                                      mirls_weights weights);

/* NULL when there is no such input. */
const mirls_input *mirls_inputs_find(const mirls_inputs *inputs, const char *name);

mirls_status mirls_inputs_init_copy(mirls_inputs *copy, const mirls_inputs *source);
void mirls_inputs_clear(mirls_inputs *inputs);

MIRLS_END_DECLS

#endif
