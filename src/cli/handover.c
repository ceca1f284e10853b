#include "cli/handover.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/companion.h"
#include "base/error.h"
#include "base/json.h"
#include "case/2d/map.h"

json_t *handover_text(const Handover *h, const char *attribute)
{
    char *text = h5_get_text(h->from->reader.file, attribute);
    json_t *copy = text ? json_text(text, strlen(text)) : json_string("");
    free(text);
    return copy;
}

TalusStatus handover_stamp(Handover *h, const char *name, json_t *value, TalusError *error)
{
    return json_store(json_object_get(h->out.header, "stamp"), name, value, error);
}

TalusStatus handover_open(Handover *h, const Stored *from, TalusError *error)
{
    *h = (Handover){from, .file = -1};
    if (!(h->values = calloc(3 * (size_t)MAP_TILE * (size_t)from->lattice.columns, sizeof(double))))
        return error_memory(error);
    TRY(companion_scratch("", &h->file, error));
    TRY(map_writer_start(&h->out, h->file, from->lattice, 0, 1, error));
    TRY(json_store(h->out.header, "stamp", json_object(), error));
    TRY(json_store(h->out.header, "packages", json_object(), error));
    TRY(handover_stamp(h, "TALUS_CASE", handover_text(h, "case"), error));
    return handover_stamp(h, "TALUS_VERSION", handover_text(h, "talus_version"), error);
}

TalusStatus handover_finish(Handover *h, TalusError *error)
{
    TRY(map_writer_finish(&h->out, error));
    return dup2(h->file, STDIN_FILENO) < 0
               ? error_failure(error, "cannot hand the result over: %s", strerror(errno))
               : TALUS_OK;
}

void handover_close(Handover *h)
{
    if (h->file >= 0)
        (void)close(h->file);
    json_decref(h->out.header);
    free(h->values);
}

static Agreement agreement(bool reached, bool seen)
{
    return seen ? (reached ? AGREEMENT_HIT : AGREEMENT_MISS)
                : (reached ? AGREEMENT_FALSE_ALARM : AGREEMENT_NEITHER);
}

static TalusStatus add_band(Handover *h, const Product *p, Box box, TalusError *error)
{
    const Reader *r = &h->from->reader;
    const int64_t count = box.rows * box.columns;
    double *values = h->values, *bed = values + count, *seen = bed + count;
    TRY(reader_read_box(r, p->variable, p->frame, box, values, error));
    if (p->observed) {
        const Raster observed = outline_raster(p->observed);
        TRY(observed.read(observed.context, box, seen, error));
        for (int64_t k = 0; k < count; k++)
            values[k] = agreement(values[k] > h->from->front_thickness, seen[k] > 0.5);
    }
    if (*p->description.text) {
        TRY(reader_read_box(r, "bed", 0, box, bed, error));
        for (int64_t k = 0; k < count; k++)
            values[k] = isnan(bed[k]) && !(p->observed && values[k] > 0) ? NAN : values[k];
    }
    return map_writer_add_rows(&h->out, values, box.rows, error);
}

TalusStatus handover_raster(Handover *h, const Product *p, TalusError *error)
{
    const Stored *from = h->from;
    const Lattice l = from->lattice;
    for (int64_t row = 0; row < l.rows; row += MAP_TILE)
        TRY(add_band(h, p,
                     (Box){0, row, l.columns, l.rows - row < MAP_TILE ? l.rows - row : MAP_TILE},
                     error));
    TRY(map_writer_end_field(&h->out, p->name.text, "raster", error));
    const char *measured = strcmp(p->units, "m") != 0 ? ""
                           : from->follows            ? ", normal to the bed"
                           : from->local && from->slope != 0
                               ? ", normal to the plane of terrain.slope"
                               : ", vertical";
    json_t *field = json_object_get(json_object_get(h->out.header, "fields"), p->name.text);
    TRY(json_store(field, "units", json_string(p->units), error));
    return json_store(field, "description", json_pack("s+", p->description.text, measured), error);
}

TalusStatus handover_patches(Handover *h, Patches p, TalusError *error)
{
    json_t *packages = json_object_get(h->out.header, "packages");
    if (!json_object_get(packages, p.file))
        TRY(json_store(packages, p.file, json_array(), error));
    return json_push(json_object_get(packages, p.file),
                     json_pack("{ss ss sf sf ss sf}", "layer", p.layer, "of", p.of, "low", p.low,
                               "high", fmin(p.high, DBL_MAX), "column", p.column, "value", p.value),
                     error);
}
