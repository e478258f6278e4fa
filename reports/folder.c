#include "reports/folder.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "mirls/output.h"
#include "reports/text.h"

static const char manifest_name[] = ".mirls-files";
static const char *const subfolders[] = {"witnesses", "plots"};

enum { SUBFOLDERS = sizeof subfolders / sizeof *subfolders };

static mirls_path path_of(const mirls_folder *folder, const char *name) {
    return mirls_path_in(folder->options->folder, name);
}

static mirls_path staged_path(const mirls_folder *folder, size_t index) {
    return mirls_path_in(folder->staging.text, mirls_phrase_of("%zu", index).text);
}

static mirls_status refused(const char *path, int cause, mirls_error *error) {
    return MIRLS_FAIL(error, MIRLS_ERROR_IO, "cannot write %s: %s", path, strerror(cause));
}

static bool listed(const mirls_path_list *list, const char *item) {
    for (size_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], item) == 0) {
            return true;
        }
    }
    return false;
}

/* The content's FNV-1a hash, and the name. */
static mirls_phrase manifest_line(const char *name, mirls_content content) {
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < content.size; i++) {
        hash = (hash ^ (unsigned char)content.bytes[i]) * 0x100000001B3U;
    }
    return mirls_phrase_of("%016" PRIx64 " %s", hash, name);
}

/* For a file as it is now; empty unless it is a plain one that can be read. */
static mirls_phrase present_line(const mirls_folder *folder, const char *name) {
    const mirls_path path = path_of(folder, name);
    mirls_phrase line = {""};
    struct stat info;
    char *bytes = NULL;
    size_t size = 0;
    if (lstat(path.text, &info) == 0 && S_ISREG(info.st_mode) &&
        mirls_file_slurp(&bytes, &size, path.text, NULL) == MIRLS_OK) {
        line = manifest_line(name, (mirls_content){bytes, size});
    }
    free(bytes);
    return line;
}

static bool is_kept(const mirls_folder *folder, const char *name) {
    const mirls_path file = path_of(folder, name);
    const mirls_path parent =
        path_of(folder, mirls_phrase_of("%.*s", (int)strcspn(name, "/"), name).text);
    for (size_t i = 0; i < folder->options->keep_count; i++) {
        const char *kept = folder->options->keep[i];
        if (mirls_same_file(kept, file.text) || mirls_same_file(kept, parent.text)) {
            return true;
        }
    }
    return false;
}

/* Without a manifest nothing counts as ours, which loses nothing. */
static mirls_status read_manifest(mirls_folder *folder, mirls_error *error) {
    char *text = NULL;
    size_t size = 0;
    mirls_status status = MIRLS_OK;
    if (mirls_file_slurp(&text, &size, path_of(folder, manifest_name).text, NULL) == MIRLS_OK) {
        char *rest = NULL;
        for (const char *line = strtok_r(text, "\n", &rest); line != NULL && status == MIRLS_OK;
             line = strtok_r(NULL, "\n", &rest)) {
            status = mirls_path_list_add(&folder->earlier, line, error);
        }
    }
    free(text);
    return status;
}

mirls_status mirls_folder_init(mirls_folder *folder, const mirls_publish_options *options,
                               mirls_error *error) {
    *folder = (mirls_folder){.options = options};
    mirls_status status = mirls_make_folder(options->folder, error);
    for (size_t i = 0; i < SUBFOLDERS && status == MIRLS_OK; i++) {
        const mirls_path path = path_of(folder, subfolders[i]);
        status = mirls_make_folder(path.text, error);
        if (status == MIRLS_OK && access(path.text, W_OK) != 0) {
            status = refused(path.text, errno, error);
        }
    }
    if (status != MIRLS_OK) {
        return status;
    }
    mirls_path staging = path_of(folder, ".mirls-XXXXXX");
    if (mkdtemp(staging.text) == NULL) {
        return refused(options->folder, errno, error);
    }
    folder->staging = staging;
    return read_manifest(folder, error);
}

mirls_status mirls_folder_put(mirls_folder *folder, const char *name, mirls_content content,
                              mirls_error *error) {
    const mirls_path target = path_of(folder, name);
    if (mirls_is_folder(target.text)) {
        return refused(target.text, EISDIR, error);
    }
    const mirls_status status = mirls_path_list_add(&folder->staged, name, error);
    if (status != MIRLS_OK) {
        return status;
    }
    FILE *stream = fopen(staged_path(folder, folder->staged.count - 1).text, "wb");
    if (stream == NULL) {
        return refused(target.text, errno, error);
    }
    const bool written = fwrite(content.bytes, 1, content.size, stream) == content.size &&
                         fflush(stream) == 0 && fsync(fileno(stream)) == 0;
    const int cause = errno;
    if (fclose(stream) != 0 || !written) {
        return refused(target.text, written ? errno : cause, error);
    }
    return MIRLS_OK;
}

