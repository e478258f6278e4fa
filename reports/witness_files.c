#include <stdlib.h>
#include <unistd.h>

#include "mirls/output.h"
#include "reports/c_locale.h"
#include "reports/files.h"
#include "reports/json/fields.h"
#include "reports/witness.h"

mirls_status mirls_witness_load(mirls_witness **witness, const char *path, mirls_error *error) {
    *witness = NULL;
    char *text = NULL;
    size_t size = 0;
    mirls_status status = mirls_file_slurp(&text, &size, path, error);
    if (status == MIRLS_OK) {
        status = mirls_error_within(error, mirls_witness_parse(witness, text, size, error), path);
    }
    free(text);
    return status;
}

mirls_status mirls_witness_save(const char *path, const mirls_witness *witness,
                                mirls_error *error) {
    mirls_output output;
    const mirls_status status = mirls_output_open(&output, path, error);
    if (status != MIRLS_OK) {
        return status;
    }
    const locale_t previous = mirls_locale_enter();
    const bool printed = mirls_witness_print(output.stream, witness);
    mirls_locale_leave(previous);
    if (!printed) {
        mirls_output_abandon(&output);
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    return mirls_output_commit(&output, error);
}

static mirls_status list_witnesses(mirls_path_list *list, const char *path, mirls_error *error) {
    if (!mirls_is_folder(path)) {
        return mirls_path_list_add(list, path, error);
    }
    const mirls_path below = mirls_path_in(path, "witnesses");
    const bool report =
        access(mirls_path_in(path, "report.json").text, F_OK) == 0 && mirls_is_folder(below.text);
    return mirls_path_list_scan(list, report ? below.text : path, "*.json", error);
}

mirls_status mirls_witness_set_init(mirls_witness_set *set, const char *path, mirls_error *error) {
    mirls_path_list list = {0};
    mirls_status status = list_witnesses(&list, path, error);
    *set = (mirls_witness_set){.count = list.count, .paths = list.items};
    if (status == MIRLS_OK) {
        set->witnesses = calloc(list.count + 1, sizeof(mirls_witness *));
        status = mirls_described(error, set->witnesses != NULL ? MIRLS_OK : MIRLS_ERROR_MEMORY);
    }
    for (size_t i = 0; i < set->count && status == MIRLS_OK; i++) {
        status = mirls_witness_load(&set->witnesses[i], set->paths[i], error);
    }
    if (status != MIRLS_OK) {
        mirls_witness_set_clear(set);
    }
    return status;
}

void mirls_witness_set_clear(mirls_witness_set *set) {
    for (size_t i = 0; i < set->count && set->witnesses != NULL; i++) {
        mirls_witness_free(set->witnesses[i]);
    }
    free(set->witnesses);
    mirls_path_list_clear(&(mirls_path_list){set->count, set->paths});
    *set = (mirls_witness_set){0};
}
