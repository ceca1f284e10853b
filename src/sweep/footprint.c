#include "sweep/footprint.h"

#include <limits.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "solver/2d/site.h"
#include "solver/checks.h"

enum { PATCH_HEAD = offsetof(Patch, values) };

/* Patches are stored one against the next, and each is a whole number of words. */
static size_t stored_size(const Patch *patch)
{
    return PATCH_HEAD + (size_t)patch->count * sizeof(double);
}

static void put(Patch *patch, PatchKind kind, int cell, bool among, double value)
{
    patch->among[kind][cell / 8] |= among << cell % 8;
    if (among && (int)kind < PATCH_PLANES)
        patch->values[patch->count++] = value;
}

static void fill_peaks(const Case *c, const Solver *solver, int64_t part, Patch *patch)
{
    double h[PATCH_CELLS], speed[PATCH_CELLS], arrival[PATCH_CELLS], delayed[PATCH_CELLS];
    solver_read_part(solver, FIELD_PEAK_H, part, h);
    solver_read_part(solver, FIELD_PEAK_SPEED, part, speed);
    solver_read_part(solver, FIELD_ARRIVAL_TIME, part, arrival);
    solver_read_part(solver, FIELD_DELAYED, part, delayed);
    const Box box = solver_part(solver, FIELD_PEAK_H, part);
    patch->place = box.y / MAP_TILE * map_tiles(c->map->columns) + box.x / MAP_TILE;
    for (int k = 0; k < PATCH_CELLS; k++) {
        if (!(h[k] > 0))
            continue;
        put(patch, AMONG_WET, k, true, h[k]);
        put(patch, AMONG_MOVED, k, speed[k] > 0, speed[k]);
        put(patch, AMONG_REACHED, k, h[k] > c->output.front_thickness, 0);
        put(patch, AMONG_RELEASED, k, arrival[k] == 0 || delayed[k] > c->output.front_thickness, 0);
    }
}

static void fill_bed(const Case *c, int64_t part, Patch *patch)
{
    const CaseMap *map = c->map;
    patch->place = map_tiles(map->own.first) * map_tiles(map->columns) + part;
    const Box tile = patch_box(patch->place, map->columns);
    double marks[PATCH_CELLS];
    site_marks(c, tile, marks);
    for (int k = 0; k < PATCH_CELLS; k++) {
        const int64_t i = tile.x + k % MAP_TILE, j = tile.y + k / MAP_TILE;
        const double bed = i < map->columns && j < map->rows
                               ? map->bed[(j - map->held.first) * map->columns + i]
                               : NAN;
        put(patch, AMONG_WET, k, !isnan(bed), bed);
        put(patch, AMONG_MOVED, k, marks[k] > 0, marks[k]);
    }
}

/* This rank's patches, in any order. Null without memory. */
static char *pack_own(const Case *c, const Solver *solver, int64_t *size)
{
    const CaseMap *map = c->map;
    const int64_t parts =
        solver ? solver_parts(solver, FIELD_PEAK_H)
               : map_tiles(map->columns) * (map_tiles(map->own.end) - map_tiles(map->own.first));
    char *bytes = malloc((size_t)parts * sizeof(Patch) + 1);
    for (int64_t part = 0; bytes && part < parts; part++) {
        Patch patch = {.density = c->material.density};
        if (solver)
            fill_peaks(c, solver, part, &patch);
        else
            fill_bed(c, part, &patch);
        memcpy(bytes + *size, &patch, stored_size(&patch));
        *size += patch.count > 0 ? (int64_t)stored_size(&patch) : 0;
    }
    return bytes;
}

static int by_place(const void *a, const void *b)
{
    const Patch *one = *(const Patch *const *)a, *other = *(const Patch *const *)b;
    return (one->place > other->place) - (one->place < other->place);
}

static TalusStatus put_in_order(const char *bytes, int size, Footprint *footprint,
                                TalusError *error)
{
    const Patch **patches = malloc(((size_t)size / PATCH_HEAD + 1) * sizeof(Patch *));
    char *next = footprint->bytes = patches ? malloc((size_t)size + sizeof(int64_t)) : NULL;
    size_t count = 0;
    for (size_t at = 0; next && at < (size_t)size; at += stored_size(patches[count++]))
        patches[count] = (const Patch *)(bytes + at);
    if (next) {
        qsort(patches, count, sizeof(Patch *), by_place);
        for (size_t k = 0; k < count; next += stored_size(patches[k++]))
            memcpy(next, patches[k], stored_size(patches[k]));
        memcpy(next, &(int64_t){PATCH_END}, sizeof(int64_t));
        footprint->size = size + (int)sizeof(int64_t);
    }
    free(patches);
    return next ? TALUS_OK : error_memory(error);
}

/* Rank 0 appends the others' bytes to its own. */
static TalusStatus gather(MPI_Comm comm, char **bytes, int64_t size, Footprint *footprint,
                          TalusError *error)
{
    enum { TAG = 7302, MOST = INT_MAX - (1 << 24) };
    int rank = 0, ranks = 1;
    int64_t total = 0;
    TRY_MPI(MPI_Comm_rank(comm, &rank));
    TRY_MPI(MPI_Comm_size(comm, &ranks));
    TRY_MPI(MPI_Allreduce(&size, &total, 1, MPI_INT64_T, MPI_SUM, comm));
    if (total > MOST)
        return error_input(error, "a sweep keeps up to 2 GB of the bed or of a member's peaks, and "
                                  "this takes more; raise domain.dx, or cut the domain");
    char *all = *bytes && rank == 0 ? realloc(*bytes, (size_t)total + 1) : *bytes;
    *bytes = all ? all : *bytes;
    const TalusStatus own = all ? TALUS_OK : error_memory(error);
    TRY(error_agree(comm, own, error));
    TRY(own);
    if (rank != 0)
        return error_from_mpi(MPI_Send(all, (int)size, MPI_BYTE, 0, TAG, comm), error);
    for (int from = 1, got = 0; from < ranks; from++, size += got) {
        MPI_Status status;
        TRY_MPI(MPI_Recv(all + size, (int)(total - size), MPI_BYTE, from, TAG, comm, &status));
        TRY_MPI(MPI_Get_count(&status, MPI_BYTE, &got));
    }
    return put_in_order(all, (int)total, footprint, error);
}

TalusStatus footprint_take(MPI_Comm comm, const Case *c, const Solver *solver, Footprint *footprint,
                           TalusError *error)
{
    *footprint = (Footprint){0};
    int64_t size = 0;
    char *bytes = pack_own(c, solver, &size);
    const TalusStatus status = gather(comm, &bytes, size, footprint, error);
    free(bytes);
    return error_agree(comm, status, error);
}

bool patch_read(int file, int64_t *offset, Patch *patch, int64_t *next)
{
    char bytes[sizeof *patch + sizeof *next];
    const ssize_t got = pread(file, bytes, sizeof bytes, *offset);
    if (got < PATCH_HEAD)
        return false;
    memcpy(patch, bytes, sizeof *patch);
    if (patch->count < 0 || patch->count > (int64_t)PATCH_PLANES * PATCH_CELLS ||
        stored_size(patch) + sizeof *next > (size_t)got)
        return false;
    memcpy(next, bytes + stored_size(patch), sizeof *next);
    *offset += (int64_t)stored_size(patch);
    return *next > patch->place;
}
