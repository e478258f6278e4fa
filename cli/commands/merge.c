#include <limits.h>

#include "cli/options.h"
#include "cli/publish.h"
#include "reports/files.h"

extern const cli_command cli_command_merge;

/* An operand stands for the subfolders that `--shard auto` wrote in it, or else for itself. */
static mirls_status list_shards(mirls_path_list *shards, char *const *operands, int count,
                                mirls_error *error) {
    mirls_status status = MIRLS_OK;
    for (int i = 0; i < count && status == MIRLS_OK; i++) {
        const size_t before = shards->count;
        if (mirls_is_folder(operands[i])) {
            status = mirls_path_list_scan(shards, operands[i], "shard-*-of-*[0-9]", error);
        }
        if (status == MIRLS_OK && shards->count == before) {
            status = mirls_path_list_add(shards, operands[i], error);
        }
    }
    return status;
}

static cli_exit merge(const mirls_path_list *shards, cli_publication *publication) {
    const mirls_path output = mirls_path_in(publication->folder, "report.json");
    for (size_t i = 0; i < shards->count; i++) {
        if (mirls_same_file(shards->items[i], publication->folder) ||
            mirls_same_file(shards->items[i], output.text)) {
            return cli_fail("--out would replace the shard %s; name another folder",
                            shards->items[i]);
        }
    }
    mirls_report report;
    mirls_error error;
    if (mirls_report_merge(&report, (const char *const *)shards->items, shards->count, &error) !=
        MIRLS_OK) {
        return cli_fail("%s", error.message);
    }
    const cli_exit code =
        cli_publication_prepare(publication) ? cli_publish(&report, publication) : CLI_BAD_INPUT;
    cli_publication_clear(publication);
    mirls_report_clear(&report);
    return code;
}

static cli_exit run_merge(int argc, char **argv) {
    cli_publication publication = {0};
    const cli_option options[] = {
        {"out", "DIR", "the merged report's folder", .text = &publication.folder, .required = true},
        {"baseline", "REPORT.json", "list changes since this report; fail on a regression",
         .text = &publication.baseline_path},
        {"verbose", NULL, "list passing proof steps too", .flag = &publication.verbose},
        {"json", NULL, "print report.json in place of the table", .flag = &publication.json},
        {0},
    };
    cli_parsed parsed;
    if (!cli_parse(&parsed, &cli_command_merge, options, argc, argv)) {
        return parsed.exit;
    }
    mirls_path_list shards = {0};
    mirls_error error;
    const cli_exit code = list_shards(&shards, argv, parsed.operand_count, &error) == MIRLS_OK
                              ? merge(&shards, &publication)
                              : cli_fail("%s", error.message);
    mirls_path_list_clear(&shards);
    return code;
}

const cli_command cli_command_merge = {
    .name = "merge",
    .operands = "DIR...",
    .min_operands = 1,
    .max_operands = INT_MAX,
    .summary = "Combine shards into the report of one run",
    .details = "DIR is a shard's folder, or one that 'verify --shard auto' filled. Missing,\n"
               "repeated and mismatched shards are refused.",
    .example = "mirls merge part1 part2 part3 --out mirls-report",
    .run = run_merge,
};
