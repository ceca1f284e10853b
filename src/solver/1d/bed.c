/* The bed under a tile and its ghosts, as the kernels want it. */
#include <math.h>

#include "solver/1d/line.h"

/* The bed of one tile and its ghosts: cells `first` on. */
typedef struct {
    int64_t first;
    double b[TILE_MAX + 2 * GHOSTS];
} Bed;

/* The rise of b + lean x across a face. Beyond a wall the bed is mirrored, and beyond an open end
 * it keeps its last slope. */
static double rise_at(const Case *c, const Bed *bed, int64_t face, double lean)
{
    const int64_t last = c->mesh.cells;
    if (face > 0 && face < last)
        return bed->b[face - bed->first] - bed->b[face - bed->first - 1] + lean * c->mesh.dx;
    const bool left = face <= 0;
    const int64_t beyond = left ? -face : face - last;
    const bool wall = (left ? c->domain.left : c->domain.right) == END_WALL;
    if (wall && beyond == 0)
        return 0;
    const int64_t depth = wall && beyond < STENCIL && beyond < last ? beyond : 1;
    const int64_t inner = left ? depth : last - depth;
    const double rise = last > 1 ? bed->b[inner - bed->first] - bed->b[inner - bed->first - 1] : 0;
    return (wall ? -1 : 1) * (rise + lean * c->mesh.dx);
}

/* The cell whose ground lies at this index: past a wall its mirror image, and past an open end the
 * last one. */
static int64_t ground_cell(const Case *c, int64_t cell)
{
    const int64_t last = c->mesh.cells - 1;
    if (cell < 0 && c->domain.left == END_WALL)
        cell = -1 - cell;
    else if (cell > last && c->domain.right == END_WALL)
        cell = 2 * last + 1 - cell;
    return cell < 0 ? 0 : cell > last ? last : cell;
}

static void set_slope(Ground *ground, int i, double slope)
{
    ground->stretch[i] = stretch(slope * slope);
    ground->cosine[i] = 1 / ground->stretch[i];
}

static void follow_terrain(const Case *c, int64_t first, int cells, Ground *ground)
{
    enum { MOST = TILE_MAX + 4 * GHOSTS };
    double slope[MOST], curvature[MOST];
    /* A mirror image near the right end may lie before the first ghost. */
    const int64_t from = first > 2 * (int64_t)GHOSTS ? first - 2 * (int64_t)GHOSTS : 0;
    const int64_t end =
        first + cells + GHOSTS < c->mesh.cells ? first + cells + GHOSTS : c->mesh.cells;
    case_sample_slopes(c, from, end - from, slope);
    case_sample_bends(c, from, end - from, curvature);
    for (int i = -GHOSTS; i < cells + GHOSTS && first + i < c->mesh.cells + GHOSTS; i++) {
        const int64_t at = ground_cell(c, first + i) - from;
        set_slope(ground, FIRST + i, slope[at]);
        ground->curvature[FIRST + i] = curvature[at];
    }
}

static void fill_ground(const Line *s, int k)
{
    Tile *t = &s->grid.tiles[k];
    Ground *ground = &s->grounds[k];
    t->ground = ground;
    t->level = true;
    for (int i = 0; i < ROW; i++) {
        t->level &= t->bed_slope[i] == 0;
        set_slope(ground, i, t->bed_slope[i]);
        ground->curvature[i] = 0;
    }
    if (s->base.scheme.terrain)
        follow_terrain(s->base.c, grid_first_cell(&s->grid, k), t->cells, ground);
}

static void fill_plot(const Line *s, int k)
{
    const Case *c = s->base.c;
    Tile *t = &s->grid.tiles[k];
    t->surfaces = &s->plots[k].surfaces;
    for (int i = FIRST - GHOSTS; i < FIRST + t->cells + GHOSTS; i++) {
        const int64_t cell = grid_first_cell(&s->grid, k) + i - FIRST;
        Site site = {.slope = t->bed_slope[i],
                     .stretch = t->ground ? t->ground->stretch[i] : ground_speed(t, i, 1)};
        for (Cover cover = 0; cover < COVERS; cover++)
            if (c->covered[cover])
                case_sample_cover(c, cover, ground_cell(c, cell), 1, &site.covers[cover]);
        plot_set_place(&s->base, &s->plots[k], i, &site);
        if (i >= FIRST && i < FIRST + grid_cells_inside(&s->grid, k))
            plot_set_cell(&s->base, &s->plots[k], i - FIRST, &site);
    }
}

void fill_bed(const Line *s, int k)
{
    const Case *c = s->base.c;
    Tile *t = &s->grid.tiles[k];
    const int64_t first = grid_first_cell(&s->grid, k), cells = c->mesh.cells;
    const int64_t end = first + t->cells + GHOSTS < cells ? first + t->cells + GHOSTS : cells;
    Bed bed = {.first = first > 0 ? first - GHOSTS : 0};
    case_sample(c, bed.first, end - bed.first, (CaseCells){.bed = bed.b});

    const double lean = -tan(c->tilt);
    for (int i = 1 - GHOSTS; i < t->cells + GHOSTS; i++) {
        t->bed_rise[FIRST + i] = rise_at(c, &bed, first + i, lean);
        t->steepest = fmax(t->steepest, fabs(t->bed_rise[FIRST + i]));
    }
    for (int i = 1 - GHOSTS; i < t->cells + GHOSTS - 1 && !s->base.scheme.terrain; i++)
        t->bed_slope[FIRST + i] =
            (rise_at(c, &bed, first + i, 0) + rise_at(c, &bed, first + i + 1, 0)) /
            (2 * c->mesh.dx);
    for (int i = 0; i < grid_cells_inside(&s->grid, k); i++)
        t->z[FIRST + i] = bed.b[first + i - bed.first] + lean * cell_centre(c, first + i);
    if (s->grounds)
        fill_ground(s, k);
    if (s->plots)
        fill_plot(s, k);
}
