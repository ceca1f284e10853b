/* Room on the disk is taken before HDF5 needs it, so that a full disk damages no file. */
#include "base/error.h"
#include "output/chunks.h"
#include "output/writing.h"

TalusStatus writer_agree(Writer *w, bool ok, TalusError *error)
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

TalusStatus room_for(Writer *w, int64_t bytes, TalusError *error)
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

TalusStatus room_for_tiles(Writer *w, TalusError *error)
{
    int64_t tiles[] = {solver_parts(w->solver, FIELD_H), solver_parts(w->solver, FIELD_BED)};
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, tiles, 2, MPI_INT64_T, MPI_SUM, w->comm),
                       error));
    int64_t framed = 0, last = solver_state_fields(w->solver).count * tiles[0];
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        if (layout_has(w->c, v) && variable_is_tiled(v, w->c))
            *(v->rows == AXIS_TIME ? &framed : &last) +=
                tiles[v->field == FIELD_BED || v->field == FIELD_SITE];
    w->tiled = last * CHUNK_COST;
    return room_for(w, framed * CHUNK_COST, error);
}

int64_t room_of_chunk(const Writer *w, Axis rows)
{
    return layout_bytes(&w->layout, w->c, rows);
}
