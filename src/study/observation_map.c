#include "study/observation_map.h"

#include <math.h>
#include <string.h>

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

/* Two thicknesses are compared as they are if both are normal to the bed, and else vertically. */
static TalusStatus open_outline(MapObservation *o, const Case *c, double threshold, Doubts *doubts,
                                TalusError *error)
{
    TRY(outline_open(&o->outline, o->path, lattice_of(c), threshold, doubts, error));
    const Stored *r = o->outline.result;
    const bool follows = c->model.coordinates == COORDINATES_TERRAIN;
    o->upright = o->deposit && follows && !(r && r->follows);
    if (!r)
        return TALUS_OK;
    o->outline.view.upright = r->follows && !follows;
    stored_doubt_footprint(r, doubts);
    if (o->deposit && strcmp(r->reader.summary.status, "end_time") == 0)
        doubts_add(doubts, (Place){o->path, 0},
                   "ends at t = %g s, perhaps before its flow came to rest, and that frame is "
                   "taken for the deposit; run it until it stops",
                   r->reader.summary.time);
    return stored_check_axes(r, c->tilt != 0, "the case", error);
}

TalusStatus observation_map_open(MPI_Comm comm, MapObservation *o, const Case *c, Doubts *doubts,
                                 TalusError *error)
{
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(comm, &rank));
    const double threshold = o->deposit ? NAN : c->output.front_thickness;
    const TalusStatus status = rank == 0 ? open_outline(o, c, threshold, doubts, error) : TALUS_OK;
    o->comm = comm;
    o->reads = rank == 0;
    o->outline.lattice = lattice_of(c);
    o->outline.lattice.crs = ""; /* the case's goes with it */
    TRY(error_agree(comm, status, error));
    TRY_MPI(MPI_Bcast(&o->upright, 1, MPI_C_BOOL, 0, comm));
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

TalusStatus observation_map_run(const MapObservation *o, const Case *c, double *misfit,
                                TalusError *error)
{
    TalusRun *run = NULL;
    TRY(run_create(o->comm, c, &run, error));
    const View own =
        view_of_run(o->comm, c, run, o->deposit ? NAN : c->output.front_thickness, o->upright);
    Overlap overlap = {0};
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    if (status == TALUS_OK)
        status = raster_overlap(o->comm, view_raster(&own), observed(o), &overlap, error);
    talus_run_free(run);
    *misfit = o->deposit ? overlap_error(overlap) : 1 - overlap_share(overlap);
    return status;
}
