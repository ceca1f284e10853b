/* Doubts about where the release of a map lies: against its path, its other parts and the ground.
 */
#include <stdlib.h>

#include "case/2d/stages.h"

static const double STEEPEST_RELEASE = 65; /* degrees */

/* The release as seen along one axis, in cells. */
typedef struct {
    int64_t first, last, covered;
} Shadow;

static Shadow shadow_of(const int64_t *released, int64_t count)
{
    Shadow s = {0};
    for (int64_t k = 0; k < count; k++)
        if (released[k] > 0) {
            s.first = s.covered++ ? s.first : k;
            s.last = k;
        }
    return s;
}

static int64_t span_of(Shadow s)
{
    return s.last - s.first + 1;
}

/* To the east and the north, or the other way at an edge. False beside no-data. */
static bool is_too_steep(const Case *c, int64_t i, int64_t j)
{
    const CaseMap *map = c->map;
    const double *bed = map->bed + (j - map->held.first) * map->columns + i;
    const int64_t east = i + 1 < map->columns ? 1 : -(i > 0),
                  north = j + 1 < map->rows ? 1 : -(j > 0);
    return hypot(bed[east] - bed[0], bed[north * map->columns] - bed[0]) >
           c->mesh.dx * tan(STEEPEST_RELEASE * acos(0) / 90);
}

static void review_ruler(Case *c, Shadow x, Shadow y)
{
    const double margin = 0.5 * fmax((double)span_of(x), (double)span_of(y)) + 1;
    const MapBox near = {map_x(c, (double)x.first - margin), map_x(c, (double)x.last + margin),
                         map_y(c, (double)y.first - margin), map_y(c, (double)y.last + margin)};
    if (c->map->path_points > 0 && !path_may_meet(c->map, near))
        case_warn(c, "output.path passes nowhere near the release, so the runout and the reach of "
                     "pressures are not measured from it; draw that line from the release down");
    if (c->map->path_points == 0 && (span_of(x) > 2 * x.covered || span_of(y) > 2 * y.covered))
        case_warn(c,
                  "the release has separate parts, and the runout and the reach of pressures are "
                  "measured from the highest, whichever part gets there; run each alone, or give "
                  "output.path");
}

TalusStatus review_map_release(const Resolver *r)
{
    Case *c = r->c;
    const CaseMap *map = c->map;
    enum { RELEASED, STEEP, TOTALS }; /* counts of cells, followed by each column's and row's */
    const int64_t size = TOTALS + map->columns + map->rows;
    int64_t *counts = calloc((size_t)size, sizeof *counts);
    TalusStatus status = error_agree(r->comm, counts ? TALUS_OK : error_memory(r->error), r->error);
    if (!counts || status != TALUS_OK) {
        free(counts);
        return status;
    }
    int64_t *columns = counts + TOTALS, *rows = columns + map->columns;
    for (int64_t j = map->own.first; j < map->own.end; j++)
        for (int64_t i = 0; i < map->columns; i++)
            if (map->h[(j - map->own.first) * map->columns + i] > 0) {
                counts[RELEASED]++, columns[i]++, rows[j]++;
                counts[STEEP] += !c->fields->bed.formula && is_too_steep(c, i, j);
            }
    status = error_from_mpi(
        MPI_Allreduce(MPI_IN_PLACE, counts, (int)size, MPI_INT64_T, MPI_SUM, r->comm), r->error);
    for (const Inflow *in = c->inflow.sources; in && in < c->inflow.sources + c->inflow.count; in++)
        for (int64_t k = 0; k < in->count; k++)
            columns[in->cells[k] % map->columns]++, rows[in->cells[k] / map->columns]++;
    if (2 * counts[STEEP] > counts[RELEASED])
        case_warn(c,
                  "most of the release lies on ground steeper than %g°, as when heights are in "
                  "centimetres; check the terrain, or give terrain.bed.unit",
                  STEEPEST_RELEASE);
    const double width = sqrt((double)counts[RELEASED]) * c->mesh.dx;
    if (!c->fields->bed.formula && counts[RELEASED] > 0 && c->largest_h > fmax(0.5 * width, 10))
        case_warn(c,
                  "the release is %.3g m thick and only about %.3g m wide, as if centimetres were "
                  "meant; give it in metres",
                  c->largest_h, width);
    review_ruler(c, shadow_of(columns, map->columns), shadow_of(rows, map->rows));
    free(counts);
    return status;
}
