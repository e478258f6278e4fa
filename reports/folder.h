/* A report's folder, replaced as a whole. New files wait in a hidden folder until all are written.
 * A manifest holds a checksum of each witness and plot, which tells a later run what is its own to
 * replace or remove. */
#ifndef MIRLS_REPORTS_FOLDER_H
#define MIRLS_REPORTS_FOLDER_H

#include "mirls/report.h"
#include "reports/files.h"

typedef struct {
    const mirls_publish_options *options;
    mirls_path staging;
    mirls_path_list staged;   /* names below the folder */
    mirls_path_list earlier;  /* lines of the manifest that was there */
    mirls_path_list manifest; /* lines of the new one */
} mirls_folder;

typedef struct {
    const char *bytes;
    size_t size;
} mirls_content;

mirls_status mirls_folder_init(mirls_folder *folder, const mirls_publish_options *options,
                               mirls_error *error);

/* Stages a file that replaces whatever has its name. */
mirls_status mirls_folder_put(mirls_folder *folder, const char *name, mirls_content content,
                              mirls_error *error);

/* Stages STEM.EXTENSION, or STEM.2.EXTENSION and so on if a file that must stay has that name.
 * `name` lasts as long as `folder`. */
mirls_status mirls_folder_add(const char **name, mirls_folder *folder, const char *stem,
                              const char *extension, mirls_content content, mirls_error *error);

/* Moves the files into place in the order they were staged, then removes the stale ones. */
mirls_status mirls_folder_commit(mirls_folder *folder, mirls_error *error);

/* Drops what was not committed. */
void mirls_folder_clear(mirls_folder *folder);

#endif
