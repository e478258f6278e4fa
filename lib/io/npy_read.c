#include "lib/io/npy.h"

#include <string.h>

#include "lib/io/element.h"
#include "lib/io/number.h"

/* NumPy's own reader stops at the same length. */
enum { MAX_HEADER = 10000 };

typedef struct {
    mirls_span type; /* empty for a structured type */
    mirls_order order;
    size_t rank;
    size_t shape[MIRLS_MAX_RANK];
} header;

/* The header is a Python dictionary literal. Each take_ function moves past what it finds. */

static bool take(const char **at, const char *token) {
    *at += strspn(*at, " \t\r\n");
    const bool found = strncmp(*at, token, strlen(token)) == 0;
    *at += found ? strlen(token) : 0;
    return found;
}

static bool take_string(mirls_span *string, const char **at) {
    if (!take(at, "'") && !take(at, "\"")) {
        return false;
    }
    const char *end = strchr(*at, (*at)[-1]);
    if (end == NULL) {
        return false;
    }
    *string = (mirls_span){*at, (size_t)(end - *at)};
    *at = end + 1;
    return true;
}

static bool take_shape(header *head, const char **at) {
    if (!take(at, "(")) {
        return false;
    }
    for (bool more = true; !take(at, ")"); more = take(at, ",")) {
        const mirls_span digits = {*at, strspn(*at, "0123456789")};
        size_t length = 0;
        if (!more || !mirls_parse_count(&length, digits)) {
            return false;
        }
        if (head->rank < MIRLS_MAX_RANK) {
            head->shape[head->rank] = length;
        }
        head->rank++;
        *at += digits.length;
        /* Python 2 wrote long integers so. */
        (void)take(at, "L");
    }
    return true;
}

static bool take_order(header *head, const char **at) {
    head->order = take(at, "True") ? MIRLS_FIRST_FASTEST : MIRLS_LAST_FASTEST;
    return head->order == MIRLS_FIRST_FASTEST || take(at, "False");
}

static bool parse_header(header *head, const char *at) {
    enum { TYPE = 1, ORDER = 2, SHAPE = 4 };
    int seen = 0;
    if (!take(&at, "{")) {
        return false;
    }
    for (bool more = true; !take(&at, "}"); more = take(&at, ",")) {
        mirls_span name;
        if (!more || !take_string(&name, &at) || !take(&at, ":")) {
            return false;
        }
        const int key = mirls_span_is(name, "descr")           ? TYPE
                        : mirls_span_is(name, "fortran_order") ? ORDER
                        : mirls_span_is(name, "shape")         ? SHAPE
                                                               : 0;
        if (key == TYPE && take(&at, "[")) {
            head->type = mirls_span_of("");
            return true;
        }
        const bool taken = key == TYPE    ? take_string(&head->type, &at)
                           : key == ORDER ? take_order(head, &at)
                                          : key == SHAPE && take_shape(head, &at);
        if (!taken || (seen & key) != 0) {
            return false;
        }
        seen |= key;
    }
    return seen == (TYPE | ORDER | SHAPE);
}

/* A type is a byte order, a kind and a size in bytes, such as <f8. */
static mirls_status parse_type(mirls_element *type, mirls_span text, const mirls_source *source) {
    const char *meaning = "is not an integer or floating-point type";
    if (text.length == 0) {
        return MIRLS_MALFORMED(source, "the array is structured; save a plain numeric array");
    }
    if (text.length >= 2 && strchr("<>|=", text.text[0]) != NULL) {
        type->kind = (char)(text.text[1] == 'b' ? 'u' : text.text[1]);
        type->swapped = text.text[0] == (mirls_host_is_little_endian() ? '>' : '<');
        if (mirls_parse_count(&type->size, (mirls_span){text.text + 2, text.length - 2}) &&
            mirls_element_is_known(*type)) {
            return MIRLS_OK;
        }
        meaning = type->kind == 'c'   ? "is complex; the entries must be real"
                  : type->kind == 'O' ? "holds pickled Python objects; save a numeric array"
                                      : meaning;
    }
    return MIRLS_MALFORMED(source, "the data type '%s' %s",
                           mirls_excerpt_of(text.text, text.length).text, meaning);
}

