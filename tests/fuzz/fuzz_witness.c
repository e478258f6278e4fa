/* Whatever parses as a witness must print, read back, and print the same again. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "reports/render/witness_text.h"
#include "reports/witness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* NULL when the text is refused. */
static char *reprint(const char *text, size_t size, bool for_people) {
    mirls_witness *witness = NULL;
    mirls_error error;
    if (mirls_witness_parse(&witness, text, size, &error) != MIRLS_OK) {
        return NULL;
    }
    char *printed = NULL;
    FILE *stream = open_memstream(&printed, &size);
    if (for_people) {
        mirls_print_witness(stream, MIRLS_AS_XML, "", witness);
    } else {
        mirls_witness_print(stream, witness);
    }
    (void)fclose(stream);
    mirls_witness_free(witness);
    return printed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *first = reprint((const char *)data, size, false);
    if (first == NULL) {
        return 0;
    }
    char *second = reprint(first, strlen(first), false);
    char *shown = reprint(first, strlen(first), true);
    if (second == NULL || strcmp(first, second) != 0 || shown == NULL ||
        strchr(shown, '<') != NULL) {
        abort();
    }
    free(shown);
    free(second);
    free(first);
    return 0;
}
