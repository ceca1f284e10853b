#include "gis/2d/cover.h"

#include <math.h>

static const double ROUNDING = 1e-11; /* of a cell's area, in a running sum */

double cover_area(const Corner *ring, int count)
{
    double twice = 0;
    for (int k = 1; k + 1 < count; k++)
        twice += (ring[k].x - ring->x) * (ring[k + 1].y - ring->y) -
                 (ring[k + 1].x - ring->x) * (ring[k].y - ring->y);
    return twice / 2;
}

bool cover_start(Coverage *c, OGREnvelope box)
{
    c->part = frame_window(box, c->window);
    return window_size(c->part) > 0;
}

/* A piece of an edge within one row, between two x, and of this signed height. */
static void add_piece(double *changes, int columns, double west, double east, double height)
{
    const double width = east - west;
    if (west < 0)
        changes[0] += east <= 0 ? height : height * -west / width;
    if ((west < 0 && east <= 0) || west >= columns)
        return;
    int i = (int)fmax(west, 0);
    do {
        const double from = fmax(west, i), to = fmin(east, i + 1);
        const double own = width > 0 ? height * (to - from) / width : height;
        const double middle = (from + to) / 2 - i;
        changes[i] += own * (1 - middle);
        if (++i < columns)
            changes[i] += own * middle;
    } while (i < columns && i < east);
}

static void add_edge(Coverage *c, Corner low, Corner high, double sign)
{
    const Window p = c->part;
    const double bottom = fmax(low.y, 0), top = fmin(high.y, p.rows);
    if (!(top > bottom))
        return;
    const double slant = (high.x - low.x) / (high.y - low.y);
    for (int j = (int)bottom; j < top; j++) {
        const double from = fmax(bottom, j), to = fmin(top, j + 1);
        const double a = low.x + slant * (from - low.y), b = low.x + slant * (to - low.y);
        add_piece(c->changes + (size_t)j * (size_t)p.columns, p.columns, fmin(a, b), fmax(a, b),
                  sign * (to - from));
    }
}

void cover_ring(Coverage *c, const Corner *ring, int count, bool hole)
{
    /* An anticlockwise outline has its inside to the east of the edges that run south. */
    const double sign = (cover_area(ring, count) > 0) != hole ? 1 : -1;
    for (int k = 0; k < count; k++) {
        const Corner *next = &ring[(k + 1) % count];
        const Corner a = {ring[k].x - c->part.column, ring[k].y - c->part.row};
        const Corner b = {next->x - c->part.column, next->y - c->part.row};
        if (a.y > b.y)
            add_edge(c, b, a, sign);
        else
            add_edge(c, a, b, -sign);
    }
}

void cover_finish(Coverage *c, double value)
{
    const Window p = c->part;
    double *change = c->changes;
    const double own = c->measure == MEASURE_SHARE  ? 1
                       : c->measure == MEASURE_DRAG ? 1 / value
                                                    : value;
    for (int j = p.row; j < p.row + p.rows; j++) {
        double *cell = c->values + window_index(c->window, p.column, j), share = 0;
        for (int i = 0; i < p.columns; i++, cell++, change++) {
            share += *change;
            *change = 0;
            if (share < ROUNDING)
                continue;
            if (c->measure == MEASURE_CREST)
                *cell = fabs(own) > fabs(*cell) ? own : *cell;
            else
                *cell = share > 1 - ROUNDING ? own : *cell + share * (own - c->elsewhere);
            c->area += share;
            c->sum += share * value;
        }
    }
}
