#include "gis/cut.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "gis/path.h"
#include "gis/review.h"

static TerrainOptions terrain_options(const Request *r)
{
    return (TerrainOptions){r->dem_crs, r->height_unit, r->no_data, NULL};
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
    TRY(terrain_settle(terrain, terrain_options(r), line->crs, error));
    words_append(&cut->crs, "%s", crs_name(terrain->crs));
    cut->degrees = crs_in_degrees(terrain->crs);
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
        status = shapes_read(&lines, &source,
                             (ShapeQuery){wkbLineString, r->path_crs, .overrides = true}, terrain,
                             error);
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
                               covered ? "fill the gap, or keep the path clear of it (--no-data "
                                         "none reads a sea of 0 as ground)"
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

static TalusStatus sample_release(const Release *release, Cut *cut, TalusError *error)
{
    const char *file = release->source.name;
    bool met = false, tangled = false;
    for (Station *s = cut->stations; s < cut->stations + cut->count; s++) {
        Depth depth;
        TRY(release_at(release, s->east, s->north, &depth, error));
        if (isnan(depth.h))
            return error_input(error,
                               "%s: a polygon on the path has no thickness; give --thickness H in "
                               "metres, or an attribute named thickness",
                               file);
        s->h = depth.h;
        met |= depth.h > 0;
        tangled |= depth.tangled;
    }
    if (tangled)
        warnings_add(&cut->warnings,
                     "%.200s: a polygon on the path crosses itself, so its inside is in doubt; "
                     "check the order of its vertices, and that they are of one outline",
                     file);
    return met ? TALUS_OK
               : error_input(
                     error,
                     "%s: no point of the path lies in the release; draw the path through it, "
                     "and check that both are in the right coordinate system",
                     file);
}

static TalusStatus add_release(const Request *r, const Grid *terrain, Cut *cut, TalusError *error)
{
    const ReleaseOptions options = {r->release, r->thickness, r->path_crs, terrain_options(r)};
    Release release;
    TalusStatus status = release_open(&release, options, terrain, error);
    if (status == TALUS_OK)
        status = sample_release(&release, cut, error);
    if (status == TALUS_OK)
        status = review_release(&release, terrain, cut, error);
    release_close(&release);
    return status;
}

static TalusStatus cut_grid(const Request *r, Grid *terrain, Cut *cut, TalusError *error)
{
    TRY(follow_path(r, terrain, cut, error));
    TRY(sample_heights(r, terrain, cut, error));
    TRY(review_path(r, terrain, cut, error));
    if (r->release)
        TRY(add_release(r, terrain, cut, error));
    return r->smooth > 0 ? smooth(cut, r->smooth, error) : TALUS_OK;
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
        status = terrain_open(&terrain, &source, terrain_options(request), &cut->warnings, error);
    if (status == TALUS_OK)
        status = cut_grid(request, &terrain, cut, error);
    grid_close(&terrain);
    source_close(&source);
    return status;
}
