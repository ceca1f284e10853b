#include "study/converge_map.h"

#include "base/error.h"
#include "base/number.h"
#include "case/2d/map.h"
#include "study/raster.h"

static TalusStatus read_thickness(const void *run, Box rows, double *values, TalusError *error)
{
    return talus_run_read_box(run, "h", rows, values, error);
}

static Raster thickness_of(CaseRun r)
{
    const CaseMap *map = r.c->map;
    return (Raster){{map->columns, map->rows, map->x0, map->y0, r.c->mesh.dx, ""},
                    read_thickness,
                    .context = r.run};
}

TalusStatus converge_map_change(MPI_Comm comm, CaseRun coarse, CaseRun fine, double *change,
                                TalusError *error)
{
    Raster before = thickness_of(coarse), after = thickness_of(fine);
    Overlap overlap = {0};
    TalusStatus status = raster_allocate(&before, error);
    if (status == TALUS_OK)
        status = raster_allocate(&after, error);
    status = error_agree(comm, status, error);
    if (status == TALUS_OK)
        status = raster_overlap(&before, &after, &overlap, error);
    *change = overlap_error(overlap);
    raster_release(&before);
    raster_release(&after);
    return status;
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
