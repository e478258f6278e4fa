#include <stdio.h>

#include "cli/options.h"
#include "mirls/io.h"

static const char *const model_names[] = {"rank-one", "dense", "completion", NULL};
static const mirls_operator_kind model_kinds[] = {MIRLS_OPERATOR_RANK_ONE, MIRLS_OPERATOR_DENSE,
                                                  MIRLS_OPERATOR_ENTRIES};

static cli_exit run(int argc, char **argv);

const cli_command cli_command_generate = {
    .name = "generate",
    .operands = "",
    .summary = "Draw a random problem of low rank, with its ground truth",
    .details = "The truth is a product of two Gaussian factors, measured C R (D1 + D2) times.",
    .example = "mirls generate --rows 30 --cols 30 --rank 2 --oversampling 4.5 --output problem",
    .run = run};

static cli_exit run(int argc, char **argv) {
    mirls_problem_recipe recipe = {.oversampling = 4.5, .seed = CLI_DEFAULT_SEED};
    int model = 0;
    const char *output = NULL;
    bool json = false;
    const cli_option options[] = {
        {"model", "NAME", "the measurements: rank-one (default), dense or completion",
         .choice = &model, .choices = model_names},
        {"rows", "D1", "the truth's rows", .count = &recipe.rows, .required = true},
        {"cols", "D2", "its columns", .count = &recipe.cols, .required = true},
        {"rank", "R", "its rank", .count = &recipe.rank, .required = true},
        {"oversampling", "C", "measurements per R (D1 + D2) (default 4.5)",
         .real = &recipe.oversampling},
        {"seed", "S", "selects the problem (default 1)", .seed = &recipe.seed},
        {"output", "DIR", "a folder, or a .npz or .mat file", .text = &output, .required = true},
        {"json", NULL, "print the result as JSON", .flag = &json},
        {0}};
    cli_parsed parsed;
    if (!cli_parse(&parsed, &cli_command_generate, options, argc, argv)) {
        return parsed.exit;
    }
    recipe.kind = model_kinds[model];

    mirls_problem problem;
    mirls_error error;
    mirls_status status = mirls_problem_init_random(&problem, &recipe, &error);
    if (status == MIRLS_OK) {
        status = mirls_write_problem(output, &problem, &error);
    }
    const size_t count = problem.y.rows;
    mirls_problem_clear(&problem);
    if (status != MIRLS_OK) {
        return cli_fail("%s", error.message);
    }
    if (json) {
        return cli_print_json(json_pack("{ss sI sI sI sI}", "model", model_names[model], "rows",
                                        (json_int_t)recipe.rows, "cols", (json_int_t)recipe.cols,
                                        "rank", (json_int_t)recipe.rank, "measurements",
                                        (json_int_t)count));
    }
    printf("%s: %zu %s measurements of a %zu x %zu matrix of rank %zu\n", output, count,
           model_names[model], recipe.rows, recipe.cols, recipe.rank);
    return CLI_PASS;
}
