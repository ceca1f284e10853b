#include "gis/2d/prepare.h"

#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/json.h"
#include "case/2d/map_writer.h"
#include "gis/2d/field.h"
#include "gis/2d/marks.h"

static const double MOST_CELLS = 1e9;
enum { CELLS_AT_ONCE = 1 << 19, BLOCK_CACHE_BYTES = 1 << 28 };

typedef struct {
    Input *inputs; /* the bed if there is one, the other fields, the path, the gauges */
    int count, fields;
    Input *bed, *path, *gauges;
    Grid formula; /* stands in for a bed that has no file */
    Crs crs;      /* that the request names, or null */
    Warnings warnings;
    Frame frame;
    MapWriter out;
    const char *key; /* that is at fault if the work stops now */
} Work;

static Input *add_input(Work *w, const char *key, json_t *request, OGRwkbGeometryType type)
{
    if (!request)
        return NULL;
    Input *in = &w->inputs[w->count++];
    in->key = key, in->request = request, in->type = type;
    return in;
}

static TalusStatus list_inputs(Work *w, json_t *request, TalusError *error)
{
    json_t *fields = json_object_get(request, "fields");
    if (!(w->inputs = calloc(json_object_size(fields) + 2, sizeof *w->inputs)))
        return error_memory(error);
    w->bed = add_input(w, "terrain.bed", json_object_get(fields, "terrain.bed"), wkbPolygon);
    for (void *at = json_object_iter(fields); at; at = json_object_iter_next(fields, at))
        if (strcmp(json_object_iter_key(at), "terrain.bed") != 0)
            (void)add_input(w, json_object_iter_key(at), json_object_iter_value(at), wkbPolygon);
    w->fields = w->count;
    w->path = add_input(w, "output.path", json_object_get(request, "path"), wkbLineString);
    w->gauges = add_input(w, "output.gauges", json_object_get(request, "gauges"), wkbPoint);
    return TALUS_OK;
}

static Domain read_domain(const json_t *request)
{
    const json_t *d = json_object_get(request, "domain");
    return (Domain){{json_number_in(d, "x_min", NAN), json_number_in(d, "y_min", NAN)},
                    {json_number_in(d, "x_max", NAN), json_number_in(d, "y_max", NAN)},
                    json_number_in(d, "dx", NAN),
                    fmin(json_number_in(request, "most_cells", MOST_CELLS), MOST_CELLS)};
}

/* A terrain that names no system takes the first projected one of the files on it. */
static TalusStatus open_inputs(Work *w, Domain domain, TalusError *error)
{
    Crs shared = w->crs;
    Grid *terrain = w->bed ? &w->bed->tileset.whole : &w->formula;
    for (Input *in = w->inputs; in < w->inputs + w->count; in++) {
        w->key = in->key;
        TRY(input_open(in, in == w->bed ? NULL : terrain, error));
        if (!shared && !crs_in_degrees(input_crs(in)))
            shared = input_crs(in);
    }
    w->key = w->bed ? w->bed->key : "domain";
    if (w->bed)
        TRY(tileset_settle(&w->bed->tileset, shared, error));
    else
        terrain_assume_crs(terrain, crs_copy(shared));
    return frame_make(&w->frame, terrain, domain, w->bed ? &w->bed->warnings : &w->warnings, error);
}

static TalusStatus write_field(Work *w, Input *in, TalusError *error)
{
    const Frame *f = &w->frame;
    const Window all = {0, 0, f->columns, f->rows};
    const int rows = MIN(CELLS_AT_ONCE / f->columns + 1, f->rows);
    const size_t count = (size_t)rows * (size_t)f->columns;
    double *values = calloc(2 * count, sizeof *values);
    TalusStatus status = values ? TALUS_OK : error_memory(error);
    for (int row = 0; status == TALUS_OK && row < f->rows; row += rows) {
        const Window band = window_meet(all, (Window){0, row, f->columns, rows});
        status = field_make(in, band, values, values + count, error);
        if (status == TALUS_OK)
            status = map_writer_add_rows(&w->out, values, band.rows, error);
    }
    free(values);
    TRY(status);
    TRY(field_review(in, f, error));
    return map_writer_end_field(&w->out, in->key, in->shapes.count ? "polygons" : "raster", error);
}

