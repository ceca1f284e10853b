#include "output/writer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "output/chunks.h"
#include "output/state.h"
#include "output/summary.h"

/* More than the headers, the attributes and the first nodes of the indices take. */
enum { METADATA_BYTES = 1 << 19 };

struct Writer {
    MPI_Comm comm;
    bool leads; /* this rank holds the draft, and writes what every rank knows */
    const Case *c;
    const Solver *solver;
    Draft *draft;
    Layout layout;
    bool damaged;     /* an HDF5 call has failed */
    int64_t reserved; /* bytes of the file for which there is room */
    int64_t closing;  /* the most that finishing it adds */
    int64_t tiled;    /* and that a map's tiles add to that, as of the last frame */
    int64_t frames, samples_written;
    int samples_held;
    Sample samples[SERIES_BLOCK];
    GaugeReading *readings; /* for each sample held, one a gauge */
    double *values;         /* the scratch */
};

/* Takes the outcome of some HDF5 calls on this rank, and returns that on all. */
static TalusStatus agree(Writer *w, bool ok, TalusError *error)
{
    TalusStatus status = TALUS_OK;
    if (!ok || w->damaged)
        status = error_failure(error,
                               "HDF5 could not write %s; check the disk, and that every "
                               "rank can reach that folder",
                               w->draft->name);
    status = error_agree(w->comm, status, error);
    w->damaged = status != TALUS_OK;
    return status;
}

/* Makes room for `bytes` more, and for finishing the file after them. */
static TalusStatus reserve(Writer *w, int64_t bytes, TalusError *error)
{
    const SharedFile *file = &w->layout.shared;
    const int64_t wanted = shared_size(file) + bytes + w->closing + w->tiled;
    const bool enough = wanted <= w->reserved;
    if (enough && !file->gathered) /* or else the ranks could differ */
        return TALUS_OK;
    TRY(error_agree(w->comm,
                    enough ? TALUS_OK
                           : draft_reserve(w->draft, w->reserved, wanted - w->reserved, error),
                    error));
    w->reserved = enough ? w->reserved : wanted;
    return TALUS_OK;
}

/* The same for a frame of a map, whose tiles are known only now. */
static TalusStatus reserve_tiles(Writer *w, TalusError *error)
{
    int64_t tiles[] = {solver_parts(w->solver, FIELD_H), solver_parts(w->solver, FIELD_BED)};
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, tiles, 2, MPI_INT64_T, MPI_SUM, w->comm),
                       error));
    int64_t framed = 0, last = solver_state_fields(w->solver).count * tiles[0];
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        if (layout_has(w->c, v) && variable_is_tiled(v, w->c))
            *(v->rows == AXIS_TIME ? &framed : &last) += tiles[v->field == FIELD_BED];
    w->tiled = last * CHUNK_COST;
    return reserve(w, framed * CHUNK_COST, error);
}

static int64_t chunk_bytes(const Writer *w, Axis rows)
{
    return layout_bytes(&w->layout, w->c, rows);
}

double *writer_scratch(const Case *c, const Solver *solver)
{
    const int64_t frames =
        c->map ? c->map->columns + c->map->rows
               : layout_chunk_rows(c, AXIS_TIME) * (solver_span(solver, FIELD_X).count + 1);
    const int64_t series = SERIES_BLOCK * ((int64_t)c->output.gauges.count + 1);
    return calloc((size_t)(frames > series ? frames : series), sizeof(double));
}

static TalusStatus prepare(Writer *w, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(w->comm, &rank), error));
    w->leads = rank == 0;
    w->readings =
        calloc(SERIES_BLOCK * ((size_t)w->c->output.gauges.count + 1), sizeof *w->readings);
    return w->readings && w->values ? TALUS_OK : error_memory(error);
}

/* Opens the file and holds it. */
static TalusStatus open_file(Writer *w, const char *case_yaml, bool create, TalusError *error)
{
    TRY(agree(w, layout_open_file(&w->layout, w->comm, w->c, w->draft->part, create), error));
    TRY(error_agree(w->comm, w->leads ? draft_open(w->draft, error) : TALUS_OK, error));
    w->reserved = create ? 0 : shared_size(&w->layout.shared);
    TRY(reserve(w, create ? chunk_bytes(w, NO_AXIS) : 0, error));
    return agree(w, layout_define(&w->layout, w->c, case_yaml, create), error);
}

/* MPI-IO must make the file itself, for its hints to count. But only a file made here tells why a
 * folder cannot take one. */
static TalusStatus try_folder(Writer *w, TalusError *error)
{
    TRY(error_agree(w->comm, w->leads ? draft_start(w->draft, error) : TALUS_OK, error));
    TRY(reserve(w, chunk_bytes(w, NO_AXIS), error));
    if (w->leads)
        (void)unlink(w->draft->part);
    return error_from_mpi(MPI_Barrier(w->comm), error);
}

