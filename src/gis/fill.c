#include "gis/fill.h"

#include <math.h>

#include "base/error.h"

enum { MARGIN = 2, SIDE = 2 + 2 * MARGIN };

/* Values that programs fill with, but that ground can also have. */
static bool is_code(double stored)
{
    static const double codes[] = {0,    -1,   -99, -500, -999,  -999.9, -1000, -8888,
                                   -888, -128, 255, 9999, 32767, 65535,  99999, 999999};
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        if ((float)stored == (float)codes[i])
            return true;
    return false;
}

/* The cliff from the cell at `c` to the one `stride` on, if it looks like the edge of a fill.
 * A shore does not: there the land comes down to the sea at the slope that it has further up. */
static double cliff_beside(const double *c, int stride, double metres, double cell, bool thickness)
{
    const double rise = (c[stride] - *c) * metres, cliff = fabs(rise);
    const double beyond = fabs(c[stride + stride] - c[stride]) * metres;
    const bool sheer = cliff > 5 * cell;
    if (is_code(*c) && !(thickness && *c == 0))
        return cliff > fmax(cell, 5) && (sheer || !(cliff < 3 * beyond)) ? cliff : 0;
    /* Any other value must be a level floor or a spike, under a far higher cliff. If both sides
     * are, a code or else the larger is the suspect. */
    const double back = (c[-stride] - *c) * metres;
    const bool apart = back == 0 || back / rise > 0.5;
    const bool rival =
        is_code(c[stride]) || ((beyond == 0 || beyond > cliff / 2) && fabs(c[stride]) > fabs(*c));
    return !thickness && apart && !rival && sheer && cliff > 100 ? cliff : 0;
}

TalusStatus fill_find(const Grid *g, double x, double y, double cell, bool thickness, Fill *fill,
                      TalusError *error)
{
    *fill = (Fill){0};
    if (g->all_real)
        return TALUS_OK;
    const Window used = grid_window(g, x, y);
    double stored[SIDE * SIDE];
    TRY(grid_read(g, (Window){used.column - MARGIN, used.row - MARGIN, SIDE, SIDE}, stored, error));
    const int strides[] = {1, -1, SIDE, -SIDE};
    for (int j = MARGIN; j < MARGIN + used.rows; j++)
        for (int i = MARGIN; i < MARGIN + used.columns; i++)
            for (int k = 0; k < 4; k++) {
                const double *c = &stored[j * SIDE + i];
                const double cliff =
                    cliff_beside(c, strides[k], fabs(g->scale) * g->unit, cell, thickness);
                if (cliff > fill->cliff)
                    *fill = (Fill){*c, cliff};
            }
    return TALUS_OK;
}
