#include "study/raster.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "case/2d/map.h"

static const double ON_FACE = 1e-6; /* of a cell: so near to a face is on it */

Lattice lattice_of(const Case *map)
{
    const CaseMap *m = map->map;
    return (Lattice){m->columns, m->rows, m->x0, m->y0, map->mesh.dx, m->crs};
}

static TalusStatus raster_allocate(Raster *r, TalusError *error)
{
    r->band = calloc(MAP_TILE * (size_t)r->lattice.columns, sizeof *r->band);
    r->bins = calloc((size_t)r->lattice.columns, sizeof *r->bins);
    return r->band && r->bins ? TALUS_OK : error_memory(error);
}

static void raster_release(Raster *r)
{
    free(r->band);
    free(r->bins);
    r->band = r->bins = NULL;
}

/* Goes through the rows from south to north. */
typedef struct {
    const Raster *raster;
    Box held;
} Cursor;

static TalusStatus find_row(Cursor *c, int64_t row, const double **values, TalusError *error)
{
    const Raster *r = c->raster;
    if (row >= c->held.y + c->held.rows) {
        const int64_t left = r->lattice.rows - row;
        c->held = (Box){0, row, r->lattice.columns, left < MAP_TILE ? left : MAP_TILE};
        TRY(r->read(r->context, c->held, r->band, error));
    }
    *values = r->band + (row - c->held.y) * r->lattice.columns;
    return TALUS_OK;
}

/* Along one axis, a fine cell covers these parts of the coarse cell `first` and of the next. */
typedef struct {
    int64_t first;
    double parts[2];
} Straddle;

static double snapped(double place)
{
    return fabs(place - round(place)) < ON_FACE ? round(place) : place;
}

/* The fine cells start at `offset` and are `width` wide, both in coarse cells. */
static Straddle straddle(double offset, double width, int64_t cell)
{
    const double low = snapped(offset + (double)cell * width), first = floor(low);
    const double high = snapped(offset + (double)(cell + 1) * width);
    return (Straddle){(int64_t)first, {fmin(high, first + 1) - low, fmax(high - first - 1, 0)}};
}

/* Sums are in the coarse raster's cells, and `own` is that raster's. */
typedef struct {
    Cursor coarse, fine;
    int64_t row; /* of the coarse raster, for which its bins gather the means of the fine one */
    Overlap sums;
} Laying;

static TalusStatus settle_rows(Laying *l, int64_t end, TalusError *error)
{
    const Raster *r = l->coarse.raster;
    for (; l->row < end && l->row < r->lattice.rows; l->row++) {
        const double *values = NULL;
        TRY(find_row(&l->coarse, l->row, &values, error));
        for (int64_t i = 0; i < r->lattice.columns; i++) {
            const double shared = fmin(values[i], r->bins[i]);
            l->sums.shared += shared;
            l->sums.own += values[i] - shared;
            l->sums.reference += r->bins[i] - shared;
            r->bins[i] = 0;
        }
    }
    return TALUS_OK;
}

/* A row of the fine raster covers `part` of the height of a coarse one. */
static void add_row(Laying *l, const double *values, int64_t row, double part)
{
    const Lattice coarse = l->coarse.raster->lattice, fine = l->fine.raster->lattice;
    const bool within = row >= 0 && row < coarse.rows;
    for (int64_t i = 0; i < fine.columns; i++) {
        if (values[i] == 0)
            continue;
        const Straddle s = straddle((fine.x0 - coarse.x0) / coarse.dx, fine.dx / coarse.dx, i);
        for (int64_t k = s.first; k < s.first + 2; k++)
            *(within && k >= 0 && k < coarse.columns ? &l->coarse.raster->bins[k]
                                                     : &l->sums.reference) +=
                values[i] * part * s.parts[k - s.first];
    }
}

