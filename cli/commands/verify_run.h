/* The options of a run, which `verify` and `mutants` share. */
#ifndef MIRLS_CLI_VERIFY_RUN_H
#define MIRLS_CLI_VERIFY_RUN_H

#include "cli/options.h"
#include "mirls/verify.h"

typedef struct {
    const char *claims;
    int profile;
    size_t trials;
    uint64_t seed;
    size_t threads;
    double start; /* for the progress line */
} cli_run;

enum { CLI_RUN_OPTIONS = 5 };

/* Sets the defaults and fills the first CLI_RUN_OPTIONS of `options`. */
void cli_run_init(cli_run *run, cli_option *options);

/* The engine's options, with the progress line and Ctrl-C attached. */
mirls_verify_options cli_run_start(cli_run *run);

#endif
