#include "study/stored.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/number.h"
#include "text/document.h"

static const char *text_of(const Document *stored, const char *key)
{
    const Node *node = node_find(document_root(stored), key);
    return node ? node->text : "";
}

static TalusStatus read_case(Stored *r, TalusError *error)
{
    char *yaml = h5_get_text(r->reader.file, "case");
    Document *stored = NULL;
    bool ok = yaml && document_parse(r->reader.path, yaml, &stored, error) == TALUS_OK;
    if (ok) {
        r->world = strcmp(text_of(stored, "terrain.frame"), "world") == 0;
        r->local = strcmp(text_of(stored, "model.coordinates"), "local") == 0;
        r->follows = strcmp(text_of(stored, "model.coordinates"), "terrain") == 0;
        ok = number_parse(text_of(stored, "terrain.slope"), 0, &r->slope) &&
             number_parse(text_of(stored, "output.front_thickness"), 0, &r->front_thickness);
    }
    document_free(stored);
    free(yaml);
    return ok ? TALUS_OK
              : error_input(error, "%s is damaged: cannot read its case; run the case again",
                            r->reader.path);
}

static TalusStatus read_lattice(Stored *r, TalusError *error)
{
    const Reader *reader = &r->reader;
    Lattice *l = &r->lattice;
    *l = (Lattice){.columns = reader->columns, .rows = reader->rows};
    if (reader_has(reader, "crs")) {
        const hid_t crs = H5Dopen2(reader->file, "crs", H5P_DEFAULT);
        l->crs = h5_get_text(crs, "crs_wkt");
        (void)H5Dclose(crs);
    } else {
        l->crs = strdup("");
    }
    if (!l->crs || !h5_get(reader->file, "dx", H5T_NATIVE_DOUBLE, &l->dx) || !(l->dx > 0))
        return error_input(error, "%s is damaged: cannot read its %s; run the case again",
                           reader->path, l->crs ? "dx" : "crs");
    TRY(reader_read(reader, "x", (Block){0, 1, 0, 1}, &l->x0, error));
    TRY(reader_read(reader, "y", (Block){0, 1, 0, 1}, &l->y0, error));
    l->x0 -= l->dx / 2;
    l->y0 -= l->dx / 2;
    return TALUS_OK;
}

void stored_close(Stored *r)
{
    free((char *)r->lattice.crs);
    layer_release(&r->layer);
    reader_close(&r->reader);
}

static TalusStatus describe(Stored *r, TalusError *error)
{
    TalusStatus status = read_case(r, error);
    if (status == TALUS_OK)
        status = r->reader.rows > 0 ? read_lattice(r, error)
                                    : layer_allocate(&r->layer, r->reader.columns, error);
    if (status != TALUS_OK)
        stored_close(r);
    return status;
}

TalusStatus stored_open(Stored *r, const char *path, TalusError *error)
{
    *r = (Stored){0};
    TRY(reader_open(&r->reader, path, error));
    return describe(r, error);
}

TalusStatus stored_open_sweep(Stored *r, const char *path, TalusError *error)
{
    *r = (Stored){0};
    TRY(reader_open_sweep(&r->reader, path, error));
    return describe(r, error);
}

/* A pipe is not probed, since that would use up its first bytes. */
bool stored_is_result(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode) && H5Fis_hdf5(path) > 0;
}

static bool meet(Lattice a, Lattice b)
{
    return a.x0 < b.x0 + (double)b.columns * b.dx && b.x0 < a.x0 + (double)a.columns * a.dx &&
           a.y0 < b.y0 + (double)b.rows * b.dx && b.y0 < a.y0 + (double)a.rows * a.dx;
}

TalusStatus stored_check_ground(const Stored *r, Lattice lattice, const char *name, Doubts *doubts,
                                TalusError *error)
{
    const char *own = lattice.crs, *crs = r->lattice.crs;
    const Place file = {r->reader.path, 0};
    if (!meet(lattice, r->lattice))
        return error_at(error, file, NULL,
                        "shares no ground with %s; if its coordinate system is another, compare "
                        "with the peak_h.tif of `talus export --rasters`",
                        name);
    if (*own && *crs && strcmp(own, crs) != 0)
        doubts_add(doubts, file,
                   "describes its coordinate system otherwise than %s, and is not reprojected; if "
                   "they differ, compare with the peak_h.tif of `talus export --rasters`",
                   name);
    return TALUS_OK;
}

TalusStatus stored_check_axes(const Stored *r, bool tilted, const char *name, TalusError *error)
{
    if (stored_is_tilted(r) == tilted)
        return TALUS_OK;
    return error_at(error, ((Place){r->reader.path, 0}), NULL,
                    "has x %s, unlike %s; run both in local coordinates, or neither",
                    tilted ? "horizontal" : "along a tilted plane", name);
}

void stored_doubt_footprint(const Stored *r, Doubts *doubts)
{
    const TalusSummary *s = &r->reader.summary;
    const Place file = {r->reader.path, 0};
    if (strcmp(s->status, "interrupted") == 0 || strcmp(s->status, "failed") == 0)
        doubts_add(doubts, file,
                   "stopped early, at t = %g s, so its footprint is only that so far; finish the "
                   "run",
                   s->time);
    if (s->ran_off)
        doubts_add(doubts, file,
                   "its flow reached an open edge or ground with no data, so its footprint is cut "
                   "short; extend the terrain");
}

TalusStatus stored_read_layer(Stored *r, double wanted, bool horizontal, double *time,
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
    if (r->follows) {
        TRY(reader_read(&r->reader, "bed", (Block){0, 1, 0, cells}, layer->h, error));
        layer_follow_bed(layer);
    }
    return reader_read(&r->reader, "h", (Block){frame, 1, 0, cells}, layer->h, error);
}

TalusStatus stored_read_fronts(const Stored *r, bool horizontal, double *front, TalusError *error)
{
    const int64_t samples = r->reader.samples, cells = r->reader.cells;
    TRY(reader_read(&r->reader, "front", (Block){0, samples, 0, 1}, front, error));
    if (!horizontal || !r->local || cells < 2)
        return TALUS_OK;
    double *x = calloc(2 * (size_t)cells, sizeof *x);
    if (!x)
        return error_memory(error);
    const Block row = {0, 1, 0, cells};
    TalusStatus status = reader_read(&r->reader, "x", row, x, error);
    if (status == TALUS_OK)
        status = reader_read(&r->reader, "bed_world_x", row, x + cells, error);
    for (int64_t i = 0; status == TALUS_OK && i < samples; i++)
        if (!isnan(front[i]))
            front[i] = curve_at((Curve){cells, x, x + cells}, front[i]);
    free(x);
    return status;
}
