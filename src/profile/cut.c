#include "profile/cut.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "profile/path.h"
#include "profile/release.h"

/* The coarsest grids in use have cells of a minute of arc. */
static const double COARSEST_DEGREES = 0.02;

static void assume_crs(Grid *terrain, Crs crs)
{
    grid_close(terrain);
    terrain->crs = crs;
    terrain->map_unit = crs_unit(crs);
}

static TalusStatus settle_crs(const Request *r, Grid *terrain, TalusError *error)
{
    if (r->dem_crs) {
        Crs given = NULL;
        TRY(crs_parse("--dem-crs", r->dem_crs, &given, error));
        assume_crs(terrain, given);
    }
    const bool in_range = crs_could_be_degrees(terrain->extent);
    if (!terrain->crs && !r->dem_crs && in_range && terrain->cell < COARSEST_DEGREES)
        return error_input(
            error,
            "%s: names no coordinate system, and its cells of %.3g could be degrees; "
            "give --dem-crs EPSG:4326 if so, or --dem-crs local for metres",
            r->dem, terrain->cell);
    if (crs_in_degrees(terrain->crs) && !in_range)
        return error_input(
            error,
            "%s: its coordinates are not the degrees of %.80s; give the right system "
            "as --dem-crs EPSG:CODE, or --dem-crs local for metres",
            r->dem, crs_name(terrain->crs));
    return TALUS_OK;
}

static TalusStatus settle_unit(const Request *r, Grid *terrain, TalusError *error)
{
    if (r->height_unit && (terrain->unit = grid_parse_unit(r->height_unit)) == 0)
        return error_input(error, "--height-unit: unknown unit '%.40s'; use m, cm, mm, ft or ftUS",
                           r->height_unit);
    if (terrain->unit == 0 && terrain->map_unit != 1)
        return error_input(error,
                           "%s: its coordinates are not in metres, and its heights name no unit; "
                           "give --height-unit m, ft or ftUS",
                           r->dem);
    terrain->unit = terrain->unit > 0 ? terrain->unit : 1;
    return TALUS_OK;
}

static TalusStatus check_start(const Request *r, const Shape *line, const Grid *terrain,
                               TalusError *error)
{
    const int first = r->reverse ? OGR_G_GetPointCount(line->geometry) - 1 : 0;
    const double x = OGR_G_GetX(line->geometry, first), y = OGR_G_GetY(line->geometry, first);
    const bool degrees =
        !line->crs && !r->path_crs && !crs_in_degrees(terrain->crs) && shape_could_be_degrees(line);
    const bool covered = grid_covers(terrain, x, y);
    const double length = OGR_G_Length(line->geometry);
    if (degrees && length > 0 && (!covered || length < terrain->cell))
        return error_input(error,
                           "%s: the path starts at (%.9g, %.9g), which looks like degrees; give "
                           "--path-crs EPSG:4326 for longitude and latitude, or --path-crs local",
                           r->path, x, y);
    if (covered)
        return TALUS_OK;
    const OGREnvelope e = terrain->extent;
    return error_input(error,
                       "%s: the path starts at (%.9g, %.9g), outside %s, which spans %.9g to %.9g "
                       "by %.9g to %.9g; %s",
                       r->path, x, y, r->dem, e.MinX, e.MaxX, e.MinY, e.MaxY,
                       grid_covers(terrain, y, x)
                           ? "its x and y seem to be swapped"
                           : "move it, or give its coordinate system with --path-crs");
}

static TalusStatus lay_out(const Request *r, const Shapes *lines, Grid *terrain, Cut *cut,
                           TalusError *error)
{
    Shape *line = NULL;
    TRY(path_choose(lines, r->line, &line, error));
    if (!terrain->crs && !r->dem_crs && line->crs && !crs_in_degrees(line->crs))
        assume_crs(terrain, crs_copy(line->crs));
    words_append(&cut->crs, "%s", crs_name(terrain->crs));
    cut->degrees = crs_in_degrees(terrain->crs);
    TRY(settle_unit(r, terrain, error));
    TRY(shape_place(line, r->path, terrain, error));
    TRY(check_start(r, line, terrain, error));
    return path_stations(r, line, terrain, cut, error);
}

