#include "verify/engine/options.h"

#include <omp.h>

/* Each thread takes one of OpenBLAS's buffers, of which Debian's build has 128. */
enum { MOST_THREADS = 64 };

mirls_verify_options mirls_verify_defaults(void) {
    return (mirls_verify_options){.profile = MIRLS_STANDARD, .seed = 1, .shard = 1, .shards = 1};
}

mirls_status mirls_verify_options_check(const mirls_verify_options *options, mirls_error *error) {
    if ((unsigned)options->profile > MIRLS_DEEP) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "unknown profile");
    }
    if (options->shard < 1 || options->shard > options->shards) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "there is no shard %u of %u: they count from 1", options->shard,
                          options->shards);
    }
    if (options->weights != NULL && !mirls_weights_valid(*options->weights)) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "the weights have no exponent or no core");
    }
    return MIRLS_OK;
}

int mirls_verify_thread_count(const mirls_verify_options *options) {
    const unsigned wanted =
        options->threads > 0 ? options->threads : (unsigned)omp_get_max_threads();
    return wanted < MOST_THREADS ? (int)wanted : MOST_THREADS;
}
