#include "lib/io/path.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "lib/io/number.h"

char *mirls_text_printf(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : malloc((size_t)length + 1);
    if (text != NULL) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

const char *mirls_path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? path : slash + 1;
}

mirls_format mirls_path_format(const char *path) {
    static const struct {
        const char *extension;
        mirls_format format;
    } known[] = {{".csv", MIRLS_FORMAT_CSV},   {".tsv", MIRLS_FORMAT_TSV},
                 {".tab", MIRLS_FORMAT_TSV},   {".txt", MIRLS_FORMAT_TSV},
                 {".dat", MIRLS_FORMAT_TSV},   {".mtx", MIRLS_FORMAT_MARKET},
                 {".mm", MIRLS_FORMAT_MARKET}, {".npy", MIRLS_FORMAT_NPY},
                 {".npz", MIRLS_FORMAT_NPZ},   {".mat", MIRLS_FORMAT_MAT}};
    const char *extension = strrchr(mirls_path_name(path), '.');
    for (size_t i = 0; extension != NULL && i < sizeof known / sizeof *known; i++) {
        if (mirls_span_is(mirls_span_of(extension), known[i].extension)) {
            return known[i].format;
        }
    }
    return MIRLS_FORMAT_UNKNOWN;
}

bool mirls_path_is_folder(const char *path) {
    struct stat file;
    return stat(path, &file) == 0 && S_ISDIR(file.st_mode);
}

void mirls_describe_cause(mirls_error *error, const char *action, const char *path, int cause) {
    char reason[128] = "unknown error";
    (void)strerror_r(cause, reason, sizeof reason);
    mirls_error_set(error, "cannot %s %s: %s", action, path, reason);
}
