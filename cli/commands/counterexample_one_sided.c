#include <limits.h>

#include "cli/commands/counterexample.h"
#include "mirls/io.h"
#include "mirls/output.h"
#include "properties/certificates/one_sided.h"

static const cli_command command = {
    .name = "counterexample one-sided",
    .operands = "",
    .summary = "Build Theorem 6's instance, on which a one-sided step gains at most 220 r / d",
    .details = "The harmonic step is shown beside it. The time does not depend on r or d.",
    .example = "mirls counterexample one-sided --rank 1 --dim 2200",
};

/* The saved matrices are dense. */
enum { MAX_SAVED_DIM = 4000 };

static const char *const sides[] = {"left", "right", NULL};

typedef struct {
    mirls_one_sided instance;
    mirls_one_sided_measures one_sided;
    mirls_one_sided_measures harmonic;
    double ratio; /* d / (220 r) */
    bool certified;
} outcome;

static mirls_status measure(outcome *out) {
    const mirls_one_sided *instance = &out->instance;
    const mirls_weights weights = mirls_one_sided_weights(instance);
    const mirls_one_sided_enclosure proof = mirls_enclose_one_sided(instance, weights);
    out->certified = proof.eta_share.high <= 1.0 && proof.radius_share.high <= 1.0 &&
                     proof.form_share.high <= 1.0 && proof.step_share.high <= 1.0;
    out->ratio = (double)instance->dim / (double)(MIRLS_ONE_SIDED_MIN_RATIO * instance->rank);
    const mirls_status status = mirls_one_sided_measure(&out->one_sided, instance, weights);
    return status == MIRLS_OK
               ? mirls_one_sided_measure(&out->harmonic, instance, mirls_weights_harmonic())
               : status;
}

/* A problem that the other commands read, with X beside it. */
static mirls_status save(const char *folder, const mirls_one_sided *instance, mirls_error *error) {
    char path[PATH_MAX];
    if (instance->dim > MAX_SAVED_DIM) {
        return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT,
                          "--output writes dense d x d matrices, so it needs d <= %d",
                          MAX_SAVED_DIM);
    }
    if ((size_t)snprintf(path, sizeof path, "%s/iterate.npy", folder) >= sizeof path) {
        return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT, "the path of --output is too long");
    }
    const size_t d = instance->dim;
    mirls_matrix both = {0};
    mirls_problem problem = {0};
    mirls_status status = mirls_make_folder(folder, error);
    if (status == MIRLS_OK) {
        status = mirls_described(error, mirls_matrix_init(&both, d, 2 * d));
    }
    if (status == MIRLS_OK) {
        mirls_matrix truth = mirls_matrix_columns(&both, 0, d);
        mirls_matrix x = mirls_matrix_columns(&both, d, d);
        mirls_one_sided_fill(&truth, &x, instance, instance->rank);
        status = mirls_problem_init_line(&problem, &truth, &x, error);
        if (status == MIRLS_OK) {
            status = mirls_write_problem(folder, &problem, error);
        }
        if (status == MIRLS_OK) {
            status = mirls_write_matrix(path, &x, NULL, error);
        }
    }
    mirls_problem_clear(&problem);
    mirls_matrix_clear(&both);
    return status;
}

static json_t *ratios_json(double quadratic, double step) {
    return json_pack("{so so}", "quadratic_ratio", cli_json_real(quadratic), "step_ratio",
                     cli_json_real(step));
}

static cli_exit print_json(const outcome *out) {
    const mirls_one_sided *instance = &out->instance;
    const mirls_one_sided_measures *one = &out->one_sided;
    return cli_print_json(json_pack(
        "{sI sI ss sf sf sf sf sf sf so so so sb}", "rank", (json_int_t)instance->rank, "dim",
        (json_int_t)instance->dim, "side", sides[instance->transposed], "theta", instance->theta,
        "alpha", instance->alpha, "epsilon", one->epsilon, "error", one->error, "eta_r", one->eta_r,
        "eta_1", one->eta_1, "one_sided", ratios_json(one->quadratic_ratio, one->step_ratio),
        "harmonic", ratios_json(out->harmonic.quadratic_ratio, out->harmonic.step_ratio),
        "lower_bounds", ratios_json(out->ratio, 1.0 - 1.0 / out->ratio), "certified",
        out->certified));
}

static void print_text(const outcome *out) {
    const mirls_one_sided *instance = &out->instance;
    const mirls_one_sided_measures *one = &out->one_sided;
    printf("Theorem 6 for r = %zu, d = %zu: %s\n", instance->rank, instance->dim,
           out->certified ? "certified in ball arithmetic" : "not certified");
    printf("  theta = %.8g, alpha = %g, epsilon = %.8g\n", instance->theta, instance->alpha,
           one->epsilon);
    printf("  eta_r = %.8g, eta_1 = %.8g, error = %.8g\n\n", one->eta_r, one->eta_1, one->error);
    printf("  %-18s%16s%20s\n", "weights", "form / error", "next error / error");
    printf("  %-18s%16.8g%20.8f\n", sides[instance->transposed], one->quadratic_ratio,
           one->step_ratio);
    printf("  %-18s%16.8g%20.8f\n", "  its lower bound", out->ratio, 1.0 - 1.0 / out->ratio);
    printf("  %-18s%16.8g%20.8f\n", "harmonic", out->harmonic.quadratic_ratio,
           out->harmonic.step_ratio);
}

cli_exit cli_run_one_sided(int argc, char **argv) {
    outcome out = {.instance = {.alpha = 1.0}};
    mirls_one_sided *instance = &out.instance;
    int side = 0;
    bool theta_given = false;
    const char *folder = NULL;
    bool json = false;
    const cli_option options[] = {
        {"rank", "R", "the rank of the truth", .count = &instance->rank, .required = true},
        {"dim", "D", "the order of the matrices, from 220 R", .count = &instance->dim,
         .required = true},
        {"side", NULL, "the one-sided weights (default left)", .choice = &side, .choices = sides},
        {"theta", "T", "the angle (default: the largest that the proof allows)",
         .real = &instance->theta, .given = &theta_given},
        {"alpha", "A", "the singular value of the truth (default 1)", .real = &instance->alpha},
        {"output", "DIR", "save the problem, and X as iterate.npy (D up to 4000)", .text = &folder},
        {"json", NULL, "print one JSON object", .flag = &json},
        {0}};
    cli_parsed parsed;
    if (!cli_parse(&parsed, &command, options, argc, argv)) {
        return parsed.exit;
    }
    instance->transposed = side == 1;
    if (!theta_given) {
        instance->theta = mirls_one_sided_max_theta(instance->rank, instance->dim);
    }
    mirls_error error;
    if (mirls_one_sided_check(instance, &error) != MIRLS_OK ||
        mirls_described(&error, measure(&out)) != MIRLS_OK ||
        (folder != NULL && save(folder, instance, &error) != MIRLS_OK)) {
        return cli_fail("%s", error.message);
    }
    cli_exit code = CLI_PASS;
    if (json) {
        code = print_json(&out);
    } else {
        print_text(&out);
    }
    return code == CLI_PASS && !out.certified ? CLI_NO_ANSWER : code;
}
