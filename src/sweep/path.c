#include "sweep/path.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/words.h"
#include "case/2d/map.h"
#include "physics/ground.h"

/* Class k holds the values above LEAST × RATIO^(k - 1), up to LEAST × RATIO^k. */
static const double LEAST = 1e-9, RATIO = 1.02;

static uint16_t class_of(double value)
{
    return value > LEAST ? (uint16_t)fmin(ceil(log(value / LEAST) / log(RATIO)), PATH_CLASSES - 1)
                         : 0;
}

double path_value(uint16_t mark)
{
    const int k = mark % PATH_CLASSES;
    return k > 0 ? LEAST * pow(RATIO, k) * 2 / (1 + RATIO) : 0;
}

Marking path_marking(const double peaks[PEAK_KINDS], bool reached, const Levels *levels)
{
    Marking marking = {0};
    for (int k = 0; k < PEAK_KINDS; k++)
        marking.peak[k] = class_of(peaks[k]);
    marking.peak[PEAK_H] += reached ? MARK_REACHED : 0;
    for (int k = 0; k < levels->count; k++)
        marking.levels |= (peaks[PEAK_IMPACT] > levels->values[k]) << k;
    return marking;
}

static int64_t cells_a_point(const Case *c)
{
    return (c->mesh.cells + PATH_POINTS - 1) / PATH_POINTS;
}

static Mesh raster_of(const Case *c)
{
    return c->map ? (Mesh){c->map->columns, c->map->rows, c->map->x0, c->map->y0, c->mesh.dx}
                  : (Mesh){0};
}

static Words describe(Mesh r)
{
    Words text = {""};
    if (r.columns == 0)
        return (Words){"a profile"};
    words_append(&text, "%lld by %lld cells of %.10g m from x = %.10g, y = %.10g",
                 (long long)r.columns, (long long)r.rows, r.dx, r.x0, r.y0);
    return text;
}

TalusStatus path_admit(const Path *path, const Case *c, TalusError *error)
{
    const Mesh a = path->raster, b = raster_of(c);
    if (a.columns == b.columns && a.rows == b.rows && a.x0 == b.x0 && a.y0 == b.y0 && a.dx == b.dx)
        return TALUS_OK;
    return error_input(error,
                       "makes %s, not %s, and the members of a map must share its cells; fix the "
                       "keys of domain, or make a sweep for each mesh",
                       describe(b).text, describe(a).text);
}

void path_create(const Case *c, Path *path)
{
    const int64_t stride = cells_a_point(c);
    path->raster = raster_of(c);
    path->points = c->map ? 0 : (int)((c->mesh.cells + stride - 1) / stride);
    path->levels.count = c->output.pressure_levels.count;
    for (int k = 0; k < path->levels.count; k++)
        path->levels.values[k] = c->output.pressure_levels.values[k];
    for (int i = 0; !c->map && i <= path->points; i++) {
        const int64_t face = i < path->points ? i * stride : c->mesh.cells;
        path->edges[i] = case_terrain_x(c, c->mesh.x0 + (double)face * c->mesh.dx);
    }
}

static json_t *place_of_map(const Case *c)
{
    const CaseMap *map = c->map;
    json_t *x = json_array(), *y = json_array();
    bool ok = true;
    for (int64_t k = 0; k < map->path_points; k++)
        ok &= json_array_append_new(x, json_real(map->path_x[k])) == 0 &&
              json_array_append_new(y, json_real(map->path_y[k])) == 0;
    return json_pack("{sI sI sf sf sf ss so so}", "columns", (json_int_t)map->columns, "rows",
                     (json_int_t)map->rows, "x0", map->x0, "y0", map->y0, "dx", c->mesh.dx, "crs",
                     ok ? map->crs : NULL, "path_x", x, "path_y", y);
}

json_t *path_terrain(const Case *c)
{
    if (c->map)
        return place_of_map(c);
    enum { X, BED_X, BED_Z, RELEASE_X, RELEASE_Z, ARRAYS };
    json_t *arrays[ARRAYS];
    for (int k = 0; k < ARRAYS; k++)
        arrays[k] = json_array();
    bool ok = true;
    const int64_t stride = cells_a_point(c), cells = c->mesh.cells;
    for (int64_t first = 0; first < cells; first += stride) {
        const int64_t cell = first + (cells - first < stride ? cells - first : stride) / 2;
        const double x = c->mesh.x0 + ((double)cell + 0.5) * c->mesh.dx;
        double bed = 0, h = 0, row[ARRAYS] = {[X] = case_terrain_x(c, x)};
        case_sample(c, cell, 1, (CaseCells){.bed = &bed, .h = &h});
        if (c->model.coordinates == COORDINATES_TERRAIN) { /* h is normal to the bed */
            double slope = 0;
            case_sample_slopes(c, cell, 1, &slope);
            h *= stretch(slope * slope);
        }
        case_to_world(c, x, bed, &row[BED_X], &row[BED_Z]);
        case_to_world(c, x, bed + h, &row[RELEASE_X], &row[RELEASE_Z]);
        for (int k = 0; k < ARRAYS; k++)
            ok &= json_array_append_new(arrays[k], json_real(row[k])) == 0;
    }
    json_t *terrain = json_pack("{so so so so so}", "x", arrays[X], "bed_world_x", arrays[BED_X],
                                "bed_world_z", arrays[BED_Z], "release_world_x", arrays[RELEASE_X],
                                "release_world_z", arrays[RELEASE_Z]);
    if (!ok)
        json_decref(terrain);
    return ok ? terrain : NULL;
}

