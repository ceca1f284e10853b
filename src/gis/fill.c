#include "gis/fill.h"

#include <math.h>

#include "base/error.h"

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
        return sheer || !(cliff < 3 * beyond) ? cliff : 0;
    /* Any other value must be a level floor or a spike, under a far higher cliff. If both sides
     * are, a code or else the larger is the suspect. */
    const double back = (c[-stride] - *c) * metres;
    const bool apart = back == 0 || back / rise > 0.5;
    const bool rival =
        is_code(c[stride]) || ((beyond == 0 || beyond > cliff / 2) && fabs(c[stride]) > fabs(*c));
    return !thickness && apart && !rival && sheer && cliff > 100 ? cliff : 0;
}

void fill_scan(const Grid *g, Window w, const double *stored, double cell, bool thickness,
               Fill *fill)
{
    const int strides[] = {1, -1, w.columns, -w.columns};
    const double metres = fabs(g->scale) * g->unit, least = fmax(cell, 5);
    for (int j = FILL_MARGIN; j < w.rows - FILL_MARGIN && !g->all_real; j++)
        for (int i = FILL_MARGIN; i < w.columns - FILL_MARGIN; i++)
            for (int k = 0; k < 4; k++) {
                const double *c = &stored[(int64_t)j * w.columns + i];
                if (!(fabs(c[strides[k]] - *c) * metres > least))
                    continue;
                const double cliff = cliff_beside(c, strides[k], metres, cell, thickness);
                if (cliff > fill->cliff)
                    *fill = (Fill){*c, cliff, w.column + i, w.row + j};
            }
}

TalusStatus fill_find(const Grid *g, double x, double y, double cell, bool thickness, Fill *fill,
                      TalusError *error)
{
    *fill = (Fill){0};
    const Window w = window_widen(grid_window(g, x, y), FILL_MARGIN);
    double stored[(2 + 2 * FILL_MARGIN) * (2 + 2 * FILL_MARGIN)];
    TRY(grid_read(g, w, stored, error));
    fill_scan(g, w, stored, cell, thickness, fill);
    return TALUS_OK;
}

void fill_warn(Fill fill, const Grid *g, const char *where, Warnings *warnings)
{
    warnings_add(warnings,
                 "%.200s: cells of %.9g make a cliff of %.4g m %s on the map, and may be no-data; "
                 "give --no-data %.9g if so, or --no-data none if they are real",
                 g->source->name, fill.stored, fill.cliff, where, fill.stored);
}
