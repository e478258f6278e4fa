#include "lib/io/element.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

typedef union {
    unsigned char bytes[sizeof(long double)];
    uint8_t u1;
    uint16_t u2;
    uint32_t u4;
    uint64_t u8;
    float f4;
    double f8;
    long double extended;
} storage;

bool mirls_element_is_known(mirls_element type) {
    if (type.size == 2 || type.size == 4 || type.size == 8) {
        return type.kind == 'f' || type.kind == 'i' || type.kind == 'u';
    }
    /* Like NumPy, take a long double for this machine's. */
    return type.kind == 'f' ? type.size == sizeof(long double)
                            : type.size == 1 && (type.kind == 'i' || type.kind == 'u');
}

static double half_precision(uint16_t bits) {
    const int exponent = bits >> 10 & 0x1F;
    const int fraction = bits & 0x3FF;
    const double size = exponent == 0x1F ? (fraction == 0 ? INFINITY : NAN)
                        : exponent == 0  ? ldexp(fraction, -24)
                                         : ldexp(fraction + 0x400, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double value_of(const storage *item, mirls_element type) {
    if (type.kind == 'f') {
        return type.size == 8   ? item->f8
               : type.size == 4 ? item->f4
               : type.size == 2 ? half_precision(item->u2)
                                : (double)item->extended;
    }
    const uint64_t bits = type.size == 1   ? item->u1
                          : type.size == 2 ? item->u2
                          : type.size == 4 ? item->u4
                                           : item->u8;
    const uint64_t sign = type.size == 1   ? 0x80U
                          : type.size == 2 ? 0x8000U
                          : type.size == 4 ? 0x80000000U
                                           : 0x8000000000000000U;
    /* In two's complement the sign bit counts negatively. */
    return type.kind == 'i' && bits >= sign ? -(double)(sign - (bits - sign)) : (double)bits;
}

void mirls_element_decode(double *out, const void *bytes, size_t count, mirls_element type) {
    if (type.kind == 'f' && type.size == sizeof *out && !type.swapped) {
        memcpy(out, bytes, count * sizeof *out);
        return;
    }
    const unsigned char *in = bytes;
    for (size_t i = 0; i < count; i++, in += type.size) {
        storage item = {{0}};
        for (size_t byte = 0; byte < type.size; byte++) {
            item.bytes[byte] = in[type.swapped ? type.size - 1 - byte : byte];
        }
        out[i] = value_of(&item, type);
    }
}
