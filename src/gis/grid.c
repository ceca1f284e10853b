#include "gis/grid.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/number.h"
#include "base/text.h"
#include "gis/sidecar.h"
#include "text/heading.h"

static const double NEAR = 1e-6; /* of a cell: what the rounding of coordinates may amount to */

double grid_parse_unit(const char *text)
{
    /* What GIS programs write, beside the spellings of a table's header. */
    static const char *const ALIASES[][2] = {
        {"ftUS",
         "ussurveyfoot ussurveyfeet ussurveyft usfoot usfeet footus feetus surveyfoot surveyfeet"},
        {"ft", "internationalfoot internationalfeet footinternational feetinternational footintl"},
        {"m", "metresabovesealevel metersabovesealevel"},
    };
    Words letters = {""};
    for (const char *c = text; *c; c++)
        if (is_letter(*c))
            words_append(&letters, "%c", *c);
    for (size_t i = 0; i < sizeof ALIASES / sizeof *ALIASES; i++)
        if (words_find(ALIASES[i][1], letters.text) >= 0)
            text = ALIASES[i][0];
    const Unit *unit = heading_unit(text, DIMENSION_LENGTH);
    return letters.text[0] && unit ? unit->factor * pow(10, unit->shift) : 0;
}

double grid_round_cell(double metres)
{
    const Words text = words_format("%.1e", metres);
    (void)number_parse(text.text, 0, &metres);
    return metres;
}

TalusStatus grid_check_unit(const Grid *g, TalusError *error)
{
    const char *name = g->unit_name.text;
    if (g->unit > 0 || !*name || words_find("unknown unspecified none -", name) >= 0)
        return TALUS_OK;
    return error_input(error,
                       "%s: its values are in '%.40s', which is not a known unit of length; give "
                       "--height-unit m, cm, mm, ft or ftUS",
                       g->source->name, name);
}

bool grid_place(Grid *g, const double to_map[6])
{
    memcpy(g->to_map, to_map, sizeof g->to_map);
    g->cell = fmin(hypot(to_map[1], to_map[4]), hypot(to_map[2], to_map[5]));
    g->extent = EMPTY_BOX;
    for (int corner = 0; corner < 4; corner++) {
        double x = 0, y = 0;
        GDALApplyGeoTransform(g->to_map, corner & 1 ? g->columns : 0, corner & 2 ? g->rows : 0, &x,
                              &y);
        box_include(&g->extent, x, y);
    }
    return GDALInvGeoTransform(g->to_map, g->to_cell);
}

/* What the stored values and the coordinates mean. */
static void interpret(Grid *g, const Sidecar *beside)
{
    g->scale = isnan(beside->scale) ? GDALGetRasterScale(g->band, NULL) : beside->scale;
    g->offset = isnan(beside->offset) ? GDALGetRasterOffset(g->band, NULL) : beside->offset;
    g->no_data[0] = beside->no_data;
    Crs own = GDALGetSpatialRef(g->source->data);
    g->unread_prj = !own && beside->unread_prj;
    own = own ? own : beside->crs;
    const char *unit = GDALGetRasterUnitType(g->band);
    words_append(&g->unit_name, "%s", *unit ? unit : beside->unit.text);
    g->unit = grid_parse_unit(g->unit_name.text);
    if (g->unit == 0)
        g->unit = crs_height_unit(own);
    g->crs = crs_copy(own);
    g->map_unit = crs_unit(g->crs ? g->crs : own);
}

static TalusStatus declare_no_data(Grid *g, const char *text, TalusError *error)
{
    g->no_data[1] = NAN;
    g->all_real = text && strcasecmp(text, "none") == 0;
    if (!text || strcasecmp(text, "nan") == 0)
        return TALUS_OK;
    if (!g->all_real)
        return number_parse(text, 0, &g->no_data[1])
                   ? TALUS_OK
                   : error_input(error, "--no-data needs a number such as 0, or none, not '%.40s'",
                                 text);
    /* A file that calls 0 no-data has lost its sea. */
    if (GDALGetMaskFlags(g->band) == GMF_NODATA && GDALGetRasterNoDataValue(g->band, NULL) == 0)
        g->mask = NULL;
    if (g->no_data[0] == 0)
        g->no_data[0] = NAN;
    return TALUS_OK;
}

