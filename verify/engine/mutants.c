#include <stdlib.h>

#include <omp.h>

#include "mirls/system.h"
#include "verify/engine/batch.h"
#include "verify/engine/combine.h"
#include "verify/engine/options.h"
#include "verify/engine/selection.h"

/* Runs the claim's batches in order, until its verdict can no longer change. */
static mirls_status hunt(mirls_mutant_result *outcome, const mirls_registry *registry,
                         const mirls_entry *entry, const mirls_verify_options *options,
                         mirls_error *error) {
    const mirls_setting setting = {registry, entry->chain, options, outcome->mutant};
    const mirls_plan plan = mirls_plan_of(entry->chain, options);
    mirls_batch batch;
    if (mirls_batch_init(&batch, &setting) != MIRLS_OK) {
        return mirls_described(error, MIRLS_ERROR_MEMORY);
    }
    const size_t claim = (size_t)(entry->claim - entry->chain->claims);
    mirls_result *result = &batch.results[claim];
    batch.selected[claim] = true;
    result->expect = entry->claim->expect;
    result->enumerated = entry->chain->enumerated;
    result->planned = plan.trials;
    for (uint64_t i = 0;
         i < plan.batches && result->violations == 0 && !mirls_trial_stopped(&batch.trial); i++) {
        mirls_batch_run(&batch, plan, i);
    }
    /* A wrong statement is caught by a counterexample, not by a division that it breaks. */
    if (outcome->mutant->mutation != MIRLS_WRONG_CODE) {
        result->errors = 0;
    }
    outcome->killed = mirls_result_verdict(result) == MIRLS_FAILED;
    outcome->trials =
        result->detail != NULL ? result->first_trial + 1 : result->trials + result->discarded;
    const mirls_status status = batch.trial.fatal;
    if (status != MIRLS_OK) {
        mirls_error_set(error, "%s", batch.trial.error.message);
    }
    mirls_batch_clear(&batch);
    return status;
}

static mirls_status hunt_all(mirls_mutant_report *report, const mirls_registry *registry,
                             const mirls_selection *selection, const mirls_verify_options *options,
                             mirls_error *error) {
    mirls_status status = MIRLS_OK;
    size_t finished = 0;
    const int blas_threads = mirls_blas_threads(1);
    omp_lock_t lock;
    omp_init_lock(&lock);
#pragma omp parallel for schedule(dynamic) num_threads(mirls_verify_thread_count(options))
    for (size_t i = 0; i < report->count; i++) {
        mirls_mutant_result *result = &report->results[i];
        mirls_error own_error;
        const mirls_status own =
            hunt(result, registry, mirls_selection_find(selection, result->mutant->claim), options,
                 &own_error);
        omp_set_lock(&lock);
        if (own != MIRLS_OK) {
            status = MIRLS_FAIL(error, own, "%s", own_error.message);
        }
        if (options->progress != NULL) {
            options->progress((double)++finished / (double)report->count, options->context);
        }
        omp_unset_lock(&lock);
    }
    omp_destroy_lock(&lock);
    mirls_blas_threads(blas_threads);
    return status;
}

static mirls_status add_mutant(mirls_mutant_report *report, const mirls_mutant *mutant) {
    mirls_mutant_result *grown = realloc(report->results, (report->count + 1) * sizeof *grown);
    if (grown == NULL) {
        return MIRLS_ERROR_MEMORY;
    }
    report->results = grown;
    report->results[report->count++] = (mirls_mutant_result){.mutant = mutant};
    return MIRLS_OK;
}

/* The mutants that the entry's chain lists for it. One for a claim outside the chain is an error.
 */
static mirls_status list_mutants(mirls_mutant_report *report, const mirls_entry *entry,
                                 const mirls_selection *all, mirls_error *error) {
    mirls_status status = MIRLS_OK;
    for (const mirls_mutant *m = entry->chain->mutants; m && m->name && status == MIRLS_OK; m++) {
        const mirls_entry *target = m->claim != NULL ? mirls_selection_find(all, m->claim) : NULL;
        if (target == NULL || target->chain != entry->chain) {
            return MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT,
                              "the mutant '%s' names no claim of its chain '%s'", m->name,
                              entry->chain->name);
        }
        if (target->claim == entry->claim) {
            status = mirls_described(error, add_mutant(report, m));
        }
    }
    return status;
}

mirls_status mirls_mutants_run(mirls_mutant_report *report, const mirls_registry *registry,
                               const mirls_verify_options *options, mirls_error *error) {
    *report = (mirls_mutant_report){0};
    mirls_selection all = {0};
    mirls_selection selection = {0};
    mirls_status status = mirls_verify_options_check(options, error);
    if (status == MIRLS_OK) {
        status = mirls_selection_init(&all, registry, NULL, error);
    }
    if (status == MIRLS_OK) {
        status = mirls_selection_init(&selection, registry, options->claims, error);
    }
    for (size_t i = 0; i < selection.count && status == MIRLS_OK; i++) {
        status = list_mutants(report, &selection.entries[i], &all, error);
    }
    if (status == MIRLS_OK) {
        status = hunt_all(report, registry, &selection, options, error);
    }
    if (status != MIRLS_OK) {
        mirls_mutant_report_clear(report);
    }
    mirls_selection_clear(&all);
    mirls_selection_clear(&selection);
    return status;
}

void mirls_mutant_report_clear(mirls_mutant_report *report) {
    free(report->results);
    *report = (mirls_mutant_report){0};
}

mirls_status mirls_mutant_run(mirls_mutant_result *result, const mirls_registry *registry,
                              const mirls_mutant *mutant, const mirls_verify_options *options,
                              mirls_error *error) {
    *result = (mirls_mutant_result){.mutant = mutant};
    mirls_selection all = {0};
    mirls_status status = mirls_verify_options_check(options, error);
    if (status == MIRLS_OK) {
        status = mirls_selection_init(&all, registry, NULL, error);
    }
    if (status == MIRLS_OK) {
        status =
            mirls_selection_find(&all, mutant->claim) != NULL
                ? hunt_all(&(mirls_mutant_report){1, result}, registry, &all, options, error)
                : MIRLS_FAIL(error, MIRLS_ERROR_ARGUMENT, "there is no claim '%s'", mutant->claim);
    }
    mirls_selection_clear(&all);
    return status;
}
