/* The stages that resolve a map. */
#include <stdlib.h>

#include "case/2d/stages.h"

/* All that can be checked before GDAL is started comes before it. */
static TalusStatus resolve_with(const Resolver *r, PreparedMap *prepared)
{
    TRY(error_agree(r->comm, resolve_domain(r), r->error));
    TRY(check_map_memory(r, 0));
    if (r->c->fields->files) {
        TRY(resolve_files(r, prepared));
        TRY(error_agree(r->comm, resolve_header(r, prepared), r->error));
        TRY(check_map_memory(r, 0));
    }
    if (is_given(r, "model.damping") && r->c->model.damping && !case_is_damped(r->c))
        case_warn(r->c, "model.damping has no effect on a hydrostatic model; remove it, or set "
                        "model.pressure to nonhydrostatic");
    TRY(error_agree(r->comm, resolve_places(r), r->error));
    return resolve_bands(r, prepared);
}

TalusStatus resolve_map(const Resolver *r)
{
    PreparedMap prepared = {.file = -1}; /* of which only the header is not the source's */
    const TalusStatus status = resolve_with(r, &prepared);
    json_decref(prepared.header);
    return status;
}

TalusStatus list_features(const Resolver *r, const char *key, json_t **features)
{
    PreparedMap prepared = {.file = -1};
    TRY(error_agree(r->comm, resolve_domain(r), r->error));
    const TalusStatus status = resolve_files(r, &prepared);
    *features = json_incref(json_object_get(prepared_entry(&prepared, key), "features"));
    json_decref(prepared.header);
    TRY(status);
    return *features ? TALUS_OK
                     : refuse(r, key, "%.400s has no features to choose from; name polygons",
                              map_file(r->c, key));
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
    for (Cover cover = 0; cover < COVERS; cover++)
        free(map->cover[cover]);
    free(map->earthworks);
    free(map->path_x);
    free(map->path_y);
    free(map);
}
