/* Errors. A function that can fail returns a mirls_status and leaves its outputs safe to clear.
 * Where the cause matters to a user it also fills a mirls_error, which may be NULL. */
#ifndef MIRLS_STATUS_H
#define MIRLS_STATUS_H

/* Only what stands between these two is exported from the shared libraries. */
#ifdef __cplusplus
#define MIRLS_BEGIN_DECLS _Pragma("GCC visibility push(default)") extern "C" {
#define MIRLS_END_DECLS                                                                            \
    }                                                                                              \
    _Pragma("GCC visibility pop")
#else
#define MIRLS_BEGIN_DECLS _Pragma("GCC visibility push(default)")
#define MIRLS_END_DECLS _Pragma("GCC visibility pop")
#endif

#define MIRLS_PRINTF(text, first) __attribute__((format(printf, text, first)))

MIRLS_BEGIN_DECLS

typedef enum {
    MIRLS_OK = 0,
    MIRLS_ERROR_ARGUMENT,     /* a value out of range, or shapes that disagree */
    MIRLS_ERROR_MEMORY,       /* an allocation failed */
    MIRLS_ERROR_NUMERICAL,    /* LAPACK did not converge, or a value is not finite */
    MIRLS_ERROR_INCONSISTENT, /* no matrix satisfies the measurements */
    MIRLS_ERROR_FORMAT,       /* a malformed or ambiguous file */
    MIRLS_ERROR_LIMIT,        /* a size past a documented limit */
    MIRLS_ERROR_IO            /* the system refused a read or a write */
} mirls_status;

typedef struct {
    char message[1024];
} mirls_error;

const char *mirls_status_message(mirls_status status);

void mirls_error_set(mirls_error *error, const char *format, ...) MIRLS_PRINTF(2, 3);

/* Fills `error` and evaluates to `status`. */
#define MIRLS_FAIL(error, status, ...) (mirls_error_set(error, __VA_ARGS__), (mirls_status)(status))

/* Passes `status` on, with its stock message in `error` unless it is MIRLS_OK. */
static inline mirls_status mirls_described(mirls_error *error, mirls_status status) {
    if (status != MIRLS_OK) {
        mirls_error_set(error, "%s", mirls_status_message(status));
    }
    return status;
}

MIRLS_END_DECLS

#endif
