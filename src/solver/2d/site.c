#include "solver/2d/site.h"

#include "case/2d/map.h"
#include "solver/path.h"

enum { RELEASE = 1, INFLOW = 2, EARTHWORKS = 4, FOREST = 8, ERODIBLE = 16 };

bool site_is_marked(const Case *c)
{
    return c->map && (c->map->earthworks || c->inflow.count > 0 || c->covered[COVER_DELAY] ||
                      c->covered[COVER_FOREST] || c->covered[COVER_ERODIBLE]);
}

static int marks_at(const Case *c, int64_t i, int64_t j)
{
    const CaseMap *map = c->map;
    const int64_t held = (j - map->held.first) * map->columns + i;
    if (i >= map->columns || j >= map->rows || isnan(map->bed[held]))
        return 0;
    const double least = c->output.front_thickness;
    return RELEASE * (map->h[(j - map->own.first) * map->columns + i] > least) +
           EARTHWORKS * (map->earthworks && fabs(map->earthworks[held]) > least) +
           FOREST * (map->cover[COVER_FOREST] && map->cover[COVER_FOREST][held] > 0) +
           ERODIBLE * (map->cover[COVER_ERODIBLE] && map->cover[COVER_ERODIBLE][held] > 0);
}

void site_marks(const Case *c, Box tile, double *marks)
{
    bool fed[MAP_TILE * MAP_TILE] = {false};
    (void)inflows_meet(c, tile, fed);
    for (int k = 0; k < MAP_TILE * MAP_TILE; k++)
        marks[k] = INFLOW * fed[k] + marks_at(c, tile.x + k % MAP_TILE, tile.y + k / MAP_TILE);
}
