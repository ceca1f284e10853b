#include "gis/2d/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/json.h"
#include "gis/2d/resample.h"
#include "gis/2d/zones.h"
#include "text/notes.h"

static const double MOST_LOST = 1e-4; /* of a release, without a word */
enum { CELLS_AT_ONCE = 1 << 18 };

/* Adds the cells of one part, and their shares to *area. */
static TalusStatus write_part(const Shape *p, const Frame *f, MapWriter *out, double *area,
                              TalusError *error)
{
    OGREnvelope box;
    OGR_G_GetEnvelope(p->geometry, &box);
    const Window all = frame_window(box, (Window){0, 0, f->columns, f->rows});
    const int rows = CELLS_AT_ONCE / MAX(all.columns, 1) + 1;
    for (int row = all.row; window_size(all) && row < all.row + all.rows; row += rows) {
        const Window w = window_meet(all, (Window){all.column, row, all.columns, rows});
        double *shares = calloc(4 * window_size(w) + 1, sizeof *shares);
        if (!shares)
            return error_memory(error);
        double *pairs = shares + 2 * window_size(w);
        Coverage cover = {w, shares, .measure = MEASURE_SHARE, .changes = shares + window_size(w)};
        zones_cover(&(Shapes){.items = (Shape *)p, .count = 1}, &cover);
        *area += cover.area;
        int64_t count = 0;
        for (int j = w.row; j < w.row + w.rows; j++)
            for (int i = w.column; i < w.column + w.columns; i++)
                if (shares[window_index(w, i, j)] > 0) {
                    pairs[count++] = (double)j * f->columns + i;
                    pairs[count++] = shares[window_index(w, i, j)];
                }
        const TalusStatus status = map_writer_add_pairs(out, pairs, count / 2, error);
        free(shares);
        TRY(status);
    }
    return TALUS_OK;
}

/* Writes the cells of each polygon, which has been placed and not yet parted from the others, for a
 * case to choose from, and lists them in a new in->features. */
static TalusStatus write_features(Input *in, const Frame *f, MapWriter *out, TalusError *error)
{
    const Shape *end = in->shapes.items + in->shapes.count;
    double inside = 0, total = 0;
    in->features = json_array();
    for (const Shape *p = in->shapes.items; p < end; p++) {
        TRY(write_part(p, f, out, &inside, error));
        total += OGR_G_Area(p->geometry);
        if (p + 1 < end && p[1].feature == p->feature)
            continue;
        json_t *feature = json_pack("{si so sf sf}", "feature", p->feature, "name",
                                    json_text(p->name, strlen(p->name)), "value", p->value, "lost",
                                    total > 0 ? fmax(1 - inside / total, 0) : 1.0);
        TRY(json_push(in->features, feature, error));
        TRY(map_writer_end_pairs(out, feature, error));
        inside = total = 0;
    }
    return TALUS_OK;
}

static TalusStatus settle_polygons(Input *in, const Frame *f, MapWriter *out, TalusError *error)
{
    const char *unit = in->tileset.options.height_unit;
    const bool length = in->tileset.kind != KIND_PLAIN;
    ZoneValues v = {json_number_in(in->request, "value", json_number_in(in->request, "cover", NAN)),
                    input_column(in), 1, in->tileset.kind == KIND_THICKNESS, in->spread.range};
    if (length && unit && !isnan(v.value))
        return error_input(error, "--height-unit is that of a column or a raster; leave it out, "
                                  "and give the value in metres");
    if (length && unit)
        TRY(terrain_parse_unit(unit, &v.unit, error));
    if (length && !unit && isnan(v.value) && notes_stray_unit(v.column, DIMENSION_LENGTH))
        warnings_add(&in->warnings,
                     "%.200s: %.40s is read in metres, though its name suggests another unit; give "
                     "its unit as --height-unit",
                     in->shapes.file, v.column);
    TRY(zones_place(&in->shapes, v, f, error));
    if (json_is_true(json_object_get(in->request, "features")))
        TRY(write_features(in, f, out, error));
    return zones_part(&in->shapes, strcmp(in->key, "initial.h") == 0 || !isnan(v.value), &in->total,
                      &in->warnings, error);
}

