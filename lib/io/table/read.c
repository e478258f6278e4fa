/* Reads the values and the names that a table's outline points to. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "lib/io/table/table.h"

static void free_names(char **names, size_t count) {
    for (size_t i = 0; names != NULL && i < count; i++) {
        free(names[i]);
    }
    free(names);
}

void mirls_layout_free(mirls_layout *layout) {
    if (layout != NULL) {
        free_names(layout->column_names, layout->cols);
        free_names(layout->row_names, layout->rows);
        free(layout->corner);
        free(layout);
    }
}

static bool copy_name(char **name, mirls_cell cell) {
    *name = calloc(cell.span.length + 1, 1);
    for (size_t in = 0, out = 0; *name != NULL && in < cell.span.length; in++) {
        (*name)[out++] = cell.span.text[in];
        in += cell.quoted && cell.span.text[in] == '"';
    }
    return *name != NULL;
}

static bool copy_header(mirls_layout *layout, const mirls_outline *outline) {
    mirls_cursor cursor = outline->header.start;
    layout->column_names = calloc(layout->cols + 1, sizeof *layout->column_names);
    bool copied = layout->column_names != NULL;
    if (copied && outline->labelled && !outline->cornerless) {
        copied = copy_name(&layout->corner, mirls_next_cell(&cursor));
    }
    for (size_t j = 0; copied && j < layout->cols; j++) {
        copied = copy_name(&layout->column_names[j], mirls_next_cell(&cursor));
    }
    return copied;
}

static bool copy_labels(mirls_layout *layout, const mirls_outline *outline) {
    mirls_cursor cursor = outline->body;
    layout->row_names = calloc(layout->rows + 1, sizeof *layout->row_names);
    bool copied = layout->row_names != NULL;
    for (size_t i = 0; copied && i < layout->rows && mirls_table_find_row(&cursor, outline); i++) {
        mirls_cell cell = mirls_next_cell(&cursor);
        copied = copy_name(&layout->row_names[i], cell);
        while (!cell.last) {
            cell = mirls_next_cell(&cursor);
        }
    }
    return copied;
}

static bool make_layout(mirls_layout **layout, const mirls_outline *outline, char mark,
                        bool marked) {
    *layout = malloc(sizeof **layout);
    if (*layout == NULL) {
        return false;
    }
    **layout = (mirls_layout){.delimiter = outline->body.delimiter,
                              .decimal_mark = mark,
                              .marked = marked,
                              .rows = outline->rows,
                              .cols = outline->cols};
    return (outline->header.cells == 0 || copy_header(*layout, outline)) &&
           (!outline->labelled || copy_labels(*layout, outline));
}

/* Why a cell is refused, and what would settle it. */
static const char *diagnose(mirls_span cell, char mark, bool may_be_header, bool may_be_label) {
    if (mirls_spells_infinity(cell) || mirls_parse_number(NULL, cell, mark)) {
        return "is infinite; entries must be finite";
    }
    if (mirls_spells_complex(cell)) {
        return "is complex; entries must be real";
    }
    if (mirls_parse_number(NULL, cell, mark == '.' ? ',' : '.')) {
        return mark == '.' ? "has a decimal comma, but the table is read with points (--decimal)"
                           : "has a decimal point, but the table is read with commas (--decimal)";
    }
    if (may_be_header && may_be_label) {
        return "is not a number; if this row and this column hold names, pass --header yes and "
               "--row-labels yes";
    }
    return may_be_header ? "is not a number; if this row holds names, pass --header yes, or --skip "
                           "for a title"
           : may_be_label
               ? "is not a number; if this column holds names, pass --row-labels yes"
               : "is not a number; if it stands for a missing entry, name it with --missing";
}

static bool parse_entry(double *value, mirls_span cell, char mark, const char *missing) {
    if (mirls_parse_number(value, cell, mark)) {
        return isfinite(*value);
    }
    *value = NAN;
    const mirls_cell_kind kind = mirls_cell_kind_of(cell, missing);
    return kind == MIRLS_CELL_EMPTY || kind == MIRLS_CELL_MISSING;
}

static mirls_status read_row(const mirls_array *array, size_t i, mirls_cursor *cursor,
                             const mirls_outline *outline, char mark, const mirls_source *source) {
    const size_t first = outline->labelled;
    for (size_t column = 0; column < outline->width; column++) {
        const size_t line = cursor->line;
        const mirls_span cell = mirls_next_cell(cursor).span;
        if (column < first || column - first >= outline->cols ||
            parse_entry(mirls_array_at(array, i, column - first, 0), cell, mark, cursor->missing)) {
            continue;
        }
        return MIRLS_MALFORMED(
            source, "line %zu, column %zu: '%s' %s", line, column + 1,
            mirls_excerpt_of(cell.text, cell.length).text,
            diagnose(cell, mark, i == 0 && outline->header.cells == 0, column == 0));
    }
    return MIRLS_OK;
}

static mirls_status read_body(const mirls_array *array, const mirls_outline *outline, char mark,
                              const mirls_source *source) {
    mirls_cursor cursor = outline->body;
    mirls_status status = MIRLS_OK;
    size_t skipped_line = 0;
    for (size_t i = 0; status == MIRLS_OK && i < outline->rows; i++) {
        const size_t line = cursor.line;
        (void)mirls_table_find_row(&cursor, outline);
        skipped_line = skipped_line == 0 && i > 0 && cursor.line != line ? line : skipped_line;
        status = read_row(array, i, &cursor, outline, mark, source);
    }
    /* An empty line is how some programs write a missing entry of a single column. */
    if (outline->width == 1 && skipped_line > 0) {
        mirls_source_warn(source,
                          "line %zu is skipped, like every blank line; write a missing entry as NA",
                          skipped_line);
    }
    return status;
}

mirls_status mirls_table_parse(mirls_array *array, mirls_layout **layout, const mirls_text *text,
                               const mirls_source *source) {
    *layout = NULL;
    mirls_outline outline;
    char mark = '.';
    mirls_status status = mirls_table_outline(&outline, mirls_table_open(text, source), source);
    if (status == MIRLS_OK) {
        const size_t shape[] = {outline.rows, outline.cols};
        status = mirls_array_declare(array, 2, shape, MIRLS_FIRST_FASTEST, source);
    }
    if (status == MIRLS_OK) {
        status = mirls_table_decimal_mark(&mark, &outline, source);
    }
    if (status == MIRLS_OK) {
        status = mirls_array_allocate(array, 0.0, source);
    }
    if (status == MIRLS_OK) {
        status = read_body(array, &outline, mark, source);
    }
    if (status == MIRLS_OK && !make_layout(layout, &outline, mark, text->marked)) {
        status = MIRLS_NO_MEMORY(source);
    }
    return status == MIRLS_OK ? mirls_table_raise_doubts(array, *layout, source) : status;
}
