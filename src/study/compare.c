#include "study/compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "study/observation.h"
#include "study/outline.h"
#include "text/column.h"

static TalusStatus compare_footprints(const Stored *r, Raster reference, Comparison *c,
                                      TalusError *error)
{
    const View own = view_of_file(r, 0, r->front_thickness, false);
    Overlap o;
    TRY(raster_overlap(MPI_COMM_NULL, view_raster(&own), reference, &o, error));
    c->horizontal = !stored_is_tilted(r);
    c->footprint = (FootprintMisfit){.overlap = overlap_share(o),
                                     .area = o.shared + o.own,
                                     .area_reference = o.shared + o.reference,
                                     .hit = o.shared,
                                     .miss = o.reference,
                                     .false_alarm = o.own,
                                     .runout = r->reader.summary.runout,
                                     .runout_reference = NAN};
    stored_doubt_footprint(r, &c->doubts);
    if (c->footprint.area_reference == 0)
        doubts_add(&c->doubts, (Place){r->reader.path, 0},
                   "the reference nowhere exceeds its output.front_thickness of %g m; check that "
                   "the reference is a thickness in metres, or lower that key",
                   r->front_thickness);
    return TALUS_OK;
}

static bool have_same_list(hid_t one, hid_t other, const char *name)
{
    const int64_t count = h5_list_length(one, name);
    if (count != h5_list_length(other, name) || count == 0)
        return count == h5_list_length(other, name);
    double *values = calloc(2 * (size_t)count, sizeof *values);
    bool same = values && h5_get_list(one, name, H5T_NATIVE_DOUBLE, count, values) &&
                h5_get_list(other, name, H5T_NATIVE_DOUBLE, count, values + count);
    for (int64_t k = 0; same && k < count; k++)
        same = values[k] == values[count + k];
    free(values);
    return same;
}

static TalusStatus compare_maps(const Stored *r, const Stored *other, const int64_t frames[2],
                                Comparison *c, TalusError *error)
{
    TRY(stored_check_axes(other, stored_is_tilted(r), r->reader.path, error));
    TRY(stored_check_ground(other, r->lattice, r->reader.path, &c->doubts, error));
    const View footprint = view_of_file(other, 0, r->front_thickness, false);
    TRY(compare_footprints(r, view_raster(&footprint), c, error));
    stored_doubt_footprint(other, &c->doubts);
    c->footprint.runout_reference = other->reader.summary.runout;
    if (other->front_thickness != r->front_thickness)
        doubts_add(&c->doubts, (Place){other->reader.path, 0},
                   "its runout is at a thickness of %g m, and that of %s at %g m; give both one "
                   "output.front_thickness",
                   other->front_thickness, r->reader.path, r->front_thickness);
    if (!have_same_list(r->reader.file, other->reader.file, "path_x") ||
        !have_same_list(r->reader.file, other->reader.file, "path_y"))
        doubts_add(&c->doubts, (Place){other->reader.path, 0},
                   "its runout is not measured along the same line as that of %s; give both one "
                   "output.path",
                   r->reader.path);
    const View own = view_of_file(r, frames[0], NAN, r->follows && !other->follows);
    const View reference = view_of_file(other, frames[1], NAN, other->follows && !r->follows);
    Overlap o;
    TRY(raster_overlap(MPI_COMM_NULL, view_raster(&own), view_raster(&reference), &o, error));
    c->thickness_error = overlap_error(o);
    return TALUS_OK;
}

static TalusStatus compare_map_with_outline(const Stored *r, const char *path, Comparison *c,
                                            TalusError *error)
{
    Outline outline;
    TalusStatus status =
        outline_open(&outline, path, r->lattice, r->front_thickness, &c->doubts, error);
    c->against = outline.polygons ? "polygons" : "raster";
    c->time = r->reader.summary.time;
    if (status == TALUS_OK)
        status = compare_footprints(r, outline_raster(&outline), c, error);
    outline_close(&outline);
    return status;
}

/* Terrain-following coordinates have a horizontal x, and their thickness is compared vertically. */
static bool is_horizontal(const Stored *r)
{
    return r->world || r->follows;
}

static TalusStatus compare_results(Stored *r, Stored *other, double time, Comparison *c,
                                   TalusError *error)
{
    c->against = "result";
    if (c->map != (other->reader.rows > 0))
        return error_input(error, "%s is a map and %s is a profile; compare two of one kind",
                           (c->map ? r : other)->reader.path, (c->map ? other : r)->reader.path);
    int64_t frames[2];
    TRY(reader_find_frame(&r->reader, time, &frames[0], &c->time, error));
    /* The reference follows the frame that was found, unless the flow had stopped by then. */
    const bool stopped = c->time < time && c->time == r->reader.summary.time;
    TRY(reader_find_frame(&other->reader, stopped ? time : c->time, &frames[1], &c->time_reference,
                          error));
    if (c->map)
        return compare_maps(r, other, frames, c, error);
    c->horizontal = is_horizontal(r) || is_horizontal(other) || r->local != other->local;
    TRY(stored_read_layer(r, c->time, c->horizontal, &c->time, error));
    TRY(stored_read_layer(other, c->time_reference, c->horizontal, &c->time_reference, error));
    c->front = layer_front(&r->layer, r->front_thickness);
    c->front_reference = layer_front(&other->layer, r->front_thickness);
    return layer_error(&r->layer, &other->layer, &c->thickness_error, error);
}

static TalusStatus against_result(Stored *r, const char *path, double time, Comparison *c,
                                  TalusError *error)
{
    Stored other;
    TRY(stored_open(&other, path, error));
    const TalusStatus status = compare_results(r, &other, time, c, error);
    stored_close(&other);
    return status;
}

