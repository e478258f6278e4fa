/* Completes [4 3; 2 t] to the least nuclear norm: the paper's Example 1. */
#include <stdio.h>

#include <mirls/mirls.h>

int main(void) {
    const mirls_position known[] = {{0, 0}, {0, 1}, {1, 0}};
    double values[] = {4.0, 3.0, 2.0};
    const mirls_solve_settings settings = mirls_solve_defaults();
    mirls_problem problem = {.y = {3, 1, values}};
    mirls_solution solution = {0};
    mirls_error error;

    mirls_status status = mirls_operator_entries(&problem.op, 2, 2, known, 3, &error);
    if (status == MIRLS_OK) {
        status = mirls_solve(&solution, &problem, &settings, &error);
    }
    if (status == MIRLS_OK) {
        printf("%s: t = %.6f, and %.9f <= least nuclear norm <= %.9f\n",
               mirls_outcome_name(solution.outcome), MIRLS_AT(solution.x, 1, 1),
               solution.lower_bound, solution.nuclear_norm);
    } else {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    mirls_solution_clear(&solution);
    mirls_operator_free(problem.op);
    return status != MIRLS_OK;
}
