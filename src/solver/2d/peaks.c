/* The figures that come from the peaks. For a map this is the one definition of the footprint, of
 * the runout and of running off. */
#include "solver/2d/ruler.h"
#include "solver/checks.h"

/* Each member is reduced by its maximum. */
typedef struct {
    double thickness, speed, ran_off, steepest;
    double furthest;                         /* straight from the top of the release */
    double runout, reach[TALUS_MOST_LEVELS]; /* or −1 */
} Largest;

static bool is_at_open_edge(const Terrain *g, int k)
{
    const int8_t *kind = g->kind + plane_index(k);
    return fmin(fmin(kind[-1], kind[1]), fmin(kind[-PITCH], kind[PITCH])) == OUTSIDE_OPEN;
}

/* The slots of a tally of cells. */
enum { SUM_FOOTPRINT, SUM_STRUCK };

static void survey(Ruler *r, const MapTile *t, Largest *most, Tally *tally)
{
    const Case *c = r->s->base.c;
    int cells = 0, struck = 0;
    for (int k = 0; k < SIDE * SIDE; k++) {
        const double h = tile_value(r->s, t, FIELD_PEAK_H, k);
        most->thickness = fmax(most->thickness, h);
        if (!(h > fmin(c->output.front_thickness, c->output.speed_thickness)))
            continue;
        most->speed = fmax(most->speed, tile_value(r->s, t, FIELD_PEAK_SPEED, k));
        const double distance = ruler_along(r, t, k),
                     pressure = tile_value(r->s, t, FIELD_PEAK_IMPACT_PRESSURE, k);
        bool counts = false;
        for (int n = 0; n < c->output.pressure_levels.count; n++)
            if (pressure > c->output.pressure_levels.values[n]) {
                most->reach[n] = fmax(most->reach[n], distance);
                counts = true;
            }
        struck += counts && !(h > c->output.front_thickness);
        if (h > c->output.front_thickness) {
            most->runout = fmax(most->runout, distance);
            most->ran_off = fmax(most->ran_off, is_at_open_edge(&t->ground, k));
            most->furthest = fmax(most->furthest, ruler_straight(r, t, k));
            if (r->s->base.scheme.terrain)
                most->steepest = fmax(most->steepest, slope_of(t->ground.stretch[k]));
            cells++;
        }
    }
    sum_add(&tally->sum[SUM_FOOTPRINT], cells);
    sum_add(&tally->sum[SUM_STRUCK], struck);
}

/* Adds the tile's share of volume_beyond and moving_beyond, as h. */
static void weigh_beyond(Ruler *r, const MapTile *t, const Largest *most, Tally *tally)
{
    const Cells *cells = t->shared.cells;
    const Scheme *scheme = &r->s->base.scheme;
    double all = 0, moving = 0;
    for (int k = 0; k < SIDE * SIDE; k++) {
        const bool moves = hypot(cells->u[0][k], cells->u[1][k]) > least_advance(scheme);
        if (!moves && (cells->h[k] == 0 || tile_value(r->s, t, FIELD_PEAK_H, k) > scheme->thick))
            continue;
        all += ruler_along(r, t, k) > most->runout ? cells->h[k] : 0;
        moving += moves && ruler_straight(r, t, k) > most->furthest - scheme->dx ? cells->h[k] : 0;
    }
    sum_add(&tally->sum[0], all);
    sum_add(&tally->sum[1], moving);
}

static TalusStatus measure(Ruler *r, Peaks *peaks, TalusError *error)
{
    const Mosaic *s = r->s;
    Largest most = {.runout = -1};
    for (int n = 0; n < TALUS_MOST_LEVELS; n++)
        most.reach[n] = -1;
    Tally tally = {0}, beyond = {0};
    for (int64_t k = 0; k < s->count; k++)
        survey(r, s->tiles[k], &most, &tally);
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &most, sizeof most / sizeof(double), MPI_DOUBLE, MPI_MAX,
                          s->base.comm));
    for (int64_t k = 0; k < s->count; k++)
        weigh_beyond(r, s->tiles[k], &most, &beyond);
    TRY(tally_combine(&s->base.tallier, &beyond, error));
    TRY(tally_combine(&s->base.tallier, &tally, error));

    const double cell = cell_size(s->base.c), runout = most.runout < 0 ? NAN : most.runout;
    *peaks = (Peaks){.reach = runout,
                     .runout = runout,
                     .area = cell * sum_value(&tally.sum[SUM_FOOTPRINT]),
                     .struck_outside = cell * sum_value(&tally.sum[SUM_STRUCK]),
                     .volume_beyond = cell * sum_value(&beyond.sum[0]),
                     .moving_beyond = cell * sum_value(&beyond.sum[1]),
                     .ran_off = most.ran_off > 0,
                     .cut_short = most.ran_off > 0,
                     .passed_path = most.runout >= ruler_length(r),
                     /* A line that follows the flow is no shorter than the straight way. */
                     .left_path =
                         most.furthest > 1.1 * (most.runout - ruler_top(r)) + 3 * s->base.scheme.dx,
                     .steepest = most.steepest,
                     .thickness = most.thickness,
                     .speed = most.speed};
    for (int n = 0; n < TALUS_MOST_LEVELS; n++)
        peaks->pressure_reach[n] = most.reach[n] < 0 ? NAN : most.reach[n];
    return TALUS_OK;
}

TalusStatus mosaic_measure_peaks(Solver *solver, Peaks *peaks, TalusError *error)
{
    Ruler r;
    const bool ok = ruler_create(mosaic_of(solver), &r);
    TalusStatus status = error_agree(solver->comm, ok ? TALUS_OK : error_memory(error), error);
    if (ok && status == TALUS_OK)
        status = measure(&r, peaks, error);
    ruler_free(&r);
    return status == TALUS_OK ? mosaic_measure_width(mosaic_of(solver), peaks, error) : status;
}
