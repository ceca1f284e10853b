#include <math.h>
#include <petscsys.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/info.h"
#include "cli/progress.h"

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

static TalusStatus run_to_end(Call *call, TalusRun *run, const char *path, TalusError *error)
{
    const TalusSummary *summary = talus_run_summary(run);
    const bool shows_progress = call->speaks && !call_option(call, "--quiet", 0);
    Meter meter = {0};
    if (shows_progress) {
        (void)fprintf(stderr, "talus: running %s on %lld cells and %lld rank%s, into %s\n",
                      call_operand(call, 0), (long long)summary->cells, (long long)summary->ranks,
                      summary->ranks == 1 ? "" : "s", path);
        meter = meter_start();
        talus_run_watch(run, meter_watch, &meter);
    }
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    meter_stop(&meter);
    /* A failed run is finished too, and its own failure is the one to report. */
    TalusError later;
    const TalusStatus finished = talus_run_finish(run, status == TALUS_OK ? error : &later);
    status = status == TALUS_OK ? finished : status;
    if (call->speaks) {
        TRY(info_print(call, summary, error));
        if (status == TALUS_OK)
            warn_of_unused_solver_options();
    }
    return status;
}

TalusStatus command_run(Call *call, TalusError *error)
{
    TalusCase *c = NULL;
    TRY(call_load_case(call, &c, error));
    char *path = output_path(call);
    TalusRun *run = NULL;
    TalusStatus status =
        error_agree(MPI_COMM_WORLD, path ? TALUS_OK : error_failure(error, "out of memory"), error);
    if (status == TALUS_OK)
        status = talus_run_create(MPI_COMM_WORLD, c, path,
                                  call_option(call, "--force", 0) ? TALUS_REPLACE : 0, &run, error);
    talus_case_free(c);
    if (status == TALUS_OK)
        status = run_to_end(call, run, path, error);
    talus_run_free(run);
    free(path);
    return status;
}
