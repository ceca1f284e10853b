#include <math.h>
#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "base/words.h"
#include "case/source.h"
#include "cli/arguments.h"
#include "cli/info.h"
#include "cli/progress.h"
#include "cli/stop.h"
#include "run/run.h"

static char *output_path(const Call *call)
{
    const char *given = call_option(call, "--output", 0);
    if (given)
        return strdup(given);
    const char *path = call_operand(call, 0), *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path, *dot = strrchr(name, '.');
    return text_format("%.*s.h5", (int)(dot && dot > name ? dot - name : INT_MAX), name);
}

/* PETSc ignores an option that nothing asks for. Others than these may yet be read at its end. */
static void warn_of_unused_solver_options(void)
{
    PetscInt count = 0;
    char **names = NULL, **values = NULL;
    if (PetscOptionsLeftGet(NULL, &count, &names, &values))
        return;
    for (PetscInt i = 0; i < count; i++)
        if (strstr(names[i], "ksp_") || strstr(names[i], "pc_"))
            (void)fprintf(stderr,
                          "talus: warning: PETSc did not use -%s; check its spelling, and that the "
                          "run is non-hydrostatic with numerics.solver=petsc\n",
                          names[i]);
    (void)PetscOptionsLeftRestore(NULL, &count, &names, &values);
}

/* The context is a meter, or null. */
static bool watch(void *context, double time, double end, int64_t steps)
{
    if (context)
        (void)meter_watch(context, time, end, steps);
    return stop_reason() != NULL;
}

static void announce(const Call *call, const TalusSummary *summary, const char *path)
{
    Words from = {""};
    if (summary->steps > 0)
        words_append(&from, ", resuming at t = %g s", summary->time);
    (void)fprintf(stderr, "talus: running %s on %lld cells and %lld rank%s, into %s%s\n",
                  call_operand(call, 0), (long long)summary->cells, (long long)summary->ranks,
                  summary->ranks == 1 ? "" : "s", path, from.text);
}

static TalusStatus report_complete(Call *call, const TalusSummary *summary, const char *path,
                                   TalusError *error)
{
    if (!call->speaks)
        return TALUS_OK;
    (void)fprintf(stderr, "talus: %s is already finished, so there is nothing to resume%s\n", path,
                  strcmp(summary->status, "end_time") == 0 ? "; a later time.end would extend it"
                                                           : "");
    return info_print(call, summary, error);
}

static TalusStatus run_to_end(Call *call, TalusRun *run, const char *path, TalusError *error)
{
    const TalusSummary *summary = talus_run_summary(run);
    if (strcmp(summary->status, "running") != 0)
        return report_complete(call, summary, path, error);
    const bool shows_progress = call->speaks && !call_option(call, "--quiet", 0);
    Meter meter = {0};
    if (shows_progress) {
        announce(call, summary, path);
        meter = meter_start();
    }
    talus_run_watch(run, watch, shows_progress ? &meter : NULL);
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    meter_stop(&meter);
    /* A failed run is finished too, and its own failure is the one to report. */
    TalusError later;
    const TalusStatus finished = talus_run_finish(run, status == TALUS_OK ? error : &later);
    status = status == TALUS_OK ? finished : status;
    if (status == TALUS_OK && strcmp(summary->status, "interrupted") == 0)
        status = stop_report(words_format("at t = %g s", summary->time).text, error);
    if (call->speaks) {
        TRY(info_print(call, summary, error));
        if (status == TALUS_OK)
            warn_of_unused_solver_options();
    }
    return status;
}

TalusStatus command_run(Call *call, TalusError *error)
{
    double seconds = TALUS_CHECKPOINT_SECONDS;
    int steps = 0;
    TRY(call_duration(call, "--checkpoint", &seconds, error));
    TRY(call_whole(call, "--checkpoint-steps", 1, &steps, error));
    const unsigned flags = (call_option(call, "--force", 0) ? TALUS_REPLACE : 0) |
                           (call_option(call, "--resume", 0) ? TALUS_RESUME : 0);
    TalusCase *c = NULL;
    TRY(call_load_case(call, &c, error));
    c->source->halt = stop_sampling;
    char *path = output_path(call);
    TalusRun *run = NULL;
    TalusStatus status = error_agree(MPI_COMM_WORLD, path ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK)
        status = talus_run_create(MPI_COMM_WORLD, c, path, flags, &run, error);
    talus_case_free(c);
    if (status == TALUS_OK) {
        talus_run_checkpoint_every(run, seconds, steps);
        status = run_to_end(call, run, path, error);
    }
    talus_run_free(run);
    free(path);
    return status;
}
