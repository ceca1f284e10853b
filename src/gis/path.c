#include "gis/path.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"

enum { LIMIT_STATIONS = 10000000, MOST_LISTED = 8 };

TalusStatus path_choose(const Shapes *lines, const char *choice, Shape **line, TalusError *error)
{
    int matches = 0;
    for (int i = 0; i < lines->count; i++)
        if (!choice || (*choice && strcasecmp(choice, lines->items[i].name) == 0))
            *line = &lines->items[i], matches++;
    double number = 0;
    if (choice && number_parse(choice, 0, &number) && number >= 1 && number <= lines->count &&
        number == floor(number))
        *line = &lines->items[(int)number - 1], matches = 1;
    if (matches == 1)
        return TALUS_OK;
    Words list = {""};
    for (int i = 0; i < lines->count && i < MOST_LISTED; i++) {
        const Shape *s = &lines->items[i];
        words_append(&list, "%s%d", i ? ", " : "", i + 1);
        if (s->name[0])
            words_append(&list, " '%.30s'", s->name);
        else
            words_append(&list, " from (%.8g, %.8g)", OGR_G_GetX(s->geometry, 0),
                         OGR_G_GetY(s->geometry, 0));
    }
    return error_input(error, "%s: has %d line%s: %s%s; choose one with --line NUMBER or NAME%s%s",
                       lines->file, lines->count, lines->count == 1 ? "" : "s", list.text,
                       lines->count > MOST_LISTED ? ", ..." : "", choice ? ", not " : "",
                       choice ? choice : "");
}

/* A line in a plane in which distances are true. */
typedef struct {
    OGRGeometryH line;
    double unit; /* metres in one of the plane's */
    double cell; /* the terrain's, in metres */
    OGRCoordinateTransformationH to_terrain;
} Track;

/* Moves the track to `plane` if the map's own distances will not do. */
static TalusStatus true_up(Track *t, const Grid *terrain, Crs plane, Cut *cut, TalusError *error)
{
    const double on_map = OGR_G_Length(t->line);
    OGRGeometryH moved = OGR_G_Clone(t->line);
    const TalusStatus status = crs_move(moved, terrain->crs, plane, error);
    const double metres = OGR_G_Length(moved) / on_map; /* in one of the map's units */
    const bool degrees = crs_in_degrees(terrain->crs);
    if (status != TALUS_OK || (!degrees && crs_is_true(t->unit / metres))) {
        OGR_G_DestroyGeometry(moved);
        return degrees ? status : TALUS_OK;
    }
    if (!degrees)
        warnings_add(&cut->warnings,
                     "%.60s shows the path at %.0f%% of its length, so x is measured on the globe",
                     crs_name(terrain->crs), 100 * t->unit / metres);
    OGR_G_DestroyGeometry(t->line);
    *t = (Track){moved, 1, grid_round_cell(terrain->cell * metres), NULL};
    return crs_link(plane, terrain->crs, &t->to_terrain, error);
}

static TalusStatus allocate(const Request *r, const Track *t, Cut *cut, TalusError *error)
{
    const double length = OGR_G_Length(t->line) * t->unit;
    cut->cell = t->cell;
    cut->spacing = r->spacing > 0 ? r->spacing : t->cell;
    /* A length that rounding has left just short of a station still reaches it. */
    const double count = floor(length / cut->spacing + 1e-6) + 1;
    if (count < 2)
        return error_input(error,
                           "%s: the path is %.4g m long, less than the spacing of %.4g m; draw it "
                           "longer, or give a smaller --spacing",
                           r->path, length, cut->spacing);
    if (!(count <= LIMIT_STATIONS))
        return error_input(error,
                           "%s: %.4g m at a spacing of %.4g m is past the limit of %d points; give "
                           "a larger --spacing",
                           r->path, length, cut->spacing, LIMIT_STATIONS);
    TRY(memory_check(MPI_COMM_NULL, count * sizeof(Station), "the profile", error));
    cut->count = (int64_t)count;
    cut->stations = calloc((size_t)count, sizeof(Station));
    return cut->stations ? TALUS_OK : error_memory(error);
}

static void walk(const Track *t, bool reverse, Cut *cut)
{
    const int last = OGR_G_GetPointCount(t->line) - 1;
    const double step = cut->spacing / t->unit;
    double begun = 0;
    int64_t i = 0;
    for (int leg = 0; leg < last; leg++) {
        const int from = reverse ? last - leg : leg, to = reverse ? from - 1 : from + 1;
        const double x = OGR_G_GetX(t->line, from), dx = OGR_G_GetX(t->line, to) - x;
        const double y = OGR_G_GetY(t->line, from), dy = OGR_G_GetY(t->line, to) - y;
        const double length = hypot(dx, dy);
        for (; i < cut->count && (i * step <= begun + length || leg == last - 1); i++) {
            const double part = length > 0 ? fmin((i * step - begun) / length, 1) : 0;
            Station *s = &cut->stations[i];
            *s = (Station){.east = x + part * dx, .north = y + part * dy};
            if (!crs_apply(t->to_terrain, &s->east, &s->north))
                s->east = s->north = NAN; /* which no grid covers */
        }
        begun += length;
    }
}

TalusStatus path_stations(const Request *request, const Shape *line, const Grid *terrain, Cut *cut,
                          TalusError *error)
{
    Track t = {OGR_G_Clone(line->geometry), terrain->map_unit, terrain->cell * terrain->map_unit,
               NULL};
    Crs plane = terrain->crs && OGR_G_Length(t.line) > 0
                    ? crs_around(terrain->crs, OGR_G_GetX(t.line, 0), OGR_G_GetY(t.line, 0))
                    : NULL;
    TalusStatus status = TALUS_OK;
    if (plane) {
        status = place_blame(true_up(&t, terrain, plane, cut, error), (Place){request->path, 0},
                             NULL, error);
        crs_free(plane);
    } else if (crs_in_degrees(terrain->crs)) {
        status = error_input(error, "%s: the path has no length in %.80s; check its vertices",
                             request->path, crs_name(terrain->crs));
    }
    if (status == TALUS_OK)
        status = allocate(request, &t, cut, error);
    if (status == TALUS_OK)
        walk(&t, request->reverse, cut);
    OCTDestroyCoordinateTransformation(t.to_terrain);
    OGR_G_DestroyGeometry(t.line);
    return status;
}
