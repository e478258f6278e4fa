#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"
#include "mirls/system.h"

#define MIRLS_LISTED(name) extern const bench_case name;
#include "bench_cases.list"
#undef MIRLS_LISTED

static const bench_case *const cases[] = {
#define MIRLS_LISTED(name) &(name),
#include "bench_cases.list"
#undef MIRLS_LISTED
};

enum { CASE_COUNT = sizeof cases / sizeof(const bench_case *) };

static void print_usage(FILE *stream) {
    (void)fputs("usage: mirls-bench [--threads N] [--no-csdp] [CASE...]\ncases:", stream);
    for (size_t i = 0; i < CASE_COUNT; i++) {
        (void)fprintf(stream, " %s", cases[i]->name);
    }
    (void)fputs("\nWithout a case, all of them run.\n", stream);
}

static void print_hardware(long threads) {
    char line[256];
    const char *model = "unknown processor";
    FILE *info = fopen("/proc/cpuinfo", "r");
    while (info != NULL && fgets(line, sizeof line, info) != NULL) {
        const char *colon = strstr(line, ": ");
        if (strncmp(line, "model name", strlen("model name")) == 0 && colon != NULL) {
            line[strcspn(line, "\n")] = '\0';
            model = colon + 2;
            break;
        }
    }
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    printf("mirls %s on %s, %ld cores, %.0f GiB; compiler %s; %s; BLAS threads: %ld.\n",
           mirls_version(), model, sysconf(_SC_NPROCESSORS_ONLN), memory / 0x1p30, __VERSION__,
           mirls_blas_name(), threads);
    if (info != NULL) {
        (void)fclose(info);
    }
}

static bool select_case(bool *selected, const char *name) {
    for (size_t i = 0; i < CASE_COUNT; i++) {
        if (strcmp(cases[i]->name, name) == 0) {
            selected[i] = true;
            return true;
        }
    }
    return false;
}

static int run_cases(const bool *selected, const bench_options *options) {
    const char *header = "";
    int exit_status = EXIT_SUCCESS;
    for (size_t i = 0; i < CASE_COUNT; i++) {
        if (selected != NULL && !selected[i]) {
            continue;
        }
        if (strcmp(header, cases[i]->header) != 0) {
            header = cases[i]->header;
            printf("\n%s\n", header);
        }
        mirls_error error = {""};
        if (cases[i]->run(options, &error) != MIRLS_OK) {
            (void)fprintf(stderr, "mirls-bench: %s: %s\n", cases[i]->name, error.message);
            exit_status = EXIT_FAILURE;
        }
    }
    return exit_status;
}

int main(int argc, char **argv) {
    (void)setvbuf(stdout, NULL, _IOLBF, 0);
    bench_options options = {.csdp = true};
    bool selected[CASE_COUNT] = {false};
    bool any_selected = false;
    long threads = mirls_blas_threads(1);
    for (int i = 1; i < argc; i++) {
        bool understood = true;
        if (strcmp(argv[i], "--help") == 0) {
            print_usage(stdout);
            return EXIT_SUCCESS;
        }
        if (strcmp(argv[i], "--no-csdp") == 0) {
            options.csdp = false;
        } else if (strcmp(argv[i], "--threads") == 0 && i + 1 < argc) {
            char *end = NULL;
            threads = strtol(argv[++i], &end, 10);
            understood = *end == '\0' && threads >= 1 && threads <= 1024;
        } else {
            understood = any_selected = select_case(selected, argv[i]);
        }
        if (!understood) {
            (void)fprintf(stderr, "mirls-bench: cannot use the argument '%s'\n", argv[i]);
            print_usage(stderr);
            return 2;
        }
    }
    mirls_blas_threads((int)threads);
    print_hardware(threads);
    return run_cases(any_selected ? selected : NULL, &options);
}
