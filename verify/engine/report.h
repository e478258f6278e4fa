#ifndef MIRLS_VERIFY_REPORT_H
#define MIRLS_VERIFY_REPORT_H

#include "mirls/verify.h"

/* A report with one result for each entry of the selection, and no trials yet. */
mirls_status mirls_report_init(mirls_report *report, const mirls_registry *registry,
                               const mirls_selection *selection,
                               const mirls_verify_options *options);

#endif
