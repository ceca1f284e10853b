/* Figures of the whole flow, and readings at gauges. */
#include <math.h>

#include "solver/1d/line.h"
#include "solver/checks.h"

enum { MAX_FRONT, MAX_MINUS_REAR, MAX_W };
enum { SUM_VOLUME, SUM_POTENTIAL };

/* Where h falls through the front's thickness, and the speed of the last cell before that. */
typedef struct {
    double x, speed;
} Crossing;

static const Stock *stock_of(Line *s, int k)
{
    TileNote *note = &s->notes[k];
    /* A diagnosed w depends on the neighbours, which are quiet whenever this tile sleeps. */
    if (!note->stock_known) {
        if (!s->base.scheme.nonhydrostatic)
            complete_tile(s, k);
        note->stock = s->kernels->take_stock(&s->base.scheme, &s->grid.tiles[k]);
        note->stock_known = true;
    }
    return &note->stock;
}

/* This rank's furthest crossing towards +x (outward = 1) or −x (−1). */
static Crossing furthest_crossing(Line *s, int outward)
{
    const Case *c = s->base.c;
    const double thick = s->base.scheme.thick;
    for (int k = outward > 0 ? s->grid.count - 1 : 0; k >= 0 && k < s->grid.count; k -= outward) {
        if (!(stock_of(s, k)->max_h > thick))
            continue;
        const Tile *t = &s->grid.tiles[k];
        grid_fetch(&s->grid, k);
        int i = outward > 0 ? FIRST + t->cells - 1 : FIRST;
        while (!(cell_value(s, t, FIELD_H, i) > thick))
            i -= outward;
        const int64_t cell = grid_first_cell(&s->grid, k) + i - FIRST;
        /* If the next cell is thick too, it is another rank's, whose crossing lies further. */
        return (Crossing){crossing(c, cell, outward, cell_value(s, t, FIELD_H, i),
                                   cell_value(s, t, FIELD_H, i + outward), thick),
                          fabs(t->u[i])};
    }
    return (Crossing){-outward * (double)INFINITY, 0};
}

static int64_t locate(const Case *c, double x, double *part)
{
    return cell_before(x, c->mesh.x0, c->mesh.dx, c->mesh.cells, part);
}

static double blend(const double *pair, double part)
{
    return part > 0 ? pair[0] + part * (pair[1] - pair[0]) : pair[0];
}

static double horizontal_position(const Case *c, double x)
{
    if (isnan(x))
        return NAN;
    double part = 0, bed[2] = {0}, world_x = 0, world_z = 0;
    const int64_t cell = locate(c, x, &part);
    if (c->tilt != 0)
        case_sample(c, cell, part > 0 ? 2 : 1, (CaseCells){.bed = bed});
    case_to_world(c, x, blend(bed, part), &world_x, &world_z);
    return world_x;
}

TalusStatus line_measure(Solver *solver, Measures *measures, TalusError *error)
{
    Line *s = line_of(solver);
    phase_enter(&s->base.phases, PHASE_DIAGNOSTICS);
    const Crossing front = furthest_crossing(s, 1), rear = furthest_crossing(s, -1);
    Tally tally = {.max = {[MAX_FRONT] = front.x, [MAX_MINUS_REAR] = -rear.x}};
    for (int k = 0; k < s->grid.count; k++) {
        const Stock *stock = stock_of(s, k);
        tally_raise(&tally, MAX_W, stock->max_w);
        sum_add(&tally.sum[SUM_VOLUME], stock->h);
        sum_add(&tally.sum[SUM_POTENTIAL], stock->potential);
    }
    TRY(tally_combine(&s->base.tallier, &tally, error));
    Tally foremost = {.max = {front.x == tally.max[MAX_FRONT] ? front.speed : 0}};
    TRY(tally_combine(&s->base.tallier, &foremost, error));
    phase_enter(&s->base.phases, PHASE_NONE);

    const bool reached = isfinite(tally.max[MAX_FRONT]);
    const double dx = s->base.c->mesh.dx, x = reached ? tally.max[MAX_FRONT] : NAN;
    *measures = (Measures){
        .front = x,
        .rear = reached ? -tally.max[MAX_MINUS_REAR] : NAN,
        .front_world = horizontal_position(s->base.c, x),
        .front_speed = reached ? foremost.max[0] : NAN,
        .volume = dx * sum_value(&tally.sum[SUM_VOLUME]),
        .kinetic_energy = 0.5 * dx * s->base.kinetic,
        .potential_energy = s->base.scheme.g * dx * sum_value(&tally.sum[SUM_POTENTIAL]),
        .max_w = tally.max[MAX_W],
    };
    return TALUS_OK;
}

/* Adds `weight` times a cell's values, if this rank owns it. */
static void add_cell(const Line *s, int64_t cell, double weight, GaugeReading *reading)
{
    const int64_t k = cell / s->grid.tile_cells - s->grid.first_tile;
    if (weight == 0 || k < 0 || k >= s->grid.count)
        return;
    complete_tile(s, (int)k);
    const Tile *t = &s->grid.tiles[k];
    const int i = FIRST + (int)(cell % s->grid.tile_cells);
    reading->h += weight * cell_value(s, t, FIELD_H, i);
    reading->u += weight * t->u[i];
    reading->w += weight * t->w[i];
    reading->q += weight * 0.5 * (t->q[i] + t->q[i + 1]);
}

/* A reading has just two terms that are not zero, so the order of its sum cannot matter. */
TalusStatus line_read_gauges(Solver *solver, GaugeReading *readings, TalusError *error)
{
    Line *s = line_of(solver);
    const int count = s->base.c->output.gauges.count;
    for (int n = 0; n < count; n++) {
        double part = 0;
        const int64_t cell = locate(s->base.c, s->base.c->output.gauges_model_x[n], &part);
        readings[n] = (GaugeReading){0};
        add_cell(s, cell, 1 - part, &readings[n]);
        add_cell(s, cell + 1, part, &readings[n]);
    }
    const int doubles = count * (int)(sizeof *readings / sizeof(double));
    if (count > 0)
        TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, readings, doubles, MPI_DOUBLE, MPI_SUM, s->base.comm));
    return TALUS_OK;
}
