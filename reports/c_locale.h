/* Files need a decimal point whatever locale the calling program has set. */
#ifndef MIRLS_REPORTS_C_LOCALE_H
#define MIRLS_REPORTS_C_LOCALE_H

#include <locale.h>

/* Switches this thread to the C locale and returns the previous one, or 0 if it could not. */
static inline locale_t mirls_locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain != (locale_t)0 ? uselocale(plain) : plain;
}

static inline void mirls_locale_leave(locale_t previous) {
    if (previous != (locale_t)0) {
        freelocale(uselocale(previous));
    }
}

#endif
