#include <string.h>

#include "lib/io/file.h"
#include "lib/io/number.h"
#include "lib/io/path.h"
#include "lib/io/problem_arrays.h"

static const char digits[] = "0123456789";

/* Consumes the array, which is K x rows x cols, rows x cols x K or one matrix. */
static mirls_status take_stack(mirls_iterates *iterates, mirls_array *array, bool from_matlab,
                               const mirls_source *source) {
    const size_t *shape = array->shape;
    const bool count_first = shape[1] == iterates->rows && shape[2] == iterates->cols;
    const bool count_last =
        !array->counted_first && shape[0] == iterates->rows && shape[1] == iterates->cols;
    if (mirls_array_size(array) == 0 || (!count_first && !count_last)) {
        mirls_source_describe(source,
                              "the shapes disagree: the array is %s, but this problem's iterates "
                              "are K x %zu x %zu, or %zu x %zu x K",
                              mirls_array_shape(array).text, iterates->rows, iterates->cols,
                              iterates->rows, iterates->cols);
        mirls_array_clear(array);
        return MIRLS_ERROR_FORMAT;
    }
    if (count_first && count_last && from_matlab && shape[0] > 1) {
        mirls_source_warn(source,
                          "the array is %s, and its first index is taken to count the iterates; if "
                          "the last one does, save permute(X, [3 1 2])",
                          mirls_array_shape(array).text);
    }
    if (!count_first) {
        mirls_array_rotate(array);
    }
    return mirls_array_to_stack(&iterates->stack, array, source);
}

static mirls_status read_stack(mirls_iterates *iterates, const mirls_archive *archive,
                               const mirls_member *member) {
    const mirls_source source = mirls_member_source(archive, member);
    const bool from_matlab = mirls_path_format(archive->source.name) == MIRLS_FORMAT_MAT;
    mirls_array array;
    const mirls_status status = mirls_archive_read(&array, NULL, archive, member, false);
    return status == MIRLS_OK ? take_stack(iterates, &array, from_matlab, &source) : status;
}

static bool is_epsilon(const mirls_member *member) {
    static const char *const names[] = {"epsilon", "eps", "epsilons", NULL};
    return mirls_span_among(mirls_span_of(member->name), names);
}

/* A workspace or a folder may hold the problem too. */
static bool is_candidate(const mirls_member *member) {
    return !is_epsilon(member) && mirls_role_of(member->name) == MIRLS_ARRAY_OTHER;
}

/* Whether the names are the same but for their numbers, as x1 and x20 are. */
static bool same_series(const char *a, const char *b) {
    bool numbered = false;
    while (*a != '\0' || *b != '\0') {
        if (mirls_is_digit(*a) && mirls_is_digit(*b)) {
            a += strspn(a, digits);
            b += strspn(b, digits);
            numbered = true;
        } else if (*a++ != *b++) {
            return false;
        }
    }
    return numbered;
}

/* A run of members. Natural order keeps a series together. */
typedef struct {
    const mirls_member *first;
    size_t count;
    const mirls_member *rival; /* the start of another series as long */
} series;

static series longest_series(const mirls_archive *archive) {
    series best = {0};
    for (size_t start = 0, end = 0; start < archive->count; start = end) {
        const mirls_member *first = &archive->members[start];
        end = start + 1;
        while (end < archive->count && same_series(first->name, archive->members[end].name)) {
            end++;
        }
        if (end - start > best.count) {
            best = (series){first, end - start, NULL};
        } else if (end - start == best.count) {
            best.rival = first;
        }
    }
    return best;
}

static size_t last_number_in(const char *name) {
    size_t number = 0;
    for (name += strcspn(name, digits); *name != '\0'; name += strcspn(name, digits)) {
        const mirls_span run = {name, strspn(name, digits)};
        (void)mirls_parse_count(&number, run);
        name += run.length;
    }
    return number;
}

static void warn_about_a_jump(const mirls_archive *archive, series run) {
    for (const mirls_member *member = run.first + 1; member < run.first + run.count; member++) {
        if (last_number_in(member->name) != last_number_in(member[-1].name) + 1) {
            const mirls_source source = mirls_member_source(archive, member);
            mirls_source_warn(&source,
                              "the numbering jumps here from %s, so an iterate may be absent",
                              member[-1].place);
            return;
        }
    }
}

static mirls_status read_one_of_series(mirls_iterates *iterates, const mirls_archive *archive,
                                       const mirls_member *member, size_t k) {
    const mirls_source source = mirls_member_source(archive, member);
    mirls_array array;
    mirls_status status = mirls_archive_read(&array, NULL, archive, member, false);
    if (status == MIRLS_OK && (array.shape[0] != iterates->rows ||
                               array.shape[1] != iterates->cols || array.shape[2] != 1)) {
        status =
            MIRLS_MALFORMED(&source,
                            "the shapes disagree: the array is %s, but this problem's iterates "
                            "are %zu x %zu",
                            mirls_array_shape(&array).text, iterates->rows, iterates->cols);
    }
    if (status == MIRLS_OK) {
        mirls_array_gather(mirls_iterate_at(iterates, k).data, &array);
    }
    mirls_array_clear(&array);
    return status;
}

