/* A case of the benchmark prints rows of a Markdown table. */
#ifndef MIRLS_BENCH_H
#define MIRLS_BENCH_H

#include <stdbool.h>

#include "mirls/status.h"

typedef struct {
    bool csdp; /* false leaves out its rows, which take minutes */
} bench_options;

typedef struct {
    const char *name;   /* selects it on the command line */
    const char *header; /* the table's title and head; neighbours with the same share the table */
    /* A missed target is a row that says so; an error is a run that went wrong. */
    mirls_status (*run)(const bench_options *options, mirls_error *error);
} bench_case;

static inline const char *bench_verdict(bool met) {
    return met ? "met" : "**missed**";
}

#endif
