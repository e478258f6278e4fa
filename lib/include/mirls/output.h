/* Files that appear whole or not at all: written beside their path, then renamed onto it. A
 * symbolic link is followed, an earlier file's permissions are kept, and a device or a pipe, such
 * as /dev/stdout, is written directly. */
#ifndef MIRLS_OUTPUT_H
#define MIRLS_OUTPUT_H

#include <stdio.h>

#include "mirls/status.h"

MIRLS_BEGIN_DECLS

typedef struct {
    FILE *stream;
    char *path;
    char *target;    /* the path with its links followed */
    char *temporary; /* NULL when the stream is a device or a pipe */
} mirls_output;

mirls_status mirls_output_open(mirls_output *output, const char *path, mirls_error *error);

/* The same, for a writer that seeks or uses `temporary`: it refuses a device or a pipe. */
mirls_status mirls_output_open_file(mirls_output *output, const char *path, mirls_error *error);

/* Puts all that was written on the disk, so that several outputs can be committed together. */
mirls_status mirls_output_flush(mirls_output *output, mirls_error *error);

/* Reports any write on the stream that failed, so callers need not check each one. Releases the
 * output either way; after a failure an earlier file at the path is untouched. */
mirls_status mirls_output_commit(mirls_output *output, mirls_error *error);

/* Drops what was written. Does nothing to a zeroed or committed output. */
void mirls_output_abandon(mirls_output *output);

/* Whether an output could be opened there, to be asked before a long computation. */
mirls_status mirls_output_check(const char *path, mirls_error *error);

/* Writes one CSV cell that a spreadsheet shows as text: quoted where needed, and behind an
 * apostrophe where it could be taken for a formula. */
void mirls_write_csv_text(FILE *stream, const char *text);

/* Creates a folder and its parents. */
mirls_status mirls_make_folder(const char *path, mirls_error *error);

MIRLS_END_DECLS

#endif
