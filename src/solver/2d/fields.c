/* Reading fields, and the state, out of the tiles. */
#include "physics/ground.h"
#include "solver/2d/mosaic.h"
#include "solver/2d/site.h"

static double corner_of(const Cells *cells, int k, int corner)
{
    return cells->q[(k / SIDE + corner / 2) * POSTS + k % SIDE + corner % 2];
}

double tile_value(const Mosaic *s, const MapTile *t, Field field, int k)
{
    const Cells *cells = t->shared.cells;
    const double density = s->base.c->material.density;
    const double cosine = s->base.scheme.terrain ? 1 / t->ground.stretch[k] : 1;
    switch (field) {
    case FIELD_H:
        return cosine * cells->h[k];
    case FIELD_U:
    case FIELD_V:
        return cells->u[field == FIELD_V][k];
    case FIELD_W:
        return cells->w[k];
    case FIELD_Q:
        return 0.25 * ((corner_of(cells, k, 0) + corner_of(cells, k, 3)) +
                       (corner_of(cells, k, 1) + corner_of(cells, k, 2)));
    case FIELD_PEAK_H:
        return cosine * t->marks.h[k];
    case FIELD_PEAK_SPEED:
        return sqrt(t->marks.speed[k]);
    case FIELD_PEAK_IMPACT_PRESSURE:
        return impact_pressure(density, sqrt(t->marks.speed[k]));
    case FIELD_PEAK_PRESSURE:
        return density * t->marks.pressure[k];
    case FIELD_ENTRAINED:
        return plot_entrained(t->plot, k);
    case FIELD_DELAYED:
        return t->plot ? cosine * t->plot->waiting[k] : 0;
    default:
        return isinf(t->marks.arrival[k]) ? NAN : t->marks.arrival[k];
    }
}

static bool is_axis(Field field)
{
    return field == FIELD_X || field == FIELD_Y;
}

/* The bed and the site are read at home, since most of them have no tile. */
int64_t mosaic_parts(const Solver *solver, Field field)
{
    const Mosaic *s = mosaic_of(solver);
    if (field == FIELD_BED || field == FIELD_SITE)
        return s->tile_columns * (map_tiles(s->map->own.end) - map_tiles(s->map->own.first));
    return is_axis(field) ? s->rank == 0 : s->count;
}

Box mosaic_part(const Solver *solver, Field field, int64_t part)
{
    const Mosaic *s = mosaic_of(solver);
    if (is_axis(field))
        return (Box){0, 0, field == FIELD_X ? s->map->columns : s->map->rows, 1};
    if (field == FIELD_BED || field == FIELD_SITE)
        return tile_box(part % s->tile_columns,
                        map_tiles(s->map->own.first) + part / s->tile_columns);
    return tile_box(s->tiles[part]->x, s->tiles[part]->y);
}

void mosaic_read(const Solver *solver, Field field, int64_t part, double *values)
{
    const Mosaic *s = mosaic_of(solver);
    const Box box = mosaic_part(solver, field, part);
    if (field == FIELD_SITE) {
        site_marks(solver->c, box, values);
        return;
    }
    for (int64_t k = 0; k < box.columns * box.rows; k++)
        values[k] = is_axis(field)       ? map_centre(solver->c, field == FIELD_Y, k)
                    : field == FIELD_BED ? bed_at(s->map, box.x + k % SIDE, box.y + k / SIDE)
                                         : tile_value(s, s->tiles[part], field, (int)k);
}

/* All have the parts of h. q is kept at each cell's four corners, so that it has a cell's shape. */
enum { FIRST_CORNER = 8 };
const StateField MAP_STATE[] = {{"peak_h", FIELD_H},
                                {"peak_speed_squared", FIELD_H},
                                {"peak_pressure", FIELD_H},
                                {"arrival_time", FIELD_H},
                                {"h", FIELD_H},
                                {"u", FIELD_H},
                                {"v", FIELD_H},
                                {"w", FIELD_H},
                                {"q_south_west", FIELD_H},
                                {"q_south_east", FIELD_H},
                                {"q_north_west", FIELD_H},
                                {"q_north_east", FIELD_H},
                                {"entrained", FIELD_H}};

static double *state_at(MapTile *t, int index, int k)
{
    Cells *cells = t->shared.cells;
    double *squares[FIRST_CORNER] = {t->marks.h,       t->marks.speed, t->marks.pressure,
                                     t->marks.arrival, cells->h,       cells->u[0],
                                     cells->u[1],      cells->w};
    if (index == MAP_STATE_COUNT - 1)
        return &t->plot->taken[k];
    const int corner = index - FIRST_CORNER;
    return corner < 0 ? &squares[index][k]
                      : &cells->q[(k / SIDE + corner / 2) * POSTS + k % SIDE + corner % 2];
}

/* A tile that the flow has not touched gives zeros, as if it were absent. */
void mosaic_read_state(const Solver *solver, int index, int64_t part, double *values)
{
    MapTile *t = mosaic_of(solver)->tiles[part];
    bool touched = false;
    for (int k = 0; k < SIDE * SIDE && !touched; k++)
        touched = t->marks.h[k] != 0;
    for (int k = 0; k < SIDE * SIDE; k++)
        values[k] = touched ? *state_at(t, index, k) : 0;
}

void set_tile_state(MapTile *t, int index, const double *values)
{
    for (int k = 0; k < SIDE * SIDE; k++)
        *state_at(t, index, k) = values[k];
}
