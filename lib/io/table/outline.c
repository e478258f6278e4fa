/* Finds a table's title, header, row labels and body. */
#include "lib/io/table/table.h"

enum { SAMPLE_ROWS = 64 };

static bool has_numbers(const mirls_row *row) {
    return row->first == MIRLS_CELL_NUMBER || row->others[MIRLS_CELL_NUMBER] > 0;
}

/* Among text, NA is a name. */
static bool has_entries(const mirls_row *row) {
    const bool gaps = row->first == MIRLS_CELL_MISSING || row->others[MIRLS_CELL_MISSING] > 0;
    return has_numbers(row) || (gaps && row->others[MIRLS_CELL_TEXT] == 0);
}

static mirls_status refuse_unclosed(const mirls_row *row, const mirls_source *source) {
    return MIRLS_MALFORMED(source, "line %zu: a quote is opened and not closed", row->start.line);
}

/* The commonest width among the first rows of entries, so that a ragged one gets the blame. */
static mirls_status find_width(size_t *width, mirls_cursor cursor, const mirls_source *source) {
    size_t widths[SAMPLE_ROWS];
    size_t count = 0;
    size_t most = 0;
    for (mirls_row row; count < SAMPLE_ROWS && mirls_next_row(&row, &cursor);) {
        if (row.unclosed) {
            return refuse_unclosed(&row, source);
        }
        if (!has_entries(&row)) {
            continue;
        }
        widths[count++] = row.cells;
        size_t votes = 0;
        for (size_t i = 0; i < count; i++) {
            votes += widths[i] == row.cells;
        }
        if (votes > most || (votes == most && row.cells > *width)) {
            most = votes;
            *width = row.cells;
        }
    }
    return count > 0 ? MIRLS_OK
                     : MIRLS_MALFORMED(source, "there are no numbers: the table is empty, or its "
                                               "cells are text, or it needs --delimiter");
}

/* In a sentence a space follows the comma. */
static bool is_prose(const mirls_row *row) {
    mirls_cursor cursor = row->start;
    (void)mirls_next_cell(&cursor);
    return cursor.delimiter == ' ' || *cursor.at == ' ';
}

/* A header may lack the cell above the labels, and differ from the body by a trailing delimiter. */
static bool may_be_header(const mirls_row *row, size_t width) {
    if (row->cells == width) {
        return row->others[MIRLS_CELL_TEXT] > 0 || (width == 1 && row->first == MIRLS_CELL_TEXT);
    }
    const bool quoted = *row->start.at == '"';
    return row->others[MIRLS_CELL_TEXT] > 0 && !has_numbers(row) && (quoted || !is_prose(row)) &&
           (row->cells + 1 == width || row->cells == width + 1);
}

static mirls_cursor after(const mirls_row *row) {
    mirls_cursor cursor = row->start;
    mirls_row skipped;
    (void)mirls_next_row(&skipped, &cursor);
    return cursor;
}

/* Finds the first row of entries, and the row of text above it that is the header. */
static mirls_status find_header(mirls_outline *outline, mirls_row *first, mirls_cursor cursor,
                                const mirls_source *source) {
    const size_t width = outline->width;
    while (mirls_next_row(first, &cursor)) {
        /* Neither "Sales, 2020" nor a short row with a label starts the body. */
        if (has_entries(first) && (first->cells == width || first->first != MIRLS_CELL_TEXT)) {
            break;
        }
        if (source->options.header == MIRLS_ABSENT || !may_be_header(first, width)) {
            continue;
        }
        if (outline->header.cells == width && width > 1 &&
            (is_prose(first) || !is_prose(&outline->header))) {
            return MIRLS_MALFORMED(source,
                                   "lines %zu and %zu both hold text in place of numbers, and only "
                                   "one can be the header; --skip %zu ignores the lines above the "
                                   "second",
                                   outline->header.start.line, first->start.line,
                                   first->start.line - 1);
        }
        outline->header = *first;
    }
    return MIRLS_OK;
}

static bool first_column_is_text(mirls_cursor cursor) {
    bool text = false;
    for (mirls_row row; mirls_next_row(&row, &cursor);) {
        if (row.first == MIRLS_CELL_NUMBER) {
            return false;
        }
        text |= row.first == MIRLS_CELL_TEXT;
    }
    return text;
}

static bool is_labelled(const mirls_outline *outline, const mirls_row *first,
                        const mirls_source *source) {
    if (source->options.row_labels != MIRLS_DETECT) {
        return source->options.row_labels == MIRLS_PRESENT;
    }
    const mirls_row *header = &outline->header;
    /* pandas and R leave the cell above the labels empty. */
    if (header->cells >= outline->width && header->first == MIRLS_CELL_EMPTY) {
        return true;
    }
    return outline->width > 1 &&
           first_column_is_text(header->cells > 0 ? after(header) : first->start);
}

static bool is_followed_by_empty_row(mirls_cursor cursor) {
    mirls_row next;
    return mirls_next_row(&next, &cursor) && next.extent == 0;
}

/* Without a header, the rows above the first entries are a title or rows with no observation. A
 * spreadsheet pads its title, and the empty rows under it, to the table's width. */
static mirls_status skip_title(mirls_outline *outline, const mirls_row *first,
                               const mirls_source *source) {
    const bool headless = source->options.header == MIRLS_ABSENT;
    mirls_cursor cursor = outline->body;
    bool padded = false;
    for (mirls_row row; mirls_next_row(&row, &cursor) && row.start.at < first->start.at;) {
        const bool full = row.cells == outline->width;
        if (full && row.extent == 0 && !padded) {
            continue;
        }
        const bool named = outline->labelled && row.extent > 0;
        if (full ? row.extent > 1 || (headless && (named || row.cells == 1))
                 : named && has_numbers(&row)) {
            break;
        }
        if (full && named && !is_followed_by_empty_row(cursor)) {
            return MIRLS_MALFORMED(source,
                                   "line %zu may be a title or a labelled row with no entries; "
                                   "pass --skip %zu for a title, or --header no",
                                   row.start.line, row.start.line);
        }
        padded = full;
        outline->body = cursor;
    }
    return MIRLS_OK;
}

