/* Which cases are maps, and the stages that resolve one. */
#include <stdlib.h>

#include "case/2d/map.h"
#include "case/resolver.h"

TalusStatus resolve_kind(const Resolver *r)
{
    if (!is_given(r, "domain.y_min") && !is_given(r, "domain.y_max"))
        return TALUS_OK;
    r->c->map = calloc(1, sizeof *r->c->map);
    return r->c->map ? TALUS_OK : error_memory(r->error);
}

TalusStatus resolve_map(const Resolver *r)
{
    TRY(error_agree(r->comm, resolve_raster(r), r->error));
    return resolve_bands(r);
}

void map_free(CaseMap *map)
{
    if (!map)
        return;
    free(map->crs);
    free(map->bed);
    free(map->h);
    free(map->u);
    free(map->v);
    free(map->w);
    free(map->path_x);
    free(map->path_y);
    free(map);
}
