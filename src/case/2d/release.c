/* The release on a map: under a surface, scaled, and kept off the ground that has no data. */
#include "case/2d/mean.h"
#include "case/2d/stages.h"
#include "text/bounds.h"

static const double LEVEL = 1e-13; /* a lake's surface is level to this share of its height */

typedef struct {
    const CaseFields *fields;
    double bed; /* of the cell, which stands for a bed that is no one formula */
} Depth;

static double depth_at(const void *context, double x, double y)
{
    const Depth *depth = context;
    const CaseFields *f = depth->fields;
    const double bed = f->bed.formula && !f->earthworks.text
                           ? formula_at_point(f->bed.formula, x, y) - f->plane * x
                           : depth->bed;
    const double gap = formula_at_point(f->surface.formula, x, y) - bed;
    return gap <= 0 ? 0 : gap;
}

/* Whether a surface of that mean is level in the world across a cell, as that of a lake is. */
static bool is_level(const Case *c, double mean, int64_t i, int64_t j)
{
    const CaseFields *f = c->fields;
    const double tan_tilt = f->sin_tilt / f->cos_tilt, x = map_x(c, (double)i);
    bool level = true;
    for (int k = 0; k < 4; k++) {
        const double run = (k % 2 - 0.5) * c->mesh.dx / 2,
                     y = map_y(c, (double)j + (k < 2 ? -0.25 : 0.25));
        level &= fabs(formula_at_point(f->surface.formula, x + run, y) - mean - run * tan_tilt) <=
                 LEVEL * (fabs(mean) + fabs(x * tan_tilt));
    }
    return level;
}

/* Where a level surface meets the shore, the mean of the depth would raise it in that cell and set
 * the lake moving. So there, as where all is wet, h is the mean surface less the cell's bed. */
static double depth_under(const Case *c, double surface, double bed, int64_t i, int64_t j)
{
    if (c->map->lake || !c->fields->surface.formula || isnan(bed) || is_level(c, surface, i, j))
        return fmax(surface - bed, 0);
    const Depth depth = {c->fields, bed};
    RowMeans walk = row_means((PlaneFunction){depth_at, &depth}, c, j);
    const CellMean cell = row_mean(&walk, i);
    return cell.lowest > 0 ? fmax(surface - bed, 0) : cell.mean;
}

enum { KEPT, LOST, TILES, TALLIES }; /* sums of h on ground and on no-data, and tiles with mass */

static TalusStatus settle(const Resolver *r, double tally[TALLIES])
{
    Case *c = r->c;
    const CaseMap *map = c->map;
    double *h = map->h;
    for (int64_t j = map->own.first; j < map->own.end; j++) {
        if (c->fields->surface.formula)
            TRY(heed_halt(r));
        const double *bed = map->bed + (j - map->held.first) * map->columns;
        for (int64_t i = 0; i < map->columns; i++, h++) {
            if (c->fields->surface.text)
                *h = depth_under(c, *h, bed[i], i, j);
            if (*h == 0)
                continue;
            *h *= c->initial.scale;
            if (!(*h <= LIMIT_MAGNITUDE))
                TRY(check_cell(r, mass_key(c), *h, i, j));
            tally[isnan(bed[i]) ? LOST : KEPT] += *h;
            *h = isnan(bed[i]) ? 0 : *h;
            c->largest_h = *h > c->largest_h ? *h : c->largest_h;
        }
    }
    return TALUS_OK;
}

static double count_tiles(const CaseMap *map)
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

TalusStatus resolve_release(const Resolver *r)
{
    Case *c = r->c;
    double tally[TALLIES] = {0};
    c->map->lake = field_is_constant(&c->fields->surface);
    TRY(error_agree(r->comm, settle(r, tally), r->error));
    tally[TILES] = count_tiles(c->map);
    TRY(combine(r, tally, TALLIES, MPI_SUM));
    const double lost = tally[LOST] > 0 ? tally[LOST] / (tally[KEPT] + tally[LOST]) : 0;
    if (lost > 1 - 1e-9)
        return refuse(r, mass_key(c),
                      "the whole release is where the terrain has no data; check the coordinates "
                      "of both, or fill the terrain there");
    if (lost > 1e-9)
        case_warn(
            c,
            "%.3g%% of the release is where the terrain has no data, and is left out; fill the "
            "terrain there, or cut the release to it",
            100 * lost);
    TRY(resolve_largest(r));
    return check_map_memory(r, tally[TILES]);
}
