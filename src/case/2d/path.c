/* The covers and the earthworks of a map, on the rows that this rank holds. */
#include <stdlib.h>

#include "case/2d/mean.h"
#include "case/2d/stages.h"
#include "case/path.h"

static Spot centre(const Case *c, int64_t i, int64_t j)
{
    return (Spot){map_x(c, (double)i), map_y(c, (double)j)};
}

static double formula_in(const CaseField *field, const Case *c, double i, double j)
{
    return formula_at_point(field->formula, map_x(c, i), map_y(c, j));
}

static double drag_at(const void *xi, double x, double y)
{
    return 1 / formula_at_point((Formula *)xi, x, y);
}

/* At the centre, or where a formula puts no release there, at its thickest point, so that the rim
 * of a release starts with the rest. */
static double delay_in(const Case *c, int64_t column, int64_t row)
{
    enum { HALF = 4 };
    const CaseField *h = &c->fields->h;
    const double i = (double)column, j = (double)row, step = (0.5 - 1e-3) / HALF;
    double thickest = 0, east = 0, north = 0;
    if (h->formula && formula_in(h, c, i, j) <= 0)
        for (int b = -HALF; b <= HALF; b++)
            for (int a = -HALF; a <= HALF; a++) {
                const double own = formula_in(h, c, i + a * step, j + b * step);
                if (own > thickest)
                    thickest = own, east = a * step, north = b * step;
            }
    return formula_in(&c->fields->cover[COVER_DELAY], c, i + east, j + north);
}

/* 0 outside this rank's own rows. */
static double release_in(const CaseMap *map, int64_t i, int64_t j)
{
    return j >= map->own.first && j < map->own.end ? map->h[(j - map->own.first) * map->columns + i]
                                                   : 0;
}

/* By a formula, and the same in a margin as on the rank that owns the row. */
static bool is_released(const Case *c, int64_t i, int64_t j)
{
    const CaseMap *map = c->map;
    RowMeans walk = row_means(plane_function(&c->fields->h), c, j);
    if (j >= map->own.first && j < map->own.end)
        return release_in(map, i, j) > 0;
    return c->fields->h.formula && row_mean(&walk, i).mean > 0;
}

/* A value below the range is given as it is, to be refused. */
static TalusStatus sample_cover(const Resolver *r, Cover cover, double *values)
{
    const Case *c = r->c;
    const CaseField *field = &c->fields->cover[cover];
    const bool xi = cover == COVER_XI;
    const PlaneFunction f = xi ? (PlaneFunction){drag_at, field->formula} : plane_function(field);
    for (int64_t j = c->map->held.first; j < c->map->held.end; j++) {
        TRY(heed_halt(r));
        RowMeans walk = row_means(f, c, j);
        for (int64_t i = 0; i < c->map->columns; i++, values++) {
            if (field_is_constant(field) || cover == COVER_DELAY) {
                *values = cover == COVER_DELAY && is_released(c, i, j)
                              ? delay_in(c, i, j)
                              : formula_in(field, c, (double)i, (double)j);
                continue;
            }
            const CellMean cell = row_mean(&walk, i);
            const double own = xi ? formula_in(field, c, (double)i, (double)j) : 0;
            *values = field_rounded(cell.lowest) < 0 ? cell.lowest : field_rounded(cell.mean);
            if (xi)
                *values = *values == 1 / own ? own : 1 / *values;
        }
    }
    return TALUS_OK;
}

static TalusStatus check_cover(const Resolver *r, Cover cover, CoverTally *tally)
{
    const CaseMap *map = r->c->map;
    const Key *key = cover_key(cover);
    for (int64_t j = map->own.first; j < map->own.end; j++)
        for (int64_t i = 0; i < map->columns; i++) {
            const int64_t k = (j - map->held.first) * map->columns + i;
            const double value = map->cover[cover][k];
            if (isnan(map->bed[k]) || (cover == COVER_DELAY && release_in(map, i, j) == 0))
                continue;
            if (isnan(value) && field_is_file(&r->c->fields->cover[cover]))
                return refuse(r, key->name,
                              "%.400s has no value for the ground at %s; add elsewhere: VALUE, or "
                              "make it cover the terrain",
                              map_file(r->c, key->name),
                              field_place(centre(r->c, i, j).x, centre(r->c, i, j).y).text);
            if (!(value <= tally->largest && value >= tally->least))
                TRY(path_check(r, key, value, centre(r->c, i, j)));
            cover_count(tally, value);
        }
    return TALUS_OK;
}

