/* What the fuzzers of matrix files share. Beyond not crashing, a parser must say why it refuses
 * an input, and what it accepts must survive being written and read again. */
#ifndef MIRLS_TESTS_FUZZ_MATRICES_H
#define MIRLS_TESTS_FUZZ_MATRICES_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/io/array.h"
#include "lib/io/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Small, so that the fuzzer reaches the limit and spends no time filling memory. */
enum { FUZZ_MAX_ENTRIES = 4096 };

static inline void require(bool condition) {
    if (!condition) {
        abort();
    }
}

/* A message names the file, and is one line of valid UTF-8. */
static inline void check_message(const char *message, void *unused) {
    (void)unused;
    require(strncmp(message, "input: ", 7) == 0 && strchr(message, '\n') == NULL);
    for (size_t left = strlen(message), step = 0; left > 0; left -= step, message += step) {
        step = mirls_utf8_length(message, left);
        require(step > 0);
    }
}

static inline mirls_source fuzz_source(mirls_error *error) {
    const mirls_read_options options = {.max_entries = FUZZ_MAX_ENTRIES, .warn = check_message};
    *error = (mirls_error){""};
    return mirls_source_of("input", &options, error);
}

static inline bool accepted(mirls_status status, const mirls_source *source) {
    if (status != MIRLS_OK) {
        check_message(source->error->message, NULL);
    }
    return status == MIRLS_OK;
}

static inline mirls_status decode_text(mirls_text *text, const void *data, size_t size,
                                       const mirls_source *source) {
    FILE *stream = fmemopen(NULL, size + 1, "w+b");
    require(stream != NULL && fwrite(data, 1, size, stream) == size);
    rewind(stream);
    const mirls_status status = mirls_text_read(text, stream, size, source);
    (void)fclose(stream);
    return status;
}

static inline void require_equal(const mirls_array *a, const mirls_array *b) {
    require(memcmp(a->shape, b->shape, sizeof a->shape) == 0);
    for (size_t n = 0; n < mirls_array_size(a); n++) {
        const size_t i = n % a->shape[0];
        const size_t j = n / a->shape[0] % a->shape[1];
        const size_t k = n / a->shape[0] / a->shape[1];
        const double left = *mirls_array_at(a, i, j, k);
        const double right = *mirls_array_at(b, i, j, k);
        require(left == right || (isnan(left) && isnan(right)));
    }
}

#endif
