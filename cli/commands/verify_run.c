#include "cli/commands/verify_run.h"

#include <string.h>

#include "cli/publish.h"
#include "mirls/system.h"

enum { MAX_THREADS = 1024 };

void cli_run_init(cli_run *run, cli_option *options) {
    static const char *const profiles[] = {"quick", "standard", "deep", NULL};
    *run = (cli_run){.profile = MIRLS_STANDARD, .seed = CLI_DEFAULT_SEED};
    const cli_option shared[CLI_RUN_OPTIONS] = {
        {"claim", "ID,...", "only these claims; thm1 selects every thm1.*", .text = &run->claims},
        {"profile", NULL, "how much work to do (default standard)", .choice = &run->profile,
         .choices = profiles},
        {"trials", "N", "draws for each claim, in place of the profile's", .count = &run->trials},
        {"seed", "S", "any 64 bits (default 1)", .seed = &run->seed},
        {"threads", "T", "threads to use (default: all processors)", .count = &run->threads},
    };
    memcpy(options, shared, sizeof shared);
}

mirls_verify_options cli_run_start(cli_run *run) {
    mirls_verify_options options = mirls_verify_defaults();
    options.claims = run->claims;
    options.profile = (mirls_profile)run->profile;
    options.trials = run->trials;
    options.seed = run->seed;
    options.threads = run->threads < MAX_THREADS ? (unsigned)run->threads : MAX_THREADS;
    options.progress = cli_show_progress;
    options.interrupted = cli_interrupted;
    options.context = &run->start;
    run->start = mirls_seconds();
    cli_catch_interrupts();
    return options;
}
