/* The figures that come from the peaks. For a map this is the one definition of the footprint, of
 * the runout and of running off. */
#include <stdlib.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* Each member is reduced by its maximum. */
typedef struct {
    double thickness, speed, ran_off, steepest;
    double furthest;                         /* straight from the top of the release */
    double runout, reach[TALUS_MOST_LEVELS]; /* or −1 */
} Largest;

/* The segments of the path that can be the nearest to a cell of one tile. */
typedef struct {
    const Mosaic *s;
    double *starts; /* how far along the path each point is */
    int64_t *near, count;
} Ruler;

/* The square of the distance from a point to a segment, and how far along the path it is nearest.
 */
static double gap_to(const Ruler *r, int64_t k, double x, double y, double *along)
{
    const double *px = r->s->map->path_x + k, *py = r->s->map->path_y + k;
    const double east = px[1] - px[0], north = py[1] - py[0], square = east * east + north * north;
    const double part =
        square > 0 ? fmin(fmax(((x - px[0]) * east + (y - py[0]) * north) / square, 0), 1) : 0;
    *along = r->starts[k] + part * (r->starts[k + 1] - r->starts[k]);
    return pow(x - px[0] - part * east, 2) + pow(y - py[0] - part * north, 2);
}

static double centre_of(const Ruler *r, const MapTile *t, int axis, int k)
{
    return map_centre(r->s->base.c, axis,
                      axis ? (int64_t)t->y * SIDE + k / SIDE : (int64_t)t->x * SIDE + k % SIDE);
}

static void lay_ruler(Ruler *r, const MapTile *t)
{
    const int middle = (SIDE + 1) * SIDE / 2;
    const double x = centre_of(r, t, 0, middle), y = centre_of(r, t, 1, middle);
    double least = INFINITY, along = 0;
    for (int64_t k = 0; k + 1 < r->s->map->path_points; k++)
        least = fmin(least, gap_to(r, k, x, y, &along));
    const double within = pow(sqrt(least) + 1.5 * SIDE * r->s->base.scheme.dx, 2);
    r->count = 0;
    for (int64_t k = 0; k + 1 < r->s->map->path_points; k++)
        if (gap_to(r, k, x, y, &along) <= within)
            r->near[r->count++] = k;
}

static double straight_distance(const Ruler *r, const MapTile *t, int k)
{
    return hypot(centre_of(r, t, 0, k) - r->s->top[0], centre_of(r, t, 1, k) - r->s->top[1]);
}

/* How far along the path it is nearest to a point, of the segments that the ruler has. */
static double along_path(const Ruler *r, double x, double y)
{
    double least = INFINITY, distance = 0;
    for (int64_t n = 0; n < r->count; n++) {
        double along = 0;
        const double gap = gap_to(r, r->near[n], x, y, &along);
        distance = gap < least ? along : distance;
        least = fmin(least, gap);
    }
    return distance;
}

/* Along the path to a cell's nearest point on it, or else straight from the top of the release. */
static double distance_of(const Ruler *r, const MapTile *t, int k)
{
    return r->count > 0 ? along_path(r, centre_of(r, t, 0, k), centre_of(r, t, 1, k))
                        : straight_distance(r, t, k);
}

/* A line that follows the flow is no shorter than the straight way. */
static bool has_left_path(Ruler *r, const Largest *most)
{
    for (r->count = 0; r->count + 1 < r->s->map->path_points; r->count++)
        r->near[r->count] = r->count;
    const double measured = most->runout - along_path(r, r->s->top[0], r->s->top[1]);
    return r->count > 0 && most->furthest > 1.1 * measured + 3 * r->s->base.scheme.dx;
}

static bool is_at_open_edge(const Relief *g, int k)
{
    const double *kind = g->kind + plane_index(k);
    return fmin(fmin(kind[-1], kind[1]), fmin(kind[-PITCH], kind[PITCH])) == OUTSIDE_OPEN;
}

