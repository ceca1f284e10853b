/* From the fields of a map to the cells of this rank's band, each of which is checked. */
#include <stdlib.h>

#include "base/memory.h"
#include "case/2d/mean.h"
#include "case/resolver.h"
#include "text/bounds.h"

static const double BYTES_PER_TILE = 70e3; /* of a hydrostatic run; twice that otherwise */
static const double LEVEL = 1e-13; /* a lake's surface is level to this share of its height */

static double value_at(const void *field, double x, double y)
{
    return formula_at_point(((const CaseField *)field)->formula, x, y);
}

static double depth_at(const void *fields, double x, double y)
{
    const CaseFields *f = fields;
    const double gap = value_at(&f->surface, x, y) - (value_at(&f->bed, x, y) - f->plane * x);
    return gap <= 0 ? 0 : gap;
}

static bool is_zero(const CaseField *field)
{
    return field_is_constant(field) && value_at(field, 0, 0) == 0;
}

static size_t band_cells(const CaseMap *map, Band band)
{
    return (size_t)(band.end - band.first) * (size_t)map->columns;
}

static TalusStatus check_value(const Resolver *r, const char *key, double value, bool thickness,
                               int64_t column, int64_t row)
{
    if (value >= (thickness ? 0 : -LIMIT_MAGNITUDE) && value <= LIMIT_MAGNITUDE)
        return TALUS_OK;
    return blame(r, key,
                 field_check_point(value, thickness, map_x(r->c, (double)column),
                                   map_y(r->c, (double)row), r->error));
}

/* A new array of a formula's means. */
static TalusStatus sample(const Resolver *r, const char *key, Band band, double **values)
{
    const Case *c = r->c;
    const CaseField *field = key_slot(key_find(key), c);
    const bool constant = field_is_constant(field), thickness = field == &c->fields->h;
    double *next = *values = malloc((band_cells(c->map, band) + 1) * sizeof **values);
    if (!next)
        return error_memory(r->error);
    const double same = value_at(field, 0, 0);
    for (int64_t j = band.first; j < band.end; j++) {
        RowMeans walk = row_means((PlaneFunction){value_at, field}, c, j);
        for (int64_t i = 0; i < c->map->columns; i++) {
            const CellMean cell = constant ? (CellMean){same, same} : row_mean(&walk, i);
            TRY(check_value(r, key, cell.mean, thickness, i, j));
            TRY(check_value(r, key, cell.lowest, thickness, i, j));
            *next++ = thickness && cell.mean <= 0 ? 0 : cell.mean;
        }
    }
    return TALUS_OK;
}

static void add_plane(const Case *c)
{
    double *bed = c->map->bed;
    for (int64_t j = c->map->held.first; c->fields->plane != 0 && j < c->map->held.end; j++)
        for (int64_t i = 0; i < c->map->columns; i++)
            *bed++ -= c->fields->plane * map_x(c, (double)i);
}

/* Whether the surface is level in the world across a cell, as that of a lake is. */
static bool is_level(const Case *c, CellMean surface, int64_t i, int64_t j)
{
    const CaseFields *f = c->fields;
    const double tan_tilt = f->sin_tilt / f->cos_tilt, x = map_x(c, (double)i);
    bool level = true;
    for (int k = 0; k < 4; k++) {
        const double run = (k % 2 - 0.5) * c->mesh.dx / 2;
        const double height =
            value_at(&f->surface, x + run, map_y(c, (double)j + (k < 2 ? -0.25 : 0.25)));
        level &= fabs(height - surface.mean - run * tan_tilt) <=
                 LEVEL * (fabs(surface.mean) + fabs(x * tan_tilt));
    }
    return level;
}

/* Where a level surface meets the shore, the mean of the depth would raise it in that cell and set
 * the lake moving. So there, as where all is wet, h is the mean surface less the cell's bed. */
