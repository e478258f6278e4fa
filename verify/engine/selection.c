#include "verify/engine/selection.h"

#include <stdlib.h>
#include <string.h>

#include "verify/engine/evaluation.h"

/* Ids become file names. */
static const char id_characters[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.";

static bool matches(const char *id, const char *pattern, size_t length) {
    return length > 0 && strncmp(id, pattern, length) == 0 &&
           (id[length] == '\0' || id[length] == '.');
}

static size_t statement_position(const mirls_registry *registry, const char *id) {
    const mirls_statement *rows = registry->statements;
    for (size_t i = 0; rows != NULL && rows[i].prefix != NULL; i++) {
        if (matches(id, rows[i].prefix, strlen(rows[i].prefix))) {
            return i;
        }
    }
    return SIZE_MAX;
}

const mirls_statement *mirls_statement_of(const mirls_registry *registry, const char *id) {
    static const mirls_statement none = {"", "", ""};
    const size_t position = statement_position(registry, id);
    return position != SIZE_MAX ? &registry->statements[position] : &none;
}

const mirls_entry *mirls_selection_find(const mirls_selection *selection, const char *id) {
    for (size_t i = 0; i < selection->count; i++) {
        if (strcmp(selection->entries[i].claim->id, id) == 0) {
            return &selection->entries[i];
        }
    }
    return NULL;
}

/* By statement, then by kind, so that a statement stands before the steps of its proof. */
static bool listed_after(const mirls_registry *registry, const mirls_claim *a,
                         const mirls_claim *b) {
    const size_t first = statement_position(registry, a->id);
    const size_t second = statement_position(registry, b->id);
    return first != second ? first > second : first != SIZE_MAX && a->kind > b->kind;
}

static mirls_status insert(mirls_selection *selection, const mirls_registry *registry,
                           const mirls_chain *chain, const mirls_claim *claim, mirls_error *error) {
    const char *id = claim->id;
    if (id[0] == '\0' || id[0] == '.' || id[strspn(id, id_characters)] != '\0') {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                          "the claim id '%s' must be letters, digits, '_', '-' and inner dots", id);
    }
    if (mirls_selection_find(selection, id) != NULL) {
        return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "two claims have the id '%s'", id);
    }
    size_t place = selection->count++;
    for (; place > 0 && listed_after(registry, selection->entries[place - 1].claim, claim);
         place--) {
        selection->entries[place] = selection->entries[place - 1];
    }
    const mirls_statement *row = mirls_statement_of(registry, id);
    selection->entries[place] =
        (mirls_entry){claim, chain, row->name, row->section != NULL ? row->section : ""};
    return MIRLS_OK;
}

static mirls_status list_all(mirls_selection *selection, const mirls_registry *registry,
                             mirls_error *error) {
    size_t total = 0;
    for (const mirls_chain *const *chain = registry->chains; *chain != NULL; chain++) {
        if (!(*chain)->name || !(*chain)->draw || !(*chain)->state || !(*chain)->claims) {
            return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                              "a chain needs a name, claims, and the functions draw and state");
        }
        total += mirls_chain_claim_count(*chain);
    }
    *selection = (mirls_selection){0, calloc(total + 1, sizeof *selection->entries)};
    if (selection->entries == NULL) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    mirls_status status = MIRLS_OK;
    for (const mirls_chain *const *chain = registry->chains; *chain != NULL; chain++) {
        for (const mirls_claim *claim = (*chain)->claims; claim->id && status == MIRLS_OK;
             claim++) {
            status = insert(selection, registry, *chain, claim, error);
        }
    }
    return status;
}

/* The start of the pattern after this one, or NULL. */
static const char *next_pattern(const char *pattern) {
    const char *comma = strchr(pattern, ',');
    return comma != NULL ? comma + 1 + strspn(comma + 1, " ") : NULL;
}

/* Without the ".*" that a pattern may end in. */
static size_t pattern_length(const char *pattern) {
    const size_t length = strcspn(pattern, ",");
    return length > 2 && strncmp(pattern + length - 2, ".*", 2) == 0 ? length - 2 : length;
}

static mirls_status keep_matches(mirls_selection *selection, const char *patterns,
                                 mirls_error *error) {
    for (const char *pattern = patterns; pattern != NULL; pattern = next_pattern(pattern)) {
        bool found = false;
        for (size_t i = 0; i < selection->count; i++) {
            found |= matches(selection->entries[i].claim->id, pattern, pattern_length(pattern));
        }
        if (!found) {
            return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "no claim matches '%.*s'",
                              (int)pattern_length(pattern), pattern);
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < selection->count; i++) {
        bool found = false;
        for (const char *pattern = patterns; pattern != NULL; pattern = next_pattern(pattern)) {
            found |= matches(selection->entries[i].claim->id, pattern, pattern_length(pattern));
        }
        if (found) {
            selection->entries[kept++] = selection->entries[i];
        }
    }
    selection->count = kept;
    return MIRLS_OK;
}

mirls_status mirls_selection_init(mirls_selection *selection, const mirls_registry *registry,
                                  const char *patterns, mirls_error *error) {
    *selection = (mirls_selection){0};
    mirls_status status = list_all(selection, registry, error);
    if (status == MIRLS_OK && patterns != NULL) {
        status = keep_matches(selection, patterns, error);
    }
    if (status != MIRLS_OK) {
        mirls_selection_clear(selection);
    }
    return status;
}

void mirls_selection_clear(mirls_selection *selection) {
    free(selection->entries);
    *selection = (mirls_selection){0};
}
