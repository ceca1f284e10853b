#include "gis/2d/marks.h"

#include <math.h>

#include "base/error.h"
#include "base/json.h"
#include "gis/2d/resample.h"
#include "gis/path.h"

/* Appends a vertex of a shape that is in the terrain's coordinates, and gives it in cells. */
static TalusStatus add_vertex(json_t *marks, const Input *in, const Shape *shape, int index,
                              const Frame *f, Corner *cell, TalusError *error)
{
    double x = OGR_G_GetX(shape->geometry, index), y = OGR_G_GetY(shape->geometry, index);
    frame_metres(f, &x, &y);
    *cell = (Corner){(x - f->x0) / f->dx, (y - f->y0) / f->dx};
    if (!isfinite(x + y))
        return error_input(error, "%s: %s has no place on the map; check that its system is right",
                           in->shapes.file, shape_label(shape).text);
    TRY(json_push(json_object_get(marks, "x"), json_real(x), error));
    return json_push(json_object_get(marks, "y"), json_real(y), error);
}

static TalusStatus off_the_map(const Input *in, const Shape *shape, const Frame *f,
                               TalusError *error)
{
    return error_input(error,
                       "%s: %s, at (%.9g, %.9g), lies off the map, which spans %s; move it, or "
                       "give the file's own system as --path-crs",
                       in->shapes.file, shape_label(shape).text, OGR_G_GetX(shape->geometry, 0),
                       OGR_G_GetY(shape->geometry, 0), frame_span(f).text);
}

TalusStatus marks_gauges(Input *in, const Frame *f, json_t **marks, TalusError *error)
{
    *marks = json_pack("{s[] s[]}", "x", "y");
    for (Shape *p = in->shapes.items; p < in->shapes.items + in->shapes.count; p++) {
        Corner c;
        TRY(shape_place(p, in->shapes.file, f->terrain, error));
        TRY(add_vertex(*marks, in, p, 0, f, &c, error));
        if (!(c.x >= 0 && c.x <= f->columns && c.y >= 0 && c.y <= f->rows))
            return off_the_map(in, p, f, error);
    }
    return TALUS_OK;
}

TalusStatus marks_place(Input *in, const Frame *f, json_t **marks, TalusError *error)
{
    *marks = json_array();
    for (Shape *p = in->shapes.items; p < in->shapes.items + in->shapes.count; p++) {
        TRY(shape_place(p, in->shapes.file, f->terrain, error));
        json_t *line = json_array();
        TRY(json_push(*marks, line, error));
        for (int i = 0; i < OGR_G_GetPointCount(p->geometry); i++) {
            double x = OGR_G_GetX(p->geometry, i), y = OGR_G_GetY(p->geometry, i);
            frame_metres(f, &x, &y);
            if (json_array_append_new(line, json_pack("[ff]", x, y)) != 0)
                return off_the_map(in, p, f, error);
        }
    }
    return TALUS_OK;
}

/* Widens `ends` to the first and last point of a leg that lie on the map. */
static void clip_leg(Corner a, Corner b, const Frame *f, Corner ends[2])
{
    const double start[] = {a.x, a.y}, step[] = {b.x - a.x, b.y - a.y},
                 size[] = {f->columns, f->rows};
    double from = 0, to = 1;
    for (int k = 0; k < 2; k++) {
        if (step[k] == 0 && (start[k] < 0 || start[k] > size[k]))
            return;
        const double low = -start[k] / step[k], high = (size[k] - start[k]) / step[k];
        if (step[k] != 0)
            from = fmax(from, fmin(low, high)), to = fmin(to, fmax(low, high));
    }
    if (from >= to)
        return;
    if (isnan(ends[0].x))
        ends[0] = (Corner){a.x + from * step[0], a.y + from * step[1]};
    ends[1] = (Corner){a.x + to * step[0], a.y + to * step[1]};
}

static TalusStatus check_fall(Input *in, const Frame *f, Input *bed, const Corner ends[2],
                              bool reverse, TalusError *error)
{
    double z[2];
    for (int k = 0; k < 2; k++) {
        const Window cell = {(int)fmin(fmax(ends[k].x, 0), f->columns - 1),
                             (int)fmin(fmax(ends[k].y, 0), f->rows - 1), 1, 1};
        TRY(resample(&bed->tileset, &bed->overlay, cell, &z[k], error));
    }
    if (z[1] > z[0] + 1e-3)
        warnings_add(&in->warnings,
                     "%.200s: the path ends %.4g m above its start, from which the runout is "
                     "measured; set %s.reverse to %s to turn it round",
                     in->shapes.file, z[1] - z[0], in->key, reverse ? "false" : "true");
    return TALUS_OK;
}

TalusStatus marks_path(Input *in, const Frame *f, Input *bed, json_t **marks, TalusError *error)
{
    *marks = json_pack("{s[] s[]}", "x", "y");
    const char *flag = input_option(in, "reverse");
    const bool reverse = json_is_true(json_object_get(in->request, "reverse")) ||
                         (flag && words_find("true yes on", flag) >= 0);
    Shape *line = NULL;
    TRY(path_choose(&in->shapes, input_option(in, "line"), &line, error));
    TRY(shape_place(line, in->shapes.file, f->terrain, error));
    if (OGR_G_Length(line->geometry) == 0)
        return error_input(error, "%s: the path has no length; check its vertices",
                           in->shapes.file);
    const int count = OGR_G_GetPointCount(line->geometry);
    Corner ends[2] = {{NAN, NAN}, {NAN, NAN}}, last = {0}, c;
    for (int i = 0; i < count; i++, last = c) {
        TRY(add_vertex(*marks, in, line, reverse ? count - 1 - i : i, f, &c, error));
        if (i > 0)
            clip_leg(last, c, f, ends);
    }
    if (isnan(ends[0].x))
        return off_the_map(in, line, f, error);
    return bed ? check_fall(in, f, bed, ends, reverse, error) : TALUS_OK;
}
