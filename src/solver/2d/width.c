/* How many cells wide a map's flow has been: on the whole, and in its narrowest strong track. Both
 * come from the thrust, the peaks' flux of momentum, in which a fast track outweighs a wide
 * deposit. */
#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* A gully is so many cells of one tile, each on a ridge of the thrust that is narrower than
 * GULLY_WIDTH and has this share of the largest. docs/model.md has the trials behind them. */
enum { GULLY_CELLS = 10 };
static const double GULLY_SHARE = 0.1;

static double thrust_at(const MapTile *t, int k)
{
    return t->marks.h[k] * t->marks.speed[k];
}

/* Between steps the borders are free. */
static void post_thrust(MapTile *t)
{
    double(*sides)[POSTS] = t->shared.borders[SUM_MOVING];
    for (int n = 0; n < SIDE; n++) {
        sides[SOUTH][n] = thrust_at(t, n);
        sides[NORTH][n] = thrust_at(t, (SIDE - 1) * SIDE + n);
        sides[WEST][n] = thrust_at(t, n * SIDE);
        sides[EAST][n] = thrust_at(t, n * SIDE + SIDE - 1);
    }
}

/* In the next cell on that side of cell k. Past the map's edge it is the cell's own. */
static double thrust_beside(const MapTile *t, int k, int side)
{
    const int east = (side == EAST) - (side == WEST), north = (side == NORTH) - (side == SOUTH);
    const int i = k % SIDE + east, j = k / SIDE + north;
    if (t->ground.kind[ORIGIN + j * PITCH + i] != INSIDE)
        return thrust_at(t, k);
    if (i >= 0 && i < SIDE && j >= 0 && j < SIDE)
        return thrust_at(t, j * SIDE + i);
    const Shared *near = t->near[1 + north][1 + east];
    return near ? near->borders[SUM_MOVING][side ^ 1][east ? j : i] : 0;
}

/* Across a bell curve of width w, a cell's two neighbours have exp(−2π/w²) of its square as their
 * product, wherever the top lies. */
static bool is_narrow_ridge(double before, double own, double after)
{
    const double two_pi = 8 * atan(1);
    return own >= before && own >= after &&
           before * after < own * own * exp(-two_pi / (GULLY_WIDTH * GULLY_WIDTH));
}

enum { SUM_AREA, SUM_PERIMETER };

/* The tally's maximum is 1 + the index of a cell in a gully, so that the ranks agree on which. */
static void weigh(const Mosaic *s, const MapTile *t, double strong, Tally *tally)
{
    double area = 0, perimeter = 0;
    int ridges = 0;
    for (int k = 0; k < SIDE * SIDE; k++) {
        const double own = thrust_at(t, k);
        if (!(own > 0))
            continue;
        double beside[SIDES];
        for (int side = 0; side < SIDES; side++) {
            beside[side] = thrust_beside(t, k, side);
            perimeter += fmax(own - beside[side], 0);
        }
        area += own;
        const bool ridge = own > strong && (is_narrow_ridge(beside[SOUTH], own, beside[NORTH]) ||
                                            is_narrow_ridge(beside[WEST], own, beside[EAST]));
        const int64_t i = (int64_t)t->x * SIDE + k % SIDE, j = (int64_t)t->y * SIDE + k / SIDE;
        if (ridge && ++ridges == GULLY_CELLS)
            tally_raise(tally, 0, (double)(1 + j * s->map->columns + i));
    }
    sum_add(&tally->sum[SUM_AREA], area);
    sum_add(&tally->sum[SUM_PERIMETER], perimeter);
}

/* The width is twice the area over the perimeter, each summed over all contours of the thrust. That
 * is the width of an even strip along an axis, and it depends on no threshold. */
TalusStatus mosaic_measure_width(Mosaic *s, Peaks *peaks, TalusError *error)
{
    Tally strongest = {0}, tally = {0};
    for (int64_t n = 0; n < s->count; n++) {
        post_thrust(s->tiles[n]);
        for (int k = 0; k < SIDE * SIDE; k++)
            tally_raise(&strongest, 0, thrust_at(s->tiles[n], k));
    }
    TRY(tally_combine(&s->base.tallier, &strongest, error));
    TRY(halo_share_borders(s, SUM_MOVING, SUM_MOVING, error));
    for (int64_t n = 0; n < s->count; n++)
        weigh(s, s->tiles[n], GULLY_SHARE * strongest.max[0], &tally);
    TRY(tally_combine(&s->base.tallier, &tally, error));
    const double perimeter = sum_value(&tally.sum[SUM_PERIMETER]);
    peaks->width = perimeter > 0 ? 2 * sum_value(&tally.sum[SUM_AREA]) / perimeter : 0;
    peaks->gully = (int64_t)tally.max[0];
    return TALUS_OK;
}
