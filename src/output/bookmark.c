#include "output/bookmark.h"

#include <string.h>

#include "base/error.h"
#include "output/h5.h"

#define AT(name, member)                           \
    {                                              \
        "resume_" name, offsetof(Bookmark, member) \
    }

static const struct {
    const char *name;
    size_t offset;
} ENTRIES[] = {
    AT("time", snapshot.time),
    AT("steps", snapshot.steps),
    AT("volume_out", snapshot.volume_out),
    AT("volume_out_error", snapshot.volume_out_error),
    AT("peak_kinetic", snapshot.peak_kinetic),
    AT("lively_until", snapshot.lively_until),
    AT("state_sum", state_sum),
    AT("frames", frames.count),
    AT("last_frame", frames.last_time),
    AT("samples", samples.count),
    AT("last_sample", samples.last_time),
    AT("spacing_given", spacing_given),
    AT("draft", draft),
    AT("pieces", pieces),
    AT("pieces_crc", pieces_crc),
};
enum { ENTRY_COUNT = sizeof ENTRIES / sizeof *ENTRIES };
_Static_assert(sizeof(Bookmark) == ENTRY_COUNT * sizeof(double), "every member needs an entry");

bool bookmark_store(const Bookmark *mark, hid_t file)
{
    bool ok = h5_put(file, "resume_version", H5T_NATIVE_INT, &(int){RESUME_VERSION});
    for (int k = 0; k < ENTRY_COUNT; k++)
        ok &= h5_put(file, ENTRIES[k].name, H5T_NATIVE_DOUBLE,
                     (const char *)mark + ENTRIES[k].offset);
    return ok;
}

TalusStatus bookmark_load(Bookmark *mark, hid_t file, const char *path, TalusError *error)
{
    int version = 0;
    bool ok = h5_get(file, "resume_version", H5T_NATIVE_INT, &version);
    if (version > RESUME_VERSION)
        return error_input(error,
                           "%s has checkpoint version %d, and Talus " TALUS_VERSION
                           " resumes up to %d; use a newer Talus",
                           path, version, RESUME_VERSION);
    for (int k = 0; ok && k < ENTRY_COUNT; k++)
        ok = h5_get(file, ENTRIES[k].name, H5T_NATIVE_DOUBLE, (char *)mark + ENTRIES[k].offset);
    return ok ? TALUS_OK
              : error_input(error,
                            "%s lacks the attributes resume_*, so it cannot be resumed; use "
                            "--force to start afresh",
                            path);
}

/* Stirs a value with its place, so that a sum of such terms notices a change in either. */
static uint32_t stir(double value, uint64_t place)
{
    const uint64_t odd = 0x9E3779B97F4A7C15U;
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    bits = (bits + place * odd) * odd;
    return (uint32_t)(((bits ^ bits >> 32) * odd) >> 32);
}

TalusStatus bookmark_state_sum(MPI_Comm comm, const Solver *solver, double *scratch, double *sum,
                               TalusError *error)
{
    uint32_t total = 0;
    for (int k = 0; k < SNAPSHOT_FIELD_COUNT; k++) {
        const Span span = solver_span(solver, SNAPSHOT_FIELDS[k]);
        solver_read(solver, SNAPSHOT_FIELDS[k], scratch);
        for (int64_t i = 0; i < span.count; i++)
            total += stir(scratch[i], (uint64_t)(span.first + i) * SNAPSHOT_FIELD_COUNT + k);
    }
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_UINT32_T, MPI_SUM, comm), error));
    *sum = total;
    return TALUS_OK;
}
