#include "study/compare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/number.h"
#include "case/column.h"
#include "output/reader.h"
#include "study/observation.h"

/* An open result. Its stored case is read but not resolved, since its tables may have moved. */
typedef struct {
    Reader reader;
    bool world, local;
    double slope, front_thickness;
    Layer layer;
} Result;

static const char *text_of(const Document *stored, const char *key)
{
    const Node *node = node_find(document_root(stored), key);
    return node ? node->text : "";
}

static TalusStatus read_case(Result *r, TalusError *error)
{
    char *yaml = h5_get_text(r->reader.file, "case");
    Document *stored = NULL;
    bool ok = yaml && document_parse(r->reader.path, yaml, &stored, error) == TALUS_OK;
    if (ok) {
        r->world = strcmp(text_of(stored, "terrain.frame"), "world") == 0;
        r->local = strcmp(text_of(stored, "model.coordinates"), "local") == 0;
        ok = number_parse(text_of(stored, "terrain.slope"), 0, &r->slope) &&
             number_parse(text_of(stored, "output.front_thickness"), 0, &r->front_thickness);
    }
    document_free(stored);
    free(yaml);
    return ok ? TALUS_OK
              : error_input(error, "%s is damaged: cannot read its case; run the case again",
                            r->reader.path);
}

static void result_close(Result *r)
{
    layer_release(&r->layer);
    reader_close(&r->reader);
}

static TalusStatus result_open(Result *r, const char *path, TalusError *error)
{
    *r = (Result){0};
    TRY(reader_open(&r->reader, path, error));
    TalusStatus status = read_case(r, error);
    if (status == TALUS_OK)
        status = layer_allocate(&r->layer, r->reader.cells, error);
    if (status != TALUS_OK)
        result_close(r);
    return status;
}

/* Fills the result's layer from the frame nearest to `wanted`. */
static TalusStatus read_layer(Result *r, double wanted, bool horizontal, double *time,
                              TalusError *error)
{
    Layer *layer = &r->layer;
    const int64_t cells = layer->cells;
    int64_t frame = 0;
    double ends[2];
    TRY(reader_find_frame(&r->reader, wanted, &frame, time, error));
    TRY(reader_read(&r->reader, "x_face", (Block){0, 1, 0, 1}, &ends[0], error));
    TRY(reader_read(&r->reader, "x_face", (Block){0, 1, cells, 1}, &ends[1], error));
    layer->dx = (ends[1] - ends[0]) / (double)cells;
    layer->lean = horizontal && r->local ? sin(r->slope * acos(-1) / 180) : 0;
    TRY(reader_read(&r->reader, horizontal ? "bed_world_x" : "x", (Block){0, 1, 0, cells}, layer->x,
                    error));
    return reader_read(&r->reader, "h", (Block){frame, 1, 0, cells}, layer->h, error);
}

static TalusStatus compare_results(Result *r, Result *other, double time, Comparison *c,
                                   TalusError *error)
{
    c->against = "result";
    c->horizontal = r->world || other->world || r->local != other->local;
    TRY(read_layer(r, time, c->horizontal, &c->time, error));
    /* The reference follows the frame that was found, unless the flow had stopped by then. */
    const bool stopped = c->time < time && c->time == r->reader.summary.time;
    TRY(read_layer(other, stopped ? time : c->time, c->horizontal, &c->time_reference, error));
    c->front = layer_front(&r->layer, r->front_thickness);
    c->front_reference = layer_front(&other->layer, r->front_thickness);
    return layer_error(&r->layer, &other->layer, &c->thickness_error, error);
}

static TalusStatus against_result(Result *r, const char *path, double time, Comparison *c,
                                  TalusError *error)
{
    Result other;
    TRY(result_open(&other, path, error));
    const TalusStatus status = compare_results(r, &other, time, c, error);
    result_close(&other);
    return status;
}

/* `room` holds two values for each sample and one for each cell. */
static TalusStatus read_fronts(const Result *r, double *room, Curve *history, TalusError *error)
{
    const int64_t samples = r->reader.samples, cells = r->layer.cells;
    double *t = room, *front = t + samples, *x = front + samples;
    TRY(reader_read(&r->reader, "series_time", (Block){0, samples, 0, 1}, t, error));
    TRY(reader_read(&r->reader, "front", (Block){0, samples, 0, 1}, front, error));
    TRY(reader_read(&r->reader, "x", (Block){0, 1, 0, cells}, x, error));
    for (int64_t i = 0; r->world && r->local && cells > 1 && i < samples; i++)
        if (!isnan(front[i]))
            front[i] = curve_at((Curve){cells, x, r->layer.x}, front[i]);
    *history = (Curve){samples, t, front};
    return TALUS_OK;
}

static TalusStatus compare_fronts(const Result *r, const Observation *o, Comparison *c,
                                  TalusError *error)
{
    double *room = calloc((size_t)(2 * r->reader.samples + r->layer.cells), sizeof *room);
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

static TalusStatus compare_observation(Result *r, Observation *o, double time, Comparison *c,
                                       TalusError *error)
{
    const bool history = o->kind == OBSERVED_FRONT;
    const TalusSummary *summary = &r->reader.summary;
    c->against = history ? "front" : "deposit";
    c->horizontal = r->world;
    while (history && o->curve.count > 0 && o->curve.x[o->curve.count - 1] > time)
        o->curve.count--;
    if (o->curve.count == 0)
        return error_input(error, "%s starts at %g s, after %g s; give a later time", o->path,
                           o->curve.x[0], time);
    TRY(read_layer(r, history ? INFINITY : time, r->world, &c->time, error));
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

static TalusStatus against_table(Result *r, const char *path, double time, Comparison *c,
                                 TalusError *error)
{
    Table *table = NULL;
    TRY(table_read(path, &table, error));
    const bool history = has_column(table, "t", DIMENSION_TIME) &&
                         (table_columns(table) == 2 || !has_column(table, "h", DIMENSION_LENGTH));
    Observation o;
    TalusStatus status =
        observation_from_table(table, history ? OBSERVED_FRONT : OBSERVED_DEPOSIT, &o, error);
    table_free(table);
    if (status == TALUS_OK)
        status = compare_observation(r, &o, time, c, error);
    observation_release(&o);
    return status;
}

/* A pipe is not probed, since that would use up its first bytes. */
static bool is_result(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) && H5Fis_hdf5(path) > 0;
}

TalusStatus compare_files(const char *result, const char *reference, double time, Comparison *c,
                          TalusError *error)
{
    *c = (Comparison){.time_reference = NAN, .front_rms = NAN, .thickness_error = NAN};
    Result r;
    TRY(result_open(&r, result, error));
    const TalusStatus status =
        (is_result(reference) ? against_result : against_table)(&r, reference, time, c, error);
    result_close(&r);
    c->front_error = c->front - c->front_reference;
    c->front_relative_error = c->front_error / fabs(c->front_reference);
    return status;
}