/* Returns how many of its cells are in the footprint. */
static int survey(Ruler *r, const MapTile *t, Largest *most)
{
    const Case *c = r->s->base.c;
    int cells = 0;
    lay_ruler(r, t);
    for (int k = 0; k < SIDE * SIDE; k++) {
        const double h = tile_value(r->s, t, FIELD_PEAK_H, k);
        most->thickness = fmax(most->thickness, h);
        if (!(h > fmin(c->output.front_thickness, c->output.speed_thickness)))
            continue;
        most->speed = fmax(most->speed, tile_value(r->s, t, FIELD_PEAK_SPEED, k));
        const double distance = distance_of(r, t, k),
                     pressure = tile_value(r->s, t, FIELD_PEAK_IMPACT_PRESSURE, k);
        for (int n = 0; n < c->output.pressure_levels.count; n++)
            if (pressure > c->output.pressure_levels.values[n])
                most->reach[n] = fmax(most->reach[n], distance);
        if (h > c->output.front_thickness) {
            most->runout = fmax(most->runout, distance);
            most->ran_off = fmax(most->ran_off, is_at_open_edge(&t->relief, k));
            most->furthest = fmax(most->furthest, straight_distance(r, t, k));
            if (r->s->base.scheme.terrain)
                most->steepest = fmax(most->steepest, slope_of(t->relief.stretch[plane_index(k)]));
            cells++;
        }
    }
    return cells;
}

/* Adds the tile's share of volume_beyond and moving_beyond, as h. */
static void weigh_beyond(Ruler *r, const MapTile *t, const Largest *most, Tally *tally)
{
    const Cells *cells = &t->shared.cells;
    const Scheme *scheme = &r->s->base.scheme;
    double all = 0, moving = 0;
    lay_ruler(r, t);
    for (int k = 0; k < SIDE * SIDE; k++) {
        const bool moves = hypot(cells->u[0][k], cells->u[1][k]) > least_advance(scheme);
        if (!moves && (cells->h[k] == 0 || tile_value(r->s, t, FIELD_PEAK_H, k) > scheme->thick))
            continue;
        all += distance_of(r, t, k) > most->runout ? cells->h[k] : 0;
        moving +=
            moves && straight_distance(r, t, k) > most->furthest - scheme->dx ? cells->h[k] : 0;
    }
    sum_add(&tally->sum[0], all);
    sum_add(&tally->sum[1], moving);
}

static TalusStatus measure(Ruler *r, Peaks *peaks, TalusError *error)
{
    const Mosaic *s = r->s;
    for (int64_t k = 1; k < s->map->path_points; k++)
        r->starts[k] = r->starts[k - 1] + hypot(s->map->path_x[k] - s->map->path_x[k - 1],
                                                s->map->path_y[k] - s->map->path_y[k - 1]);
    Largest most = {.runout = -1};
    for (int n = 0; n < TALUS_MOST_LEVELS; n++)
        most.reach[n] = -1;
    Tally tally = {0}, beyond = {0};
    for (int64_t k = 0; k < s->count; k++)
        sum_add(&tally.sum[0], survey(r, s->tiles[k], &most));
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &most, sizeof most / sizeof(double), MPI_DOUBLE, MPI_MAX,
                          s->base.comm));
    for (int64_t k = 0; k < s->count; k++)
        weigh_beyond(r, s->tiles[k], &most, &beyond);
    TRY(tally_combine(&s->base.tallier, &beyond, error));
    TRY(tally_combine(&s->base.tallier, &tally, error));

    const double cell = cell_size(s->base.c), runout = most.runout < 0 ? NAN : most.runout;
    *peaks = (Peaks){.reach = runout,
                     .runout = runout,
                     .area = cell * sum_value(&tally.sum[0]),
                     .volume_beyond = cell * sum_value(&beyond.sum[0]),
                     .moving_beyond = cell * sum_value(&beyond.sum[1]),
                     .ran_off = most.ran_off > 0,
                     .cut_short = most.ran_off > 0,
                     .passed_path = s->map->path_points > 1 &&
                                    most.runout >= r->starts[s->map->path_points - 1],
                     .left_path = has_left_path(r, &most),
                     .steepest = most.steepest,
                     .thickness = most.thickness,
                     .speed = most.speed};
    for (int n = 0; n < TALUS_MOST_LEVELS; n++)
        peaks->pressure_reach[n] = most.reach[n] < 0 ? NAN : most.reach[n];
    return TALUS_OK;
}

TalusStatus mosaic_measure_peaks(Solver *solver, Peaks *peaks, TalusError *error)
{
    const size_t room = (size_t)solver->c->map->path_points + 1;
    Ruler r = {mosaic_of(solver), calloc(room, sizeof(double)), calloc(room, sizeof(int64_t)), 0};
    const bool ok = r.starts && r.near;
    TalusStatus status = error_agree(solver->comm, ok ? TALUS_OK : error_memory(error), error);
    if (ok && status == TALUS_OK)
        status = measure(&r, peaks, error);
    free(r.starts);
    free(r.near);
    return status;
}