static TalusStatus follow_path(const Request *r, Grid *terrain, Cut *cut, TalusError *error)
{
    Source source;
    Shapes lines = {0};
    TalusStatus status = source_open(&source, r->path, SOURCE_SHAPES, error);
    if (status == TALUS_OK)
        status = shapes_read(&lines, &source, wkbLineString, r->path_crs, terrain, error);
    if (status == TALUS_OK)
        status = lay_out(r, &lines, terrain, cut, error);
    shapes_free(&lines);
    source_close(&source);
    return status;
}

static TalusStatus sample_heights(const Request *r, const Grid *terrain, Cut *cut,
                                  TalusError *error)
{
    for (int64_t i = 0; i < cut->count; i++) {
        Station *s = &cut->stations[i];
        const bool covered = grid_covers(terrain, s->east, s->north);
        if (covered)
            TRY(grid_sample(terrain, s->east, s->north, NAN, &s->z, error));
        if (!covered || isnan(s->z))
            return error_input(error,
                               "%s: the path %s %s at x = %.7g m, at (%.9g, %.9g) on the map; %s",
                               r->path, covered ? "meets no-data in" : "leaves", r->dem,
                               i * cut->spacing, s->east, s->north,
                               covered ? "fill the gap, or keep the path clear of it"
                                       : "end the path before that, or use a larger grid");
        s->z *= terrain->unit;
    }
    return TALUS_OK;
}

/* A centred mean of z over `length`. The window shrinks towards the ends, so that they and any
 * plane stay where they are. */
static TalusStatus smooth(Cut *cut, double length, TalusError *error)
{
    const int64_t last = cut->count - 1;
    const int64_t half = (int64_t)fmin(round(length / 2 / cut->spacing), last);
    if (half == 0)
        return error_input(error,
                           "--smooth %g is below the spacing of %.4g m and would change nothing; "
                           "give the length in metres to average over",
                           length, cut->spacing);
    double *integral = calloc((size_t)cut->count, sizeof *integral);
    if (!integral)
        return error_memory(error);
    Station *s = cut->stations;
    for (int64_t i = 1; i <= last; i++)
        integral[i] = integral[i - 1] + ((s[i - 1].z + s[i].z) / 2 - s[0].z);
    for (int64_t i = 1; i < last; i++) {
        const int64_t k = (int64_t)fmin(half, fmin(i, last - i));
        s[i].z = s[0].z + (integral[i + k] - integral[i - k]) / (2 * k);
    }
    free(integral);
    return TALUS_OK;
}

static void check_direction(const Request *r, Cut *cut)
{
    const double rise = cut->stations[cut->count - 1].z - cut->stations[0].z;
    if (rise > 1e-6 * cut->count * cut->spacing)
        words_append(&cut->warnings,
                     "the path runs uphill: it ends %.4g m above its start, and Talus expects flow "
                     "towards +x; %s --reverse to turn it round\n",
                     rise, r->reverse ? "leave out" : "give");
}

static TalusStatus cut_grid(const Request *r, Grid *terrain, Cut *cut, TalusError *error)
{
    TRY(settle_crs(r, terrain, error));
    TRY(follow_path(r, terrain, cut, error));
    TRY(sample_heights(r, terrain, cut, error));
    check_direction(r, cut);
    if (r->smooth > 0)
        TRY(smooth(cut, r->smooth, error));
    return r->release ? release_sample(r, terrain, cut, error) : TALUS_OK;
}

TalusStatus cut_profile(const Request *request, Cut *cut, TalusError *error)
{
    *cut = (Cut){0};
    if (request->thickness > 0 && !request->release)
        return error_input(error, "--thickness needs an outline to fill; give it with --release");
    Source source;
    Grid terrain = {0};
    TalusStatus status = source_open(&source, request->dem, SOURCE_GRID, error);
    if (status == TALUS_OK)
        status = grid_open(&terrain, &source, error);
    if (status == TALUS_OK)
        status = cut_grid(request, &terrain, cut, error);
    grid_close(&terrain);
    source_close(&source);
    return status;
}
