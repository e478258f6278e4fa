/* The constants that the convergence claims take from mirls/rates.h are the printed ones. */
#include <math.h>

#include "mirls/rates.h"
#include "mirls/verify.h"
#include "properties/constants/printed.h"

static void draw(mirls_trial *t) {
    mirls_put_scalar(t, "eta", mirls_draw_uniform(t, 0.0, 0.6), MIRLS_FIXED);
    mirls_put_scalar(t, "q_low",
                     mirls_draw_chance(t, 0.2) ? -1.0 : mirls_draw_uniform(t, -1.0, -0.01),
                     MIRLS_FIXED);
    mirls_put_scalar(t, "q_high", 1.0 + mirls_draw_log_uniform(t, 1e-3, 1e3), MIRLS_FIXED);
}

static void agrees(mirls_trial *t, mirls_formulas *s, const char *claim, double value,
                   const char *formula, double condition) {
    mirls_context(t, "%s", formula);
    const mirls_interval printed = mirls_enclose(s, formula);
    mirls_equal(t, claim, value, printed.low, condition * printed.low);
    mirls_equal(t, claim, value, printed.high, condition * printed.high);
}

static void state(mirls_trial *t) {
    const double eta = mirls_get_scalar(t, "eta");
    const double q = mirls_get_scalar(t, "q_low");
    const double q_high = mirls_get_scalar(t, "q_high");
    mirls_assume(t, "eta and q in range",
                 eta >= 0.0 && eta < 0.6 && q >= -1.0 && q <= -0.01 && q_high > 1.0);
    mirls_formulas *s = mirls_printed_constants(t);
    mirls_let(s, "eta", eta);

    /* C and its kin have a double root at the threshold. */
    const double condition = 1.0 / (0.6 - eta);
    agrees(t, s, "thm3.library", mirls_rate_error_constant(eta), "A", 1.0);
    agrees(t, s, "thm3.library", mirls_rate_global_constant(eta, 0.75), "C", condition);
    agrees(t, s, "thm4.library", mirls_rate_floor_constant(eta), "B", 1.0);
    agrees(t, s, "thm4.library", mirls_rate_global_constant(eta, 0.5), "C_tilde",
           1.0 + 1.0 / fabs(1.0 / 3.0 - eta));
    agrees(t, s, "thm5.library", mirls_rate_local_constant(eta, -1.0), "c", condition);
    agrees(t, s, "lem17.library", mirls_rate_tail_constant(eta), "D", 1.0);
    agrees(t, s, "lem17.library", mirls_rate_smoothing_constant(eta), "vartheta", 1.0);

    mirls_let(s, "q", q);
    agrees(t, s, "prop4.library", mirls_rate_form_constant(eta, q), "K", -1.0 / q);
    agrees(t, s, "prop4.library", mirls_rate_local_constant(eta, q), "c_hat", -condition / q);

    mirls_let(s, "q", q_high);
    const struct {
        mirls_weights weights;
        const char *formula;
    } cases[] = {{mirls_weights_left(), "1"},          {mirls_weights_right(), "1"},
                 {mirls_weights_power(q), "1"},        {mirls_weights_power(-q), "1"},
                 {mirls_weights_power(q_high), "c_q"}, {mirls_weights_power(INFINITY), "3"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        agrees(t, s, "thm3.library", mirls_rate_weight_constant(cases[i].weights), cases[i].formula,
               1.0);
    }
}

static const mirls_claim claims[] = {
    {"thm3.library", MIRLS_CONSTANT, "The library computes Theorem 3's constants as printed",
     .formula = "A_η, C_η and c_q"},
    {"thm4.library", MIRLS_CONSTANT, "The library computes Theorem 4's constants as printed",
     .formula = "B_η and C̃_η"},
    {"thm5.library", MIRLS_CONSTANT, "The library computes Theorem 5's constant as printed",
     .formula = "c_η"},
    {"lem17.library", MIRLS_CONSTANT, "The library computes Lemma 17's constants as printed",
     .formula = "D_η and ϑ"},
    {"prop4.library", MIRLS_CONSTANT, "The library computes Proposition 4's constants as printed",
     .formula = "K_{η,q} and ĉ_{η,q}"},
    {0},
};

const mirls_chain mirls_chain_library_constants = {
    .name = "library_constants",
    .draw = draw,
    .state = state,
    .claims = claims,
    .trials = {20, 60, 0},
};
