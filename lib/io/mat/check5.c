/* The walk through versions 5 to 7: nested elements, each a tag of type and size and then its
 * bytes, padded to a multiple of 8. A variable may be one zlib stream. */
#include <stdint.h>

#include <zlib.h>

#include "lib/io/mat/check.h"

enum { TYPE_INT8 = 1, TYPE_INT32 = 5, TYPE_MATRIX = 14, TYPE_COMPRESSED = 15 };
enum {
    CLASS_CELL = 1,
    CLASS_STRUCT = 2,
    CLASS_OBJECT = 3,
    CLASS_SPARSE = 5,
    CLASS_DOUBLE = 6,
    CLASS_UINT64 = 15,
    CLASS_FUNCTION = 16,
    CLASS_OPAQUE = 17
};
enum { BLOCK = 1 << 14, TAG = 8, MAX_NAMES = 1 << 16 };

/* The bytes of one variable. */
typedef struct {
    mirls_mat_walk *walk;
    FILE *file;
    bool swapped;
    bool compressed;
    size_t stored;   /* what is left of it in the file */
    size_t position; /* after unpacking */
    int state;       /* zlib's */
    z_stream zlib;
    unsigned char input[BLOCK];
    unsigned char discarded[BLOCK];
} reader;

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t inflate_some(reader *in, unsigned char *out, size_t count) {
    in->zlib.next_out = out;
    in->zlib.avail_out = (uInt)count;
    while (in->zlib.avail_out > 0 && in->state == Z_OK) {
        if (in->zlib.avail_in == 0) {
            in->zlib.next_in = in->input;
            in->zlib.avail_in = (uInt)fread(in->input, 1, least(BLOCK, in->stored), in->file);
            in->stored -= in->zlib.avail_in;
        }
        in->state = inflate(&in->zlib, Z_NO_FLUSH);
    }
    in->zlib.next_out = NULL;
    return count - in->zlib.avail_out;
}

static bool take(reader *in, unsigned char *out, size_t count) {
    in->position += count;
    return (in->compressed ? inflate_some(in, out, count) : fread(out, 1, count, in->file)) ==
           count;
}

static bool skip_to(reader *in, size_t position) {
    bool whole = position >= in->position;
    if (whole && !in->compressed) {
        whole = fseeko(in->file, (off_t)(position - in->position), SEEK_CUR) == 0;
        in->position = position;
    }
    while (whole && in->position < position) {
        whole = take(in, in->discarded, least(BLOCK, position - in->position));
    }
    return whole;
}

static bool take_word(size_t *word, reader *in) {
    unsigned char bytes[4] = {0};
    const bool whole = take(in, bytes, sizeof bytes);
    double value = 0.0;
    mirls_element_decode(&value, bytes, 1, (mirls_element){sizeof bytes, 'u', in->swapped});
    *word = (size_t)value;
    return whole;
}

typedef struct {
    size_t type;
    size_t size;
    size_t end; /* the position after its padding */
} element;

/* An element of up to 4 bytes shares one word between its type and its size. */
static bool take_tag(element *next, reader *in, size_t end) {
    if (!take_word(&next->type, in)) {
        return false;
    }
    next->size = next->type >> 16;
    next->type &= 0xFFFF;
    if (next->size > 0) {
        next->end = in->position + 4;
        return next->size <= 4 && next->end <= end;
    }
    const bool whole = take_word(&next->size, in);
    next->end = least(in->position + (next->size + 7) / 8 * 8, end);
    return whole && in->position + next->size <= end;
}

static bool take_shape(double *entries, reader *in, size_t end) {
    element shape;
    if (!take_tag(&shape, in, end) || shape.type != TYPE_INT32 || shape.size < 8 ||
        shape.size / 4 > MIRLS_MAT_MAX_RANK) {
        return false;
    }
    for (size_t axis = 0, length = 0; axis < shape.size / 4; axis++) {
        if (!take_word(&length, in) || length > INT32_MAX) {
            return false;
        }
        *entries *= (double)length;
    }
    return skip_to(in, shape.end);
}

static bool skip_name(reader *in, size_t end) {
    element name;
    return take_tag(&name, in, end) && name.type == TYPE_INT8 && name.size <= MAX_NAMES &&
           skip_to(in, name.end);
}

/* The names of a struct's fields are padded to one length, which comes first. */
static bool take_field_count(size_t *fields, reader *in, size_t end) {
    element part;
    size_t length = 0;
    if (!take_tag(&part, in, end) || !take_word(&length, in) || !skip_to(in, part.end) ||
        !take_tag(&part, in, end) || part.size > MAX_NAMES) {
        return false;
    }
    *fields = length == 0 ? 0 : part.size / length;
    return skip_to(in, part.end);
}

static mirls_status check_matrix(reader *in, size_t end, size_t depth);