static bool is_available(const mirls_folder *folder, const char *name, mirls_content content) {
    struct stat info;
    if (listed(&folder->staged, name)) {
        return false;
    }
    if (lstat(path_of(folder, name).text, &info) != 0) {
        return true;
    }
    const mirls_phrase present = present_line(folder, name);
    return strcmp(present.text, manifest_line(name, content).text) == 0 ||
           (listed(&folder->earlier, present.text) && !is_kept(folder, name));
}

mirls_status mirls_folder_add(const char **name, mirls_folder *folder, const char *stem,
                              const char *extension, mirls_content content, mirls_error *error) {
    mirls_phrase candidate = mirls_phrase_of("%s.%s", stem, extension);
    for (unsigned number = 2; !is_available(folder, candidate.text, content); number++) {
        candidate = mirls_phrase_of("%s.%u.%s", stem, number, extension);
    }
    const mirls_status status = mirls_folder_put(folder, candidate.text, content, error);
    if (status != MIRLS_OK) {
        return status;
    }
    *name = folder->staged.items[folder->staged.count - 1];
    return mirls_path_list_add(&folder->manifest, manifest_line(*name, content).text, error);
}

/* Sorts the files of a subfolder that this run did not stage. Ours stay in the manifest for one
 * more run even when they are stale, so that a kill before their removal does not orphan them. */
static mirls_status find_stale(mirls_path_list *stale, size_t *staying, mirls_folder *folder,
                               const char *subfolder, mirls_error *error) {
    mirls_path_list paths = {0};
    mirls_status status = mirls_path_list_scan(&paths, path_of(folder, subfolder).text, "*", error);
    for (size_t i = 0; i < paths.count && status == MIRLS_OK; i++) {
        const mirls_path name = mirls_path_in(subfolder, strrchr(paths.items[i], '/') + 1);
        if (listed(&folder->staged, name.text)) {
            continue;
        }
        const mirls_phrase line = present_line(folder, name.text);
        const bool ours = listed(&folder->earlier, line.text);
        if (ours) {
            status = mirls_path_list_add(&folder->manifest, line.text, error);
        }
        if (!ours || is_kept(folder, name.text)) {
            ++*staying;
        } else if (status == MIRLS_OK) {
            status = mirls_path_list_add(stale, paths.items[i], error);
        }
    }
    mirls_path_list_clear(&paths);
    return status;
}

static mirls_status write_manifest(const mirls_folder *folder, mirls_error *error) {
    mirls_output output;
    const mirls_status status =
        mirls_output_open(&output, path_of(folder, manifest_name).text, error);
    if (status != MIRLS_OK) {
        return status;
    }
    for (size_t i = 0; i < folder->manifest.count; i++) {
        mirls_print(output.stream, "%s\n", folder->manifest.items[i]);
    }
    return mirls_output_commit(&output, error);
}

mirls_status mirls_folder_commit(mirls_folder *folder, mirls_error *error) {
    mirls_path_list stale = {0};
    size_t staying[SUBFOLDERS] = {0};
    mirls_status status = MIRLS_OK;
    for (size_t i = 0; i < SUBFOLDERS && status == MIRLS_OK; i++) {
        status = find_stale(&stale, &staying[i], folder, subfolders[i], error);
    }
    if (status == MIRLS_OK) {
        status = write_manifest(folder, error);
    }
    for (size_t i = 0; i < folder->staged.count && status == MIRLS_OK; i++) {
        const mirls_path target = path_of(folder, folder->staged.items[i]);
        if (rename(staged_path(folder, i).text, target.text) != 0) {
            status = refused(target.text, errno, error);
        }
    }
    for (size_t i = 0; i < stale.count && status == MIRLS_OK; i++) {
        if (unlink(stale.items[i]) != 0 && errno != ENOENT) {
            status = refused(stale.items[i], errno, error);
        }
    }
    mirls_path_list_clear(&stale);
    if (folder->options->leftovers != NULL) {
        *folder->options->leftovers = staying[0];
    }
    return status;
}

void mirls_folder_clear(mirls_folder *folder) {
    if (folder->staging.text[0] != '\0') {
        for (size_t i = 0; i < folder->staged.count; i++) {
            (void)unlink(staged_path(folder, i).text);
        }
        (void)rmdir(folder->staging.text);
    }
    mirls_path_list_clear(&folder->staged);
    mirls_path_list_clear(&folder->earlier);
    mirls_path_list_clear(&folder->manifest);
    *folder = (mirls_folder){0};
}
