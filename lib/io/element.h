/* The numeric types that binary files store. */
#ifndef MIRLS_IO_ELEMENT_H
#define MIRLS_IO_ELEMENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t size;  /* in bytes */
    char kind;    /* as in NumPy: 'f', 'i' or 'u' */
    bool swapped; /* not in the host's byte order */
} mirls_element;

static inline bool mirls_host_is_little_endian(void) {
    const uint16_t one = 1;
    return *(const unsigned char *)&one == 1;
}

bool mirls_element_is_known(mirls_element type);
void mirls_element_decode(double *out, const void *bytes, size_t count, mirls_element type);

#endif
