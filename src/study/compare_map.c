#include "study/compare_map.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "physics/ground.h"
#include "study/outline.h"

/* One variable of a result. */
typedef struct {
    const Stored *r;
    int64_t frame;
    bool upright;     /* h is to be made vertical */
    double threshold; /* of a footprint */
} View;

static TalusStatus read_footprint(const void *context, Box rows, double *values, TalusError *error)
{
    const View *v = context;
    TRY(reader_read_box(&v->r->reader, "peak_h", 0, rows, values, error));
    raster_threshold(rows, values, v->threshold);
    return TALUS_OK;
}

/* One-sided beside an edge or no-data, as in the solver. */
static double slope(const double *bed, int64_t step, bool first, bool last, double dx)
{
    const bool low = !first && !isnan(bed[-step]), high = !last && !isnan(bed[step]);
    return low || high ? (bed[high * step] - bed[-low * step]) / ((low + high) * dx) : 0;
}

static TalusStatus make_upright(const Stored *r, Box rows, double *h, TalusError *error)
{
    const Lattice l = r->lattice;
    const int64_t below = rows.y > 0;
    const Box wider = {0, rows.y - below, l.columns, rows.rows + 2};
    double *bed = malloc((size_t)(wider.rows * wider.columns) * sizeof *bed);
    const TalusStatus status =
        bed ? reader_read_box(&r->reader, "bed", 0, wider, bed, error) : error_memory(error);
    for (int64_t k = 0; status == TALUS_OK && k < rows.rows * l.columns; k++) {
        const int64_t i = k % l.columns, j = rows.y + k / l.columns;
        const double *b = bed + below * l.columns + k;
        if (h[k] > 0)
            h[k] *= stretch(pow(slope(b, 1, i == 0, i == l.columns - 1, l.dx), 2) +
                            pow(slope(b, l.columns, j == 0, j == l.rows - 1, l.dx), 2));
    }
    free(bed);
    return status;
}

static TalusStatus read_thickness(const void *context, Box rows, double *values, TalusError *error)
{
    const View *v = context;
    TRY(reader_read_box(&v->r->reader, "h", v->frame, rows, values, error));
    return v->upright ? make_upright(v->r, rows, values, error) : TALUS_OK;
}

static bool is_tilted(const Stored *r)
{
    return r->local && r->slope != 0;
}

static void doubt_footprint(const Stored *r, Doubts *doubts)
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

static TalusStatus compare_footprints(const Stored *r, Raster reference, Comparison *c,
                                      TalusError *error)
{
    const View own = {r, .threshold = r->front_thickness};
    Overlap o;
    TRY(raster_overlap(MPI_COMM_NULL, (Raster){r->lattice, read_footprint, .context = &own},
                       reference, &o, error));
    c->horizontal = !is_tilted(r);
    c->footprint = (FootprintMisfit){.overlap = overlap_share(o),
                                     .area = o.shared + o.own,
                                     .area_reference = o.shared + o.reference,
                                     .hit = o.shared,
                                     .miss = o.reference,
                                     .false_alarm = o.own,
                                     .runout = r->reader.summary.runout,
                                     .runout_reference = NAN};
    doubt_footprint(r, &c->doubts);
    if (c->footprint.area_reference == 0)
        doubts_add(&c->doubts, (Place){r->reader.path, 0},
                   "the reference nowhere exceeds its output.front_thickness of %g m; check that "
                   "the reference is a thickness in metres, or lower that key",
                   r->front_thickness);
    return TALUS_OK;
}

static TalusStatus check_axes(const Stored *r, const Stored *other, Doubts *doubts,
                              TalusError *error)
{
    const char *name = r->reader.path;
    const Place file = {other->reader.path, 0};
    if (is_tilted(r) != is_tilted(other))
        return error_at(error, file, NULL,
                        "has x %s, unlike %s; run both in local coordinates, or neither",
                        is_tilted(other) ? "along a tilted plane" : "horizontal", name);
    return stored_check_ground(other, r->lattice, name, doubts, error);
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

TalusStatus compare_maps(const Stored *r, const Stored *other, const int64_t frames[2],
                         Comparison *c, TalusError *error)
{
    TRY(check_axes(r, other, &c->doubts, error));
    const View own = {r, frames[0], r->follows && !other->follows, r->front_thickness};
    const View reference = {other, frames[1], other->follows && !r->follows, r->front_thickness};
    TRY(compare_footprints(r, (Raster){other->lattice, read_footprint, .context = &reference}, c,
                           error));
    doubt_footprint(other, &c->doubts);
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
    Overlap o;
    TRY(raster_overlap(MPI_COMM_NULL, (Raster){r->lattice, read_thickness, .context = &own},
                       (Raster){other->lattice, read_thickness, .context = &reference}, &o, error));
    c->thickness_error = overlap_error(o);
    return TALUS_OK;
}

TalusStatus compare_map_with_outline(const Stored *r, const char *path, Comparison *c,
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
