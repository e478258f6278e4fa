/* Which share of a run is this process's. */
#ifndef MIRLS_CLI_VERIFY_SHARD_H
#define MIRLS_CLI_VERIFY_SHARD_H

#include <stdbool.h>

typedef struct {
    unsigned index; /* from 1 */
    unsigned count;
    bool launched; /* taken from a launcher's environment */
} cli_shard;

/* Reads "I/N" or "auto". Prints the error when it returns false. */
bool cli_shard_parse(cli_shard *shard, const char *text);

#endif
