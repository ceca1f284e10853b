#include "study/view.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "physics/ground.h"

View view_of_file(const Stored *r, int64_t frame, double threshold, bool upright)
{
    return (View){r->lattice, threshold, upright, .file = &r->reader, .frame = frame};
}

View view_of_run(MPI_Comm comm, const Case *c, const TalusRun *run, double threshold, bool upright)
{
    return (View){lattice_of(c), threshold, upright, .run = run, .comm = comm};
}

static TalusStatus read_box(const View *v, const char *name, int64_t frame, Box box, double *values,
                            TalusError *error)
{
    return v->run ? talus_run_read_box(v->run, name, box, values, error)
                  : reader_read_box(v->file, name, frame, box, values, error);
}

/* One-sided beside an edge or no-data, as in the solver. */
static double slope(const double *bed, int64_t step, bool first, bool last, double dx)
{
    const bool low = !first && !isnan(bed[-step]), high = !last && !isnan(bed[step]);
    return low || high ? (bed[high * step] - bed[-low * step]) / ((low + high) * dx) : 0;
}

static TalusStatus make_upright(const View *v, Box rows, double *h, TalusError *error)
{
    const Lattice l = v->lattice;
    const int64_t below = rows.y > 0, above = rows.y + rows.rows < l.rows;
    const Box wider = {0, rows.y - below, l.columns, below + rows.rows + above};
    double *bed = calloc((size_t)(wider.rows * wider.columns), sizeof *bed);
    TalusStatus status = bed ? TALUS_OK : error_memory(error);
    if (v->run)
        status = error_agree(v->comm, status, error);
    if (status == TALUS_OK)
        status = read_box(v, "bed", 0, wider, bed, error);
    for (int64_t k = 0; bed && status == TALUS_OK && k < rows.rows * l.columns; k++) {
        const int64_t i = k % l.columns, j = rows.y + k / l.columns;
        const double *b = bed + below * l.columns + k;
        if (h[k] > 0)
            h[k] *= stretch(pow(slope(b, 1, i == 0, i == l.columns - 1, l.dx), 2) +
                            pow(slope(b, l.columns, j == 0, j == l.rows - 1, l.dx), 2));
    }
    free(bed);
    return status;
}

static TalusStatus read_view(const void *context, Box rows, double *values, TalusError *error)
{
    const View *v = context;
    if (isnan(v->threshold)) {
        TRY(read_box(v, "h", v->frame, rows, values, error));
        return v->upright ? make_upright(v, rows, values, error) : TALUS_OK;
    }
    TRY(read_box(v, "peak_h", 0, rows, values, error));
    raster_threshold(rows, values, v->threshold);
    return TALUS_OK;
}

Raster view_raster(const View *v)
{
    return (Raster){v->lattice, read_view, .context = v};
}
