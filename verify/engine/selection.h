#ifndef MIRLS_VERIFY_SELECTION_H
#define MIRLS_VERIFY_SELECTION_H

#include "mirls/claim.h"

/* The registry's row for a claim's or a figure's id, or one with empty names. */
const mirls_statement *mirls_statement_of(const mirls_registry *registry, const char *id);

/* NULL when the claim is not selected. */
const mirls_entry *mirls_selection_find(const mirls_selection *selection, const char *id);

#endif
