/* Paths, whole files and folder listings. */
#ifndef MIRLS_REPORTS_FILES_H
#define MIRLS_REPORTS_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "mirls/status.h"

typedef struct {
    char text[4096];
} mirls_path;

/* folder/name. One that is too long comes back empty, which no system call accepts. */
mirls_path mirls_path_in(const char *folder, const char *name);

bool mirls_is_folder(const char *path);

/* Whether both exist and are one file, links followed. */
bool mirls_same_file(const char *a, const char *b);

/* Reads up to MIRLS_JSON_MAX_BYTES into memory from malloc, with a zero byte after them. */
mirls_status mirls_file_slurp(char **bytes, size_t *size, const char *path, mirls_error *error);

typedef struct {
    size_t count;
    char **items;
} mirls_path_list;

mirls_status mirls_path_list_add(mirls_path_list *list, const char *path, mirls_error *error);

/* Appends, sorted, the paths in `folder` whose names match a shell pattern. */
mirls_status mirls_path_list_scan(mirls_path_list *list, const char *folder, const char *pattern,
                                  mirls_error *error);
void mirls_path_list_clear(mirls_path_list *list);

#endif
