/* A catalogue of hard spectra, after LAPACK's test matrices. */
#include <float.h>
#include <math.h>

#include <gsl/gsl_sort_double.h>

#include "mirls/algebra.h"
#include "mirls/draw.h"

typedef enum {
    UNIFORM,
    GEOMETRIC,
    SCATTERED,
    CLUSTERED,
    REPEATED,
    DEFICIENT,
    AROUND_PIVOT,
    ZERO,
} spectrum_kind;

/* What the values of one spectrum share, in units of the pivot. */
typedef struct {
    spectrum_kind kind;
    double top;
    double decay;
    double spread;
    size_t rank;
} recipe;

static double draw_around_one(mirls_trial *t) {
    const double offset =
        mirls_draw_chance(t, 0.3) ? 0.0 : mirls_draw_log_uniform(t, DBL_EPSILON, 1.0);
    return mirls_draw_chance(t, 0.5) ? 1.0 + offset : 1.0 - offset;
}

static double draw_value(mirls_trial *t, const recipe *r, size_t i, size_t count) {
    switch (r->kind) {
    case UNIFORM:
        return r->top * mirls_draw_uniform(t, 0.0, 1.0);
    case GEOMETRIC:
        return r->top * pow(r->decay, (double)i / (double)count);
    case SCATTERED:
        return mirls_draw_log_uniform(t, 1e-2, 1e3);
    case CLUSTERED:
        return (i < r->rank ? r->top : r->top * r->decay) *
               (1.0 - r->spread * mirls_draw_uniform(t, 0.0, 1.0));
    case REPEATED:
        return ldexp(r->top, -(int)mirls_draw_count(t, 0, 2));
    case DEFICIENT:
        return i < r->rank ? r->top * mirls_draw_uniform(t, 0.1, 1.0) : 0.0;
    case AROUND_PIVOT:
        return i < r->rank / 2 ? r->top : draw_around_one(t);
    case ZERO:
        break;
    }
    return 0.0;
}

mirls_matrix mirls_draw_spectrum(mirls_trial *t, size_t count, double pivot) {
    recipe r;
    r.kind = mirls_draw_chance(t, 0.02) ? ZERO : (spectrum_kind)mirls_draw_count(t, 0, ZERO - 1);
    r.top = mirls_draw_log_uniform(t, 0.3, mirls_draw_chance(t, 0.75) ? 1e2 : 1e6);
    r.decay = mirls_draw_log_uniform(t, mirls_draw_chance(t, 0.75) ? 1e-3 : 1e-16, 1.0);
    r.spread = mirls_draw_log_uniform(t, DBL_EPSILON, 0.1);
    r.rank = mirls_draw_count(t, 1, count > 1 ? count - 1 : 1);
    const mirls_matrix sigma = mirls_zeros(t, count, 1);
    for (size_t i = 0; i < count; i++) {
        sigma.data[i] = -pivot * draw_value(t, &r, i, count);
    }
    gsl_sort(sigma.data, 1, count);
    for (size_t i = 0; i < count; i++) {
        sigma.data[i] = fabs(sigma.data[i]);
    }
    return sigma;
}
