#include "cli/options.h"
#include "properties/paper.h"
#include "reports/render/wording.h"

extern const cli_command cli_command_replay;

static cli_exit print_json(const mirls_witness *witness, const mirls_replay_result *result) {
    static const char *const outcomes[] = {"recurs", "satisfied", "not_applicable"};
    return cli_print_json(json_pack(
        "{ss ss sb so so so sb ss}", "claim", witness->claim, "outcome", outcomes[result->outcome],
        "recurs", result->outcome == MIRLS_RECURS, "lhs", cli_json_real(result->lhs), "rhs",
        cli_json_real(result->rhs), "ratio", cli_json_real(result->ratio), "certified",
        result->certified, "detail", result->detail));
}

static cli_exit print_text(const mirls_witness *witness, const mirls_replay_result *result) {
    static const char *const outcomes[] = {"the violation recurs",
                                           "the claim holds on these inputs",
                                           "these inputs do not meet the claim's hypotheses"};
    printf("%s: %s\n", witness->claim, outcomes[result->outcome]);
    /* The sides as computed now, not as saved. */
    mirls_witness now = *witness;
    now.lhs = result->lhs;
    now.rhs = result->rhs;
    now.certified = result->certified;
    mirls_print_witness(stdout, MIRLS_AS_TERMINAL, "  ", &now);
    if (result->detail[0] != '\0') {
        mirls_print_between(stdout, MIRLS_AS_TERMINAL, "  ", result->detail, "\n");
    }
    return CLI_PASS;
}

static cli_exit run_replay(int argc, char **argv) {
    bool json = false;
    const cli_option options[] = {{"json", NULL, "print one JSON object", .flag = &json}, {0}};
    cli_parsed parsed;
    if (!cli_parse(&parsed, &cli_command_replay, options, argc, argv)) {
        return parsed.exit;
    }
    mirls_witness *witness = NULL;
    mirls_error error;
    if (mirls_witness_load(&witness, argv[0], &error) != MIRLS_OK) {
        return cli_fail("%s", error.message);
    }
    mirls_replay_result result;
    cli_exit code = CLI_BAD_INPUT;
    if (mirls_replay(&result, mirls_paper(), witness, NULL, &error) != MIRLS_OK) {
        cli_fail("%s: %s", argv[0], error.message);
    } else if ((json ? print_json : print_text)(witness, &result) == CLI_PASS) {
        code = result.outcome == MIRLS_RECURS ? CLI_FAILED : CLI_PASS;
    }
    mirls_witness_free(witness);
    return code;
}

const cli_command cli_command_replay = {
    .name = "replay",
    .operands = "WITNESS.json",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "Evaluate a claim on a saved witness",
    .details = "Exits 1 when the violation recurs, and 0 when it does not.",
    .example = "mirls replay mirls-report/witnesses/thm1.majorization.json",
    .run = run_replay,
};
