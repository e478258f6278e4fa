/* Files that appear whole or not at all: written beside their path, then renamed onto it. */
#ifndef MIRLS_OUTPUT_H
#define MIRLS_OUTPUT_H

#include <stdio.h>

#include "mirls/status.h"

MIRLS_BEGIN_DECLS

typedef struct {
    FILE *stream;
    char *path;
    char *temporary;
} mirls_output;

mirls_status mirls_output_open(mirls_output *output, const char *path, mirls_error *error);

/* Reports any write on the stream that failed, so callers need not check each one. Releases the
 * output either way; after a failure an earlier file at the path is untouched. */
mirls_status mirls_output_commit(mirls_output *output, mirls_error *error);

/* Drops what was written. Does nothing to a zeroed or committed output. */
void mirls_output_abandon(mirls_output *output);

/* Creates a folder and its parents. */
mirls_status mirls_make_folder(const char *path, mirls_error *error);

MIRLS_END_DECLS

#endif