static TalusStatus describe_field(Work *w, Input *in, TalusError *error)
{
    json_t *field = json_object_get(json_object_get(w->out.header, "fields"), in->key),
           *marks = NULL;
    const TalusStatus status =
        field_is_marked(in) ? marks_place(in, &w->frame, &marks, error) : TALUS_OK;
    json_t *more = json_pack("{so* sO* sO* sO*}", "marks", marks, "features", in->features,
                             "measure", json_object_get(in->request, "measure"), "elsewhere",
                             json_object_get(in->request, "elsewhere"));
    const bool added = json_object_update(field, more) == 0;
    json_decref(more);
    return status != TALUS_OK || added ? status : error_memory(error);
}

static TalusStatus add_marks(Work *w, Input *in, TalusError *error)
{
    if (!in)
        return TALUS_OK;
    json_t *marks = NULL;
    w->key = in->key;
    const TalusStatus status = in == w->path ? marks_path(in, &w->frame, w->bed, &marks, error)
                                             : marks_gauges(in, &w->frame, &marks, error);
    (void)json_object_set_new(w->out.header, in == w->path ? "path" : "gauges", marks);
    return status;
}

static TalusStatus add_warnings(Work *w, TalusError *error)
{
    json_t *list = json_array();
    bool added = json_put(w->out.header, "warnings", list);
    for (const Input *in = w->inputs; in < w->inputs + w->count; in++)
        for (const char *line = in->warnings.text; added && *line;
             line += strcspn(line, "\n") + 1) {
            char *text = input_reword(in->key, line, strcspn(line, "\n"));
            added = text && json_array_append_new(list, json_text(text, strlen(text))) == 0;
            free(text);
        }
    return added ? TALUS_OK : error_memory(error);
}

static TalusStatus prepare(Work *w, json_t *request, int fd, TalusError *error)
{
    TRY(list_inputs(w, request, error));
    const char *named = json_text_in(request, "crs");
    if (*named)
        TRY(crs_parse("crs", named, &w->crs, NULL, error));
    TRY(open_inputs(w, read_domain(request), error));
    const Frame *f = &w->frame;
    char *wkt = frame_wkt(f);
    const TalusStatus status =
        map_writer_start(&w->out, fd, (Lattice){f->columns, f->rows, f->x0, f->y0, f->dx, wkt},
                         f->survey, w->fields, error);
    CPLFree(wkt);
    TRY(status);
    for (Input *in = w->inputs; in < w->inputs + w->fields; in++) {
        w->key = in->key;
        TRY(field_settle(in, f, &w->out, error));
    }
    TRY(add_marks(w, w->path, error));
    TRY(add_marks(w, w->gauges, error));
    for (Input *in = w->inputs; in < w->inputs + w->fields; in++) {
        w->key = in->key;
        TRY(field_is_marked(in) || input_option(in, "kept")
                ? map_writer_skip_field(&w->out, in->key, f->rows, input_option(in, "kept"), error)
                : write_field(w, in, error));
        TRY(describe_field(w, in, error));
    }
    TRY(add_warnings(w, error));
    return map_writer_finish(&w->out, error);
}

TalusStatus prepare_map(json_t *request, int fd, TalusError *error)
{
    static const Source FORMULA = {.name = "the terrain"};
    Work w = {.formula = {.source = &FORMULA, .unit = 1, .map_unit = 1}, .key = "domain"};
    GDALSetCacheMax64(BLOCK_CACHE_BYTES);
    const TalusStatus status = prepare(&w, request, fd, error);
    char *message =
        status == TALUS_OK ? NULL : input_reword(w.key, error->message, strlen(error->message));
    if (message)
        error_format(error, "%s", message);
    free(message);
    json_decref(w.out.header);
    frame_free(&w.frame);
    grid_close(&w.formula);
    crs_free(w.crs);
    for (int i = 0; i < w.count; i++)
        input_close(&w.inputs[i]);
    free(w.inputs);
    return status;
}

int prepare_main(void)
{
    TalusError error;
    json_error_t fault;
    json_t *request = json_loadf(stdin, 0, &fault);
    source_start();
    const TalusStatus status =
        request ? prepare_map(request, STDOUT_FILENO, &error)
                : error_failure(&error, "domain: the request is not JSON (%s); use `talus prepare`",
                                fault.text);
    json_decref(request);
    if (status != TALUS_OK)
        (void)fprintf(stderr, "%s\n", error.message);
    return (int)status;
}