static TalusStatus settle_raster(Input *in, const Frame *f, TalusError *error)
{
    Tileset *m = &in->tileset;
    const Grid *terrain = f->terrain;
    const char *file = m->whole.source->name;
    TRY(terrain_admit(terrain, m->whole.crs, file, error));
    if (m->kind != KIND_PLAIN && m->whole.unit == 0 && !m->options.height_unit &&
        terrain->unit != 1)
        return error_input(error,
                           "%s: names no unit, and the terrain is not in metres; give "
                           "--height-unit m, ft or ftUS",
                           file);
    return tileset_settle(m, terrain->crs, error);
}

TalusStatus field_settle(Input *in, const Frame *f, MapWriter *out, TalusError *error)
{
    Tileset *m = &in->tileset;
    const char *measure = input_option(in, "measure");
    int above = 0;
    in->measure = measure ? (Measure)MAX(words_find(MEASURE_NAMES, measure), 0) : MEASURE_MEAN;
    if (json_unpack(json_object_get(in->request, "range"), "[FFb]", &in->range.low, &in->range.high,
                    &above) == 0)
        in->spread.range = &in->range;
    in->range.above = above;
    in->elsewhere = m->kind == KIND_BED ? NAN : json_number_in(in->request, "elsewhere", 0);
    if (m->kind == KIND_THICKNESS && in->elsewhere < 0)
        return error_input(error, "the thickness elsewhere is %.6g m; give one of 0 or more",
                           in->elsewhere);
    if (in->shapes.count)
        return field_is_marked(in) ? TALUS_OK : settle_polygons(in, f, out, error);
    if (m->kind != KIND_BED)
        TRY(settle_raster(in, f, error));
    TRY(overlay_open(&in->overlay, f, &m->whole, error));
    m->cell = fmin(in->overlay.sides[0], in->overlay.sides[1]);
    in->spread.used = (Window){0, 0, m->whole.columns, m->whole.rows};
    if (m->kind == KIND_THICKNESS && !in->spread.range)
        TRY(spread_survey(&in->spread, m, &in->overlay, in->elsewhere, error));
    in->total = m->kind == KIND_THICKNESS && !in->spread.range ? in->spread.total : 1;
    return TALUS_OK;
}

TalusStatus field_make(Input *in, Window w, double *values, double *spare, TalusError *error)
{
    const size_t count = window_size(w);
    const bool thickness = in->tileset.kind == KIND_THICKNESS;
    if (!in->shapes.count && !thickness && !in->spread.range) {
        TRY(resample(&in->tileset, &in->overlay, w, values, error));
        size_t blanks = 0;
        for (size_t k = 0; k < count; k++)
            if (isnan(values[k]))
                values[k] = in->elsewhere, blanks++;
        in->inside += (double)(count - blanks);
        return TALUS_OK;
    }
    Coverage cover = {w, values, .elsewhere = in->elsewhere, .measure = in->measure};
    cover.changes = spare;
    for (size_t k = 0; k < count; k++)
        values[k] = in->elsewhere;
    if (in->shapes.count)
        zones_cover(&in->shapes, &cover);
    else
        TRY(spread_cover(&in->spread, &in->tileset, &in->overlay, &cover, error));
    for (size_t k = 0; thickness && in->elsewhere > 0 && k < count; k++)
        values[k] = fmax(values[k], 0); /* which rounding may have passed */
    in->inside += in->spread.range ? cover.area : cover.sum;
    return TALUS_OK;
}

TalusStatus field_review(Input *in, const Frame *f, TalusError *error)
{
    const char *file = in->tileset.tiles->source.name;
    const Kind kind = in->tileset.kind;
    const bool of_path = strncmp(in->key, "terrain.", strlen("terrain.")) == 0;
    if (in->inside == 0 && kind == KIND_BED)
        return error_input(error, "%s: has no data within %s; check its no-data, and the domain",
                           file, frame_span(f).text);
    if (in->inside == 0 && in->total != 0)
        return error_input(error,
                           "%s: lies off the map, which spans %s in %.60s coordinates; check the "
                           "domain, or give the file's own system as --path-crs",
                           file, frame_span(f).text, crs_name(f->plane));
    if (kind == KIND_THICKNESS && !of_path && in->inside < (1 - MOST_LOST) * in->total)
        warnings_add(&in->warnings,
                     "%.200s: %.3g%% of its volume lies off the map, and is left out; widen the "
                     "domain or the terrain, which spans %s",
                     file, 100 * (1 - in->inside / in->total), frame_span(f).text);
    if (!in->shapes.count)
        tileset_review(&in->tileset, &in->warnings);
    return TALUS_OK;
}
