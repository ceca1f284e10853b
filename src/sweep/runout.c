#include "sweep/runout.h"

#include <stdlib.h>

#include "base/error.h"

/* Leaves *peak alone but on the rank that has the last cell. */
static TalusStatus read_last_peak(const TalusRun *run, double *peak, TalusError *error)
{
    TalusSpan span;
    TRY(talus_run_read(run, "peak_h", &span, NULL, error));
    if (span.count == 0 || span.first + span.count < span.total)
        return TALUS_OK;
    double *h = calloc((size_t)span.count, sizeof *h);
    if (!h)
        return error_memory(error);
    const TalusStatus status = talus_run_read(run, "peak_h", &span, h, error);
    *peak = h[span.count - 1];
    free(h);
    return status;
}

TalusStatus runout_find(MPI_Comm comm, const Case *c, const TalusRun *run, Runout *runout,
                        TalusError *error)
{
    const TalusSummary *summary = talus_run_summary(run);
    *runout = (Runout){summary->front, summary->front_world, false};
    if (c->domain.right != END_OPEN || summary->volume_out == 0)
        return TALUS_OK;
    double peak = 0, bed = 0, height = 0;
    TRY(error_agree(comm, read_last_peak(run, &peak, error), error));
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &peak, 1, MPI_DOUBLE, MPI_MAX, comm), error));
    /* The bulk of a mass can also leave as a sheet that is too thin to have a front. */
    runout->ran_off =
        peak > (summary->volume_out > summary->volume ? 0 : c->output.front_thickness);
    if (runout->ran_off) {
        runout->front = c->mesh.x0 + (double)c->mesh.cells * c->mesh.dx;
        case_sample(c, c->mesh.cells - 1, 1, (CaseCells){.bed = &bed});
        case_to_world(c, runout->front, bed, &runout->front_world, &height);
    }
    return TALUS_OK;
}
