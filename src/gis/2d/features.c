#include "gis/2d/features.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/json.h"
#include "gis/2d/zones.h"

enum { CELLS_AT_ONCE = 1 << 18 };

/* Adds the cells of one part, and their shares to *area. */
static TalusStatus write_part(const Shape *p, const Frame *f, MapWriter *out, double *area,
                              TalusError *error)
{
    OGREnvelope box;
    OGR_G_GetEnvelope(p->geometry, &box);
    const Window all = frame_window(box, (Window){0, 0, f->columns, f->rows});
    const int rows = CELLS_AT_ONCE / MAX(all.columns, 1) + 1;
    TalusStatus status = TALUS_OK;
    for (int row = all.row; window_size(all) && row < all.row + all.rows; row += rows) {
        const Window w = window_meet(all, (Window){all.column, row, all.columns, rows});
        double *shares = calloc(4 * window_size(w) + 1, sizeof *shares);
        if (!shares)
            return error_memory(error);
        double *pairs = shares + 2 * window_size(w);
        Cover cover = {w, shares, .measure = MEASURE_SHARE, .changes = shares + window_size(w)};
        zones_cover(&(Shapes){.items = (Shape *)p, .count = 1}, &cover);
        *area += cover.area;
        int64_t count = 0;
        for (int j = w.row; j < w.row + w.rows; j++)
            for (int i = w.column; i < w.column + w.columns; i++)
                if (shares[window_index(w, i, j)] > 0) {
                    pairs[count++] = (double)j * f->columns + i;
                    pairs[count++] = shares[window_index(w, i, j)];
                }
        status = map_writer_add_pairs(out, pairs, count / 2, error);
        free(shares);
        TRY(status);
    }
    return status;
}

TalusStatus features_write(Input *in, const Frame *f, MapWriter *out, TalusError *error)
{
    const Shape *end = in->shapes.items + in->shapes.count;
    double inside = 0, total = 0;
    in->features = json_array();
    for (const Shape *p = in->shapes.items; p < end; p++) {
        TRY(write_part(p, f, out, &inside, error));
        total += OGR_G_Area(p->geometry);
        if (p + 1 < end && p[1].feature == p->feature)
            continue;
        json_t *feature = json_pack("{si so sf sf}", "feature", p->feature, "name",
                                    json_text(p->name, strlen(p->name)), "value", p->value, "lost",
                                    total > 0 ? fmax(1 - inside / total, 0) : 1.0);
        if (json_array_append_new(in->features, feature) != 0)
            return error_memory(error);
        TRY(map_writer_end_pairs(out, feature, error));
        inside = total = 0;
    }
    return TALUS_OK;
}
