/* A claim of your own, which holds. Run it with no argument, or with `replay WITNESS.json`. */
#include <mirls/report.h>
#include <mirls/verify.h>

static void draw(mirls_trial *t) {
    const mirls_shape shape = mirls_draw_shape(t, 1, 6);
    mirls_put_matrix(t, "A", mirls_draw_matrix(t, shape, 1.0), MIRLS_FREE);
    mirls_put_matrix(t, "B", mirls_draw_matrix(t, shape, 1.0), MIRLS_FREE);
}

static void state(mirls_trial *t) {
    const mirls_matrix a = mirls_get_matrix(t, "A");
    const mirls_matrix b = mirls_get_matrix(t, "B");
    const double bound = mirls_frobenius(a) * mirls_frobenius(b);
    mirls_at_most(t, "mine.product", mirls_nuclear(t, mirls_outer(t, a, b)), bound, bound);
}

static const mirls_claim claims[] = {
    {.id = "mine.product", .title = "Cauchy-Schwarz", .formula = "‖A B^T‖_* ≤ ‖A‖_F ‖B‖_F"},
    {0},
};
static const mirls_chain chain = {
    .name = "product", .draw = draw, .state = state, .claims = claims, .climb = 500};
static const mirls_chain *const chains[] = {&chain, NULL};

int main(int argc, char **argv) {
    const mirls_registry registry = {.title = "My claims", .chains = chains};
    const mirls_verify_options options = mirls_verify_defaults();
    return mirls_main(&registry, &options, argc, argv, stdout, stderr);
}
