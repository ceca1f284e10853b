/* Figures of the whole flow, and readings at gauges. */
#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum { MAX_W };
enum { SUM_VOLUME, SUM_POTENTIAL };

TalusStatus mosaic_measure(Solver *solver, Measures *measures, TalusError *error)
{
    const Mosaic *s = mosaic_of(solver);
    phase_enter(&solver->phases, PHASE_DIAGNOSTICS);
    Tally tally = {0};
    for (int64_t k = 0; k < s->count; k++) {
        MapTile *t = s->tiles[k];
        if (!t->stock_known)
            t->stock = s->kernels->map_take_stock(&solver->scheme, &t->ground, t->shared.cells);
        t->stock_known = true;
        tally_raise(&tally, MAX_W, t->stock.max_w);
        sum_add(&tally.sum[SUM_VOLUME], t->stock.h);
        sum_add(&tally.sum[SUM_POTENTIAL], t->stock.potential);
    }
    TRY(tally_combine(&solver->tallier, &tally, error));
    phase_enter(&solver->phases, PHASE_NONE);
    const double cell = cell_size(solver->c);
    *measures = (Measures){.front = NAN,
                           .rear = NAN,
                           .front_world = NAN,
                           .front_speed = NAN,
                           .volume = cell * sum_value(&tally.sum[SUM_VOLUME]),
                           .kinetic_energy = 0.5 * cell * solver->kinetic,
                           .potential_energy =
                               solver->scheme.g * cell * sum_value(&tally.sum[SUM_POTENTIAL]),
                           .max_w = solver->scheme.nonhydrostatic ? tally.max[MAX_W] : NAN};
    return TALUS_OK;
}

static const Field GAUGED[] = {FIELD_H, FIELD_U, FIELD_W, FIELD_Q,
                               FIELD_V}; /* as in GaugeReading */
enum { GAUGED_COUNT = sizeof GAUGED / sizeof *GAUGED, GAUGES_AT_ONCE = 64 };

/* A gauge's share of each of the four cells around it, where this rank owns that. */
static void read_cells(const Mosaic *s, int gauge, double shares[4][GAUGED_COUNT])
{
    const Case *c = s->base.c;
    double part[2];
    const int64_t column = cell_before(c->output.gauges_model_x[gauge], s->map->x0, c->mesh.dx,
                                       s->map->columns, &part[0]);
    const int64_t row =
        cell_before(c->output.gauges_y[gauge], s->map->y0, c->mesh.dx, s->map->rows, &part[1]);
    for (int n = 0; n < 4; n++) {
        const int64_t i = column + n % 2, j = row + n / 2;
        const int32_t entry = entry_at(s, i / SIDE, j / SIDE);
        const double weight = (n % 2 ? part[0] : 1 - part[0]) * (n / 2 ? part[1] : 1 - part[1]);
        for (int f = 0; f < GAUGED_COUNT && entry >= 0 && s->entries[entry].rank == s->rank; f++)
            shares[n][f] += weight * tile_value(s, s->tiles[entry - s->firsts[s->rank]], GAUGED[f],
                                                (int)(j % SIDE * SIDE + i % SIDE));
    }
}

/* Each share is zero on all ranks but one, so the order of the ranks cannot matter. */
TalusStatus mosaic_read_gauges(Solver *solver, GaugeReading *readings, TalusError *error)
{
    const int count = solver->c->output.gauges.count;
    const double unknown = solver->scheme.nonhydrostatic ? 0 : NAN;
    for (int first = 0; first < count; first += GAUGES_AT_ONCE) {
        const int batch = count - first < GAUGES_AT_ONCE ? count - first : GAUGES_AT_ONCE;
        double shares[GAUGES_AT_ONCE][4][GAUGED_COUNT] = {0};
        for (int n = 0; n < batch; n++)
            read_cells(mosaic_of(solver), first + n, shares[n]);
        TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, shares, batch * 4 * GAUGED_COUNT, MPI_DOUBLE, MPI_SUM,
                              solver->comm));
        for (int n = 0; n < batch; n++) {
            double sums[GAUGED_COUNT];
            for (int f = 0; f < GAUGED_COUNT; f++)
                sums[f] = (shares[n][0][f] + shares[n][3][f]) + (shares[n][1][f] + shares[n][2][f]);
            readings[first + n] =
                (GaugeReading){sums[0], sums[1], sums[2] + unknown, sums[3], sums[4]};
        }
    }
    return TALUS_OK;
}
