/* The stages that resolve a map, in their order, and what they share. */
#ifndef TALUS_CASE_2D_STAGES_H
#define TALUS_CASE_2D_STAGES_H

#include "base/digest.h"
#include "case/2d/map.h"
#include "case/2d/prepared.h"
#include "case/resolver.h"

/* The keys that place the raster. */
enum { MAP_EXTENT_KEYS = 5 };
extern const char *const MAP_EXTENT[MAP_EXTENT_KEYS];

#define MAP_WHOLE 1e-6 /* of a cell: an extent this near to whole cells is so */

/* What a source keeps of its files, on a rank that has read them. */
struct MapCache {
    json_t *asked; /* the request that it answers, with paths as they were given */
    json_t *found; /* CaseFields.files with absolute paths */
    PreparedMap map;
};

/* Heights and thicknesses are then normal to the reference plane. */
static inline bool map_is_on_plane(const Case *c)
{
    return c->model.coordinates == COORDINATES_LOCAL && c->terrain.frame == FRAME_MODEL;
}

/* Whether a cell is in this rank's own rows, and has no data. */
static inline bool map_owns_gap(const CaseMap *map, int64_t i, int64_t j)
{
    return j >= map->own.first && j < map->own.end &&
           isnan(map->bed[(j - map->held.first) * map->columns + i]);
}

/* Local. The frame and the plane, and the raster too if the bed is a formula. */
TalusStatus resolve_domain(const Resolver *r);

/* Collective. Every rank gets the header, which it releases. Rank 0 borrows the rest from its
 * source. */
TalusStatus resolve_files(const Resolver *r, PreparedMap *map);

/* Adds to the fields of a request the layers that an entry of CaseFields.files needs. */
bool layers_ask(json_t *fields, const char *name, const json_t *entry);
/* Local. Checks the entry's options against those layers, fills in `elsewhere`, and gives a digest
 * of all that the options leave fixed. */
TalusStatus layers_take(const Resolver *r, const PreparedMap *prepared, const char *name,
                        json_t *entry, DigestText *digest);
/* Whether `value` and `elsewhere` are still to be applied to them. */
bool layers_leave_open(const PreparedMap *prepared, const char *name, const json_t *entry);

static inline TalusStatus refuse_change(const char *option, TalusError *error)
{
    return error_input(error,
                       "%s cannot change a prepared map; remove it, or give it with the GIS "
                       "files and run `talus prepare` again",
                       option);
}

/* Local. */
TalusStatus resolve_header(const Resolver *r, const PreparedMap *prepared);

/* Local. The mesh, the bands, the gauges and the path. */
TalusStatus resolve_places(const Resolver *r);

/* Collective. Fills the bands, and checks every cell. */
TalusStatus resolve_bands(const Resolver *r, const PreparedMap *prepared);

/* Collective. This rank's rows of a field, widened by `margin`. */
TalusStatus scatter_field(const Resolver *r, const PreparedMap *prepared, const char *key,
                          int64_t margin, double *values);

/* Collective. The same, with its options `value`, `elsewhere` and `feature` applied. It is NaN
 * where it has no value. `crests` is null but for the earthworks. */
TalusStatus read_layers(const Resolver *r, const PreparedMap *prepared, const char *name,
                        int64_t margin, double *values, double *crests);

/* The first file that a key or an inflow names, or null. */
static inline const char *map_file(const Case *c, const char *name)
{
    return json_string_value(
        json_array_get(json_object_get(json_object_get(c->fields->files, name), "file"), 0));
}

/* Collective. A new array for a band. */
TalusStatus map_allocate(const Resolver *r, Band band, double **values);

/* Of the held rows: each cell's mean, and the height furthest from 0 within it. */
typedef struct {
    double *means, *crests;
} MapEarthworks;

/* Collective. Adds them to the bed. Free them even after a failure. */
TalusStatus resolve_earthworks(const Resolver *r, const PreparedMap *prepared, MapEarthworks *e);

/* Collective. These need the release. */
TalusStatus review_earthworks(const Resolver *r, MapEarthworks e);
TalusStatus resolve_covers(const Resolver *r, const PreparedMap *prepared);
TalusStatus resolve_inflows(const Resolver *r, const PreparedMap *prepared);

/* Collective. From the cells of initial.h, or of initial.surface, to the release. */
TalusStatus resolve_release(const Resolver *r);

/* Collective. Warns of a release whose figures would mislead. */
TalusStatus review_map_release(const Resolver *r);

typedef struct {
    double west, east, south, north;
} MapBox;

/* Whether the box around any leg of the path meets this one. */
bool path_may_meet(const CaseMap *map, MapBox box);

/* Collective. For the bands, and for so many of the solver's tiles. */
TalusStatus check_map_memory(const Resolver *r, double tiles);

/* Whether a field may take this value in that cell. */
TalusStatus check_cell(const Resolver *r, const char *key, double value, int64_t column,
                       int64_t row);

#endif