static mirls_status read_series(mirls_iterates *iterates, const mirls_archive *archive,
                                series run) {
    warn_about_a_jump(archive, run);
    const size_t shape[] = {iterates->rows, iterates->cols, run.count};
    mirls_array all;
    mirls_status status =
        mirls_array_declare(&all, 3, shape, MIRLS_FIRST_FASTEST, &archive->source);
    if (status == MIRLS_OK) {
        status = mirls_array_allocate(&all, 0.0, &archive->source);
        iterates->stack = (mirls_matrix){iterates->rows * iterates->cols, run.count, all.data};
    }
    for (size_t k = 0; status == MIRLS_OK && k < run.count; k++) {
        status = read_one_of_series(iterates, archive, run.first + k, k);
    }
    return status;
}

static bool is_stack(const mirls_archive *archive, const mirls_member *member) {
    const mirls_format format = mirls_path_format(member->place);
    if (format == MIRLS_FORMAT_CSV || format == MIRLS_FORMAT_TSV || format == MIRLS_FORMAT_MARKET) {
        return false;
    }
    mirls_source quiet = mirls_source_of(member->place, NULL, NULL);
    quiet.rank_only = true;
    mirls_array array = {0};
    /* An array past the limit still has its rank, and is refused when it is read. */
    (void)archive->read(&array, NULL, archive, member, &quiet);
    return array.rank == 3;
}

/* The member named `iterates`, or the only candidate, or the only one of three dimensions. */
static const mirls_member *find_stack(const mirls_archive *archive) {
    const mirls_member *named = mirls_archive_find(archive, "iterates");
    const mirls_member *last[2] = {NULL, NULL};
    size_t count[2] = {0, 0};
    for (size_t i = 0; named == NULL && i < archive->count; i++) {
        const mirls_member *member = &archive->members[i];
        if (is_candidate(member)) {
            const bool stacked = is_stack(archive, member);
            last[stacked] = member;
            count[stacked]++;
        }
    }
    return count[true] == 1 ? last[true] : count[true] + count[false] == 1 ? last[false] : named;
}

static mirls_status read_epsilon(mirls_iterates *iterates, const mirls_archive *archive) {
    for (size_t i = 0; i < archive->count; i++) {
        const mirls_member *member = &archive->members[i];
        if (is_epsilon(member)) {
            const mirls_source source = mirls_member_source(archive, member);
            mirls_array array;
            const mirls_status status = mirls_archive_read(&array, NULL, archive, member, false);
            return status == MIRLS_OK ? mirls_array_to_vector(&iterates->epsilon, &array, &source)
                                      : status;
        }
    }
    return MIRLS_OK;
}

static mirls_status read_archive(mirls_iterates *iterates, const mirls_archive *archive) {
    const mirls_member *stack = find_stack(archive);
    const series run = longest_series(archive);
    if (stack == NULL && (run.count < 2 || run.rival != NULL)) {
        return MIRLS_MALFORMED(&archive->source,
                               "cannot tell which are the iterates: found %s; save one array named "
                               "'iterates', or one numbered series such as x0, x1, ...",
                               mirls_archive_names(archive).text);
    }
    const mirls_status status =
        stack != NULL ? read_stack(iterates, archive, stack) : read_series(iterates, archive, run);
    return status == MIRLS_OK ? read_epsilon(iterates, archive) : status;
}

mirls_status mirls_read_iterates(mirls_iterates *iterates, const char *path, size_t rows,
                                 size_t cols, const mirls_read_options *options,
                                 mirls_error *error) {
    *iterates = (mirls_iterates){.rows = rows, .cols = cols};
    mirls_source source = mirls_source_of(path, options, error);
    source.unlisted = 0.0;
    mirls_status status = MIRLS_OK;
    if (mirls_is_archive(path)) {
        mirls_archive archive;
        status = mirls_archive_open(&archive, &source);
        if (status == MIRLS_OK) {
            status = read_archive(iterates, &archive);
        }
        mirls_archive_close(&archive);
    } else {
        mirls_array array;
        status = mirls_file_read(&array, NULL, &source);
        if (status == MIRLS_OK) {
            status = mirls_array_check_values(&array, false, &source);
        }
        if (status == MIRLS_OK) {
            status = take_stack(iterates, &array, false, &source);
        }
        mirls_array_clear(&array);
    }
    if (status != MIRLS_OK) {
        mirls_iterates_clear(iterates);
    }
    return status;
}

void mirls_iterates_clear(mirls_iterates *iterates) {
    mirls_matrix_clear(&iterates->stack);
    mirls_matrix_clear(&iterates->epsilon);
    *iterates = (mirls_iterates){0};
}
