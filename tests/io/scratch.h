/* Each test runs in a folder of its own, and writes its inputs there. */
#ifndef MIRLS_TESTS_IO_SCRATCH_H
#define MIRLS_TESTS_IO_SCRATCH_H

#include <dirent.h>
#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "mirls/io.h"
#include "tests/support/suite.h"

#define ASSERT_MENTIONS(text, part)                                                                \
    ck_assert_msg(strstr(text, part) != NULL, "no \"%s\" in \"%s\"", part, text)

static char scratch_path[64];
static mirls_error error;
static mirls_error warnings; /* all of them, joined */

static inline void enter_scratch(void) {
    (void)snprintf(scratch_path, sizeof scratch_path, "/tmp/mirls-test-XXXXXX");
    ck_assert(mkdtemp(scratch_path) != NULL && chdir(scratch_path) == 0);
    error = warnings = (mirls_error){""};
}

static inline int remove_entry(const char *path, const struct stat *file, int kind,
                               struct FTW *place) {
    (void)file, (void)kind, (void)place;
    return remove(path);
}

static inline void leave_scratch(void) {
    ck_assert(chdir("/") == 0 && nftw(scratch_path, remove_entry, 8, FTW_DEPTH | FTW_PHYS) == 0);
}

static inline void use_scratch(TCase *tests) {
    tcase_add_checked_fixture(tests, enter_scratch, leave_scratch);
}

static inline void collect_warning(const char *message, void *unused) {
    (void)unused;
    mirls_error_set(&warnings, "%s%s\n", warnings.message, message);
}

static const mirls_read_options watchful = {.warn = collect_warning};

static inline void save_bytes(const char *path, const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    ck_assert(file != NULL && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

static inline void save(const char *path, const char *text) {
    save_bytes(path, text, strlen(text));
}

typedef struct {
    char text[4096];
    size_t size;
} contents;

static inline contents load(const char *path) {
    contents all = {"", 0};
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file != NULL, "no %s", path);
    all.size = fread(all.text, 1, sizeof all.text - 1, file);
    (void)fclose(file);
    return all;
}

/* Hidden files too. */
static inline int count_files(const char *path) {
    DIR *folder = opendir(path);
    ck_assert_ptr_nonnull(folder);
    int count = -2;
    while (readdir(folder) != NULL) {
        count++;
    }
    (void)closedir(folder);
    return count;
}

/* Such as "1 2; _ 4", where the third entry is missing. */
static inline mirls_error shown(const mirls_matrix *matrix) {
    mirls_error all = {""};
    for (size_t i = 0; i < matrix->rows; i++) {
        for (size_t j = 0; j < matrix->cols; j++) {
            const char *gap = j > 0 ? " " : i > 0 ? "; " : "";
            const double value = MIRLS_AT(*matrix, i, j);
            if (isnan(value)) {
                mirls_error_set(&all, "%s%s_", all.message, gap);
            } else {
                mirls_error_set(&all, "%s%s%.15g", all.message, gap, value);
            }
        }
    }
    return all;
}

/* A file's text, and its matrix as `shown` gives it or else a part of the error. */
typedef struct {
    const char *text;
    const char *expected;
    const char *warning; /* a part of it; NULL for none */
    mirls_read_options options;
} example;

#define CASE(input, outcome, ...)                                                                  \
    { .text = (input), .expected = (outcome), __VA_ARGS__ }

static inline void expect_matrix(const char *path, const example *known) {
    mirls_read_options options = known->options;
    options.warn = collect_warning;
    mirls_matrix matrix;
    ck_assert_msg(mirls_read_matrix(&matrix, path, &options, &error) == MIRLS_OK, "%s",
                  error.message);
    const mirls_error found = shown(&matrix);
    mirls_matrix_clear(&matrix);
    ck_assert_str_eq(found.message, known->expected);
    if (known->warning == NULL) {
        ck_assert_str_eq(warnings.message, "");
    } else {
        ASSERT_MENTIONS(warnings.message, known->warning);
    }
}

static inline void expect_refusal(const char *path, const example *known) {
    mirls_matrix matrix;
    ck_assert_int_ne(mirls_read_matrix(&matrix, path, &known->options, &error), MIRLS_OK);
    ck_assert_ptr_null(matrix.data);
    ASSERT_MENTIONS(error.message, path);
    ASSERT_MENTIONS(error.message, known->expected);
}

#endif