/* A point takes the cells whose centres lie on its stretch, and the one under its middle. Places
 * are counted in cells from the left end. */
static void mark_span(const Path *path, const Case *c, TalusSpan span, const double *h,
                      const double *speed, Marking *markings)
{
    int64_t next = 0; /* of the span, the first cell that no point has passed */
    double right = (case_model_x(c, path->edges[0]) - c->mesh.x0) / c->mesh.dx;
    for (int i = 0; i < path->points; i++) {
        const double left = right;
        right = (case_model_x(c, path->edges[i + 1]) - c->mesh.x0) / c->mesh.dx;
        double thickest = 0, fastest = 0;
        for (; next < span.count && (double)(span.first + next) + 0.5 < right; next++)
            if ((double)(span.first + next) + 0.5 >= left) {
                thickest = larger(thickest, h[next]);
                fastest = larger(fastest, speed[next]);
            }
        const double middle = (left + right) / 2;
        if (middle >= (double)span.first && middle < (double)(span.first + span.count)) {
            thickest = larger(thickest, h[(int64_t)middle - span.first]);
            fastest = larger(fastest, speed[(int64_t)middle - span.first]);
        }
        const double peaks[] = {thickest, fastest, impact_pressure(c->material.density, fastest)};
        markings[i] = path_marking(peaks, thickest > c->output.front_thickness, &path->levels);
    }
}

static TalusStatus mark_own(const Path *path, const Case *c, const TalusRun *run, Marking *markings,
                            TalusError *error)
{
    TalusSpan span;
    TRY(talus_run_read(run, "peak_h", &span, NULL, error));
    double *h = calloc(2 * (size_t)span.count + 1, sizeof *h);
    if (!h)
        return error_memory(error);
    TalusStatus status = talus_run_read(run, "peak_h", &span, h, error);
    if (status == TALUS_OK)
        status = talus_run_read(run, "peak_speed", &span, h + span.count, error);
    if (status == TALUS_OK)
        mark_span(path, c, span, h, h + span.count, markings);
    free(h);
    return status;
}

TalusStatus path_mark(MPI_Comm comm, const Path *path, const Case *c, const TalusRun *run,
                      Marking *markings, TalusError *error)
{
    TRY(error_agree(comm, mark_own(path, c, run, markings, error), error));
    /* A higher pressure has all the bits of a lower one, so their maximum is right too. */
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, markings, (PEAK_KINDS + 1) * path->points,
                                        MPI_UINT16_T, MPI_MAX, comm),
                          error);
}

void path_count(PointCounts *counts, Marking marking)
{
    counts->reached += marking.peak[PEAK_H] >= MARK_REACHED;
    for (int k = 0; marking.levels >> k; k++)
        counts->levels[k] += marking.levels >> k & 1;
    for (int k = 0; k < PEAK_KINDS; k++) {
        const uint16_t own = marking.peak[k] % PATH_CLASSES;
        if (own == 0)
            continue;
        counts->classes[k][own]++;
        if (counts->lowest[k] == 0 || own < counts->lowest[k])
            counts->lowest[k] = own;
        if (own > counts->highest[k])
            counts->highest[k] = own;
    }
}

void path_forget(PointCounts *counts)
{
    for (int k = 0; k < PEAK_KINDS; k++)
        if (counts->highest[k] > 0)
            memset(&counts->classes[k][counts->lowest[k]], 0,
                   (counts->highest[k] - counts->lowest[k] + 1) * sizeof(uint32_t));
    memset(counts, 0, offsetof(PointCounts, classes));
}

void path_percentiles(const PointCounts *counts, Peak peak, int64_t members, int count,
                      const double *percents, double *values)
{
    const int lowest = counts->lowest[peak];
    int k = counts->highest[peak];
    int64_t passed = 0; /* the members in the classes above k */
    while (count-- > 0) {
        const int64_t above = members - (members * (int)percents[count] + 99) / 100;
        while (k > 0 && k >= lowest && passed + counts->classes[peak][k] <= above)
            passed += counts->classes[peak][k--];
        values[count] = members == 0 ? NAN : k >= lowest ? path_value((uint16_t)k) : 0;
    }
}
