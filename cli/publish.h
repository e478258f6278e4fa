/* The end of every command that makes a report: verify, merge and audit. */
#ifndef MIRLS_CLI_PUBLISH_H
#define MIRLS_CLI_PUBLISH_H

#include "cli/command.h"
#include "mirls/report.h"

#define CLI_DEFAULT_REPORT_FOLDER MIRLS_REPORT_FOLDER

typedef struct {
    const char *folder;
    bool json;
    bool verbose;

    /* Optional. */
    const char *baseline_path;
    const char *claims;         /* the patterns that selected the claims */
    mirls_witness_set replayed; /* these files stay, even inside `folder` */

    mirls_report baseline; /* set by cli_publication_prepare */
} cli_publication;

/* Makes the folder and loads the baseline, so that a long run does not end in either's error.
 * Prints the error when it returns false. */
bool cli_publication_prepare(cli_publication *publication);
void cli_publication_clear(cli_publication *publication);

/* Writes the folder, prints the table or the JSON, and gives the exit status. Without a baseline
 * it needs neither of the calls above. */
cli_exit cli_publish(const mirls_report *report, const cli_publication *publication);

/* For mirls_verify_options.progress; `start` points to the run's first mirls_seconds. */
void cli_show_progress(double share, void *start);

#endif
