/* From the fields of a map to the cells of this rank's band, each of which is checked. */
#include <stdlib.h>

#include "base/memory.h"
#include "case/2d/mean.h"
#include "case/2d/stages.h"
#include "text/bounds.h"

/* By precision. */
static const double BYTES_PER_TILE[][2] = {
    [PRESSURE_HYDROSTATIC] = {102e3, 69e3}, [PRESSURE_NONHYDROSTATIC] = {161e3, 103e3}};

static bool is_zero(const CaseField *field)
{
    return field_is_constant(field) && formula_at(field->formula, 0) == 0;
}

static bool is_plainly_good(double value)
{
    return value >= 0 && value <= LIMIT_MAGNITUDE;
}

TalusStatus check_cell(const Resolver *r, const char *key, double value, int64_t column,
                       int64_t row)
{
    const Key *known = key_find(key);
    const bool thickness = known->table.nonnegative;
    const double x = map_x(r->c, (double)column), y = map_y(r->c, (double)row);
    const TalusStatus status = field_check_point(value, thickness, x, y, r->error);
    if (status != TALUS_OK && field_is_file(key_field(known, r->c)))
        return refuse(
            r, key,
            "its file gives %g at x = %.10g, y = %.10g; correct that, or give it as no_data", value,
            x, y);
    return blame(r, key, status);
}

static TalusStatus sample(const Resolver *r, const Key *key, Band band, double *values)
{
    const CaseField *field = key_slot(key, r->c);
    const bool constant = field_is_constant(field), thickness = key->table.nonnegative;
    const double same = formula_at(field->formula, 0);
    for (int64_t j = band.first; j < band.end; j++) {
        TRY(heed_halt(r));
        RowMeans walk = row_means(plane_function(field), r->c, j);
        for (int64_t i = 0; i < r->c->map->columns; i++) {
            const CellMean cell = constant ? (CellMean){same, same} : row_mean(&walk, i);
            if (!is_plainly_good(thickness ? cell.lowest : 0))
                TRY(check_cell(r, key->name, cell.lowest, i, j));
            if (!is_plainly_good(fabs(cell.mean)))
                TRY(check_cell(r, key->name, cell.mean, i, j));
            *values++ = thickness && cell.mean <= 0 ? 0 : cell.mean;
        }
    }
    return TALUS_OK;
}

static TalusStatus check_read(const Resolver *r, const Key *key, Band band, double *values)
{
    const bool thickness = key->table.nonnegative;
    for (int64_t j = band.first; j < band.end; j++)
        for (int64_t i = 0; i < r->c->map->columns; i++, values++) {
            if (is_plainly_good(thickness ? *values : fabs(*values)) ||
                (key->table.ground && isnan(*values)))
                continue;
            TRY(check_cell(r, key->name, *values, i, j));
            *values = 0; /* from round-off below it */
        }
    return TALUS_OK;
}

TalusStatus map_allocate(const Resolver *r, Band band, double **values)
{
    *values = malloc((size_t)((band.end - band.first) * r->c->map->columns + 1) * sizeof **values);
    const TalusStatus own = *values ? TALUS_OK : error_memory(r->error);
    TRY(error_agree(r->comm, own, r->error));
    return own;
}

/* Collective. A new array. Only the bed has a margin. */
static TalusStatus fill(const Resolver *r, const PreparedMap *prepared, const char *name,
                        double **values)
{
    const CaseMap *map = r->c->map;
    const Key *key = key_find(name);
    const CaseField *field = key_slot(key, r->c);
    const Band band = key->table.ground ? map->held : map->own;
    TRY(map_allocate(r, band, values));
    if (field->formula)
        return error_agree(r->comm, sample(r, key, band, *values), r->error);
    TRY(read_layers(r, prepared, name, key->table.ground ? map_margin(r->c) : 0, *values, NULL));
    return error_agree(r->comm, check_read(r, key, band, *values), r->error);
}

static void add_plane(const Case *c)
{
    double *bed = c->map->bed;
    for (int64_t j = c->map->held.first; c->fields->plane != 0 && j < c->map->held.end; j++)
        for (int64_t i = 0; i < c->map->columns; i++)
            *bed++ -= c->fields->plane * map_x(c, (double)i);
}

static int64_t cell_of(double offset, double dx, int64_t cells)
{
    return (int64_t)fmin(offset / dx, (double)cells - 1);
}

static TalusStatus check_gauges(const Resolver *r)
{
    const Case *c = r->c;
    const CaseMap *map = c->map;
    for (int k = 0; k < c->output.gauges.count; k++) {
        const double x = c->output.gauges.values[k], y = c->output.gauges_y[k];
        const int64_t i = cell_of(x - map->x0, c->mesh.dx, map->columns);
        const int64_t j = cell_of(y - map->y0, c->mesh.dx, map->rows);
        if (map_owns_gap(map, i, j))
            return refuse(r, "output.gauges",
                          "[%.10g, %.10g] is where the terrain has no data; move it, or remove it",
                          x, y);
    }
    return TALUS_OK;
}

TalusStatus check_map_memory(const Resolver *r, double tiles)
{
    const Case *c = r->c;
    const CaseFields *f = c->fields;
    int fields = 2 + !is_zero(&f->u) + !is_zero(&f->v) + !is_zero(&f->w) + 2 * !!f->earthworks.text;
    for (Cover cover = 0; cover < COVERS; cover++)
        fields += f->cover[cover].text != NULL;
    const double cells = (double)c->map->columns * (double)c->map->rows;
    const double bytes = cells * fields * sizeof(double) +
                         tiles * BYTES_PER_TILE[c->model.pressure][c->numerics.precision];
    const double crests = f->earthworks.text ? cells / 8 : 0;
    return blame(r, "domain.dx",
                 memory_check(r->comm, bytes / r->ranks + crests,
                              tiles > 0 ? "a release on so many cells" : "a map of so many cells",
                              r->error));
}

static TalusStatus fill_release(const Resolver *r, const PreparedMap *prepared, MapEarthworks *e)
{
    if (r->c->fields->earthworks.text)
        TRY(resolve_earthworks(r, prepared, e));
    TRY(fill(r, prepared, mass_key(r->c), &r->c->map->h));
    TRY(resolve_release(r));
    return e->means ? review_earthworks(r, *e) : TALUS_OK;
}

TalusStatus resolve_bands(const Resolver *r, const PreparedMap *prepared)
{
    const CaseFields *f = r->c->fields;
    CaseMap *map = r->c->map;
    TRY(fill(r, prepared, "terrain.bed", &map->bed));
    add_plane(r->c);
    TRY(error_agree(r->comm, check_gauges(r), r->error));
    MapEarthworks earthworks = {0};
    const TalusStatus status = fill_release(r, prepared, &earthworks);
    free(earthworks.means);
    map->earthworks = earthworks.crests;
    TRY(status);
    TRY(resolve_covers(r, prepared));
    TRY(resolve_inflows(r, prepared));
    TRY(review_map_release(r));
    if (!is_zero(&f->u))
        TRY(fill(r, prepared, "initial.u", &map->u));
    if (!is_zero(&f->v))
        TRY(fill(r, prepared, "initial.v", &map->v));
    return is_zero(&f->w) ? TALUS_OK : fill(r, prepared, "initial.w", &map->w);
}
