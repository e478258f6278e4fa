/* Lower bounds on eta_r, from kernel elements. */
#ifndef MIRLS_LIB_NSP_ASCENT_H
#define MIRLS_LIB_NSP_ASCENT_H

#include "lib/operators/constraint.h"
#include "mirls/nsp.h"

/* Sets the interval's lower end and witness. `kernel` is the prepared constraint A(N) = 0. A
 * witness that is not zero serves as the first start, and reaching the upper end stops the search.
 */
mirls_status mirls_nsp_ascend(mirls_nsp_interval *interval, const mirls_constraint *kernel,
                              size_t rank, const mirls_nsp_settings *settings);

#endif
