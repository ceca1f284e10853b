#include "profile/grid.h"

#include <math.h>
#include <strings.h>

#include "base/error.h"
#include "case/heading.h"

static const double NEAR = 1e-6; /* of a cell: what the rounding of coordinates may amount to */

double grid_parse_unit(const char *text)
{
    const bool survey = strcasecmp(text, "US survey foot") == 0 || strcasecmp(text, "Foot_US") == 0;
    const Unit *unit = heading_unit(survey ? "ftUS" : text, DIMENSION_LENGTH);
    return *text && unit ? unit->factor * pow(10, unit->shift) : 0;
}

static void find_extent(Grid *g)
{
    g->extent = (OGREnvelope){INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int corner = 0; corner < 4; corner++) {
        double x = 0, y = 0;
        GDALApplyGeoTransform(g->to_map, corner & 1 ? g->columns : 0, corner & 2 ? g->rows : 0, &x,
                              &y);
        g->extent = (OGREnvelope){fmin(g->extent.MinX, x), fmax(g->extent.MaxX, x),
                                  fmin(g->extent.MinY, y), fmax(g->extent.MaxY, y)};
    }
}

TalusStatus grid_open(Grid *g, const Source *source, TalusError *error)
{
    GDALDatasetH data = source->data;
    *g = (Grid){.source = source,
                .band = GDALGetRasterBand(data, 1),
                .columns = GDALGetRasterXSize(data),
                .rows = GDALGetRasterYSize(data)};
    if (GDALGetRasterCount(data) > 2)
        return error_input(error,
                           "%s: has %d bands, as a picture does; export the heights themselves, "
                           "as raw data in one band",
                           source->name, GDALGetRasterCount(data));
    if (GDALGetGeoTransform(data, g->to_map) != CE_None ||
        !GDALInvGeoTransform(g->to_map, g->to_cell))
        return error_input(error, "%s: has no map coordinates; export it with its georeference",
                           source->name);
    find_extent(g);
    g->cell = fmin(hypot(g->to_map[1], g->to_map[4]), hypot(g->to_map[2], g->to_map[5]));
    g->mask = GDALGetMaskBand(g->band);
    g->scale = GDALGetRasterScale(g->band, NULL);
    g->offset = GDALGetRasterOffset(g->band, NULL);
    Crs own = GDALGetSpatialRef(data);
    g->unit = grid_parse_unit(GDALGetRasterUnitType(g->band));
    if (g->unit == 0 && own && OSRIsCompound(own))
        g->unit = OSRGetTargetLinearUnits(own, "VERT_CS", NULL);
    g->crs = crs_copy(own);
    g->map_unit = crs_unit(g->crs ? g->crs : own);
    return TALUS_OK;
}

void grid_close(Grid *g)
{
    if (g->crs)
        OSRRelease(g->crs);
}

bool grid_covers(const Grid *g, double x, double y)
{
    double u = 0, v = 0;
    GDALApplyGeoTransform((double *)g->to_cell, x, y, &u, &v);
    return u >= -NEAR && u <= g->columns + NEAR && v >= -NEAR && v <= g->rows + NEAR;
}

/* The one or two cells along an axis that a position takes its value from. */
typedef struct {
    int first, count;
    double weight[2];
} Stencil;

static Stencil stencil(double position, int cells)
{
    const double centres = position - 0.5, nearest = fmin(fmax(round(centres), 0), cells - 1);
    if (cells == 1 || fabs(centres - nearest) < NEAR)
        return (Stencil){(int)nearest, 1, {1, 0}};
    const double first = fmin(fmax(floor(centres), 0), cells - 2), part = centres - first;
    return (Stencil){(int)first, 2, {1 - part, part}};
}

/* Files often hold these codes without declaring them. */
static bool is_no_data(double value)
{
    return !(fabs(value) < 1e9) || value == -9999 || value == -32767 || value == -32768 ||
           value == -99999 || value == -999999;
}

TalusStatus grid_sample(const Grid *g, double x, double y, double blank, double *value,
                        TalusError *error)
{
    double u = 0, v = 0, stored[4];
    GDALApplyGeoTransform((double *)g->to_cell, x, y, &u, &v);
    const Stencil a = stencil(u, g->columns), b = stencil(v, g->rows);
    GByte valid[4];
    if (GDALRasterIO(g->band, GF_Read, a.first, b.first, a.count, b.count, stored, a.count, b.count,
                     GDT_Float64, 0, 0) != CE_None ||
        GDALRasterIO(g->mask, GF_Read, a.first, b.first, a.count, b.count, valid, a.count, b.count,
                     GDT_Byte, 0, 0) != CE_None)
        return source_damaged(g->source, error);
    *value = 0;
    for (int j = 0, k = 0; j < b.count; j++)
        for (int i = 0; i < a.count; i++, k++)
            *value +=
                a.weight[i] * b.weight[j] *
                (valid[k] && !is_no_data(stored[k]) ? stored[k] * g->scale + g->offset : blank);
    return TALUS_OK;
}
