#include "verify/engine/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "verify/engine/evaluation.h"

static mirls_figure_data *figure_of(mirls_trial *t, const char *id) {
    const size_t count = mirls_chain_figure_count(t->setting.chain);
    for (size_t i = 0; i < count; i++) {
        if (strcmp(t->setting.chain->figures[i].id, id) == 0) {
            return &t->figures[i];
        }
    }
    mirls_trial_misuse(t, "it does not list the figure", id);
}

static double finite_or_absent(double value) {
    return isfinite(value) ? value : NAN;
}

void mirls_record(mirls_trial *t, const char *figure, const char *series, mirls_point point) {
    if (t->figures == NULL) {
        return;
    }
    mirls_figure_data *data = figure_of(t, figure);
    /* The capacity is the next power of two. */
    if ((data->count & (data->count - 1)) == 0) {
        const size_t capacity = data->count > 0 ? 2 * data->count : 1;
        mirls_sample *grown = realloc(data->samples, capacity * sizeof *grown);
        if (grown == NULL) {
            mirls_trial_out_of_memory(t);
        }
        data->samples = grown;
    }
    char *name = strdup(series);
    if (name == NULL) {
        mirls_trial_out_of_memory(t);
    }
    data->samples[data->count++] = (mirls_sample){
        name,
        t->index,
        {finite_or_absent(point.x), finite_or_absent(point.y), finite_or_absent(point.low),
         finite_or_absent(point.high), finite_or_absent(point.reference)}};
}

void mirls_plot(mirls_trial *t, const char *figure, const char *series, double x, double y) {
    mirls_record(t, figure, series, (mirls_point){x, y, NAN, NAN, NAN});
}

mirls_status mirls_figure_absorb(mirls_figure_data *figure, mirls_figure_data *other) {
    if (other->count == 0) {
        return MIRLS_OK;
    }
    size_t ours = figure->count;
    size_t theirs = other->count;
    mirls_sample *merged = realloc(figure->samples, (ours + theirs) * sizeof *merged);
    if (merged == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    figure->samples = merged;
    figure->count += theirs;
    while (theirs > 0) {
        const size_t last = ours + theirs - 1;
        const bool take_ours =
            ours > 0 && merged[ours - 1].trial > other->samples[theirs - 1].trial;
        merged[last] = take_ours ? merged[--ours] : other->samples[--theirs];
    }
    other->count = 0;
    return MIRLS_OK;
}

void mirls_figure_clear(mirls_figure_data *figure) {
    for (size_t i = 0; i < figure->count; i++) {
        free(figure->samples[i].series);
    }
    free(figure->samples);
    free(figure->id);
    free(figure->section);
    free(figure->title);
    free(figure->x_label);
    free(figure->y_label);
    *figure = (mirls_figure_data){0};
}
