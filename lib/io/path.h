/* File names, and the system's errors about them. */
#ifndef MIRLS_IO_PATH_H
#define MIRLS_IO_PATH_H

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>

#include "mirls/status.h"

/* A new string, or NULL. */
char *mirls_text_printf(const char *format, ...) MIRLS_PRINTF(1, 2);

/* What follows the last slash. */
const char *mirls_path_name(const char *path);

typedef enum {
    MIRLS_FORMAT_UNKNOWN,
    MIRLS_FORMAT_CSV,
    MIRLS_FORMAT_TSV,
    MIRLS_FORMAT_MARKET,
    MIRLS_FORMAT_NPY,
    MIRLS_FORMAT_NPZ,
    MIRLS_FORMAT_MAT
} mirls_format;

/* By the extension, in either case. */
mirls_format mirls_path_format(const char *path);

static inline bool mirls_format_is_archive(mirls_format format) {
    return format == MIRLS_FORMAT_NPZ || format == MIRLS_FORMAT_MAT;
}

bool mirls_path_is_folder(const char *path);

/* "cannot ACTION PATH: REASON", for an errno value. */
void mirls_describe_cause(mirls_error *error, const char *action, const char *path, int cause);

static inline mirls_status mirls_system_error(mirls_error *error, const char *action,
                                              const char *path, int cause) {
    mirls_describe_cause(error, action, path, cause);
    return cause == ENOMEM ? MIRLS_ERROR_MEMORY : MIRLS_ERROR_IO;
}

#endif