static TalusStatus lay(Laying *l, TalusError *error)
{
    const Lattice coarse = l->coarse.raster->lattice, fine = l->fine.raster->lattice;
    for (int64_t j = 0; j < fine.rows; j++) {
        const double *values = NULL;
        TRY(find_row(&l->fine, j, &values, error));
        const Straddle s = straddle((fine.y0 - coarse.y0) / coarse.dx, fine.dx / coarse.dx, j);
        for (int k = 0; k < 2 && s.parts[k] > 0; k++) {
            TRY(settle_rows(l, s.first + k, error));
            add_row(l, values, s.first + k, s.parts[k]);
        }
    }
    return settle_rows(l, coarse.rows, error);
}

TalusStatus raster_overlap(MPI_Comm comm, Raster r, Raster reference, Overlap *overlap,
                           TalusError *error)
{
    const bool coarser = r.lattice.dx >= reference.lattice.dx;
    Laying l = {.coarse.raster = coarser ? &r : &reference,
                .fine.raster = coarser ? &reference : &r};
    TalusStatus status = raster_allocate(&r, error);
    if (status == TALUS_OK)
        status = raster_allocate(&reference, error);
    const TalusStatus agreed = comm == MPI_COMM_NULL ? status : error_agree(comm, status, error);
    status = status == TALUS_OK && agreed == TALUS_OK ? lay(&l, error) : agreed;
    raster_release(&r);
    raster_release(&reference);
    const double cell = pow(l.coarse.raster->lattice.dx, 2);
    *overlap = (Overlap){cell * l.sums.shared, cell * (coarser ? l.sums.own : l.sums.reference),
                         cell * (coarser ? l.sums.reference : l.sums.own)};
    return status;
}

/* Cell `cell` of one axis, from `low` to `high` in the cells of another, of which it meets those
 * from `first` to before `end`. */
typedef struct {
    double low, high;
    int64_t first, end;
} Stretch;

static Stretch stretch_of(double offset, double width, int64_t cell, int64_t count)
{
    const double low = snapped(offset + (double)cell * width);
    const double high = snapped(offset + (double)(cell + 1) * width);
    return (Stretch){low, high, (int64_t)fmin(fmax(low, 0), (double)count),
                     (int64_t)fmax(fmin(ceil(high), (double)count), 0)};
}

static double share_in(Stretch s, int64_t cell)
{
    return (fmin(s.high, (double)cell + 1) - fmax(s.low, (double)cell)) / (s.high - s.low);
}

static TalusStatus add_means(const Raster *r, Lattice onto, Box rows, double *means,
                             TalusError *error)
{
    const Lattice l = r->lattice;
    const double width = onto.dx / l.dx;
    Cursor cursor = {r, .held = {0}};
    for (int64_t j = 0; j < rows.rows; j++) {
        const Stretch y = stretch_of((onto.y0 - l.y0) / l.dx, width, rows.y + j, l.rows);
        for (int64_t row = y.first; row < y.end; row++) {
            const double *values = NULL;
            TRY(find_row(&cursor, row, &values, error));
            for (int64_t i = 0; i < onto.columns; i++) {
                const Stretch x = stretch_of((onto.x0 - l.x0) / l.dx, width, i, l.columns);
                for (int64_t k = x.first; k < x.end; k++)
                    means[j * onto.columns + i] += values[k] * share_in(x, k) * share_in(y, row);
            }
        }
    }
    return TALUS_OK;
}

TalusStatus raster_means(Raster r, Lattice onto, Box rows, double *means, TalusError *error)
{
    memset(means, 0, (size_t)(rows.rows * onto.columns) * sizeof *means);
    TalusStatus status = raster_allocate(&r, error);
    if (status == TALUS_OK)
        status = add_means(&r, onto, rows, means, error);
    raster_release(&r);
    return status;
}

double overlap_share(Overlap o)
{
    return o.shared / (o.shared + o.own + o.reference);
}

double overlap_error(Overlap o)
{
    return (o.own + o.reference) / (o.shared + o.reference);
}

void raster_threshold(Box rows, double *values, double threshold)
{
    for (int64_t k = 0; k < rows.rows * rows.columns; k++)
        values[k] = values[k] > threshold;
}
