#include "study/layer.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/memory.h"
#include "physics/ground.h"

TalusStatus layer_allocate(Layer *layer, int64_t cells, TalusError *error)
{
    *layer = (Layer){.cells = cells, .x = calloc(3 * (size_t)cells, sizeof(double))};
    if (!layer->x)
        return error_memory(error);
    layer->h = layer->x + cells;
    layer->stretch = layer->h + cells;
    for (int64_t i = 0; i < cells; i++)
        layer->stretch[i] = 1;
    return TALUS_OK;
}

void layer_follow_bed(Layer *layer)
{
    curve_slopes(layer->h, layer->cells, layer->dx, layer->stretch);
    for (int64_t i = 0; i < layer->cells; i++)
        layer->stretch[i] = stretch(layer->stretch[i] * layer->stretch[i]);
}

void layer_release(Layer *layer)
{
    free(layer->x);
    *layer = (Layer){0};
}

/* Each entry is zero on all ranks but its owner, so the sum is exact. */
static TalusStatus gather(MPI_Comm comm, const TalusRun *run, const char *name, double *whole,
                          TalusError *error)
{
    TalusSpan span;
    TRY(talus_run_read(run, name, &span, NULL, error));
    TRY(talus_run_read(run, name, &span, whole + span.first, error));
    return error_from_mpi(
        MPI_Allreduce(MPI_IN_PLACE, whole, (int)span.total, MPI_DOUBLE, MPI_SUM, comm), error);
}

TalusStatus layer_gather(MPI_Comm comm, const Case *c, const TalusRun *run, bool horizontal,
                         Layer *layer, TalusError *error)
{
    *layer = (Layer){0};
    TRY(memory_check(comm, 3.0 * sizeof(double) * (double)c->mesh.cells, "the thickness profile",
                     error));
    TRY(error_agree(comm, layer_allocate(layer, c->mesh.cells, error), error));
    layer->dx = c->mesh.dx;
    layer->lean = horizontal ? sin(c->tilt) : 0;
    TRY(gather(comm, run, horizontal ? "bed_world_x" : "x", layer->x, error));
    if (c->model.coordinates == COORDINATES_TERRAIN) {
        TRY(gather(comm, run, "bed", layer->h, error));
        layer_follow_bed(layer);
        memset(layer->h, 0, (size_t)layer->cells * sizeof *layer->h);
    }
    return gather(comm, run, "h", layer->h, error);
}

double layer_face(const Layer *layer, int64_t i)
{
    const double *x = layer->x;
    const int64_t last = layer->cells - 1;
    if (last == 0)
        return x[0] + ((double)i - 0.5) * layer->dx * sqrt(1 - layer->lean * layer->lean);
    if (i == 0)
        return x[0] - (x[1] - x[0]) / 2;
    return i > last ? x[last] + (x[last] - x[last - 1]) / 2 : (x[i - 1] + x[i]) / 2;
}

double curve_front(Curve curve, double thickness)
{
    const double *x = curve.x, *h = curve.y;
    int64_t i = curve.count - 1;
    while (i >= 0 && !(h[i] > thickness))
        i--;
    if (i < 0 || i == curve.count - 1)
        return i < 0 ? NAN : x[i];
    return x[i] + (x[i + 1] - x[i]) * (h[i] - thickness) / (h[i] - h[i + 1]);
}

double layer_front(const Layer *layer, double thickness)
{
    return layer->h[layer->cells - 1] > thickness
               ? layer_face(layer, layer->cells)
               : curve_front((Curve){layer->cells, layer->x, layer->h}, thickness);
}

/* The integral, up to s, of a ramp that rises from 0 to 1 over `width`. */
static double ramp_area(double s, double width)
{
    return s <= 0 ? 0 : s < width ? s * s / (2 * width) : s - width / 2;
}

/* The share of a parallelogram that lies within s of its first corner, if its sides cover a and b
 * of the axis. */
static double share_before(double s, double a, double b)
{
    const double wide = fmax(a, b), narrow = fmin(a, b);
    if (s <= 0 || s >= a + b)
        return s > 0;
    return (ramp_area(s, narrow) - ramp_area(s - wide, narrow)) / wide;
}

/* Adds `sign` times the layer's area to bins. Bin k ends at face k of `mesh`, and one more takes
 * all that lies beyond. Returns the whole area. */
static double spread(const Layer *layer, double sign, const Layer *mesh, double *bins)
{
    double total = 0;
    int64_t k = 0;
    for (int64_t i = 0; i < layer->cells; i++) {
        const double area = layer->stretch[i] * layer->h[i] * layer->dx,
                     shift = layer->h[i] * layer->lean;
        const double foot = layer_face(layer, i), width = layer_face(layer, i + 1) - foot;
        const double start = foot + fmin(shift, 0);
        while (k > 0 && layer_face(mesh, k - 1) > start)
            k--;
        for (double done = 0; area > 0 && done < 1; k += done < 1) {
            const double share =
                k > mesh->cells ? 1 : share_before(layer_face(mesh, k) - start, width, fabs(shift));
            bins[k] += sign * area * (share - done);
            done = share;
        }
        total += area;
    }
    return total;
}

static double *new_bins(const Layer *mesh)
{
    return calloc((size_t)mesh->cells + 2, sizeof(double));
}

TalusStatus layer_thickness(const Layer *layer, double *h, TalusError *error)
{
    double *bins = new_bins(layer);
    if (!bins)
        return error_memory(error);
    (void)spread(layer, 1, layer, bins);
    for (int64_t i = 0; i < layer->cells; i++)
        h[i] = layer->lean == 0 ? layer->stretch[i] * layer->h[i]
                                : bins[i + 1] / (layer_face(layer, i + 1) - layer_face(layer, i));
    free(bins);
    return TALUS_OK;
}

static double sum_and_free(const Layer *mesh, double *bins)
{
    double sum = 0;
    for (int64_t k = 0; k < mesh->cells + 2; k++)
        sum += fabs(bins[k]);
    free(bins);
    return sum;
}

TalusStatus layer_error(const Layer *layer, const Layer *reference, double *relative,
                        TalusError *error)
{
    const Layer *mesh = layer->dx > reference->dx ? layer : reference;
    double *bins = new_bins(mesh);
    if (!bins)
        return error_memory(error);
    (void)spread(layer, 1, mesh, bins);
    const double area = spread(reference, -1, mesh, bins);
    *relative = sum_and_free(mesh, bins) / area;
    return TALUS_OK;
}

TalusStatus layer_curve_error(const Layer *layer, Curve reference, double *relative,
                              TalusError *error)
{
    double *bins = new_bins(layer), area = 0;
    if (!bins)
        return error_memory(error);
    (void)spread(layer, 1, layer, bins);
    for (int64_t k = 0; k < layer->cells + 2; k++) {
        const double a = k > 0 ? layer_face(layer, k - 1) : reference.x[0];
        const double b =
            k <= layer->cells ? layer_face(layer, k) : reference.x[reference.count - 1];
        const double part = a < b ? (b - a) * curve_mean(reference, a, b, 0, 0) : 0;
        bins[k] -= part;
        area += part;
    }
    *relative = sum_and_free(layer, bins) / area;
    return TALUS_OK;
}
