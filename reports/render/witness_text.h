/* Witnesses and replays as people read them. */
#ifndef MIRLS_REPORTS_RENDER_WITNESS_TEXT_H
#define MIRLS_REPORTS_RENDER_WITNESS_TEXT_H

#include "mirls/verify.h"
#include "reports/text.h"

/* A witness in lines of text, each after `indent`. A large matrix shows its shape only. */
void mirls_print_witness(FILE *stream, mirls_markup markup, const char *indent,
                         const mirls_witness *witness);

void mirls_print_replay(FILE *stream, const mirls_witness *witness,
                        const mirls_replay_result *result);

#endif
