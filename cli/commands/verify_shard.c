#include "cli/commands/verify_shard.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/command.h"

enum { MAX_SHARDS = 1000000 };

/* The innermost launcher first: mpirun may run inside a Slurm job. */
static const char *const rank_variables[][2] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
    {"PMI_RANK", "PMI_SIZE"},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
};

/* The whole number that `text` holds up to `terminator`, or -1. */
static long number_before(const char *text, char terminator) {
    if (text == NULL || !isdigit((unsigned char)text[0])) {
        return -1;
    }
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    return *end == terminator && number <= 1000L * MAX_SHARDS ? number : -1;
}

static long variable(const char *name, long otherwise) {
    return getenv(name) != NULL ? number_before(getenv(name), '\0') : otherwise;
}

/* Splits each of the shards so far into `count`, of which this is number `index` from 0. */
static bool subdivide(cli_shard *shard, long index, long count) {
    if (index < 0 || index >= count || count > MAX_SHARDS / (long)shard->count) {
        return false;
    }
    shard->index = (shard->index - 1) * (unsigned)count + (unsigned)index + 1;
    shard->count *= (unsigned)count;
    return true;
}

static bool take_array_task(cli_shard *shard) {
    const long task = variable("SLURM_ARRAY_TASK_ID", -1);
    const long first = variable("SLURM_ARRAY_TASK_MIN", -1);
    const long step = variable("SLURM_ARRAY_TASK_STEP", 1);
    const long count = variable("SLURM_ARRAY_TASK_COUNT", -1);
    const long last = first + (count - 1) * step;
    if (first < 0 || task < first || step < 1 || variable("SLURM_ARRAY_TASK_MAX", last) != last ||
        (task - first) % step != 0 || !subdivide(shard, (task - first) / step, count)) {
        cli_fail("--shard auto: SLURM_ARRAY_TASK_ID, _MIN, _MAX, _STEP and _COUNT do not describe "
                 "an evenly spaced array; give --shard I/N");
        return false;
    }
    return true;
}

static bool ask_launcher(cli_shard *shard) {
    shard->launched = getenv("SLURM_ARRAY_TASK_ID") != NULL;
    if (shard->launched && !take_array_task(shard)) {
        return false;
    }
    for (size_t i = 0; i < sizeof rank_variables / sizeof *rank_variables; i++) {
        const char *const *names = rank_variables[i];
        if (getenv(names[0]) != NULL && getenv(names[1]) != NULL) {
            shard->launched = subdivide(shard, variable(names[0], -1), variable(names[1], -1));
            if (!shard->launched) {
                cli_fail("--shard auto: %s is not a rank below %s", names[0], names[1]);
            }
            return shard->launched;
        }
    }
    if (!shard->launched) {
        cli_fail("--shard auto found no launcher: run under mpirun, mpiexec, srun or a Slurm "
                 "array, or give --shard I/N");
    }
    return shard->launched;
}

bool cli_shard_parse(cli_shard *shard, const char *text) {
    *shard = (cli_shard){1, 1, false};
    if (strcmp(text, "auto") == 0) {
        return ask_launcher(shard);
    }
    const long index = number_before(text, '/');
    if (index < 0 || !subdivide(shard, index - 1, number_before(strchr(text, '/') + 1, '\0'))) {
        cli_fail("--shard needs auto, or I/N with 1 <= I <= N <= %d, not '%s'", MAX_SHARDS, text);
        return false;
    }
    return true;
}
