#include "lib/linalg/anderson.h"

#include "lib/linalg/cholesky.h"
#include "lib/linalg/vector.h"

#define REGULARIZATION 1e-10

enum { HISTORY_DOUBLES = 16000000, LEAST_MEMORY = 2 };

mirls_anderson mirls_anderson_take(mirls_pool *pool, size_t size) {
    size_t memory = MIRLS_ANDERSON_MEMORY;
    while (memory > LEAST_MEMORY && memory * size > HISTORY_DOUBLES) {
        memory--;
    }
    mirls_anderson anderson = {.count = 0};
    anderson.residual_changes = mirls_pool_take(pool, size, memory);
    anderson.image_changes = mirls_pool_take(pool, size, memory);
    anderson.residual = mirls_pool_take(pool, size, 1);
    anderson.image = mirls_pool_take(pool, size, 1);
    return anderson;
}

/* Records the changes since the last point, among the first `used` columns. */
static void record(mirls_anderson *a, size_t used, const mirls_matrix *image,
                   const mirls_matrix *f) {
    const size_t slot = (a->count - 1) % a->residual_changes.cols;
    mirls_matrix change = mirls_matrix_columns(&a->residual_changes, slot, 1);
    mirls_matrix_set(&change, f);
    mirls_matrix_add(&change, -1.0, &a->residual);
    const double length = mirls_matrix_norm(&change);
    const double factor = length > 1e-8 * mirls_matrix_norm(f) ? 1.0 / length : 0.0;
    for (size_t i = 0; i < change.rows; i++) {
        change.data[i] *= factor;
        MIRLS_AT(a->image_changes, i, slot) = factor * (image->data[i] - a->image.data[i]);
    }
    const mirls_matrix history = mirls_matrix_columns(&a->residual_changes, 0, used);
    mirls_matrix overlaps = {used, 1, a->gram[slot]};
    mirls_vector_multiply(&overlaps, 1.0, &history, MIRLS_TRANSPOSED, &change, 0.0);
    for (size_t i = 0; i < used; i++) {
        a->gram[i][slot] = a->gram[slot][i];
    }
}

static bool extrapolate(mirls_matrix *v, const mirls_anderson *a, size_t used) {
    double entries[MIRLS_ANDERSON_MEMORY * MIRLS_ANDERSON_MEMORY];
    double shares[MIRLS_ANDERSON_MEMORY];
    mirls_matrix gram = {used, used, entries};
    mirls_matrix weights = {used, 1, shares};
    for (size_t j = 0; j < used; j++) {
        for (size_t i = 0; i < used; i++) {
            MIRLS_AT(gram, i, j) = a->gram[i][j] + (i == j ? REGULARIZATION : 0.0);
        }
    }
    if (!mirls_cholesky_factor(&gram)) {
        return false;
    }
    const mirls_matrix residuals = mirls_matrix_columns(&a->residual_changes, 0, used);
    const mirls_matrix images = mirls_matrix_columns(&a->image_changes, 0, used);
    mirls_vector_multiply(&weights, 1.0, &residuals, MIRLS_TRANSPOSED, &a->residual, 0.0);
    mirls_cholesky_solve(&weights, &gram);
    mirls_vector_multiply(v, -1.0, &images, MIRLS_PLAIN, &weights, 1.0);
    return true;
}

bool mirls_anderson_step(mirls_matrix *v, mirls_anderson *anderson, const mirls_matrix *f) {
    const size_t memory = anderson->residual_changes.cols;
    const size_t used = anderson->count < memory ? anderson->count : memory;
    mirls_matrix_add(v, 1.0, f);
    if (used > 0) {
        record(anderson, used, v, f);
    }
    mirls_matrix_set(&anderson->residual, f);
    mirls_matrix_set(&anderson->image, v);
    anderson->count++;
    return used > 0 && extrapolate(v, anderson, used);
}
