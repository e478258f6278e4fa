/* A weight core of your own, put to the paper's majorization claim, which refutes it. Run it with
 * no argument, and then with the `replay` arguments that it prints. */
#include <mirls/paper.h>
#include <mirls/report.h>

/* The harmonic mean, moved a hundredth of the way toward the minimum. */
static double leaning_core(double row_weight, double column_weight) {
    const double least = row_weight < column_weight ? row_weight : column_weight;
    return 0.99 * mirls_power_mean(-1.0, row_weight, column_weight) + 0.01 * least;
}

int main(int argc, char **argv) {
    const mirls_weights weights = mirls_weights_custom(leaning_core);
    mirls_verify_options options = mirls_verify_defaults();
    options.claims = "thm1.majorization";
    options.weights = &weights;
    return mirls_main(mirls_paper(), &options, argc, argv, stdout, stderr);
}
