/* Results in; a table for the terminal, JSON, JUnit, Markdown, HTML and plots out. Reports and
 * witnesses also read back, to be replayed, compared and merged. */
#ifndef MIRLS_REPORT_H
#define MIRLS_REPORT_H

#include <stdio.h>

#include "mirls/verify.h"

MIRLS_BEGIN_DECLS

#define MIRLS_REPORT_FOLDER "mirls-report"

enum {
    MIRLS_SCHEMA = 1,

    /* A witness or a report past one of these is refused before it is parsed. */
    MIRLS_JSON_MAX_BYTES = 64 << 20,
    MIRLS_JSON_MAX_DEPTH = 16,
    MIRLS_JSON_MAX_VALUES = 2000000
};

/* ---- Witnesses ---- */

/* Release the result with mirls_witness_free. */
mirls_status mirls_witness_load(mirls_witness **witness, const char *path, mirls_error *error);
mirls_status mirls_witness_save(const char *path, const mirls_witness *witness, mirls_error *error);

/* Saved witnesses, for mirls_verify_options. */
typedef struct {
    size_t count;
    mirls_witness **witnesses;
    char **paths;
} mirls_witness_set;

/* `path` is one witness, a report's folder, or a folder whose *.json files are witnesses. */
mirls_status mirls_witness_set_init(mirls_witness_set *set, const char *path, mirls_error *error);
void mirls_witness_set_clear(mirls_witness_set *set);

/* ---- Reading, merging and comparing reports ---- */

/* `path` is a report.json or its folder. Release the result with mirls_report_clear. */
mirls_status mirls_report_load(mirls_report *report, const char *path, mirls_error *error);

/* Loads shards and combines them into the report that one run would have given. Missing, repeated
 * and mismatched shards are refused. */
mirls_status mirls_report_merge(mirls_report *report, const char *const *paths, size_t count,
                                mirls_error *error);

typedef enum {
    MIRLS_CHANGED_VERDICT,
    MIRLS_MISSING_CLAIM,
    MIRLS_NEW_CLAIM,
    MIRLS_LOST_TIGHTNESS,
    MIRLS_LOST_CERTIFICATE
} mirls_change_kind;

typedef struct {
    mirls_change_kind kind;
    bool regression;
    const mirls_result *before; /* in the baseline; NULL for a new claim */
    const mirls_result *after;  /* in the report; NULL for a missing claim */
} mirls_change;

typedef struct {
    size_t count;
    mirls_change *changes;
    size_t regressions;
} mirls_comparison;

/* `patterns` are those that selected the report's claims, or NULL: no other claim can be missing.
 * The comparison points into both reports. */
mirls_status mirls_comparison_init(mirls_comparison *comparison, const mirls_report *report,
                                   const mirls_report *baseline, const char *patterns,
                                   mirls_error *error);
void mirls_comparison_clear(mirls_comparison *comparison);

/* ---- Publishing ---- */

/* Every member is optional. */
typedef struct {
    /* Gets report.json, junit.xml, report.md, report.html, witnesses/ and plots/. */
    const char *folder;

    /* Files, and folders of files, that must survive in `folder`. */
    const char *const *keep;
    size_t keep_count;

    FILE *stream; /* gets the table */
    bool json;    /* report.json's text in place of the table */
    bool verbose; /* list passing proof steps too */
    bool color;

    const char *program; /* `PROGRAM replay FILE` is shown as the way to replay a witness */
    const mirls_comparison *comparison;

    size_t *leftovers; /* receives the number of files in witnesses/ that are not this report's */
} mirls_publish_options;

/* No earlier file is replaced until all the new ones are written. The witnesses and plots of an
 * earlier report are removed, unless they were edited since or are in `keep`. */
mirls_status mirls_report_publish(const mirls_report *report, const mirls_publish_options *options,
                                  mirls_error *error);

/* 0 for a pass, 1 for a failure or a regression, 3 for no answer. A shard that ran to its end
 * without a failure has done its part, and gets 0. `comparison` may be NULL. */
int mirls_report_exit_status(const mirls_report *report, const mirls_comparison *comparison);

/* ---- A checker's whole command line ----
 *
 *     PROGRAM [FOLDER]              verifies, and publishes in FOLDER or MIRLS_REPORT_FOLDER
 *     PROGRAM replay WITNESS.json   replays; a custom core comes from options->weights
 *
 * Returns the exit status, which is 2 after an error. `options` may be NULL for the defaults. */
int mirls_main(const mirls_registry *registry, const mirls_verify_options *options, int argc,
               char **argv, FILE *out, FILE *errors);

MIRLS_END_DECLS

#endif
