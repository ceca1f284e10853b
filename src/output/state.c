#include "output/state.h"

#include <hdf5_hl.h>
#include <string.h>

#include "output/chunks.h"
#include "solver/snapshot.h"

int64_t state_bytes(const SharedFile *file, const Case *c, const Solver *solver)
{
    int64_t bytes = 0;
    const StateFields state = solver_state_fields(solver);
    for (const StateField *f = state.fields; f < state.fields + state.count; f++)
        bytes += shared_cost(file, (c->mesh.cells + field_is_on_faces(f->field)) *
                                       (int64_t)sizeof(double));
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

/* A map's zeros do not count, since most are not stored. */
uint32_t state_sum(const CaseMap *map, int index, Box box, const double *values)
{
    /* Part of the format, however many fields there are. */
    const uint64_t places_a_cell = map ? 32 : 8, places_a_row = UINT64_C(1) << 32;
    uint32_t total = 0;
    for (int64_t j = box.y; j < box.y + box.rows; j++)
        for (int64_t i = box.x; i < box.x + box.columns; i++, values++)
            if (!map || (*values != 0 && i < map->columns && j < map->rows))
                total += stir(*values, ((uint64_t)j * places_a_row + (uint64_t)i) * places_a_cell +
                                           (uint64_t)index);
    return total;
}

/* Gives it a named dimension, as netCDF wants. */
static bool attach_axis(const SharedFile *file, hid_t dataset, const char *name, unsigned dimension)
{
    const hid_t axis = H5Dopen2(file->file, name, H5P_DEFAULT);
    const bool ok = H5DSattach_scale(dataset, axis, dimension) >= 0;
    return H5Dclose(axis) >= 0 && ok;
}

typedef struct {
    SharedFile *file;
    const Case *c;
    const Solver *solver;
    int index;
    const StateField *field;
    uint32_t sum;
} Storing;

static hid_t create_field(const Storing *s, hid_t group, bool *ok)
{
    if (s->c->map) {
        const hid_t dataset = chunks_create(group, s->field->name, s->c->map, false, 0);
        *ok &= attach_axis(s->file, dataset, "y", 0) && attach_axis(s->file, dataset, "x", 1);
        return dataset;
    }
    const bool on_faces = field_is_on_faces(s->field->field);
    const hid_t dataset =
        shared_create(s->file, group, s->field->name, 0, s->c->mesh.cells + on_faces);
    *ok &= attach_axis(s->file, dataset, on_faces ? "x_face" : "x", 0);
    return dataset;
}

static bool read_part(void *context, int64_t part, Box *box, double *values)
{
    Storing *s = context;
    *box = solver_part(s->solver, s->field->field, part);
    solver_read_state(s->solver, s->index, part, values);
    s->sum += state_sum(s->c->map, s->index, *box, values);
    return true;
}

static bool write_field(Storing *s, hid_t dataset, double *scratch)
{
    if (s->c->map)
        return chunks_write(s->file, dataset, NO_FRAME,
                            (Tiles){solver_parts(s->solver, s->field->field), read_part, s, 0});
    Box box;
    (void)read_part(s, 0, &box, scratch);
    return shared_write(s->file, dataset, (Block){0, 1, box.x, box.columns}, scratch);
}

/* Of its first values. */
static int64_t address_of(hid_t dataset)
{
    haddr_t address = H5Dget_offset(dataset);
    if (address == HADDR_UNDEF) {
        const hid_t space = H5Dget_space(dataset);
        (void)H5Dget_chunk_info(dataset, space, 0, NULL, NULL, &address, NULL);
        (void)H5Sclose(space);
    }
    return (int64_t)address;
}

static bool store_field(Storing *s, hid_t group, bool create, double *scratch)
{
    if (!s->file->held)
        return write_field(s, H5I_INVALID_HID, scratch);
    bool ok = true;
    const hid_t dataset =
        create ? create_field(s, group, &ok) : H5Dopen2(group, s->field->name, H5P_DEFAULT);
    ok &= write_field(s, dataset, scratch);
    if (strcmp(s->field->name, "h") == 0)
        ok &= h5_put(dataset, "address", H5T_NATIVE_INT64, &(int64_t){address_of(dataset)});
    return H5Dclose(dataset) >= 0 && ok;
}

bool state_store(SharedFile *file, const Case *c, const Solver *solver, const Rollback *rollback,
                 double *scratch, uint32_t *sum)
{
    const bool create = file->held && H5Lexists(file->file, STATE_GROUP, H5P_DEFAULT) <= 0;
    const hid_t group =
        !file->held ? H5I_INVALID_HID
        : create    ? H5Gcreate2(file->file, STATE_GROUP, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)
                    : H5Gopen2(file->file, STATE_GROUP, H5P_DEFAULT);
    bool ok = true;
    const StateFields state = solver_state_fields(solver);
    Storing s = {.file = file, .c = c, .solver = solver};
    for (s.field = state.fields; s.index < state.count; s.index++, s.field++)
        ok &= store_field(&s, group, create, scratch);
    *sum = s.sum;
    if (!file->held)
        return ok;
    ok &= rollback_store(rollback ? rollback : &(Rollback){.values = file->values},
                         rollback != NULL, group, file->transfer);
    return H5Gclose(group) >= 0 && ok;
}

bool state_is_in_place(hid_t file)
{
    int64_t address = -1;
    const hid_t first = H5Dopen2(file, STATE_GROUP "/h", H5P_DEFAULT);
    const bool same =
        h5_get(first, "address", H5T_NATIVE_INT64, &address) && address == address_of(first);
    (void)H5Dclose(first);
    return same;
}
