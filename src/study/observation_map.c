#include "study/observation_map.h"

#include "base/error.h"
#include "case/2d/map.h"
#include "run/run.h"
#include "solver/checks.h"

static TalusStatus read_observed(const void *context, Box rows, double *values, TalusError *error)
{
    const MapObservation *o = context;
    const Raster r = outline_raster(&o->outline);
    TRY(error_agree(o->comm, o->reads ? r.read(r.context, rows, values, error) : TALUS_OK, error));
    TRY_MPI(MPI_Bcast(values, (int)(rows.rows * rows.columns), MPI_DOUBLE, 0, o->comm));
    return TALUS_OK;
}

static Raster observed(const MapObservation *o)
{
    return (Raster){o->outline.lattice, read_observed, .context = o};
}

TalusStatus observation_map_open(MPI_Comm comm, MapObservation *o, const Case *c, Doubts *doubts,
                                 TalusError *error)
{
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(comm, &rank));
    const double threshold = o->deposit ? NAN : c->output.front_thickness;
    const TalusStatus status =
        rank == 0 ? outline_open(&o->outline, o->path, lattice_of(c), threshold, doubts, error)
                  : TALUS_OK;
    o->comm = comm;
    o->reads = rank == 0;
    o->outline.lattice = lattice_of(c);
    o->outline.lattice.crs = ""; /* the case's goes with it */
    TRY(error_agree(comm, status, error));
    Overlap itself;
    TRY(raster_overlap(comm, observed(o), observed(o), &itself, error));
    if (itself.shared > 0)
        return TALUS_OK;
    return o->deposit
               ? error_input(error,
                             "%s is nowhere above zero on the map; give the thickness of "
                             "the deposit",
                             o->path)
               : error_input(error,
                             "%s nowhere exceeds the output.front_thickness of %g m on the "
                             "map; give polygons or a thickness in metres, or lower that key",
                             o->path, threshold);
}

void observation_map_close(MapObservation *o)
{
    if (o->reads)
        outline_close(&o->outline);
}

typedef struct {
    const TalusRun *run;
    double threshold;
} Footprint;

static TalusStatus read_footprint(const void *context, Box rows, double *values, TalusError *error)
{
    const Footprint *f = context;
    TRY(talus_run_read_box(f->run, "peak_h", rows, values, error));
    raster_threshold(rows, values, f->threshold);
    return TALUS_OK;
}

TalusStatus observation_map_run(const MapObservation *o, const Case *c, double *misfit,
                                TalusError *error)
{
    TalusRun *run = NULL;
    TRY(run_create(o->comm, c, &run, error));
    const Footprint footprint = {run, c->output.front_thickness};
    const Raster own = o->deposit ? raster_of_thickness(c, run)
                                  : (Raster){lattice_of(c), read_footprint, .context = &footprint};
    Overlap overlap = {0};
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    if (status == TALUS_OK)
        status = raster_overlap(o->comm, own, observed(o), &overlap, error);
    talus_run_free(run);
    *misfit = o->deposit ? overlap_error(overlap) : 1 - overlap_share(overlap);
    return status;
}
