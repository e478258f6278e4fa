#include <math.h>

#include "cli/commands/counterexample.h"
#include "counterexamples/power_mean.h"
#include "mirls/model.h"
#include "properties/certificates/majorization.h"
#include "reports/witness.h"

static const cli_command command = {
    .name = "counterexample power-mean",
    .operands = "",
    .summary = "Build a point where the model of a power mean with q < -1 lies below J (Theorem 2)",
    .details = "The JSON is a witness of thm1.majorization, which 'mirls replay' reads.",
    .example = "mirls counterexample power-mean --q -1.001 --json > witness.json",
};

static const double epsilon = 0.5;

typedef struct {
    double q;
    mirls_matrix x;
    mirls_matrix z;
    double objective;   /* J(Z) */
    double model;       /* Q(Z | X) */
    mirls_interval gap; /* holds their exact difference */
} violation;

static mirls_status evaluate(violation *v) {
    const mirls_weights weights = mirls_weights_power(v->q);
    v->gap = mirls_majorization_gap(&v->x, &v->z, epsilon, weights);
    mirls_model model;
    mirls_model_terms terms = {0};
    mirls_status status = mirls_model_init(&model, &v->x, epsilon, weights);
    if (status == MIRLS_OK) {
        status = mirls_model_evaluate(&terms, &model, &v->z);
    }
    mirls_model_clear(&model);
    v->model = terms.value;
    return status == MIRLS_OK ? mirls_objective(&v->objective, &v->z, epsilon) : status;
}

static cli_exit print_json(const violation *v) {
    char claim[] = "thm1.majorization";
    mirls_witness witness = {.claim = claim,
                             .lhs = v->objective,
                             .rhs = v->model,
                             .excess = v->gap.low / v->objective,
                             .certified = v->gap.low > 0.0};
    mirls_inputs *inputs = &witness.inputs;
    json_t *object = NULL;
    if (mirls_inputs_add_matrix(inputs, "X", &v->x, MIRLS_FIXED) == MIRLS_OK &&
        mirls_inputs_add_matrix(inputs, "Z", &v->z, MIRLS_FIXED) == MIRLS_OK &&
        mirls_inputs_add_scalar(inputs, "epsilon", epsilon, MIRLS_FIXED) == MIRLS_OK &&
        mirls_inputs_add_weights(inputs, "q", mirls_weights_power(v->q)) == MIRLS_OK) {
        object = mirls_witness_json(&witness);
    }
    mirls_inputs_clear(inputs);
    json_t *gap = json_pack("[oo]", cli_json_real(v->gap.low), cli_json_real(v->gap.high));
    if (json_object_set_new(object, "violation", gap) != 0) {
        json_decref(object);
        object = NULL;
    }
    return cli_print_json(object);
}

static void print_text(const violation *v) {
    printf("Theorem 2: the model of the weights %s does not majorize\n",
           mirls_weights_name(mirls_weights_power(v->q)).text);
    printf("  X = diag(%g, %g), epsilon = %g\n", MIRLS_AT(v->x, 0, 0), MIRLS_AT(v->x, 1, 1),
           epsilon);
    printf("  Z = X + t [0 1; -1 0], t = %.17g\n", MIRLS_AT(v->z, 0, 1));
    printf("  J(Z)     = %.17g\n  Q(Z | X) = %.17g\n", v->objective, v->model);
    printf("  J - Q    = %.6g (%s)\n", v->gap.low,
           v->gap.low > 0.0 ? "certified positive in ball arithmetic" : "not certified");
}

cli_exit cli_run_power_mean(int argc, char **argv) {
    double q = NAN;
    bool json = false;
    const cli_option options[] = {{"q", "Q", "the exponent: below -1, or -inf", .real = &q,
                                   .allow_any = true, .required = true},
                                  {"json", NULL, "print one JSON object", .flag = &json},
                                  {0}};
    cli_parsed parsed;
    if (!cli_parse(&parsed, &command, options, argc, argv)) {
        return parsed.exit;
    }
    if (q >= -1.0) {
        return cli_fail("there is no counterexample for q = %.17g: by Theorem 2 every power mean "
                        "with q >= -1 majorizes; give a q below -1",
                        q);
    }
    const double step = mirls_worst_skew_step(q, 4.0, 1.0);
    violation v = {.q = q,
                   .x = {2, 2, (double[]){4.0, 0.0, 0.0, 1.0}},
                   .z = {2, 2, (double[]){4.0, -step, step, 1.0}}};
    const mirls_status status = evaluate(&v);
    if (status != MIRLS_OK) {
        return cli_fail("%s", mirls_status_message(status));
    }
    cli_exit code = CLI_PASS;
    if (json) {
        code = print_json(&v);
    } else {
        print_text(&v);
    }
    return code == CLI_PASS && v.gap.low <= 0.0 ? CLI_NO_ANSWER : code;
}
