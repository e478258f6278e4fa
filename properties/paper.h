/* The claims of "Tight Majorizations and Convergence Rates of Nuclear Norm Minimization IRLS". */
#ifndef MIRLS_PROPERTIES_PAPER_H
#define MIRLS_PROPERTIES_PAPER_H

#include "mirls/verify.h"

/* Holds every `const mirls_chain` defined below properties/; the build lists them. */
const mirls_registry *mirls_paper(void);

#endif
