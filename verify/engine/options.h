#ifndef MIRLS_VERIFY_OPTIONS_H
#define MIRLS_VERIFY_OPTIONS_H

#include "mirls/verify.h"

mirls_status mirls_verify_options_check(const mirls_verify_options *options, mirls_error *error);

int mirls_verify_thread_count(const mirls_verify_options *options);

#endif
