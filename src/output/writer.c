/* Opening a result, and closing it. */
#include "output/writer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "case/2d/map.h"
#include "output/state.h"
#include "output/summary.h"
#include "output/writing.h"

/* More than the headers, the attributes and the first nodes of the indices take. */
enum { METADATA_BYTES = 1 << 19 };

double *writer_scratch(const Case *c, const Solver *solver)
{
    const int64_t frames =
        c->map ? c->map->columns + c->map->rows
               : layout_chunk_rows(c, AXIS_TIME) * (solver_part(solver, FIELD_X, 0).columns + 1);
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
    TRY(writer_agree(w, layout_open_file(&w->layout, w->comm, w->c, w->draft->part, create),
                     error));
    TRY(error_agree(w->comm, w->leads ? draft_open(w->draft, error) : TALUS_OK, error));
    w->reserved = create ? 0 : shared_size(&w->layout.shared);
    TRY(room_for(w, create ? room_of_chunk(w, NO_AXIS) : 0, error));
    return writer_agree(w, layout_define(&w->layout, w->c, case_yaml, create), error);
}

/* MPI-IO must make the file itself, for its hints to count. But only a file made here tells why a
 * folder cannot take one. */
static TalusStatus try_folder(Writer *w, TalusError *error)
{
    TRY(error_agree(w->comm, w->leads ? draft_start(w->draft, error) : TALUS_OK, error));
    TRY(room_for(w, room_of_chunk(w, NO_AXIS), error));
    if (w->leads)
        (void)unlink(w->draft->part);
    return error_from_mpi(MPI_Barrier(w->comm), error);
}

static TalusStatus start(Writer *w, const char *case_yaml, bool create, TalusError *error)
{
    w->closing = room_of_chunk(w, AXIS_SERIES) +
                 (w->c->map ? 0 : state_bytes(&w->layout.shared, w->c, w->solver)) +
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

TalusStatus writer_reopen(const Subject *subject, Draft *draft, const Bookmark *mark,
                          Rollback *rollback, Writer **opened, TalusError *error)
{
    const Stretches values = rollback->values;
    rollback->values = (Stretches){0};
    const TalusStatus status = open_writer(subject, draft, values, false, opened, error);
    if (*opened)
        writer_count_rows(*opened, mark);
    return status;
}

TalusStatus writer_sync(Writer *w, Rollback *rollback, TalusError *error)
{
    const SharedFile *file = &w->layout.shared;
    TRY(writer_agree(w, write_samples(w), error));
    TRY(writer_agree(w, shared_sync(file), error));
    *rollback = (Rollback){file->values, shared_size(file), NULL};
    w->reserved = rollback->size;
    return room_for(w, 0, error);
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
    TRY(writer_agree(w, true, error));
    if (rollback)
        TRY(room_for(w, rollback_bytes(rollback), error));
    bool ok = write_samples(w);
    for (int i = 0; i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows == NO_AXIS && writer_has(w, i))
            ok &= variable_is_field(&result_variables[i]) ? write_field(w, i, 0)
                                                          : write_gauge_list(w, i);
    mark.snapshot = solver_snapshot(w->solver);
    uint32_t sum = 0;
    ok &= state_store(file, w->c, w->solver, rollback, w->values, &sum);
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
    TRY(writer_agree(w, ok, error));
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

TalusStatus writer_save(const Subject *subject, Draft *draft, TalusSummary summary, Bookmark mark,
                        const Rollback *rollback, TalusError *error)
{
    (void)snprintf(summary.status, sizeof summary.status, "interrupted");
    draft->durable = true;
    Writer *w = NULL;
    TalusStatus status = writer_create(subject, draft, &w, error);
    if (w)
        status = writer_add_frame(w, error);
    if (w && status == TALUS_OK)
        status = writer_finish(w, &summary, mark, rollback, error);
    if (status == TALUS_OK)
        status = error_agree(subject->comm, draft_publish(draft, error), error);
    writer_free(w);
    draft_discard(draft);
    return status;
}