TalusStatus grid_open(Grid *g, const Source *source, const char *band, const char *no_data,
                      TalusError *error)
{
    GDALDatasetH data = source->data;
    *g = (Grid){
        .source = source, .columns = GDALGetRasterXSize(data), .rows = GDALGetRasterYSize(data)};
    double number = 1, to_map[6];
    if (band && !(number_parse(band, 0, &number) && number >= 1 &&
                  number <= GDALGetRasterCount(data) && number == floor(number)))
        return error_input(error, "%s: has no band '%.40s'; give a number from 1 to %d",
                           source->name, band, GDALGetRasterCount(data));
    g->band = GDALGetRasterBand(data, (int)number);
    if (!band && GDALGetRasterCount(data) > 2)
        return error_input(error,
                           "%s: has %d bands, as a picture does; export the heights themselves, "
                           "as raw data in one band",
                           source->name, GDALGetRasterCount(data));
    if (GDALGetGeoTransform(data, to_map) != CE_None || !grid_place(g, to_map))
        return error_input(error, "%s: has no map coordinates; export it with its georeference",
                           source->name);
    g->mask = GDALGetMaskBand(g->band);
    Sidecar beside;
    const TalusStatus status =
        sidecar_read(&beside, source->name, (int)number, source->is_text, error);
    interpret(g, &beside);
    crs_free(beside.crs);
    TRY(status);
    return declare_no_data(g, no_data, error);
}

void grid_close(Grid *g)
{
    crs_free(g->crs);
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

static Window locate(const Grid *g, double x, double y, Stencil *a, Stencil *b)
{
    double u = 0, v = 0;
    GDALApplyGeoTransform((double *)g->to_cell, x, y, &u, &v);
    *a = stencil(u, g->columns);
    *b = stencil(v, g->rows);
    return (Window){a->first, b->first, a->count, b->count};
}

Window grid_window(const Grid *g, double x, double y)
{
    return locate(g, x, y, &(Stencil){0}, &(Stencil){0});
}

/* A code may have been rounded to a float. */
static bool is_code(double value, double code)
{
    return fabs(value - code) <= FLT_EPSILON / 2 * fabs(value);
}

/* Files often hold these codes without declaring them. */
static bool is_no_data(const Grid *g, double value)
{
    static const double DEEP[] = {-9999,  -9999.9, -9999.99, -32767,
                                  -32768, -99999,  -999999,  -9999999};
    for (size_t i = 0; value < DEEP[0] + 1 && i < sizeof DEEP / sizeof *DEEP; i++)
        if (is_code(value, DEEP[i]))
            return true;
    return !(fabs(value) < 1e9) || is_code(value, g->no_data[0]) || is_code(value, g->no_data[1]) ||
           is_code(value, FLT_MIN);
}

TalusStatus grid_read(const Grid *g, Window w, double *stored, TalusError *error)
{
    const Window on = window_meet(w, (Window){0, 0, g->columns, g->rows});
    const int left = on.column, top = on.row, columns = on.columns, rows = on.rows;
    const size_t count = window_size(w), first = window_index(w, left, top);
    GByte *valid = calloc(count, 1);
    if (!valid)
        return error_memory(error);
    for (size_t k = 0; k < count; k++)
        stored[k] = NAN;
    const bool read =
        GDALRasterIO(g->band, GF_Read, left, top, columns, rows, stored + first, columns, rows,
                     GDT_Float64, 0, w.columns * (int)sizeof *stored) == CE_None &&
        (!g->mask || GDALRasterIO(g->mask, GF_Read, left, top, columns, rows, valid + first,
                                  columns, rows, GDT_Byte, 0, w.columns) == CE_None);
    for (size_t k = 0; k < count; k++)
        if ((g->mask && !valid[k]) || is_no_data(g, stored[k]))
            stored[k] = NAN;
    free(valid);
    return read ? TALUS_OK : source_damaged(g->source, error);
}

TalusStatus grid_sample(const Grid *g, double x, double y, double blank, double *value,
                        TalusError *error)
{
    Stencil a, b;
    double stored[4] = {0};
    TRY(grid_read(g, locate(g, x, y, &a, &b), stored, error));
    *value = 0;
    for (int j = 0, k = 0; j < b.count; j++)
        for (int i = 0; i < a.count; i++, k++)
            *value += a.weight[i] * b.weight[j] *
                      (isnan(stored[k]) ? blank : stored[k] * g->scale + g->offset);
    return TALUS_OK;
}