/* A title of several cells might have been meant as data, so it is not dropped in silence. */
static void report_title(const mirls_outline *outline, mirls_cursor cursor,
                         const mirls_source *source) {
    const bool headed = outline->header.cells > 0;
    const char *end = headed ? outline->header.start.at : outline->body.at;
    size_t last_line = 0;
    bool notable = false;
    for (mirls_row row; mirls_next_row(&row, &cursor) && row.start.at < end;) {
        notable |= has_numbers(&row) || (headed ? row.extent : row.cells) > 1;
        last_line = row.start.line;
    }
    if (notable) {
        mirls_source_warn(source, "the text down to line %zu is taken for a title and ignored",
                          last_line);
    }
}

bool mirls_table_find_row(mirls_cursor *cursor, const mirls_outline *outline) {
    while (mirls_find_row(cursor)) {
        mirls_cursor ahead = *cursor;
        mirls_cell cell = mirls_next_cell(&ahead);
        while (cell.span.length == 0 && !cell.last) {
            cell = mirls_next_cell(&ahead);
        }
        if (!outline->labelled || cell.span.length > 0 || cell.unclosed) {
            return true;
        }
        *cursor = ahead;
    }
    return false;
}

/* Checks that the body is a rectangle, and measures it. */
static mirls_status survey(mirls_outline *outline, size_t *extent, const mirls_source *source) {
    mirls_cursor cursor = outline->body;
    size_t rows = 0;
    for (mirls_row row; mirls_table_find_row(&cursor, outline) && mirls_next_row(&row, &cursor);) {
        if (row.unclosed) {
            return refuse_unclosed(&row, source);
        }
        if (row.cells != outline->width) {
            return MIRLS_MALFORMED(
                source, "line %zu is ragged: it has %zu cell%s, where other rows have %zu",
                row.start.line, row.cells, row.cells == 1 ? "" : "s", outline->width);
        }
        rows++;
        *extent = row.extent > *extent ? row.extent : *extent;
        if (row.extent > 0 || !source->options.trim) {
            outline->rows = rows;
        }
    }
    return MIRLS_OK;
}

/* `extent` is the number of cells that the body uses, labels included. */
static mirls_status fit_header(mirls_outline *outline, size_t *extent, const mirls_source *source) {
    const mirls_row *header = &outline->header;
    outline->cornerless = outline->labelled && header->cells < *extent;
    const size_t named = header->extent + outline->cornerless;
    if (header->cells + outline->cornerless < *extent || named > outline->width) {
        return MIRLS_MALFORMED(
            source,
            "line %zu: the header has %zu names for %zu columns; pass "
            "--row-labels yes if the first column holds row names, or --skip %zu",
            header->start.line, header->cells, outline->width, header->start.line);
    }
    const size_t texts = header->others[MIRLS_CELL_TEXT] + (header->first == MIRLS_CELL_TEXT);
    if (source->options.header == MIRLS_DETECT && !has_numbers(header) && 2 * texts < *extent) {
        return MIRLS_MALFORMED(source,
                               "line %zu has text in a few cells and no number; pass --header yes "
                               "if it is the header, or --skip %zu if it is a title",
                               header->start.line, header->start.line);
    }
    *extent = named > *extent ? named : *extent;
    return MIRLS_OK;
}

static mirls_status measure(mirls_outline *outline, const mirls_source *source) {
    const bool headed = outline->header.cells > 0;
    size_t extent = 0;
    mirls_status status = survey(outline, &extent, source);
    if (status == MIRLS_OK && headed) {
        status = fit_header(outline, &extent, source);
    }
    if (status != MIRLS_OK) {
        return status;
    }
    /* Where columns have names, trailing ones with no name and no entry are not columns. */
    const size_t used = headed || source->options.trim ? extent : outline->width;
    if (outline->rows == 0 || used <= (size_t)outline->labelled) {
        return MIRLS_MALFORMED(source, "there are no entries besides the header and the labels");
    }
    outline->cols = used - outline->labelled;
    return MIRLS_OK;
}

mirls_status mirls_table_outline(mirls_outline *outline, mirls_cursor top,
                                 const mirls_source *source) {
    *outline = (mirls_outline){.body = top};
    mirls_row first = {.start = top};
    mirls_status status = find_width(&outline->width, top, source);
    if (status == MIRLS_OK) {
        status = find_header(outline, &first, top, source);
    }
    if (status != MIRLS_OK) {
        return status;
    }
    const mirls_presence header = source->options.header;
    if (outline->header.cells == 0 && header == MIRLS_PRESENT) {
        outline->header = first;
    }
    outline->labelled = is_labelled(outline, &first, source);
    /* Numbers with no label, above rows that have one, are names. */
    if (outline->header.cells == 0 && header == MIRLS_DETECT && outline->labelled &&
        first.first == MIRLS_CELL_EMPTY) {
        outline->header = first;
    }
    if (outline->header.cells > 0) {
        outline->body = after(&outline->header);
    } else {
        status = skip_title(outline, &first, source);
    }
    if (status == MIRLS_OK) {
        status = measure(outline, source);
    }
    if (status == MIRLS_OK) {
        report_title(outline, top, source);
    }
    return status;
}
