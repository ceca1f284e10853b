#include "study/converge_map.h"

#include "base/error.h"
#include "base/number.h"
#include "case/2d/map.h"
#include "study/raster.h"

TalusStatus converge_map_change(MPI_Comm comm, CaseRun coarse, CaseRun fine, double *change,
                                TalusError *error)
{
    Overlap overlap;
    TRY(raster_overlap(comm, raster_of_thickness(coarse.c, coarse.run),
                       raster_of_thickness(fine.c, fine.run), &overlap, error));
    *change = overlap_error(overlap);
    return TALUS_OK;
}

/* Bounds are rounded to whole cells, so those that the user gave could move. */
TalusStatus converge_map_halve(CaseSource *source, const Case *c, TalusError *error)
{
    const struct {
        const char *key;
        double value;
    } keys[] = {{"domain.x_min", c->domain.x_min},
                {"domain.x_max", c->domain.x_max},
                {"domain.y_min", c->domain.y_min},
                {"domain.y_max", c->domain.y_max},
                {"domain.dx", c->mesh.dx / 2}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        TRY(case_source_set(source, keys[i].key, number_format(keys[i].value).text, error));
    return TALUS_OK;
}
