#include "output/state.h"

#include <hdf5_hl.h>
#include <string.h>

#include "solver/snapshot.h"

int64_t state_bytes(const SharedFile *file, const Solver *solver)
{
    int64_t bytes = 0;
    const StateFields state = solver_state_fields(solver);
    for (const StateField *f = state.fields; f < state.fields + state.count; f++)
        bytes += shared_cost(file, solver_span(solver, f->field).total * (int64_t)sizeof(double));
    return bytes;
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

uint32_t state_sum(int index, Box box, const double *values)
{
    enum { PLACES_A_CELL = 8 }; /* part of the format, however many fields there are */
    uint32_t total = 0;
    for (int64_t i = 0; i < box.columns; i++)
        total += stir(values[i], (uint64_t)(box.x + i) * PLACES_A_CELL + (uint64_t)index);
    return total;
}

/* Gives it a named dimension, as netCDF wants. */
static bool attach_axis(const SharedFile *file, hid_t dataset, bool on_faces)
{
    const hid_t axis = H5Dopen2(file->file, on_faces ? "x_face" : "x", H5P_DEFAULT);
    const bool ok = H5DSattach_scale(dataset, axis, 0) >= 0;
    return H5Dclose(axis) >= 0 && ok;
}

bool state_store(SharedFile *file, const Solver *solver, const Rollback *rollback, double *scratch,
                 uint32_t *sum)
{
    const bool create = H5Lexists(file->file, STATE_GROUP, H5P_DEFAULT) <= 0;
    const hid_t group =
        create ? H5Gcreate2(file->file, STATE_GROUP, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)
               : H5Gopen2(file->file, STATE_GROUP, H5P_DEFAULT);
    bool ok = true;
    const StateFields state = solver_state_fields(solver);
    for (int k = 0; k < state.count; k++) {
        const char *name = state.fields[k].name;
        const Span span = solver_span(solver, state.fields[k].field);
        const hid_t dataset = create ? shared_create(file, group, name, 0, span.total)
                                     : H5Dopen2(group, name, H5P_DEFAULT);
        if (create)
            ok &= attach_axis(file, dataset, span.total > solver_span(solver, FIELD_X).total);
        solver_read_state(solver, k, 0, scratch);
        *sum += state_sum(k, solver_part(solver, state.fields[k].field, 0), scratch);
        ok &= shared_write(file, dataset, (Block){0, 1, span.first, span.count}, scratch);
        if (k == 0)
            ok &= h5_put(dataset, "address", H5T_NATIVE_INT64,
                         &(int64_t){(int64_t)H5Dget_offset(dataset)});
        ok &= H5Dclose(dataset) >= 0;
    }
    ok &= rollback_store(rollback ? rollback : &(Rollback){.values = file->values},
                         rollback != NULL, group, file->transfer);
    return H5Gclose(group) >= 0 && ok;
}

bool state_is_in_place(hid_t file)
{
    int64_t address = -1;
    const hid_t group = H5Gopen2(file, STATE_GROUP, H5P_DEFAULT);
    const hid_t first = H5Dopen2(group, "h", H5P_DEFAULT);
    const bool same = h5_get(first, "address", H5T_NATIVE_INT64, &address) &&
                      address == (int64_t)H5Dget_offset(first);
    (void)H5Dclose(first);
    (void)H5Gclose(group);
    return same;
}
