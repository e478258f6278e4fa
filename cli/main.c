#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "cli/command.h"
#include "mirls/system.h"

#define MIRLS_LISTED(name) extern const cli_command name;
#include "commands.list"
#undef MIRLS_LISTED

static const cli_command *const commands[] = {
#define MIRLS_LISTED(name) &(name),
#include "commands.list"
#undef MIRLS_LISTED
    NULL};

static void print_usage(FILE *stream) {
    (void)fputs("Usage: mirls COMMAND [OPTION]...\n\n"
                "Nuclear norm minimization by MatrixIRLS, and a checker for its theorems.\n\n"
                "Commands:\n",
                stream);
    for (const cli_command *const *command = commands; *command != NULL; command++) {
        (void)fprintf(stream, "  %-16s%s\n", (*command)->name, (*command)->summary);
    }
    (void)fputs("\nOptions:\n"
                "  --help          show this help; 'mirls COMMAND --help' shows a command's\n"
                "  --version       show the version\n\n"
                "Exit status:\n"
                "  0  pass or solved\n"
                "  1  a claim failed\n"
                "  2  bad usage or input, or an I/O error\n"
                "  3  no answer: inconclusive or not converged\n\n"
                "Example:\n"
                "  mirls verify --claim thm1\n",
                stream);
}

static cli_exit dispatch(int argc, char **argv) {
    if (argc < 2) {
        print_usage(stderr);
        return CLI_BAD_INPUT;
    }
    if (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
        strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return CLI_PASS;
    }
    if (strcmp(argv[1], "--version") == 0) {
        printf("mirls %s\n", mirls_version());
        return CLI_PASS;
    }
    for (const cli_command *const *command = commands; *command != NULL; command++) {
        if (strcmp(argv[1], (*command)->name) == 0) {
            return (*command)->run(argc - 2, argv + 2);
        }
    }
    return cli_fail("unknown command '%s'; see 'mirls --help'", argv[1]);
}

int main(int argc, char **argv) {
    /* A file size limit then fails the write, which is reported, instead of killing the process. */
    (void)signal(SIGXFSZ, SIG_IGN);
    const cli_exit status = dispatch(argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        return (int)cli_fail("cannot write to standard output: %s", strerror(errno));
    }
    return (int)status;
}
