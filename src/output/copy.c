/* Taking over the rows of an earlier file. */
#include "base/error.h"
#include "output/writing.h"

void writer_count_rows(Writer *w, const Bookmark *mark)
{
    w->frames = (int64_t)mark->frames.count;
    w->samples_written = (int64_t)mark->samples.count;
}

static TalusStatus copy_frames(Writer *w, int index, const Earlier *earlier, TalusError *error)
{
    for (int64_t frame = 0; frame < w->frames; frame++) {
        TalusError cause = {""};
        TRY(room_for_tiles(w, error));
        const bool ok = write_tiles(w, (Reading){w, index, earlier, frame, &cause});
        TRY(error_agree(
            w->comm, cause.message[0] ? error_input(error, "%s", cause.message) : TALUS_OK, error));
        TRY(writer_agree(w, ok, error));
    }
    return TALUS_OK;
}

/* A chunk at a time, with each rank moving its own columns. */
static TalusStatus copy_rows(Writer *w, int index, int64_t rows, Earlier *earlier,
                             TalusError *error)
{
    const Variable *v = &result_variables[index];
    if (variable_is_tiled(v, w->c))
        return copy_frames(w, index, earlier, error);
    const int64_t common = v->columns == AXIS_GAUGE ? w->c->output.gauges.count : 1;
    const Box own = variable_is_field(v) ? solver_part(w->solver, v->field, 0)
                                         : (Box){.columns = w->leads ? common : 0};
    const int64_t chunk = layout_chunk_rows(w->c, v->rows);
    for (int64_t row = 0; row < rows; row += chunk) {
        const Block block = {row, rows - row < chunk ? rows - row : chunk, own.x, own.columns};
        TRY(room_for(w, room_of_chunk(w, v->rows), error));
        TRY(error_agree(w->comm, earlier_read(earlier, v->name, block, w->values, error), error));
        TRY(writer_agree(w, write_block(w, index, block), error));
    }
    return TALUS_OK;
}

TalusStatus writer_copy(Writer *w, Earlier *earlier, TalusError *error)
{
    writer_count_rows(w, &earlier->mark);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++) {
        const Axis rows = result_variables[i].rows;
        if (rows != NO_AXIS && writer_has(w, i))
            TRY(copy_rows(w, i, rows == AXIS_TIME ? w->frames : w->samples_written, earlier,
                          error));
    }
    return TALUS_OK;
}
