#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "cli/command.h"
#include "mirls/system.h"

static bool progress_shown;
static double progress_time;
static atomic_bool interrupt_seen;

static void print_message(const char *label, const char *format, va_list arguments)
    MIRLS_PRINTF(2, 0);

static void print_message(const char *label, const char *format, va_list arguments) {
    cli_progress_end();
    (void)fprintf(stderr, "mirls: %s: ", label);
    (void)vfprintf(stderr, format, arguments);
    (void)fputc('\n', stderr);
}

cli_exit cli_fail(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message("error", format, arguments);
    va_end(arguments);
    return CLI_BAD_INPUT;
}

void cli_warn(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message("warning", format, arguments);
    va_end(arguments);
}

cli_exit cli_print_json(json_t *object) {
    const int failed = object == NULL || json_dumpf(object, stdout, JSON_INDENT(2)) != 0;
    json_decref(object);
    if (failed) {
        return cli_fail("cannot print the result: out of memory, or standard output is closed");
    }
    putchar('\n');
    return CLI_PASS;
}

json_t *cli_json_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

void cli_progress(const char *format, ...) {
    const double now = mirls_seconds();
    if (now - progress_time < 0.1 || !isatty(STDERR_FILENO)) {
        return;
    }
    progress_time = now;
    progress_shown = true;
    va_list arguments;
    va_start(arguments, format);
    (void)fputs("\r\033[K", stderr);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
}

void cli_progress_end(void) {
    if (progress_shown) {
        (void)fputs("\r\033[K", stderr);
        progress_shown = false;
    }
}

static void note_interrupt(int number) {
    (void)number;
    atomic_store(&interrupt_seen, true);
}

void cli_catch_interrupts(void) {
    struct sigaction action = {.sa_handler = note_interrupt,
                               .sa_flags = (int)(SA_RESETHAND | SA_RESTART)};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool cli_interrupted(void *unused) {
    (void)unused;
    return atomic_load(&interrupt_seen);
}
