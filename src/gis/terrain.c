#include "gis/terrain.h"

#include "base/error.h"

/* The coarsest grids in use have cells of a minute of arc. */
static const double COARSEST_DEGREES = 0.02;

void terrain_assume_crs(Grid *terrain, Crs crs)
{
    grid_close(terrain);
    terrain->crs = crs;
    terrain->map_unit = crs_unit(crs);
}

TalusStatus terrain_open_layer(Grid *g, const Source *source, TerrainOptions options,
                               TalusError *error)
{
    TRY(grid_open(g, source, options.band, options.no_data, error));
    if (options.crs) {
        Crs given = NULL;
        TRY(crs_parse("--dem-crs", options.crs, &given, &g->unit, error));
        terrain_assume_crs(g, given);
    }
    return TALUS_OK;
}

static TalusStatus check_crs(const Grid *terrain, const char *option, TalusError *error)
{
    const bool in_range = crs_could_be_degrees(terrain->extent);
    if (!terrain->crs && !option && in_range && terrain->cell < COARSEST_DEGREES)
        return error_input(
            error,
            "%s: names no coordinate system, and its cells of %.3g could be degrees; "
            "give --dem-crs EPSG:4326 if so, or --dem-crs local for metres",
            terrain->source->name, terrain->cell);
    if (crs_in_degrees(terrain->crs) && !in_range)
        return error_input(
            error,
            "%s: its coordinates are not the degrees of %.80s; give the right system "
            "as --dem-crs EPSG:CODE, or --dem-crs local for metres",
            terrain->source->name, crs_name(terrain->crs));
    return TALUS_OK;
}

TalusStatus terrain_open(Grid *terrain, const Source *source, TerrainOptions options,
                         Warnings *warnings, TalusError *error)
{
    TRY(terrain_open_layer(terrain, source, options, error));
    if (terrain->unread_prj && !options.crs)
        warnings_add(warnings,
                     "%.200s: its .prj names no known coordinate system, and is ignored; give the "
                     "system as --dem-crs EPSG:CODE, or --dem-crs local for metres",
                     source->name);
    if (GDALGetRasterDataType(terrain->band) == GDT_Byte && terrain->scale == 1)
        warnings_add(warnings,
                     "%.200s: holds whole numbers from 0 to 255, as a shaded relief does; check "
                     "that it has the heights themselves",
                     source->name);
    return check_crs(terrain, options.crs, error);
}

TalusStatus terrain_parse_unit(const char *text, double *unit, TalusError *error)
{
    *unit = grid_parse_unit(text);
    return *unit > 0 ? TALUS_OK
                     : error_input(error,
                                   "--height-unit: unknown unit '%.40s'; use m, cm, mm, ft or ftUS",
                                   text);
}

TalusStatus terrain_admit(const Grid *terrain, Crs crs, const char *file, TalusError *error)
{
    if (terrain->crs || !crs_in_degrees(crs))
        return TALUS_OK;
    return error_input(error,
                       "%s is in degrees, and %s names no coordinate system; give that as "
                       "--dem-crs EPSG:CODE",
                       file, terrain->source->name);
}

TalusStatus terrain_settle(Grid *terrain, TerrainOptions options, Crs drawn_in, TalusError *error)
{
    if (!terrain->crs && !options.crs && drawn_in && !crs_in_degrees(drawn_in))
        terrain_assume_crs(terrain, crs_copy(drawn_in));
    if (options.height_unit)
        TRY(terrain_parse_unit(options.height_unit, &terrain->unit, error));
    TRY(grid_check_unit(terrain, error));
    if (terrain->unit == 0 && terrain->map_unit != 1)
        return error_input(error,
                           "%s: its coordinates are not in metres, and its heights name no unit; "
                           "give --height-unit m, ft or ftUS",
                           terrain->source->name);
    terrain->unit = terrain->unit > 0 ? terrain->unit : 1;
    return TALUS_OK;
}
