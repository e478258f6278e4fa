#include "cli/publish.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mirls/output.h"
#include "mirls/system.h"
#include "reports/files.h"

/* argv[0], from the C library, so that the replay command works where it is printed. */
extern char *program_invocation_name;

bool cli_publication_prepare(cli_publication *publication) {
    mirls_error error;
    const char *baseline = publication->baseline_path;
    if ((baseline != NULL &&
         mirls_report_load(&publication->baseline, baseline, &error) != MIRLS_OK) ||
        mirls_make_folder(publication->folder, &error) != MIRLS_OK) {
        cli_fail("%s", error.message);
        return false;
    }
    if (access(publication->folder, W_OK) != 0) {
        cli_fail("cannot write in %s: %s", publication->folder, strerror(errno));
        return false;
    }
    if (baseline != NULL &&
        (mirls_same_file(baseline, publication->folder) ||
         mirls_same_file(baseline, mirls_path_in(publication->folder, "report.json").text))) {
        cli_warn("this run's report replaces the baseline %s; give --out to keep it", baseline);
    }
    if (publication->baseline.partial || publication->baseline.shards > 1) {
        cli_warn("the baseline %s holds only part of a run", baseline);
    }
    return true;
}

void cli_publication_clear(cli_publication *publication) {
    mirls_witness_set_clear(&publication->replayed);
    mirls_report_clear(&publication->baseline);
}

static mirls_status list_kept(mirls_path_list *keep, const cli_publication *publication,
                              mirls_error *error) {
    mirls_status status = MIRLS_OK;
    for (size_t i = 0; i < publication->replayed.count && status == MIRLS_OK; i++) {
        status = mirls_path_list_add(keep, publication->replayed.paths[i], error);
    }
    if (status == MIRLS_OK && publication->baseline_path != NULL) {
        mirls_path path = mirls_path_in("", publication->baseline_path);
        const char *folder = mirls_is_folder(path.text) ? path.text : dirname(path.text);
        status = mirls_path_list_add(keep, mirls_path_in(folder, "witnesses").text, error);
    }
    return status;
}

static bool wants_color(void) {
    const char *refusal = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && (refusal == NULL || refusal[0] == '\0') && terminal != NULL &&
           strcmp(terminal, "dumb") != 0;
}

cli_exit cli_publish(const mirls_report *report, const cli_publication *publication) {
    cli_progress_end();
    mirls_error error;
    mirls_comparison comparison = {0};
    mirls_path_list keep = {0};
    mirls_status status = list_kept(&keep, publication, &error);
    if (status == MIRLS_OK && publication->baseline_path != NULL) {
        status = mirls_comparison_init(&comparison, report, &publication->baseline,
                                       publication->claims, &error);
    }
    size_t leftovers = 0;
    const mirls_publish_options options = {
        .folder = publication->folder,
        .keep = (const char *const *)keep.items,
        .keep_count = keep.count,
        .stream = stdout,
        .json = publication->json,
        .verbose = publication->verbose,
        .color = wants_color(),
        .program = program_invocation_name,
        .comparison = publication->baseline_path != NULL ? &comparison : NULL,
        .leftovers = &leftovers,
    };
    if (status == MIRLS_OK) {
        status = mirls_report_publish(report, &options, &error);
    }
    if (leftovers > 0) {
        cli_warn("%s keeps %zu file%s not from this run; report.json names this run's witnesses",
                 mirls_path_in(publication->folder, "witnesses").text, leftovers,
                 leftovers == 1 ? "" : "s");
    }
    const cli_exit code = status == MIRLS_OK
                              ? (cli_exit)mirls_report_exit_status(report, options.comparison)
                              : cli_fail("%s", error.message);
    mirls_comparison_clear(&comparison);
    mirls_path_list_clear(&keep);
    return code;
}

void cli_show_progress(double share, void *start) {
    const double elapsed = mirls_seconds() - *(const double *)start;
    if (share <= 0.0 || elapsed < 1.0) {
        cli_progress("%3.0f%%", 100.0 * share);
        return;
    }
    const long left = (long)(elapsed * (1.0 - share) / share) + 1;
    cli_progress("%3.0f%%, about %ld:%02ld:%02ld remaining", 100.0 * share, left / 3600,
                 left / 60 % 60, left % 60);
}
