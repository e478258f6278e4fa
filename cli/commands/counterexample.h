/* The two constructions of `mirls counterexample`, each with its own options. */
#ifndef MIRLS_CLI_COMMANDS_COUNTEREXAMPLE_H
#define MIRLS_CLI_COMMANDS_COUNTEREXAMPLE_H

#include "cli/options.h"

cli_exit cli_run_one_sided(int argc, char **argv);
cli_exit cli_run_power_mean(int argc, char **argv);

#endif
