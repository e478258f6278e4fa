#include "lib/io/archive.h"
#include "lib/io/file.h"

mirls_status mirls_mat_open(mirls_archive *archive) {
    return MIRLS_MALFORMED(&archive->source, "MATLAB files are not supported yet");
}

mirls_status mirls_mat_write(const char *temporary, const char *path,
                             const mirls_named_array *arrays, size_t count, mirls_error *error) {
    (void)temporary, (void)arrays, (void)count;
    return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "%s: MATLAB files are not supported yet", path);
}