/* What follows the header: data, or the matrices in a container, of which there are `children`. */
static mirls_status check_contents(reader *in, size_t end, size_t depth, size_t class,
                                   double entries, double children) {
    const bool numeric = class >= CLASS_DOUBLE && class <= CLASS_UINT64;
    mirls_status status = MIRLS_OK;
    bool filled = !numeric || entries == 0.0;
    while (status == MIRLS_OK && in->position < end) {
        element part;
        if (!take_tag(&part, in, end)) {
            return mirls_mat_damaged(in->walk);
        }
        const size_t unit = mirls_mat_element((unsigned)part.type).size;
        if (numeric && (unit == 0 || (double)part.size != entries * (double)unit)) {
            return mirls_mat_damaged(in->walk);
        }
        filled = true;
        if (part.type == TYPE_MATRIX) {
            status = check_matrix(in, in->position + part.size, depth + 1);
            children--;
        } else if (children > 0.0) {
            status = mirls_mat_damaged(in->walk);
        }
        if (status == MIRLS_OK && !skip_to(in, part.end)) {
            status = mirls_mat_damaged(in->walk);
        }
    }
    return status == MIRLS_OK && (children > 0.0 || !filled) ? mirls_mat_damaged(in->walk) : status;
}

static mirls_status check_matrix(reader *in, size_t end, size_t depth) {
    mirls_status status = mirls_mat_enter(in->walk, depth);
    if (status != MIRLS_OK || in->position == end) {
        return status;
    }
    element flags;
    size_t class = 0;
    if (!take_tag(&flags, in, end) || flags.size != 8 || !take_word(&class, in) ||
        !skip_to(in, flags.end)) {
        return mirls_mat_damaged(in->walk);
    }
    class &= 0xFF;
    double entries = 1.0;
    size_t fields = class == CLASS_CELL || class == CLASS_FUNCTION;
    const bool has_fields = class == CLASS_STRUCT || class == CLASS_OBJECT;
    if ((class != CLASS_OPAQUE && !take_shape(&entries, in, end)) || !skip_name(in, end) ||
        (class == CLASS_OBJECT && !skip_name(in, end)) ||
        (has_fields && !take_field_count(&fields, in, end))) {
        return mirls_mat_damaged(in->walk);
    }
    /* A sparse matrix costs only what it stores, until it is read. */
    status = class == CLASS_SPARSE ? MIRLS_OK : mirls_mat_admit(in->walk, entries);
    return status == MIRLS_OK
               ? check_contents(in, end, depth, class, entries, entries * (double)fields)
               : status;
}

/* `budget` is what the whole file may still unpack to, which bounds the time of the walk. */
static mirls_status check_compressed(reader *in, double *budget) {
    if (inflateInit(&in->zlib) != Z_OK) {
        return MIRLS_NO_MEMORY(in->walk->source);
    }
    in->compressed = true;
    in->position = 0;
    element matrix = {0};
    mirls_status status = take_tag(&matrix, in, SIZE_MAX) && matrix.type == TYPE_MATRIX
                              ? MIRLS_OK
                              : mirls_mat_damaged(in->walk);
    if (status == MIRLS_OK && (*budget -= (double)matrix.size) < 0.0) {
        status = MIRLS_TOO_LARGE(in->walk->source, "the file unpacks to more than the limit of 16 "
                                                   "bytes for each of --max-entries");
    }
    if (status == MIRLS_OK) {
        status = check_matrix(in, in->position + matrix.size, 0);
    }
    /* zlib compares the checksum on reaching the end. */
    if (status == MIRLS_OK &&
        (inflate_some(in, in->discarded, TAG) == TAG || in->state != Z_STREAM_END)) {
        status = mirls_mat_damaged(in->walk);
    }
    (void)inflateEnd(&in->zlib);
    return status;
}

mirls_status mirls_mat5_check(mirls_mat_walk *walk, FILE *file, size_t size, bool swapped) {
    double budget = 16.0 * (double)walk->source->options.max_entries + MAX_NAMES;
    mirls_status status = MIRLS_OK;
    for (size_t at = (size_t)ftello(file); status == MIRLS_OK && at < size; walk->variables++) {
        reader in = {.walk = walk, .file = file, .swapped = swapped, .position = at};
        element variable;
        if (fseeko(file, (off_t)at, SEEK_SET) != 0 || !take_tag(&variable, &in, size) ||
            variable.size == 0) {
            return mirls_mat_damaged(walk);
        }
        at = in.position + variable.size;
        in.stored = variable.size;
        status = variable.type == TYPE_COMPRESSED ? check_compressed(&in, &budget)
                 : variable.type == TYPE_MATRIX   ? check_matrix(&in, at, 0)
                                                  : mirls_mat_damaged(walk);
    }
    return status;
}
