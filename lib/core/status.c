#include "mirls/status.h"

#include <stdarg.h>
#include <stdio.h>

const char *mirls_status_message(mirls_status status) {
    switch (status) {
    case MIRLS_OK:
        return "success";
    case MIRLS_ERROR_ARGUMENT:
        return "invalid argument";
    case MIRLS_ERROR_MEMORY:
        return "out of memory";
    case MIRLS_ERROR_NUMERICAL:
        return "numerical failure: a value is not finite, or LAPACK did not converge";
    case MIRLS_ERROR_INCONSISTENT:
        return "the measurements are inconsistent";
    case MIRLS_ERROR_FORMAT:
        return "malformed file";
    case MIRLS_ERROR_LIMIT:
        return "size limit exceeded";
    case MIRLS_ERROR_IO:
        return "input or output error";
    }
    return "unknown status";
}

void mirls_error_set(mirls_error *error, const char *format, ...) {
    if (error == NULL) {
        return;
    }
    /* Through a copy, so that a message may quote the one it replaces. */
    mirls_error composed;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(composed.message, sizeof composed.message, format, arguments);
    va_end(arguments);
    *error = composed;
}
