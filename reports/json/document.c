#include "reports/json/document.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "mirls/report.h"
#include "reports/text.h"

static const char seed_key[] = "\"seed\"";

/* `text` follows the key. */
static void scan_seed(mirls_document *document, const char *text, const char *end) {
    while (text < end && isspace((unsigned char)*text)) {
        text++;
    }
    if (text == end || *text != ':') {
        return;
    }
    do {
        text++;
    } while (text < end && isspace((unsigned char)*text));
    const char *first = text;
    uint64_t seed = 0;
    for (; text < end && isdigit((unsigned char)*text); text++) {
        const uint64_t digit = (uint64_t)(*text - '0');
        if (seed > (UINT64_MAX - digit) / 10) {
            return;
        }
        seed = 10 * seed + digit;
    }
    document->has_seed = text > first && text < end && strchr(".eE", *text) == NULL;
    document->seed = seed;
}

static size_t closing_quote(const char *text, size_t size, size_t opening) {
    size_t i = opening + 1;
    while (i < size && text[i] != '"') {
        i += text[i] == '\\' ? 2 : 1;
    }
    return i;
}

/* One pass that allocates nothing. */
static mirls_status scan(mirls_document *document, const char *text, size_t size,
                         mirls_error *error) {
    long depth = 0;
    long values = 0;
    for (size_t i = 0; i < size; i++) {
        const size_t key = sizeof seed_key - 1;
        if (text[i] == '"') {
            if (depth == 1 && size - i > key && memcmp(text + i, seed_key, key) == 0) {
                scan_seed(document, text + i + key, text + size);
            }
            i = closing_quote(text, size, i);
            continue;
        }
        const bool opens = text[i] == '[' || text[i] == '{';
        depth += opens - (text[i] == ']' || text[i] == '}');
        values += opens || text[i] == ',';
        if (depth > MIRLS_JSON_MAX_DEPTH) {
            return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT, "nested deeper than the limit of %d levels",
                              MIRLS_JSON_MAX_DEPTH);
        }
        if (values > MIRLS_JSON_MAX_VALUES) {
            return MIRLS_FAIL(error, MIRLS_ERROR_LIMIT, "more than the limit of %d values",
                              MIRLS_JSON_MAX_VALUES);
        }
    }
    return MIRLS_OK;
}

static mirls_status check_schema(const json_t *root, mirls_error *error) {
    const json_t *schema = json_object_get(root, "schema");
    if (!json_is_number(schema)) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT,
                          "not a witness or a report: it has no \"schema\" number");
    }
    if (json_number_value(schema) != MIRLS_SCHEMA) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "schema %g, but this version reads schema %d",
                          json_number_value(schema), MIRLS_SCHEMA);
    }
    return MIRLS_OK;
}

mirls_status mirls_document_parse(mirls_document *document, const char *text, size_t size,
                                  mirls_error *error) {
    *document = (mirls_document){0};
    const size_t mark = size >= 3 && memcmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    mirls_status status = scan(document, text, size, error);
    if (status != MIRLS_OK) {
        return status;
    }
    json_error_t cause;
    json_t *root = json_loadb(text + mark, size - mark,
                              JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &cause);
    /* Jansson leaves the text empty when an allocation fails. */
    if (root == NULL && cause.text[0] == '\0') {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    if (root == NULL) {
        return MIRLS_FAIL(error, MIRLS_ERROR_FORMAT, "not JSON at line %d, column %d: %s",
                          cause.line, cause.column, cause.text);
    }
    status = check_schema(root, error);
    document->root = mirls_json_unless(status != MIRLS_OK, root);
    return status;
}

static bool is_container(const json_t *value) {
    return json_is_array(value) || json_is_object(value);
}

/* Rows, and records of plain values within a list, take one line each. */
static bool fits_one_line(json_t *container, bool listed) {
    if (json_is_array(container)) {
        return !is_container(json_array_get(container, 0));
    }
    for (void *at = json_object_iter(container); at != NULL;
         at = json_object_iter_next(container, at)) {
        if (!listed || is_container(json_object_iter_value(at))) {
            return false;
        }
    }
    return true;
}

static void print_value(FILE *stream, json_t *value, int indent, bool listed);

static void print_container(FILE *stream, json_t *container, int indent, bool listed) {
    const bool array = json_is_array(container);
    const bool one_line = fits_one_line(container, listed);
    const size_t count = array ? json_array_size(container) : json_object_size(container);
    void *at = json_object_iter(container);
    mirls_print(stream, array ? "[" : "{");
    for (size_t i = 0; i < count; i++) {
        if (one_line) {
            mirls_print(stream, "%s", i > 0 ? ", " : "");
        } else {
            mirls_print(stream, "%s\n%*s", i > 0 ? "," : "", indent + 2, "");
        }
        if (array) {
            print_value(stream, json_array_get(container, i), indent + 2, true);
        } else {
            mirls_print_between(stream, MIRLS_AS_JSON, "", json_object_iter_key(at), ": ");
            print_value(stream, json_object_iter_value(at), indent + 2, false);
            at = json_object_iter_next(container, at);
        }
    }
    if (!one_line) {
        mirls_print(stream, "\n%*s", indent, "");
    }
    mirls_print(stream, array ? "]" : "}");
}

static void print_value(FILE *stream, json_t *value, int indent, bool listed) {
    if (is_container(value)) {
        print_container(stream, value, indent, listed);
    } else if (json_is_string(value)) {
        mirls_print_text(stream, MIRLS_AS_JSON, json_string_value(value));
    } else if (json_is_integer(value)) {
        mirls_print(stream, "%" PRIu64, (uint64_t)json_integer_value(value));
    } else if (json_is_real(value)) {
        const mirls_phrase number = mirls_exact_number(json_real_value(value));
        mirls_print(stream, "%s%s", number.text, strpbrk(number.text, ".e") == NULL ? ".0" : "");
    } else {
        mirls_print(stream, json_is_null(value) ? "null" : json_is_true(value) ? "true" : "false");
    }
}

void mirls_document_print(FILE *stream, json_t *root) {
    print_value(stream, root, 0, false);
    mirls_print(stream, "\n");
}

json_t *mirls_json_unless(int failed, json_t *value) {
    if (failed) {
        json_decref(value);
        return NULL;
    }
    return value;
}
