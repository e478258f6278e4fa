#include "lib/linalg/cg.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "lib/linalg/pool.h"
#include "lib/linalg/vector.h"

enum { HISTORY_DOUBLES = 4000000 };

typedef struct {
    mirls_matrix residual;
    mirls_matrix direction;
    mirls_matrix image;
    mirls_matrix history; /* the residuals so far, at unit length */
    mirls_matrix overlaps;
} workspace;

static void remember_residual(workspace *w, double norm) {
    if (w->history.cols < w->overlaps.rows) {
        mirls_matrix column = mirls_matrix_columns(&w->history, w->history.cols++, 1);
        mirls_matrix_set(&column, &w->residual);
        mirls_matrix_scale(&column, 1.0 / norm);
    }
}

/* Returns the residual's norm. A second pass follows one that cancelled much. */
static double reorthogonalize(workspace *w) {
    mirls_matrix overlaps = {w->history.cols, 1, w->overlaps.data};
    double norm = overlaps.rows > 0 ? 0.0 : mirls_matrix_norm(&w->residual);
    for (int pass = 0; overlaps.rows > 0 && pass < 2; pass++) {
        mirls_vector_multiply(&overlaps, 1.0, &w->history, MIRLS_TRANSPOSED, &w->residual, 0.0);
        mirls_vector_multiply(&w->residual, -1.0, &w->history, MIRLS_PLAIN, &overlaps, 1.0);
        norm = mirls_matrix_norm(&w->residual);
        if (norm >= mirls_matrix_norm(&overlaps)) {
            break;
        }
    }
    /* Nothing is orthogonal to the whole space. */
    return w->history.cols < w->history.rows ? norm : 0.0;
}

/* Works on b / |b|, so that no square overflows. */
static mirls_status iterate(mirls_matrix *x, mirls_cg_outcome *outcome,
                            const mirls_cg_system *system, workspace *w) {
    const double scale = mirls_vector_normalize(&w->residual);
    mirls_matrix_set(&w->direction, &w->residual);
    double norm = 1.0;
    double shortest = INFINITY;
    double longest = 0.0;
    while (norm * scale > system->tolerance && outcome->iterations < system->max_iterations) {
        remember_residual(w, norm);
        const mirls_status status = system->apply(&w->image, &w->direction, system->context);
        const double curvature = mirls_matrix_inner(&w->image, &w->direction);
        if (status != MIRLS_OK || !isfinite(curvature)) {
            return status != MIRLS_OK ? status : MIRLS_ERROR_NUMERICAL;
        }
        const double step = norm * norm / curvature;
        if (!(step > 0.0 && step * DBL_EPSILON < shortest)) {
            outcome->indefinite = true;
            break;
        }
        shortest = fmin(shortest, step);
        longest = fmax(longest, step);
        mirls_matrix_add(x, step, &w->direction);
        mirls_matrix_add(&w->residual, -step, &w->image);
        const double ratio = reorthogonalize(w) / norm;
        norm *= ratio;
        mirls_matrix_scale(&w->direction, ratio * ratio);
        mirls_matrix_add(&w->direction, 1.0, &w->residual);
        outcome->iterations++;
    }
    mirls_matrix_scale(x, scale);
    outcome->residual = norm * scale;
    outcome->condition = longest / shortest;
    return isfinite(outcome->residual) ? MIRLS_OK : MIRLS_ERROR_NUMERICAL;
}

mirls_status mirls_cg_solve(mirls_matrix *x, mirls_cg_outcome *outcome,
                            const mirls_cg_system *system, const mirls_matrix *b) {
    *outcome = (mirls_cg_outcome){0};
    const size_t size = mirls_matrix_size(b);
    size_t kept = system->reorthogonalize && size > 0 ? HISTORY_DOUBLES / size : 0;
    kept = kept < size ? kept : size;
    mirls_pool pool = {0};
    /* The history is not zeroed: most of it is never touched. */
    workspace w = {.history = {size, 0, malloc((size * kept + 1) * sizeof(double))}};
    w.residual = mirls_pool_copy(&pool, b);
    w.direction = mirls_pool_take(&pool, b->rows, b->cols);
    w.image = mirls_pool_take(&pool, b->rows, b->cols);
    w.overlaps = mirls_pool_take(&pool, kept, 1);
    mirls_status status = w.history.data != NULL ? pool.status : MIRLS_ERROR_MEMORY;
    if (status == MIRLS_OK) {
        mirls_vector_zero(x);
        status = iterate(x, outcome, system, &w);
    }
    free(w.history.data);
    mirls_pool_clear(&pool);
    return status;
}