static TalusStatus sample_depth(const Resolver *r)
{
    const Case *c = r->c;
    const CaseFields *f = c->fields;
    CaseMap *map = c->map;
    map->lake = field_is_constant(&f->surface);
    TRY(sample(r, "initial.surface", map->own, &map->h));
    double *h = map->h;
    for (int64_t j = map->own.first; j < map->own.end; j++) {
        const double *bed = map->bed + (j - map->held.first) * map->columns;
        RowMeans walk = row_means((PlaneFunction){depth_at, f}, c, j);
        for (int64_t i = 0; i < map->columns; i++, h++) {
            const bool plain = map->lake || !f->bed.formula || !f->surface.formula ||
                               is_level(c, (CellMean){.mean = *h}, i, j);
            const CellMean depth = plain ? (CellMean){0, 1} : row_mean(&walk, i);
            *h = depth.lowest > 0 ? fmax(*h - bed[i], 0) : depth.mean;
        }
    }
    return TALUS_OK;
}

static TalusStatus scale_release(const Resolver *r)
{
    Case *c = r->c;
    double *h = c->map->h;
    for (int64_t j = c->map->own.first; j < c->map->own.end; j++)
        for (int64_t i = 0; i < c->map->columns; i++, h++) {
            if (*h == 0)
                continue;
            *h *= c->initial.scale;
            TRY(check_value(r, mass_key(c), *h, true, i, j));
            c->largest_h = *h > c->largest_h ? *h : c->largest_h;
        }
    return TALUS_OK;
}

static TalusStatus sample_fields(const Resolver *r)
{
    const CaseFields *f = r->c->fields;
    CaseMap *map = r->c->map;
    TRY(sample(r, "terrain.bed", map->held, &map->bed));
    add_plane(r->c);
    TRY(f->h.text ? sample(r, "initial.h", map->own, &map->h) : sample_depth(r));
    TRY(scale_release(r));
    if (!is_zero(&f->u))
        TRY(sample(r, "initial.u", map->own, &map->u));
    if (!is_zero(&f->v))
        TRY(sample(r, "initial.v", map->own, &map->v));
    return is_zero(&f->w) ? TALUS_OK : sample(r, "initial.w", map->own, &map->w);
}

static double released_tiles(const CaseMap *map)
{
    const int64_t rows = map->own.end - map->own.first;
    double tiles = 0;
    for (int64_t south = 0; south < rows; south += MAP_TILE)
        for (int64_t west = 0; west < map->columns; west += MAP_TILE) {
            bool touched = false;
            for (int64_t j = south; !touched && j < south + MAP_TILE && j < rows; j++)
                for (int64_t i = west; i < west + MAP_TILE && i < map->columns; i++)
                    touched |= map->h[j * map->columns + i] > 0;
            tiles += touched;
        }
    return tiles;
}

/* For the bands, and for the solver's tiles, which it shares evenly among the ranks. */
static TalusStatus check_memory(const Resolver *r, double tiles)
{
    const Case *c = r->c;
    const CaseFields *f = c->fields;
    int ranks = 1;
    TRY(error_from_mpi(MPI_Comm_size(r->comm, &ranks), r->error));
    const int fields = 2 + !is_zero(&f->u) + !is_zero(&f->v) + !is_zero(&f->w);
    const double tile = BYTES_PER_TILE * (c->model.pressure == PRESSURE_HYDROSTATIC ? 1 : 2);
    const double bytes = (double)c->mesh.cells * fields * sizeof(double) + tiles * tile;
    return blame(r, "domain.dx",
                 memory_check(r->comm, bytes / ranks,
                              tiles > 0 ? "a release on so many cells" : "a map of so many cells",
                              r->error));
}

TalusStatus resolve_bands(const Resolver *r)
{
    TRY(check_memory(r, 0));
    TRY(error_agree(r->comm, sample_fields(r), r->error));
    TRY(resolve_largest(r));
    double tiles = released_tiles(r->c->map);
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &tiles, 1, MPI_DOUBLE, MPI_SUM, r->comm),
                       r->error));
    return check_memory(r, tiles);
}