static TalusStatus resolve_cover(const Resolver *r, const PreparedMap *prepared, Cover cover)
{
    CaseMap *map = r->c->map;
    const Key *key = cover_key(cover);
    double **values = &map->cover[cover];
    CoverTally tally = NO_CELLS;
    TRY(map_allocate(r, map->held, values));
    if (r->c->fields->cover[cover].formula)
        TRY(error_agree(r->comm, sample_cover(r, cover, *values), r->error));
    else
        TRY(read_layers(r, prepared, key->name, map_margin(r->c), *values, NULL));
    TRY(error_agree(r->comm, check_cover(r, cover, &tally), r->error));
    TRY(cover_conclude(r, cover, &tally));
    for (int64_t k = 0; k < (map->held.end - map->held.first) * map->columns; k++)
        if (isnan(map->bed[k]) || !range_holds(key->range, (*values)[k]))
            (*values)[k] = cover == COVER_MU || cover == COVER_XI ? tally.largest : 0;
    if (!r->c->covered[cover]) {
        free(*values);
        *values = NULL;
    }
    return TALUS_OK;
}

TalusStatus resolve_covers(const Resolver *r, const PreparedMap *prepared)
{
    for (Cover cover = 0; cover < COVERS; cover++)
        if (r->c->fields->cover[cover].text)
            TRY(resolve_cover(r, prepared, cover));
    return TALUS_OK;
}

/* A crest is looked for along the two lines that halve a cell, one of which any dam crosses. */
static TalusStatus sample_earthworks(const Resolver *r, MapEarthworks e)
{
    const Case *c = r->c;
    const CaseField *field = &c->fields->earthworks;
    for (int64_t j = c->map->held.first, k = 0; j < c->map->held.end; j++) {
        TRY(heed_halt(r));
        RowMeans walk = row_means(plane_function(field), c, j);
        for (int64_t i = 0; i < c->map->columns; i++, k++) {
            double crest = e.means[k] = row_mean(&walk, i).mean;
            for (int n = 0; n < FIELD_POINTS; n++) {
                const double off = (n + 0.5) / FIELD_POINTS - 0.5;
                crest = crest_of(crest, formula_in(field, c, (double)i + off, (double)j));
                crest = crest_of(crest, formula_in(field, c, (double)i, (double)j + off));
            }
            e.crests[k] = crest;
        }
    }
    return TALUS_OK;
}

static TalusStatus raise_bed(const Resolver *r, const double *means)
{
    const CaseMap *map = r->c->map;
    const Key *key = key_find("terrain.earthworks");
    for (int64_t j = map->held.first, k = 0; j < map->held.end; j++)
        for (int64_t i = 0; i < map->columns; i++, k++) {
            if (means[k] == 0 || isnan(map->bed[k]))
                continue;
            if (!range_holds(key->range, means[k]))
                return path_check(r, key, means[k], centre(r->c, i, j));
            map->bed[k] += means[k];
        }
    return TALUS_OK;
}

TalusStatus resolve_earthworks(const Resolver *r, const PreparedMap *prepared, MapEarthworks *e)
{
    TRY(map_allocate(r, r->c->map->held, &e->means));
    TRY(map_allocate(r, r->c->map->held, &e->crests));
    if (r->c->fields->earthworks.formula)
        TRY(error_agree(r->comm, sample_earthworks(r, *e), r->error));
    else
        TRY(read_layers(r, prepared, "terrain.earthworks", map_margin(r->c), e->means, e->crests));
    return error_agree(r->comm, raise_bed(r, e->means), r->error);
}

static double kept_near(const CaseMap *map, const double *means, double crest, int64_t i, int64_t j)
{
    double kept = 0;
    for (int64_t b = j - CREST_REACH; b <= j + CREST_REACH; b++)
        for (int64_t a = i - CREST_REACH; a <= i + CREST_REACH; a++)
            if (a >= 0 && a < map->columns && b >= 0 && b < map->rows)
                kept = fmax(kept, means[(b - map->held.first) * map->columns + a] / crest);
    return kept;
}

/* Past the raster the earthworks are those of its edge. */
static void seek_top(Earthworks *e, const CaseMap *map, const double *mean, int64_t i, int64_t j)
{
    const double x[] = {mean[-(i > 0)], *mean, mean[i + 1 < map->columns]};
    const double y[] = {mean[-(j > 0) * map->columns], *mean,
                        mean[(j + 1 < map->rows) * map->columns]};
    earthworks_seek_top(e, j * map->columns + i, x, (y[2] - y[0]) / 2);
    earthworks_seek_top(e, j * map->columns + i, y, (x[2] - x[0]) / 2);
}

TalusStatus review_earthworks(const Resolver *r, MapEarthworks e)
{
    const CaseMap *map = r->c->map;
    Earthworks found = {0};
    for (int64_t j = map->own.first; j < map->own.end; j++)
        for (int64_t i = 0; i < map->columns; i++) {
            const int64_t k = (j - map->held.first) * map->columns + i;
            if (e.crests[k] == 0 || isnan(map->bed[k]))
                continue;
            earthworks_count(&found, release_in(map, i, j), e.means[k], e.crests[k],
                             kept_near(map, e.means, e.crests[k], i, j), centre(r->c, i, j));
            seek_top(&found, map, e.means + k, i, j);
        }
    return earthworks_conclude(r, &found);
}
