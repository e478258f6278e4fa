#include "lib/io/file.h"

#include <sys/stat.h>

#include "lib/io/market.h"
#include "lib/io/npy.h"
#include "lib/io/path.h"
#include "lib/io/table/table.h"

static int64_t read_stream(void *stream, void *bytes, size_t count) {
    const size_t done = fread(bytes, 1, count, stream);
    return ferror(stream) ? -1 : (int64_t)done;
}

static mirls_status read_text(mirls_array *array, mirls_layout **layout, FILE *stream, size_t size,
                              const mirls_source *source) {
    mirls_text text;
    mirls_status status = mirls_text_read(&text, stream, size, source);
    if (status == MIRLS_OK) {
        const bool market = mirls_path_format(source->name) == MIRLS_FORMAT_MARKET ||
                            mirls_market_has_banner(&text);
        status = market ? mirls_market_parse(array, &text, source)
                        : mirls_table_parse(array, layout, &text, source);
    }
    mirls_text_clear(&text);
    return status;
}

mirls_status mirls_file_read(mirls_array *array, mirls_layout **layout,
                             const mirls_source *source) {
    *array = (mirls_array){0};
    FILE *stream = fopen(source->name, "rb");
    if (stream == NULL) {
        return mirls_system_error(source->error, "read", source->name, errno);
    }
    struct stat file;
    const bool regular = fstat(fileno(stream), &file) == 0 && S_ISREG(file.st_mode);
    mirls_layout *found = NULL;
    mirls_status status = MIRLS_OK;
    if (mirls_path_format(source->name) == MIRLS_FORMAT_NPY) {
        const mirls_byte_stream bytes = {read_stream, stream,
                                         regular ? (size_t)file.st_size : MIRLS_UNKNOWN_SIZE};
        status = mirls_npy_read(array, &bytes, source);
    } else {
        status = read_text(array, &found, stream, regular ? (size_t)file.st_size : 0, source);
    }
    (void)fclose(stream);
    if (status == MIRLS_OK && layout != NULL) {
        *layout = found;
    } else {
        mirls_layout_free(found);
    }
    if (status != MIRLS_OK && array->data != NULL) {
        mirls_array_clear(array);
    }
    return status;
}
