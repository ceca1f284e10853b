#include "output/writer.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "output/summary.h"

/* More than the headers, the attributes and the first nodes of the indices take. */
enum { METADATA_BYTES = 1 << 19 };

struct Writer {
    MPI_Comm comm;
    bool leads; /* this rank holds the draft, and writes what every rank knows */
    const Case *c;
    const Solver *solver;
    const Draft *draft;
    Layout layout;
    bool damaged;     /* an HDF5 call has failed */
    int64_t reserved; /* bytes of the file for which there is room */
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

/* Makes room for `bytes` more. */
static TalusStatus reserve(Writer *w, int64_t bytes, TalusError *error)
{
    TRY(error_agree(w->comm, draft_reserve(w->draft, w->reserved, bytes, error), error));
    w->reserved += bytes;
    return TALUS_OK;
}

double *writer_scratch(const Case *c, const Solver *solver)
{
    const int64_t frames =
        layout_chunk_rows(c, AXIS_TIME) * (solver_span(solver, FIELD_X).count + 1);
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

static TalusStatus create_file(Writer *w, const char *case_yaml, TalusError *error)
{
    /* All that finishing the file takes is set aside first. */
    const int64_t bytes = layout_bytes(w->c, NO_AXIS) + layout_bytes(w->c, AXIS_SERIES) +
                          (int64_t)strlen(case_yaml) + METADATA_BYTES;
    TRY(reserve(w, bytes, error));
    TRY(agree(w, layout_create_file(&w->layout, w->comm, w->draft->part), error));
    w->reserved = 0; /* creating the file has emptied it */
    TRY(reserve(w, bytes, error));
    return agree(w, layout_define(&w->layout, w->c, case_yaml), error);
}

TalusStatus writer_create(MPI_Comm comm, const Case *c, const Solver *solver, const Draft *draft,
                          double *scratch, Writer **created, TalusError *error)
{
    Writer *w = calloc(1, sizeof *w);
    char *case_yaml = case_to_yaml(c);
    if (w) {
        *w = (Writer){.comm = comm, .c = c, .solver = solver, .draft = draft};
        w->values = scratch;
    }
    TalusStatus status = w && case_yaml ? prepare(w, error) : error_memory(error);
    status = error_agree(comm, status, error);
    if (status == TALUS_OK && w && case_yaml)
        status = create_file(w, case_yaml, error);
    free(case_yaml);
    if (status != TALUS_OK)
        writer_free(w);
    *created = status == TALUS_OK ? w : NULL;
    return status;
}

static bool write_field(Writer *w, int index, int64_t row)
{
    const Field field = result_variables[index].field;
    const Span span = solver_span(w->solver, field);
    solver_read(w->solver, field, w->values);
    return h5_write(w->layout.datasets[index], w->layout.transfer,
                    (Block){row, 1, span.first, span.count}, w->values);
}

/* Writes values that every rank has. */
static bool write_common(Writer *w, int index, int64_t row, int64_t rows, int64_t columns)
{
    return h5_write(w->layout.datasets[index], w->layout.transfer,
                    (Block){row, rows, 0, w->leads ? columns : 0}, w->values);
}

TalusStatus writer_add_frame(Writer *w, TalusError *error)
{
    if (w->frames % layout_chunk_rows(w->c, AXIS_TIME) == 0)
        TRY(reserve(w, layout_bytes(w->c, AXIS_TIME), error));
    w->values[0] = solver_progress(w->solver)->time;
    bool ok = write_common(w, variable_of_axis(AXIS_TIME), w->frames, 1, 1);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == AXIS_TIME && variable_is_field(&result_variables[i]))
            ok &= write_field(w, i, w->frames);
    w->frames++;
    return agree(w, ok, error);
}

static bool write_samples(Writer *w)
{
    bool ok = true;
    for (int i = 0; i < RESULT_VARIABLE_COUNT && w->samples_held > 0; i++) {
        const Variable *v = &result_variables[i];
        if (v->rows != AXIS_SERIES || !w->layout.datasets[i])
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
        TRY(reserve(w, layout_bytes(w->c, AXIS_SERIES), error));
        TRY(agree(w, write_samples(w), error));
    }
    const int64_t count = w->c->output.gauges.count;
    for (int64_t k = 0; k < count; k++)
        w->readings[w->samples_held * count + k] = gauges[k];
    w->samples[w->samples_held++] = *sample;
    return TALUS_OK;
}

/* A chunk at a time, with each rank moving its own columns. */
static TalusStatus copy_rows(Writer *w, int index, int64_t rows, RowSource *source, void *context,
                             TalusError *error)
{
    const Variable *v = &result_variables[index];
    const int64_t common = v->columns == AXIS_GAUGE ? w->c->output.gauges.count : 1;
    const Span span = variable_is_field(v) ? solver_span(w->solver, v->field)
                                           : (Span){.count = w->leads ? common : 0};
    const int64_t chunk = layout_chunk_rows(w->c, v->rows);
    for (int64_t row = 0; row < rows; row += chunk) {
        const Block block = {row, rows - row < chunk ? rows - row : chunk, span.first, span.count};
        TRY(error_agree(w->comm, source(context, index, block, w->values, error), error));
        TRY(agree(w, h5_write(w->layout.datasets[index], w->layout.transfer, block, w->values),
                  error));
    }
    return TALUS_OK;
}

TalusStatus writer_copy(Writer *w, int64_t frames, int64_t samples, RowSource *source,
                        void *context, TalusError *error)
{
    const int64_t chunk = layout_chunk_rows(w->c, AXIS_TIME);
    TRY(reserve(w,
                (frames + chunk - 1) / chunk * layout_bytes(w->c, AXIS_TIME) +
                    (samples - 1) / SERIES_BLOCK * layout_bytes(w->c, AXIS_SERIES),
                error));
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows != NO_AXIS && w->layout.datasets[i])
            TRY(copy_rows(w, i, result_variables[i].rows == AXIS_TIME ? frames : samples, source,
                          context, error));
    w->frames = frames;
    w->samples_written = samples;
    return TALUS_OK;
}

TalusStatus writer_sync(Writer *w, TalusError *error)
{
    TRY(agree(w, write_samples(w), error));
    return agree(w, layout_sync(&w->layout), error);
}

const Layout *writer_layout(const Writer *w)
{
    return &w->layout;
}

/* The gauges' numbers or their positions. */
static bool write_gauge_list(Writer *w, int index)
{
    const int count = w->c->output.gauges.count;
    for (int k = 0; k < count; k++)
        w->values[k] = index == variable_of_axis(AXIS_GAUGE) ? k : w->c->output.gauges.values[k];
    return write_common(w, index, 0, 1, count);
}

TalusStatus writer_finish(Writer *w, const TalusSummary *summary, const Bookmark *mark,
                          TalusError *error)
{
    TRY(agree(w, true, error));
    bool ok = write_samples(w);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == NO_AXIS && w->layout.datasets[i])
            ok &= variable_is_field(&result_variables[i]) ? write_field(w, i, 0)
                                                          : write_gauge_list(w, i);
    ok &= summary_store(summary, w->layout.file);
    ok &= bookmark_store(mark, w->layout.file);
    if (w->draft->durable) /* on every rank's machine, which the holder's sync does not reach */
        ok &= H5Fflush(w->layout.file, H5F_SCOPE_LOCAL) >= 0;
    ok &= layout_close(&w->layout);
    return agree(w, ok, error);
}

void writer_free(Writer *w)
{
    if (!w)
        return;
    (void)layout_close(&w->layout);
    free(w->readings);
    free(w);
}
