#include "solver/1d/ends.h"

/* A flux looks STENCIL cells past an end, and step 1 spills those into one more. */
enum { FILLED = STENCIL, SPILLED = FILLED + 1 };

/* The k-th cell from the end, counting from 0. */
static int inside(const End *end, int k)
{
    return end->outward > 0 ? end->face - 1 - k : end->face + k;
}

static int outside(const End *end, int k)
{
    return inside(end, -1 - k);
}

Ends ends_near(const Case *c, int64_t first_cell, int tile_cells)
{
    Ends ends = {0};
    if (first_cell == 0)
        ends.at[ends.count++] = (End){c->domain.left, FIRST, -1};
    const int64_t to_end = c->mesh.cells - first_cell;
    if (to_end < tile_cells + GHOSTS)
        ends.at[ends.count++] = (End){c->domain.right, FIRST + (int)to_end, +1};
    return ends;
}

void ends_fill(const Ends *ends, Tile *t)
{
    for (int k = 0; k < FILLED; k++) /* outermost: a mesh of one cell mirrors its own ghosts */
        for (const End *end = ends->at; end < ends->at + ends->count; end++) {
            const bool wall = end->kind == END_WALL;
            const int from = inside(end, wall ? k : 0), to = outside(end, k);
            t->h[to] = t->h[from];
            t->u[to] = wall ? -t->u[from] : t->u[from];
            t->w[to] = t->w[from];
        }
}

void ends_limit_flux(const Ends *ends, const Tile *t, Work *work)
{
    for (const End *end = ends->at; end < ends->at + ends->count; end++) {
        const double mass = work->mass[end->face];
        if (end->kind == END_OPEN && end->outward * mass >= 0)
            continue;
        const double momentum = mass * t->u[inside(end, 0)];
        work->mass[end->face] = 0;
        work->from_left[end->face] -= momentum;
        work->into_right[end->face] -= momentum;
    }
}

void ends_add_outflow(const Ends *ends, const Tile *t, const Work *work, double share,
                      double out[2])
{
    for (const End *end = ends->at; end < ends->at + ends->count; end++)
        if (inside(end, 0) < FIRST + t->cells)
            out[end->outward > 0] += share * end->outward * work->mass[end->face];
}

void ends_empty(const Ends *ends, Work *work, bool mirror)
{
    for (const End *end = ends->at; end < ends->at + ends->count; end++) {
        for (int k = 0; k < SPILLED; k++)
            work->cells.h[outside(end, k)] = 0;
        if (mirror && end->kind == END_WALL)
            work->cells.h[outside(end, 0)] = work->cells.h[inside(end, 0)];
    }
}

void ends_mirror_pressure(const Ends *ends, Tile *t)
{
    for (const End *end = ends->at; end < ends->at + ends->count; end++)
        if (end->kind == END_WALL)
            t->q[end->face + end->outward] = t->q[end->face - end->outward];
}
