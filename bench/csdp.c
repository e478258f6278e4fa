/* CSDP on the semidefinite form: minimize tr(Z) / 2 over Z = [P X; X^T Q] >= 0 with A(X) = y. */
#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench/measure.h"
#include "mirls/system.h"

static const char program[] = "/usr/bin/csdp";

enum { MOST_SECONDS = 240 };

bool bench_csdp_installed(void) {
    return access(program, X_OK) == 0;
}

static void write_entry(FILE *stream, size_t constraint, size_t row, size_t col, double value) {
    (void)fprintf(stream, "%zu 1 %zu %zu %.17g\n", constraint, row + 1, col + 1, value);
}

/* In SDPA's sparse format, which maximizes and lists the upper triangle. */
static void write_program(FILE *stream, const mirls_problem *problem) {
    const mirls_operator_data data = mirls_operator_data_of(problem->op);
    const size_t rows = mirls_operator_rows(problem->op);
    const size_t cols = mirls_operator_cols(problem->op);
    (void)fprintf(stream, "%zu\n1\n%zu\n", problem->y.rows, rows + cols);
    for (size_t l = 0; l < problem->y.rows; l++) {
        (void)fprintf(stream, "%.17g ", problem->y.data[l]);
    }
    (void)fputc('\n', stream);
    for (size_t i = 0; i < rows + cols; i++) {
        write_entry(stream, 0, i, i, -0.5);
    }
    for (size_t l = 0; l < problem->y.rows; l++) {
        if (data.positions != NULL) {
            write_entry(stream, l + 1, data.positions[l].row, rows + data.positions[l].col, 0.5);
            continue;
        }
        for (size_t i = 0; i < rows; i++) {
            for (size_t j = 0; j < cols; j++) {
                write_entry(stream, l + 1, i, rows + j,
                            0.5 * MIRLS_AT(*data.left, l, i) * MIRLS_AT(*data.right, l, j));
            }
        }
    }
}

static void read_number(double *number, const char *line, const char *label) {
    if (strncmp(line, label, strlen(label)) == 0) {
        *number = fabs(strtod(line + strlen(label), NULL));
    }
}

static void read_log(bench_result *result, FILE *log) {
    char line[512];
    result->value = result->gap = NAN;
    rewind(log);
    while (fgets(line, sizeof line, log) != NULL) {
        result->iterations += strncmp(line, "Iter:", strlen("Iter:")) == 0;
        read_number(&result->value, line, "Primal objective value:");
        read_number(&result->gap, line, "Real Relative Gap:");
    }
}

/* The alarm outlasts exec, and ends a run that takes too long. */
static mirls_status run_program(bench_result *result, FILE *input, FILE *log, mirls_error *error) {
    char path[32];
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fileno(input));
    const double start = mirls_seconds();
    const pid_t child = fork();
    if (child == 0) {
        dup2(fileno(log), STDOUT_FILENO);
        alarm(MOST_SECONDS);
        execl(program, program, path, (char *)NULL);
        _exit(127);
    }
    int ending = 0;
    if (child < 0 || waitpid(child, &ending, 0) != child) {
        return MIRLS_FAIL(error, MIRLS_ERROR_IO, "cannot run %s: %s", program, strerror(errno));
    }
    result->seconds = mirls_seconds() - start;
    result->cut_off = WIFSIGNALED(ending) && WTERMSIG(ending) == SIGALRM;
    read_log(result, log);
    return result->cut_off || isfinite(result->value)
               ? MIRLS_OK
               : MIRLS_FAIL(error, MIRLS_ERROR_NUMERICAL, "%s ended without a solution", program);
}

mirls_status bench_csdp(bench_result *result, const mirls_problem *problem,
                        const bench_problem *source, mirls_error *error) {
    (void)source;
    char threads[16];
    (void)snprintf(threads, sizeof threads, "%d", mirls_blas_threads(1));
    setenv("OPENBLAS_NUM_THREADS", threads, 1);
    FILE *files[] = {tmpfile(), tmpfile()};
    if (files[0] != NULL) {
        write_program(files[0], problem);
    }
    const mirls_status status =
        files[0] != NULL && files[1] != NULL && fflush(files[0]) == 0 && !ferror(files[0])
            ? run_program(result, files[0], files[1], error)
            : MIRLS_FAIL(error, MIRLS_ERROR_IO, "cannot write CSDP's input: %s", strerror(errno));
    for (size_t i = 0; i < 2; i++) {
        if (files[i] != NULL) {
            (void)fclose(files[i]);
        }
    }
    return status;
}
