/* Writing fields, frames and the series. */
#include <string.h>

#include "base/error.h"
#include "output/chunks.h"
#include "output/writing.h"

bool write_block(Writer *w, int index, Block block)
{
    return shared_write(&w->layout.shared, w->layout.datasets[index], block, w->values);
}

/* The solver has every tile that the flow ever touched, so an earlier frame is 0 elsewhere. */
static bool read_tile(void *context, int64_t part, Box *box, double *values)
{
    const Reading *r = context;
    const Variable *v = &result_variables[r->index];
    *box = solver_part(r->w->solver, v->field, part);
    if (r->earlier)
        return reader_read_box(&r->earlier->reader, v->name, r->frame, *box, values, r->error) ==
               TALUS_OK;
    solver_read_part(r->w->solver, v->field, part, values);
    return true;
}

bool write_tiles(Writer *w, Reading r)
{
    const Field field = result_variables[r.index].field;
    const Tiles tiles = {solver_parts(w->solver, field), read_tile, &r, solver_background(field)};
    return chunks_write(&w->layout.shared, w->layout.datasets[r.index], r.frame, tiles);
}

bool write_field(Writer *w, int index, int64_t row)
{
    const Variable *v = &result_variables[index];
    if (variable_is_tiled(v, w->c))
        return write_tiles(w, (Reading){w, index, .frame = v->rows == AXIS_TIME ? row : NO_FRAME});
    if (solver_parts(w->solver, v->field) == 0)
        return true;
    const Box box = solver_part(w->solver, v->field, 0);
    solver_read_part(w->solver, v->field, 0, w->values);
    return write_block(w, index, (Block){row, 1, box.x, box.columns});
}

bool writer_has(const Writer *w, int index)
{
    return layout_has(w->c, &result_variables[index]);
}

bool write_common(Writer *w, int index, int64_t row, int64_t rows, int64_t columns)
{
    return write_block(w, index, (Block){row, rows, 0, w->leads ? columns : 0});
}

TalusStatus writer_add_frame(Writer *w, TalusError *error)
{
    if (w->frames % layout_chunk_rows(w->c, AXIS_TIME) == 0)
        TRY(room_for(w, room_of_chunk(w, AXIS_TIME), error));
    if (w->c->map)
        TRY(room_for_tiles(w, error));
    w->values[0] = solver_progress(w->solver)->time;
    bool ok = write_common(w, variable_of_axis(AXIS_TIME), w->frames, 1, 1);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == AXIS_TIME && variable_is_field(&result_variables[i]) &&
            writer_has(w, i))
            ok &= write_field(w, i, w->frames);
    w->frames++;
    return writer_agree(w, ok, error);
}

bool write_samples(Writer *w)
{
    bool ok = true;
    for (int i = 0; i < RESULT_VARIABLE_COUNT && w->samples_held > 0; i++) {
        const Variable *v = &result_variables[i];
        if (v->rows != AXIS_SERIES || !writer_has(w, i))
            continue;
        const bool gauges = v->columns == AXIS_GAUGE;
        const int64_t columns = gauges ? w->c->output.gauges.count : 1;
        for (int64_t k = 0; k < w->samples_held * columns; k++) {
            const char *record = gauges ? (char *)&w->readings[k] : (char *)&w->samples[k];
            memcpy(&w->values[k], record + v->offset, sizeof(double));
        }
        ok &= write_common(w, i, w->samples_written, w->samples_held, columns);
    }
    w->samples_written += w->samples_held;
    w->samples_held = 0;
    return ok;
}

TalusStatus writer_add_sample(Writer *w, const Sample *sample, const GaugeReading *gauges,
                              TalusError *error)
{
    const int64_t row = w->samples_written + w->samples_held;
    if (row > 0 && row % SERIES_BLOCK == 0) {
        TRY(room_for(w, room_of_chunk(w, AXIS_SERIES), error));
        TRY(writer_agree(w, write_samples(w), error));
    }
    const int64_t count = w->c->output.gauges.count;
    for (int64_t k = 0; k < count; k++)
        w->readings[w->samples_held * count + k] = gauges[k];
    w->samples[w->samples_held++] = *sample;
    return TALUS_OK;
}