static TalusStatus start(Writer *w, const char *case_yaml, bool create, TalusError *error)
{
    w->closing = chunk_bytes(w, AXIS_SERIES) +
                 (w->c->map ? 0 : state_bytes(&w->layout.shared, w->solver)) +
                 (int64_t)strlen(case_yaml) + METADATA_BYTES;
    if (create)
        TRY(try_folder(w, error));
    return open_file(w, case_yaml, create, error);
}

/* Takes over the list of values. */
static TalusStatus open_writer(const Subject *s, Draft *draft, Stretches values, bool create,
                               Writer **opened, TalusError *error)
{
    Writer *w = calloc(1, sizeof *w);
    char *case_yaml = case_to_yaml(s->c);
    if (w) {
        *w = (Writer){.comm = s->comm, .c = s->c, .solver = s->solver, .draft = draft};
        w->values = s->scratch;
        w->layout.shared.values = values;
    } else {
        free(values.at);
    }
    TalusStatus status = w && case_yaml ? prepare(w, error) : error_memory(error);
    status = error_agree(s->comm, status, error);
    if (status == TALUS_OK && w && case_yaml)
        status = start(w, case_yaml, create, error);
    free(case_yaml);
    if (status != TALUS_OK)
        writer_free(w);
    *opened = status == TALUS_OK ? w : NULL;
    return status;
}

TalusStatus writer_create(const Subject *subject, Draft *draft, Writer **created, TalusError *error)
{
    return open_writer(subject, draft, (Stretches){0}, true, created, error);
}

static void count_rows(Writer *w, const Bookmark *mark)
{
    w->frames = (int64_t)mark->frames.count;
    w->samples_written = (int64_t)mark->samples.count;
}

TalusStatus writer_reopen(const Subject *subject, Draft *draft, const Bookmark *mark,
                          Rollback *rollback, Writer **opened, TalusError *error)
{
    const Stretches values = rollback->values;
    rollback->values = (Stretches){0};
    const TalusStatus status = open_writer(subject, draft, values, false, opened, error);
    if (*opened)
        count_rows(*opened, mark);
    return status;
}

static bool write_block(Writer *w, int index, Block block)
{
    return shared_write(&w->layout.shared, w->layout.datasets[index], block, w->values);
}

/* One variable, from the solver or else from a frame of another file. */
typedef struct {
    const Writer *w;
    int index;
    const RowSource *source;
    int64_t frame;
    TalusError *error;
} Reading;

/* The solver has every tile that the flow ever touched, so an earlier frame is 0 elsewhere. */
static bool read_tile(void *context, int64_t part, Box *box, double *values)
{
    const Reading *r = context;
    const Field field = result_variables[r->index].field;
    *box = solver_part(r->w->solver, field, part);
    if (r->source)
        return r->source->box(r->source->context, r->index, r->frame, *box, values, r->error) ==
               TALUS_OK;
    solver_read_part(r->w->solver, field, part, values);
    return true;
}

static bool write_tiles(Writer *w, Reading r)
{
    const Field field = result_variables[r.index].field;
    const Tiles tiles = {solver_parts(w->solver, field), read_tile, &r, solver_background(field)};
    return chunks_write(&w->layout.shared, w->layout.datasets[r.index], r.frame, tiles);
}

static bool write_field(Writer *w, int index, int64_t row)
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

static bool has(const Writer *w, int index)
{
    return layout_has(w->c, &result_variables[index]);
}

/* Writes values that every rank has. */
static bool write_common(Writer *w, int index, int64_t row, int64_t rows, int64_t columns)
{
    return write_block(w, index, (Block){row, rows, 0, w->leads ? columns : 0});
}

TalusStatus writer_add_frame(Writer *w, TalusError *error)
{
    if (w->frames % layout_chunk_rows(w->c, AXIS_TIME) == 0)
        TRY(reserve(w, chunk_bytes(w, AXIS_TIME), error));
    if (w->c->map)
        TRY(reserve_tiles(w, error));
    w->values[0] = solver_progress(w->solver)->time;
    bool ok = write_common(w, variable_of_axis(AXIS_TIME), w->frames, 1, 1);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == AXIS_TIME && variable_is_field(&result_variables[i]) &&
            has(w, i))
            ok &= write_field(w, i, w->frames);
    w->frames++;
    return agree(w, ok, error);
}

static bool write_samples(Writer *w)
{
    bool ok = true;
    for (int i = 0; i < RESULT_VARIABLE_COUNT && w->samples_held > 0; i++) {
        const Variable *v = &result_variables[i];
        if (v->rows != AXIS_SERIES || !has(w, i))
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
        TRY(reserve(w, chunk_bytes(w, AXIS_SERIES), error));
        TRY(agree(w, write_samples(w), error));
    }
    const int64_t count = w->c->output.gauges.count;
    for (int64_t k = 0; k < count; k++)
        w->readings[w->samples_held * count + k] = gauges[k];
    w->samples[w->samples_held++] = *sample;
    return TALUS_OK;
}

