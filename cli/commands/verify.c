#include "cli/commands/verify_run.h"
#include "cli/commands/verify_shard.h"
#include "cli/publish.h"
#include "mirls/paper.h"
#include "reports/files.h"
#include "reports/text.h"

extern const cli_command cli_command_verify;

typedef struct {
    cli_run run;
    cli_shard shard;
    mirls_weights weights;
    bool has_weights;
    const char *replay;
    cli_publication publication;
} request;

static bool selects(const char *patterns, mirls_error *error) {
    mirls_selection selection;
    const mirls_status status = mirls_selection_init(&selection, mirls_paper(), patterns, error);
    mirls_selection_clear(&selection);
    return status == MIRLS_OK;
}

/* All that can be refused is refused before the run. */
static bool prepare(request *asked) {
    mirls_error error;
    mirls_witness_set *replayed = &asked->publication.replayed;
    if (asked->publication.baseline_path != NULL && asked->shard.count > 1) {
        cli_fail("a shard cannot be compared with a baseline; give --baseline to 'mirls merge'");
        return false;
    }
    if (!selects(asked->run.claims, &error) ||
        (asked->replay != NULL &&
         mirls_witness_set_init(replayed, asked->replay, &error) != MIRLS_OK)) {
        cli_fail("%s", error.message);
        return false;
    }
    for (size_t i = 0; i < replayed->count; i++) {
        if (!selects(replayed->witnesses[i]->claim, NULL)) {
            cli_warn("%s is not replayed: there is no claim %s", replayed->paths[i],
                     replayed->witnesses[i]->claim);
        }
    }
    return cli_publication_prepare(&asked->publication);
}

static cli_exit verify(request *asked) {
    mirls_verify_options options = cli_run_start(&asked->run);
    options.weights = asked->has_weights ? &asked->weights : NULL;
    options.shard = asked->shard.index;
    options.shards = asked->shard.count;
    options.witnesses = (const mirls_witness *const *)asked->publication.replayed.witnesses;
    options.witness_count = asked->publication.replayed.count;
    mirls_report report;
    mirls_error error;
    if (mirls_verify(&report, mirls_paper(), &options, &error) != MIRLS_OK) {
        return cli_fail("%s", error.message);
    }
    const cli_exit code = cli_publish(&report, &asked->publication);
    mirls_report_clear(&report);
    return code;
}

static cli_exit run_verify(int argc, char **argv) {
    request asked = {.publication.folder = CLI_DEFAULT_REPORT_FOLDER};
    cli_publication *publication = &asked.publication;
    const char *shard = "1/1";
    cli_option options[] = {
        [CLI_RUN_OPTIONS] = {"weights", "W", "ask whether the claims hold for these weights",
                             .weights = &asked.weights, .given = &asked.has_weights},
        {"shard", "I/N|auto", "do one share of the work; auto asks mpirun or Slurm",
         .text = &shard},
        {"baseline", "REPORT.json", "list changes since this report; fail on a regression",
         .text = &publication->baseline_path},
        {"replay", "DIR", "replay these saved witnesses first", .text = &asked.replay},
        {"out", "DIR", "the report's folder (default " CLI_DEFAULT_REPORT_FOLDER ")",
         .text = &publication->folder},
        {"verbose", NULL, "list passing proof steps too", .flag = &publication->verbose},
        {"json", NULL, "print report.json in place of the table", .flag = &publication->json},
        {0},
    };
    cli_run_init(&asked.run, options);
    cli_parsed parsed;
    if (!cli_parse(&parsed, &cli_command_verify, options, argc, argv)) {
        return parsed.exit;
    }
    if (!cli_shard_parse(&asked.shard, shard)) {
        return CLI_BAD_INPUT;
    }
    const mirls_path own_folder =
        mirls_path_in(publication->folder,
                      mirls_phrase_of("shard-%u-of-%u", asked.shard.index, asked.shard.count).text);
    if (asked.shard.launched) {
        publication->folder = own_folder.text;
    }
    publication->claims = asked.run.claims;
    publication->verbose = publication->verbose || asked.run.claims != NULL;
    const cli_exit code = prepare(&asked) ? verify(&asked) : CLI_BAD_INPUT;
    cli_publication_clear(publication);
    return code;
}

const cli_command cli_command_verify = {
    .name = "verify",
    .operands = "",
    .summary = "Check the paper's claims and write a report",
    .details = "W is harmonic, left, right, geometric, arithmetic or power:Q. Ctrl-C leaves a\n"
               "partial report. With --shard auto each rank writes DIR/shard-I-of-N;\n"
               "'mirls merge DIR --out DIR' then gives the verdict.",
    .example = "mirls verify --claim thm1.majorization --weights power:-2",
    .run = run_verify,
};