static bool read_exactly(void *bytes, size_t count, const mirls_byte_stream *stream) {
    return stream->read(stream->handle, bytes, count) == (int64_t)count;
}

/* `used` counts the bytes up to the data. */
static mirls_status read_header(char text[MAX_HEADER + 1], size_t *used,
                                const mirls_byte_stream *stream, const mirls_source *source) {
    unsigned char start[8];
    if (!read_exactly(start, sizeof start, stream) || memcmp(start, MIRLS_NPY_MAGIC, 6) != 0) {
        return MIRLS_MALFORMED(source, "not a NumPy .npy file: it does not start like one");
    }
    if (start[6] < 1 || start[6] > 3) {
        return MIRLS_MALFORMED(source, ".npy version %d.%d is not supported, only 1 to 3", start[6],
                               start[7]);
    }
    unsigned char field[4] = {0};
    const size_t field_size = start[6] == 1 ? 2 : 4;
    const bool complete = read_exactly(field, field_size, stream);
    size_t length = 0;
    for (size_t i = field_size; i-- > 0;) {
        length = length << 8 | field[i];
    }
    if (length > MAX_HEADER) {
        return MIRLS_TOO_LARGE(source, "a header of %zu bytes is past the limit of %d", length,
                               MAX_HEADER);
    }
    if (!complete || !read_exactly(text, length, stream)) {
        return MIRLS_MALFORMED(source, "the file is truncated inside its header");
    }
    text[length] = '\0';
    *used = sizeof start + field_size + length;
    return MIRLS_OK;
}

static mirls_status read_entries(const mirls_array *array, mirls_element type,
                                 const mirls_byte_stream *stream, const mirls_source *source) {
    unsigned char block[1 << 14];
    const size_t size = mirls_array_size(array);
    const size_t step = sizeof block / type.size;
    for (size_t done = 0; done < size; done += step) {
        const size_t count = size - done < step ? size - done : step;
        if (!read_exactly(block, count * type.size, stream)) {
            return MIRLS_MALFORMED(
                source, "the data is truncated or damaged after entry %zu of %zu", done, size);
        }
        mirls_element_decode(array->data + done, block, count, type);
    }
    /* An archive compares its checksum on reaching the end. */
    if (stream->read(stream->handle, block, 1) != 0) {
        return MIRLS_MALFORMED(source, "the data is damaged: its checksum or its length is wrong");
    }
    return MIRLS_OK;
}

mirls_status mirls_npy_read(mirls_array *array, const mirls_byte_stream *stream,
                            const mirls_source *source) {
    char text[MAX_HEADER + 1];
    size_t used = 0;
    header head = {0};
    mirls_element type = {0};
    mirls_status status = read_header(text, &used, stream, source);
    if (status == MIRLS_OK && !parse_header(&head, text)) {
        status = MIRLS_MALFORMED(source, "the header is malformed: %s",
                                 mirls_excerpt_of_name(text).text);
    }
    if (status == MIRLS_OK) {
        status = parse_type(&type, head.type, source);
    }
    if (status == MIRLS_OK) {
        status = mirls_array_declare(array, head.rank, head.shape, head.order, source);
    }
    if (status != MIRLS_OK || source->rank_only) {
        return status;
    }
    const size_t needed = used + mirls_array_size(array) * type.size;
    if (stream->size != MIRLS_UNKNOWN_SIZE && stream->size != needed) {
        return MIRLS_MALFORMED(source, "the shape %s needs %zu bytes, but there are %zu: %s",
                               mirls_array_shape(array).text, needed, stream->size,
                               stream->size < needed ? "the file is truncated"
                                                     : "it is damaged, or holds several arrays");
    }
    status = mirls_array_allocate(array, 0.0, source);
    return status == MIRLS_OK ? read_entries(array, type, stream, source) : status;
}
