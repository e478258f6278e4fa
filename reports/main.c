#include <string.h>

#include "mirls/report.h"
#include "reports/json/fields.h"
#include "reports/render/witness_text.h"

enum { EXIT_ERROR = 2 };

static int verify(const mirls_registry *registry, const mirls_verify_options *options,
                  const mirls_publish_options *publication, mirls_error *error) {
    mirls_report report;
    const bool published = mirls_verify(&report, registry, options, error) == MIRLS_OK &&
                           mirls_report_publish(&report, publication, error) == MIRLS_OK;
    const int code = published ? mirls_report_exit_status(&report, NULL) : EXIT_ERROR;
    mirls_report_clear(&report);
    return code;
}

static int replay(const mirls_registry *registry, const mirls_weights *weights, const char *path,
                  FILE *out, mirls_error *error) {
    mirls_witness *witness = NULL;
    if (mirls_witness_load(&witness, path, error) != MIRLS_OK) {
        return EXIT_ERROR;
    }
    mirls_replay_result result;
    const mirls_status status =
        mirls_replay(&result, registry, witness, weights != NULL ? weights->core : NULL, error);
    if (mirls_error_within(error, status, path) == MIRLS_OK) {
        mirls_print_replay(out, witness, &result);
    }
    mirls_witness_free(witness);
    return status == MIRLS_OK ? result.outcome == MIRLS_RECURS : EXIT_ERROR;
}

int mirls_main(const mirls_registry *registry, const mirls_verify_options *options, int argc,
               char **argv, FILE *out, FILE *errors) {
    const mirls_verify_options settings = options != NULL ? *options : mirls_verify_defaults();
    const char *program = argc > 0 ? argv[0] : "checker";
    const char *first = argc > 1 ? argv[1] : MIRLS_REPORT_FOLDER;
    const bool replaying = strcmp(first, "replay") == 0;
    if (replaying ? argc != 3 : argc > 2 || first[0] == '-' || first[0] == '\0') {
        mirls_print(errors, "Usage: %s [FOLDER]\n       %s replay WITNESS.json\n", program,
                    program);
        return EXIT_ERROR;
    }
    const mirls_publish_options publication = {
        .folder = first, .stream = out, .verbose = settings.claims != NULL, .program = program};
    mirls_error error;
    const int code = replaying ? replay(registry, settings.weights, argv[2], out, &error)
                               : verify(registry, &settings, &publication, &error);
    if (code == EXIT_ERROR) {
        mirls_print(errors, "%s: error: %s\n", program, error.message);
    }
    return code;
}
