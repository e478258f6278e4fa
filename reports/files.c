#include "reports/files.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "mirls/report.h"

mirls_path mirls_path_in(const char *folder, const char *name) {
    mirls_path path;
    const size_t length = strlen(folder);
    const char *slash = length == 0 || folder[length - 1] == '/' ? "" : "/";
    if (snprintf(path.text, sizeof path.text, "%s%s%s", folder, slash, name) >=
        (int)sizeof path.text) {
        path.text[0] = '\0';
    }
    return path;
}

bool mirls_is_folder(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool mirls_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* A pipe does not tell its size, so the buffer grows as it is read. */
static mirls_status read_stream(char **bytes, size_t *size, FILE *stream) {
    struct stat info;
    if (fstat(fileno(stream), &info) == 0 && info.st_size > MIRLS_JSON_MAX_BYTES) {
        return MIRLS_ERROR_LIMIT;
    }
    for (size_t capacity = 1 << 16;; capacity *= 2) {
        char *grown = realloc(*bytes, capacity + 2);
        if (grown == NULL) {
            return MIRLS_ERROR_MEMORY;
        }
        *bytes = grown;
        *size += fread(grown + *size, 1, capacity + 1 - *size, stream);
        grown[*size] = '\0';
        if (*size > MIRLS_JSON_MAX_BYTES) {
            return MIRLS_ERROR_LIMIT;
        }
        if (*size <= capacity) {
            return ferror(stream) ? MIRLS_ERROR_IO : MIRLS_OK;
        }
    }
}

mirls_status mirls_file_slurp(char **bytes, size_t *size, const char *path, mirls_error *error) {
    *bytes = NULL;
    *size = 0;
    FILE *stream = fopen(path, "rb");
    const mirls_status status = stream != NULL ? read_stream(bytes, size, stream) : MIRLS_ERROR_IO;
    if (status == MIRLS_ERROR_LIMIT) {
        mirls_error_set(error, "%s: larger than the limit of %d MiB", path,
                        MIRLS_JSON_MAX_BYTES >> 20);
    } else if (status != MIRLS_OK) {
        mirls_error_set(error, "cannot read %s: %s", path, strerror(errno));
    }
    if (stream != NULL) {
        (void)fclose(stream);
    }
    if (status != MIRLS_OK) {
        free(*bytes);
        *bytes = NULL;
    }
    return status;
}

mirls_status mirls_path_list_add(mirls_path_list *list, const char *path, mirls_error *error) {
    char **items = realloc(list->items, (list->count + 1) * sizeof *items);
    if (items != NULL) {
        list->items = items;
        items[list->count] = strdup(path);
    }
    if (items == NULL || items[list->count] == NULL) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    list->count++;
    return MIRLS_OK;
}

static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

mirls_status mirls_path_list_scan(mirls_path_list *list, const char *folder, const char *pattern,
                                  mirls_error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, by_name);
    if (count < 0) {
        return MIRLS_FAIL(error, MIRLS_ERROR_IO, "cannot list %s: %s", folder, strerror(errno));
    }
    mirls_status status = MIRLS_OK;
    for (int i = 0; i < count; i++) {
        if (status == MIRLS_OK && fnmatch(pattern, entries[i]->d_name, FNM_PERIOD) == 0) {
            status =
                mirls_path_list_add(list, mirls_path_in(folder, entries[i]->d_name).text, error);
        }
        free(entries[i]);
    }
    free(entries);
    return status;
}

void mirls_path_list_clear(mirls_path_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free(list->items);
    *list = (mirls_path_list){0};
}
