#include "mirls/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/io/path.h"

enum { MAX_LINKS = 40, MAX_ATTEMPTS = 1000 };

/* Unlike realpath, this follows a link to a file that does not exist yet. NULL sets errno. */
static char *follow_links(const char *path) {
    char *current = strdup(path);
    for (int depth = 0; current != NULL && depth < MAX_LINKS; depth++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(current, link, sizeof link - 1);
        if (length < 0) {
            return current;
        }
        link[length] = '\0';
        const int kept = link[0] == '/' ? 0 : (int)(mirls_path_name(current) - current);
        char *next = mirls_text_printf("%.*s%s", kept, current, link);
        free(current);
        current = next;
    }
    errno = current == NULL ? ENOMEM : ELOOP;
    free(current);
    return NULL;
}

/* mkstemp would ignore the umask, which cannot be read without changing it for other threads. */
static int create_temporary(mirls_output *output) {
    const char *name = mirls_path_name(output->target);
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        char *temporary = mirls_text_printf("%.*s.%.64s.%ld-%d.part", (int)(name - output->target),
                                            output->target, name, (long)getpid(), attempt);
        if (temporary == NULL) {
            errno = ENOMEM;
            return -1;
        }
        const int descriptor = open(temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            output->temporary = temporary;
            return descriptor;
        }
        free(temporary);
        if (errno != EEXIST) {
            break;
        }
    }
    return -1;
}

/* The descriptor of standard output or error if it is this file, as with /dev/stdout; or -1. */
static int standard_stream(const struct stat *file) {
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat stream;
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev &&
            stream.st_ino == file->st_ino) {
            return descriptor;
        }
    }
    return -1;
}

static int open_descriptor(mirls_output *output) {
    struct stat earlier;
    const bool exists = stat(output->path, &earlier) == 0;
    if (!exists && (errno != ENOENT || output->path[0] == '\0')) {
        return -1;
    }
    if (exists && standard_stream(&earlier) >= 0) {
        return fcntl(standard_stream(&earlier), F_DUPFD_CLOEXEC, 0);
    }
    if (exists && !S_ISREG(earlier.st_mode)) {
        return open(output->path, O_WRONLY | O_CLOEXEC);
    }
    /* A rename would replace a file that its owner has made read-only. */
    if (exists && faccessat(AT_FDCWD, output->path, W_OK, AT_EACCESS) != 0) {
        return -1;
    }
    output->target = follow_links(output->path);
    const int descriptor = output->target == NULL ? -1 : create_temporary(output);
    if (descriptor >= 0 && exists) {
        /* Some file systems have no permissions to keep. */
        (void)fchmod(descriptor, earlier.st_mode & 0777);
    }
    return descriptor;
}

mirls_status mirls_output_open(mirls_output *output, const char *path, mirls_error *error) {
    *output = (mirls_output){.path = strdup(path)};
    const int descriptor = output->path == NULL ? -1 : open_descriptor(output);
    output->stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (output->stream != NULL) {
        return MIRLS_OK;
    }
    const mirls_status status = mirls_system_error(error, "write", path, errno);
    if (descriptor >= 0) {
        (void)close(descriptor);
    }
    mirls_output_abandon(output);
    return status;
}

mirls_status mirls_output_open_file(mirls_output *output, const char *path, mirls_error *error) {
    const mirls_status status = mirls_output_open(output, path, error);
    if (status == MIRLS_OK && output->temporary == NULL) {
        mirls_output_abandon(output);
        return MIRLS_FAIL(error, MIRLS_ERROR_IO,
                          "cannot write %s: this output needs a file, not a device or a pipe",
                          path);
    }
    return status;
}

mirls_status mirls_output_flush(mirls_output *output, mirls_error *error) {
    /* When an earlier write failed and left nothing to flush, errno still holds its cause. */
    if (fflush(output->stream) != 0 || ferror(output->stream) != 0 ||
        (output->temporary != NULL && fsync(fileno(output->stream)) != 0 && errno != EINVAL)) {
        return mirls_system_error(error, "write", output->path, errno != 0 ? errno : EIO);
    }
    return MIRLS_OK;
}

mirls_status mirls_output_commit(mirls_output *output, mirls_error *error) {
    mirls_status status = mirls_output_flush(output, error);
    const bool closed = fclose(output->stream) == 0;
    output->stream = NULL;
    if (status == MIRLS_OK && (!closed || (output->temporary != NULL &&
                                           rename(output->temporary, output->target) != 0))) {
        status = mirls_system_error(error, "write", output->path, errno);
    }
    if (status == MIRLS_OK) {
        free(output->temporary);
        output->temporary = NULL;
    }
    mirls_output_abandon(output);
    return status;
}

void mirls_output_abandon(mirls_output *output) {
    if (output->stream != NULL) {
        (void)fclose(output->stream);
    }
    if (output->temporary != NULL) {
        (void)unlink(output->temporary);
    }
    free(output->path);
    free(output->target);
    free(output->temporary);
    *output = (mirls_output){0};
}

mirls_status mirls_output_check(const char *path, mirls_error *error) {
    struct stat file;
    if (stat(path, &file) == 0 && S_ISFIFO(file.st_mode)) {
        /* Opening and closing a pipe would end its reader's input. */
        return MIRLS_OK;
    }
    mirls_output output;
    const mirls_status status = mirls_output_open(&output, path, error);
    mirls_output_abandon(&output);
    return status;
}

mirls_status mirls_make_folder(const char *path, mirls_error *error) {
    char *prefix = strdup(path);
    if (prefix == NULL) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    const size_t length = strlen(path);
    int cause = length == 0 ? ENOENT : 0;
    for (size_t end = 1; end <= length && cause == 0; end++) {
        if (path[end] == '/' || end == length) {
            prefix[end] = '\0';
            if (mkdir(prefix, 0777) != 0) {
                const int refusal = errno == EEXIST ? ENOTDIR : errno;
                cause = mirls_path_is_folder(prefix) ? 0 : refusal;
            }
            prefix[end] = path[end];
        }
    }
    free(prefix);
    return cause == 0 ? MIRLS_OK : mirls_system_error(error, "create the folder", path, cause);
}

void mirls_write_csv_text(FILE *stream, const char *text) {
    const char first = text[strspn(text, " \t\r\n")];
    const bool formula = first != '\0' && strchr("=+-@", first) != NULL;
    if (!formula && first != '#' && strpbrk(text, ",;|\"\t\r\n") == NULL) {
        (void)fputs(text, stream);
        return;
    }
    (void)fputs(formula ? "\"'" : "\"", stream);
    for (; *text != '\0'; text++) {
        if (*text == '"') {
            (void)fputc('"', stream);
        }
        (void)fputc(*text, stream);
    }
    (void)fputc('"', stream);
}