/* `room` holds two values for each sample. */
static TalusStatus read_fronts(const Stored *r, double *room, Curve *history, TalusError *error)
{
    const int64_t samples = r->reader.samples;
    double *t = room, *front = t + samples;
    TRY(reader_read(&r->reader, "series_time", (Block){0, samples, 0, 1}, t, error));
    TRY(stored_read_fronts(r, r->world, front, error));
    *history = (Curve){samples, t, front};
    return TALUS_OK;
}

static TalusStatus compare_fronts(const Stored *r, const Observation *o, Comparison *c,
                                  TalusError *error)
{
    double *room = calloc(2 * (size_t)r->reader.samples, sizeof *room);
    Curve history = {0};
    const TalusStatus status = room ? read_fronts(r, room, &history, error) : error_memory(error);
    if (status == TALUS_OK) {
        c->time = c->time_reference = o->curve.x[o->curve.count - 1];
        c->front = history.count > 1 ? curve_at(history, c->time) : history.y[0];
        c->front_reference = o->curve.y[o->curve.count - 1];
        c->front_rms = observation_front_misfit(o, history);
    }
    free(room);
    return status;
}

/* A table without a header is a deposit. But a front history fits too if it starts at or after 0
 * and advances, and fits better if the deposit would dwarf the run's. Needs the run's layer. */
static TalusStatus doubt_kind(const Layer *layer, Observation *o, TalusError *error)
{
    enum { DWARFS = 20 };
    const Curve curve = o->curve;
    const double last = curve.y[curve.count - 1];
    double thickest = 0;
    for (int64_t i = 0; i < layer->cells; i++)
        thickest = fmax(thickest, layer->h[i]);
    if (curve.x[0] < 0 || last <= curve.y[0])
        return TALUS_OK;
    const Place file = {o->path, 0};
    if (thickest > 0 && last > DWARFS * thickest)
        return error_at(
            error, file, NULL,
            "has no header, and looks like a front history, since as a deposit it would "
            "be %g m thick; add the header t,front, or x,h if it is a deposit",
            last);
    doubts_add(&o->doubts, file,
               "has no header, so it is read as a deposit, though it could be a front history; add "
               "the header x,h or t,front");
    return TALUS_OK;
}

static TalusStatus compare_observation(Stored *r, Observation *o, double time, bool named,
                                       Comparison *c, TalusError *error)
{
    const bool history = o->kind == OBSERVED_FRONT;
    const TalusSummary *summary = &r->reader.summary;
    c->against = history ? "front" : "deposit";
    c->horizontal = is_horizontal(r);
    while (history && o->curve.count > 0 && o->curve.x[o->curve.count - 1] > time)
        o->curve.count--;
    if (o->curve.count == 0)
        return error_input(error, "%s starts at %g s, after %g s; give a later time", o->path,
                           o->curve.x[0], time);
    TRY(stored_read_layer(r, history ? INFINITY : time, c->horizontal, &c->time, error));
    if (!named)
        TRY(doubt_kind(&r->layer, o, error));
    TRY(observation_check(o, layer_face(&r->layer, 0), layer_face(&r->layer, r->layer.cells),
                          strcmp(summary->status, "at_rest") == 0 ? INFINITY : summary->time,
                          error));
    if (history)
        return compare_fronts(r, o, c, error);
    c->front = layer_front(&r->layer, r->front_thickness);
    c->front_reference = curve_front(o->curve, r->front_thickness);
    return layer_curve_error(&r->layer, o->curve, &c->thickness_error, error);
}

static bool has_column(const Table *table, const char *name, Dimension dimension)
{
    int column = 0;
    return table_header(table, 0) && column_find(table, (ColumnName){name, dimension, 0}, &column,
                                                 &(TalusError){0}) == TALUS_OK;
}

static TalusStatus against_table(Stored *r, const char *path, double time, Comparison *c,
                                 TalusError *error)
{
    Table *table = NULL;
    TRY(table_read(path, &table, error));
    const bool history = has_column(table, "t", DIMENSION_TIME) &&
                         (table_columns(table) == 2 || !has_column(table, "h", DIMENSION_LENGTH));
    Observation o;
    TalusStatus status =
        observation_from_table(table, history ? OBSERVED_FRONT : OBSERVED_DEPOSIT, &o, error);
    const bool named = table_header(table, 0);
    table_free(table);
    if (status == TALUS_OK)
        status = compare_observation(r, &o, time, named, c, error);
    c->doubts = o.doubts;
    observation_release(&o);
    return status;
}

static TalusStatus against_measurement(Stored *r, const char *path, double time, Comparison *c,
                                       TalusError *error)
{
    if (!c->map && file_has_ending(path, ".tif .tiff .asc .shp .gpkg .geojson"))
        return error_input(error,
                           "%s is a profile, and %s belongs on a map; give a table of x and h, or "
                           "a profile's result",
                           r->reader.path, path);
    if (!c->map)
        return against_table(r, path, time, c, error);
    if (time != INFINITY)
        return error_input(error, "a footprint is of the whole run; leave out --time");
    return compare_map_with_outline(r, path, c, error);
}

TalusStatus compare_files(const char *result, const char *reference, double time, Comparison *c,
                          TalusError *error)
{
    *c = (Comparison){.time_reference = NAN,
                      .front = NAN,
                      .front_reference = NAN,
                      .front_rms = NAN,
                      .thickness_error = NAN};
    Stored r;
    TRY(stored_open(&r, result, error));
    c->map = r.reader.rows > 0;
    const TalusStatus status = (stored_is_result(reference) ? against_result : against_measurement)(
        &r, reference, time, c, error);
    stored_close(&r);
    c->front_error = c->front - c->front_reference;
    c->front_relative_error = c->front_error / fabs(c->front_reference);
    return status;
}
