/* The figures that come from the peaks. For a profile this is the one definition of runout and of
 * running off. */
#include <math.h>

#include "solver/1d/line.h"
#include "solver/checks.h"

/* A peak, and the value whose reach is wanted. */
typedef struct {
    Field field;
    double level;
} Contour;

/* The runout, the end of the ground where speeds count, and then the pressure levels. */
enum { RUNOUT, COUNTED, LEVELS, MOST_CONTOURS = LEVELS + TALUS_MOST_LEVELS };

/* Each member is reduced by its maximum. */
typedef struct {
    double thickness, speed, steepest;
    double left, right;         /* the peak thickness at each end, if it is open */
    double last[MOST_CONTOURS]; /* the last cell above each contour, or -1 */
} Largest;

static TalusStatus reduce_max(const Line *s, void *values, size_t bytes, TalusError *error)
{
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, values, (int)(bytes / sizeof(double)), MPI_DOUBLE, MPI_MAX,
                          s->base.comm));
    return TALUS_OK;
}

/* Zero on a rank that does not own the cell, which no peak is below. */
static double own_value(const Line *s, Field field, int64_t cell)
{
    const int64_t k = cell / s->grid.tile_cells - s->grid.first_tile;
    if (cell < 0 || cell >= s->base.c->mesh.cells || k < 0 || k >= s->grid.count)
        return 0;
    return cell_value(s, &s->grid.tiles[k], field, FIRST + (int)(cell % s->grid.tile_cells));
}

static Largest survey(const Line *s, const Contour *contours, int count)
{
    const Case *c = s->base.c;
    Largest most = {
        .left = c->domain.left == END_OPEN ? own_value(s, FIELD_PEAK_H, 0) : 0,
        .right = c->domain.right == END_OPEN ? own_value(s, FIELD_PEAK_H, c->mesh.cells - 1) : 0};
    for (int n = 0; n < MOST_CONTOURS; n++)
        most.last[n] = -1;
    for (int k = 0; k < s->grid.count; k++) {
        const Tile *t = &s->grid.tiles[k];
        for (int i = FIRST; i < FIRST + grid_cells_inside(&s->grid, k); i++) {
            if (t->peak_h[i] == 0)
                continue;
            const double h = cell_value(s, t, FIELD_PEAK_H, i);
            most.thickness = larger(h, most.thickness);
            if (s->base.scheme.terrain && h > s->base.scheme.thick)
                most.steepest = larger(slope_of(t->ground->stretch[i]), most.steepest);
            const double speed = cell_value(s, t, FIELD_PEAK_SPEED, i);
            most.speed = larger(speed, most.speed);
            for (int n = 0; n < count; n++)
                if ((n < LEVELS ? h : impact_pressure(c->material.density, speed)) >
                    contours[n].level)
                    most.last[n] = (double)(grid_first_cell(&s->grid, k) + i - FIRST);
        }
    }
    return most;
}

static TalusStatus weigh_beyond(Line *s, int64_t cell, Peaks *peaks, TalusError *error)
{
    Tally tally = {0};
    const double creep = least_advance(&s->base.scheme);
    for (int k = 0; k < s->grid.count; k++) {
        const Tile *t = &s->grid.tiles[k];
        double all = 0, moving = 0;
        for (int i = 0; i < grid_cells_inside(&s->grid, k); i++) {
            const int64_t past = grid_first_cell(&s->grid, k) + i - cell;
            all += past > 0 ? t->h[FIRST + i] : 0;
            moving += past >= 0 && t->u[FIRST + i] > creep ? t->h[FIRST + i] : 0;
        }
        sum_add(&tally.sum[0], all);
        sum_add(&tally.sum[1], moving);
    }
    TRY(tally_combine(&s->base.tallier, &tally, error));
    peaks->volume_beyond = s->base.c->mesh.dx * sum_value(&tally.sum[0]);
    peaks->moving_beyond = s->base.c->mesh.dx * sum_value(&tally.sum[1]);
    return TALUS_OK;
}

TalusStatus line_measure_peaks(Solver *solver, Peaks *peaks, TalusError *error)
{
    Line *s = line_of(solver);
    const Case *c = s->base.c;
    const int count = LEVELS + c->output.pressure_levels.count;
    Contour contours[MOST_CONTOURS] = {[RUNOUT] = {FIELD_PEAK_H, c->output.front_thickness},
                                       [COUNTED] = {FIELD_PEAK_H, c->output.speed_thickness}};
    for (int n = LEVELS; n < count; n++)
        contours[n] =
            (Contour){FIELD_PEAK_IMPACT_PRESSURE, c->output.pressure_levels.values[n - LEVELS]};
    Largest most = survey(s, contours, count);
    TRY(reduce_max(s, &most, sizeof most, error));

    double pairs[MOST_CONTOURS][2], reach[MOST_CONTOURS] = {0};
    for (int n = 0; n < count; n++)
        for (int side = 0; side < 2; side++)
            pairs[n][side] = own_value(s, contours[n].field, (int64_t)most.last[n] + side);
    TRY(reduce_max(s, pairs, (size_t)count * sizeof *pairs, error));
    for (int n = 0; n < count; n++)
        reach[n] = most.last[n] < 0 ? NAN
                                    : crossing(c, (int64_t)most.last[n], 1, pairs[n][0],
                                               pairs[n][1], contours[n].level);

    *peaks = (Peaks){.reach = reach[RUNOUT],
                     .runout = case_terrain_x(c, reach[RUNOUT]),
                     .ran_off = fmax(most.left, most.right) > c->output.front_thickness,
                     .cut_short = most.right > c->output.front_thickness,
                     .thickness = most.thickness,
                     .speed = most.speed,
                     .steepest = most.steepest,
                     .area = NAN};
    for (int n = LEVELS; n < count; n++)
        peaks->pressure_reach[n - LEVELS] =
            case_terrain_x(c, reach[n] > reach[COUNTED] ? reach[COUNTED] : reach[n]);
    return weigh_beyond(s, (int64_t)most.last[RUNOUT], peaks, error);
}
