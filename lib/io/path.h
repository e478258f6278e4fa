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

bool mirls_path_is_folder(const char *path);

/* "cannot ACTION PATH: REASON", for an errno value. */
void mirls_describe_cause(mirls_error *error, const char *action, const char *path, int cause);

static inline mirls_status mirls_system_error(mirls_error *error, const char *action,
                                              const char *path, int cause) {
    mirls_describe_cause(error, action, path, cause);
    return cause == ENOMEM ? MIRLS_ERROR_MEMORY : MIRLS_ERROR_IO;
}

#endif