static TalusStatus copy_frames(Writer *w, int index, const RowSource *source, TalusError *error)
{
    for (int64_t frame = 0; frame < w->frames; frame++) {
        TalusError cause = {""};
        TRY(reserve_tiles(w, error));
        const bool ok = write_tiles(w, (Reading){w, index, source, frame, &cause});
        TRY(error_agree(
            w->comm, cause.message[0] ? error_input(error, "%s", cause.message) : TALUS_OK, error));
        TRY(agree(w, ok, error));
    }
    return TALUS_OK;
}

/* A chunk at a time, with each rank moving its own columns. */
static TalusStatus copy_rows(Writer *w, int index, int64_t rows, const RowSource *source,
                             TalusError *error)
{
    const Variable *v = &result_variables[index];
    if (variable_is_tiled(v, w->c))
        return copy_frames(w, index, source, error);
    const int64_t common = v->columns == AXIS_GAUGE ? w->c->output.gauges.count : 1;
    const Span span = variable_is_field(v) ? solver_span(w->solver, v->field)
                                           : (Span){.count = w->leads ? common : 0};
    const int64_t chunk = layout_chunk_rows(w->c, v->rows);
    for (int64_t row = 0; row < rows; row += chunk) {
        const Block block = {row, rows - row < chunk ? rows - row : chunk, span.first, span.count};
        TRY(reserve(w, chunk_bytes(w, v->rows), error));
        TRY(error_agree(w->comm, source->block(source->context, index, block, w->values, error),
                        error));
        TRY(agree(w, write_block(w, index, block), error));
    }
    return TALUS_OK;
}

TalusStatus writer_copy(Writer *w, const Bookmark *mark, const RowSource *source, TalusError *error)
{
    count_rows(w, mark);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++) {
        const Axis rows = result_variables[i].rows;
        if (rows != NO_AXIS && has(w, i))
            TRY(copy_rows(w, i, rows == AXIS_TIME ? w->frames : w->samples_written, source, error));
    }
    return TALUS_OK;
}

TalusStatus writer_sync(Writer *w, Rollback *rollback, TalusError *error)
{
    const SharedFile *file = &w->layout.shared;
    TRY(agree(w, write_samples(w), error));
    TRY(agree(w, shared_sync(file), error));
    *rollback = (Rollback){file->values, shared_size(file), NULL};
    w->reserved = rollback->size;
    return reserve(w, 0, error);
}

/* The gauges' numbers or their positions. */
static bool write_gauge_list(Writer *w, int index)
{
    const int count = w->c->output.gauges.count;
    const bool north = result_variables[index].among == IN_MAPS;
    const double *positions = north ? w->c->output.gauges_y : w->c->output.gauges.values;
    for (int k = 0; k < count; k++)
        w->values[k] = index == variable_of_axis(AXIS_GAUGE) ? k : positions[k];
    return write_common(w, index, 0, 1, count);
}

TalusStatus writer_finish(Writer *w, const TalusSummary *summary, Bookmark mark,
                          const Rollback *rollback, TalusError *error)
{
    SharedFile *file = &w->layout.shared;
    TRY(agree(w, true, error));
    if (rollback)
        TRY(reserve(w, rollback_bytes(rollback), error));
    bool ok = write_samples(w);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == NO_AXIS && has(w, i))
            ok &= variable_is_field(&result_variables[i]) ? write_field(w, i, 0)
                                                          : write_gauge_list(w, i);
    mark.snapshot = solver_snapshot(w->solver);
    uint32_t sum = 0;
    ok &= state_store(file, w->c->map, w->solver, rollback, w->values, &sum);
    ok &= MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_UINT32_T, MPI_SUM, w->comm) == MPI_SUCCESS;
    mark.state_sum = sum;
    if (file->held) {
        ok &= summary_store(summary, file->file);
        ok &= bookmark_store(&mark, file->file);
    }
    if (w->draft->durable) /* on every rank's machine, which the holder's sync does not reach */
        ok &= shared_sync(file);
    else if (file->gathered && file->held) /* serial HDF5 places some of its index only now */
        ok &= H5Fflush(file->file, H5F_SCOPE_LOCAL) >= 0;
    const int64_t size = shared_size(file);
    ok &= layout_close(&w->layout);
    TRY(agree(w, ok, error));
    draft_trim(w->draft, size);
    return TALUS_OK;
}

void writer_free(Writer *w)
{
    if (!w)
        return;
    (void)layout_close(&w->layout);
    free(w->readings);
    free(w);
}
