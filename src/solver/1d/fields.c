/* Reading fields out of the tiles. */
#include <math.h>
#include <string.h>

#include "solver/1d/line.h"

void complete_tile(const Line *s, int k)
{
    grid_fetch(&s->grid, k);
    if (!s->base.scheme.nonhydrostatic)
        s->kernels->diagnose_w(&s->base.scheme, &s->grid.tiles[k]);
}

Box line_part(const Solver *solver, Field field, int64_t part)
{
    (void)part;
    const Grid *grid = &line_of(solver)->grid;
    const int64_t total = grid->cells + field_is_on_faces(field);
    if (grid->count == 0)
        return (Box){total, 0, 0, 1};
    const int64_t first = grid_first_cell(grid, 0), next = grid_first_cell(grid, grid->count);
    return (Box){first, 0, (next < grid->cells ? next : total) - first, 1};
}

static double *row_of(Tile *t, Field field)
{
    switch (field) {
    case FIELD_H:
        return t->h;
    case FIELD_U:
        return t->u;
    case FIELD_W:
        return t->w;
    case FIELD_Q:
        return t->q;
    case FIELD_PEAK_H:
        return t->peak_h;
    case FIELD_PEAK_SPEED:
        return t->peak_speed;
    case FIELD_PEAK_PRESSURE:
        return t->peak_pressure;
    default:
        return t->arrival;
    }
}

void copy_field(const Line *s, Field field, Direction direction, double *values)
{
    const int64_t total = line_part(&s->base, field, 0).columns;
    for (int k = 0; k < s->grid.count; k++) {
        const int64_t at = (int64_t)k * s->grid.tile_cells;
        const int64_t count = k + 1 < s->grid.count ? s->grid.tile_cells : total - at;
        double *row =
            field == FIELD_ENTRAINED ? s->plots[k].taken : row_of(&s->grid.tiles[k], field) + FIRST;
        if (direction == FROM_TILES)
            memcpy(values + at, row, count * sizeof *values);
        else
            memcpy(row, values + at, count * sizeof *values);
    }
}

double cell_value(const Line *s, const Tile *t, Field field, int i)
{
    const Material *material = &s->base.c->material;
    switch (field) {
    case FIELD_H:
        return shown_thickness(s, t, i, t->h[i]);
    case FIELD_PEAK_H:
        return shown_thickness(s, t, i, t->peak_h[i]);
    case FIELD_PEAK_SPEED:
        return ground_speed(t, i, t->peak_speed[i]);
    case FIELD_PEAK_IMPACT_PRESSURE:
        return impact_pressure(material->density, ground_speed(t, i, t->peak_speed[i]));
    case FIELD_PEAK_PRESSURE:
        return t->peak_pressure[i] * material->density;
    case FIELD_ARRIVAL_TIME:
        return isinf(t->arrival[i]) ? NAN : t->arrival[i];
    case FIELD_ENTRAINED:
        return plot_entrained(plot_of(s, t - s->grid.tiles), i - FIRST);
    default:
        return row_of((Tile *)t, field)[i];
    }
}

static void read_tiles(const Line *s, Field field, Box own, double *values)
{
    if (field == FIELD_W && !s->base.scheme.nonhydrostatic)
        for (int k = 0; k < s->grid.count; k++)
            complete_tile(s, k);
    const bool is_thickness = field == FIELD_H || field == FIELD_PEAK_H;
    if (is_thickness ? !s->base.scheme.terrain : field < FIELD_PEAK_SPEED) {
        copy_field(s, field, FROM_TILES, values);
        return;
    }
    const int cells = s->grid.tile_cells;
    for (int64_t i = 0; i < own.columns; i++)
        values[i] = cell_value(s, &s->grid.tiles[i / cells], field, FIRST + (int)(i % cells));
}

static void read_map(const Case *c, int axis, Box own, double *values)
{
    for (int64_t i = 0; i < own.columns; i++)
        values[i] =
            case_has_map_line(c) ? case_map_position(c, cell_centre(c, own.x + i), axis) : NAN;
}

static void read_bed(const Case *c, Field field, Box own, double *values)
{
    case_sample(c, own.x, own.columns, (CaseCells){.bed = values});
    for (int64_t i = 0; i < own.columns && field != FIELD_BED; i++) {
        double x = 0, z = 0;
        case_to_world(c, cell_centre(c, own.x + i), values[i], &x, &z);
        values[i] = field == FIELD_BED_WORLD_X ? x : z;
    }
}

void line_read(const Solver *solver, Field field, int64_t part, double *values)
{
    const Line *s = line_of(solver);
    const Box own = line_part(solver, field, part);
    const Case *c = s->base.c;
    if (own.columns == 0)
        return;
    if (field == FIELD_X || field == FIELD_X_FACE)
        for (int64_t i = own.x; i < own.x + own.columns; i++)
            *values++ = field == FIELD_X ? cell_centre(c, i) : c->mesh.x0 + (double)i * c->mesh.dx;
    else if (field == FIELD_BED || field == FIELD_BED_WORLD_X || field == FIELD_BED_WORLD_Z)
        read_bed(c, field, own, values);
    else if (field == FIELD_MAP_X || field == FIELD_MAP_Y)
        read_map(c, field == FIELD_MAP_Y, own, values);
    else
        read_tiles(s, field, own, values);
}
