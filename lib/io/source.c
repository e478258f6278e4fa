#include "lib/io/source.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

mirls_source mirls_source_of(const char *name, const mirls_read_options *options,
                             mirls_error *error) {
    mirls_source source = {.name = name, .unlisted = NAN, .error = error};
    if (options != NULL) {
        source.options = *options;
    }
    if (source.options.max_entries == 0) {
        source.options.max_entries = MIRLS_DEFAULT_MAX_ENTRIES;
    }
    return source;
}

static void compose(mirls_error *out, const char *name, const char *format, va_list arguments)
    MIRLS_PRINTF(3, 0);

static void compose(mirls_error *out, const char *name, const char *format, va_list arguments) {
    mirls_error cause;
    (void)vsnprintf(cause.message, sizeof cause.message, format, arguments);
    mirls_error_set(out, "%s: %s", name, cause.message);
}

void mirls_source_describe(const mirls_source *source, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    compose(source->error, source->name, format, arguments);
    va_end(arguments);
}

void mirls_source_warn(const mirls_source *source, const char *format, ...) {
    if (source->options.warn == NULL) {
        return;
    }
    mirls_error warning;
    va_list arguments;
    va_start(arguments, format);
    compose(&warning, source->name, format, arguments);
    va_end(arguments);
    source->options.warn(warning.message, source->options.warn_context);
}

size_t mirls_utf8_length(const char *text, size_t available) {
    static const unsigned long least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80) {
        return 1;
    }
    const size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > available) {
        return 0;
    }
    unsigned long code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

static bool is_control(const char *character) {
    const unsigned char *bytes = (const unsigned char *)character;
    return bytes[0] < 0x20 || bytes[0] == 0x7F || (bytes[0] == 0xC2 && bytes[1] < 0xA0);
}

mirls_excerpt mirls_excerpt_of(const char *text, size_t length) {
    enum { SHOWN = 48 };
    mirls_excerpt excerpt = {{0}};
    size_t done = 0;
    while (done < length && done < SHOWN) {
        const size_t step = mirls_utf8_length(text + done, length - done);
        if (step == 0 || is_control(text + done)) {
            excerpt.text[done++] = '?';
        } else {
            memcpy(excerpt.text + done, text + done, step);
            done += step;
        }
    }
    if (done < length) {
        memset(excerpt.text + done, '.', 3);
    }
    return excerpt;
}

mirls_excerpt mirls_excerpt_of_name(const char *name) {
    return mirls_excerpt_of(name, strlen(name));
}
