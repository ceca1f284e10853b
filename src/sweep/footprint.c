#include "sweep/footprint.h"

#include <limits.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "solver/2d/site.h"
#include "solver/checks.h"

enum { IMPRINT_HEAD = offsetof(Imprint, values) };

/* Imprints are stored one against the next, and each is a whole number of words. */
static size_t stored_size(const Imprint *imprint)
{
    return IMPRINT_HEAD + (size_t)imprint->count * sizeof(double);
}

static void put(Imprint *imprint, ImprintKind kind, int cell, bool among, double value)
{
    imprint->among[kind][cell / 8] |= among << cell % 8;
    if (among && (int)kind < IMPRINT_PLANES)
        imprint->values[imprint->count++] = value;
}

static void fill_peaks(const Case *c, const Solver *solver, int64_t part, Imprint *imprint)
{
    double h[IMPRINT_CELLS], speed[IMPRINT_CELLS], arrival[IMPRINT_CELLS], delayed[IMPRINT_CELLS];
    solver_read_part(solver, FIELD_PEAK_H, part, h);
    solver_read_part(solver, FIELD_PEAK_SPEED, part, speed);
    solver_read_part(solver, FIELD_ARRIVAL_TIME, part, arrival);
    solver_read_part(solver, FIELD_DELAYED, part, delayed);
    const Box box = solver_part(solver, FIELD_PEAK_H, part);
    imprint->place = box.y / MAP_TILE * map_tiles(c->map->columns) + box.x / MAP_TILE;
    for (int k = 0; k < IMPRINT_CELLS; k++) {
        if (!(h[k] > 0))
            continue;
        put(imprint, AMONG_WET, k, true, h[k]);
        put(imprint, AMONG_MOVED, k, speed[k] > 0, speed[k]);
        put(imprint, AMONG_REACHED, k, h[k] > c->output.front_thickness, 0);
        put(imprint, AMONG_RELEASED, k, arrival[k] == 0 || delayed[k] > c->output.front_thickness,
            0);
    }
}

static void fill_bed(const Case *c, int64_t part, Imprint *imprint)
{
    const CaseMap *map = c->map;
    imprint->place = map_tiles(map->own.first) * map_tiles(map->columns) + part;
    const Box tile = imprint_box(imprint->place, map->columns);
    double marks[IMPRINT_CELLS];
    site_marks(c, tile, marks);
    for (int k = 0; k < IMPRINT_CELLS; k++) {
        const int64_t i = tile.x + k % MAP_TILE, j = tile.y + k / MAP_TILE;
        const double bed = i < map->columns && j < map->rows
                               ? map->bed[(j - map->held.first) * map->columns + i]
                               : NAN;
        put(imprint, AMONG_WET, k, !isnan(bed), bed);
        put(imprint, AMONG_MOVED, k, marks[k] > 0, marks[k]);
    }
}

/* This rank's imprints, in any order. Null without memory. */
static char *pack_own(const Case *c, const Solver *solver, int64_t *size)
{
    const CaseMap *map = c->map;
    const int64_t parts =
        solver ? solver_parts(solver, FIELD_PEAK_H)
               : map_tiles(map->columns) * (map_tiles(map->own.end) - map_tiles(map->own.first));
    char *bytes = malloc((size_t)parts * sizeof(Imprint) + 1);
    for (int64_t part = 0; bytes && part < parts; part++) {
        Imprint imprint = {.density = c->material.density};
        if (solver)
            fill_peaks(c, solver, part, &imprint);
        else
            fill_bed(c, part, &imprint);
        memcpy(bytes + *size, &imprint, stored_size(&imprint));
        *size += imprint.count > 0 ? (int64_t)stored_size(&imprint) : 0;
    }
    return bytes;
}

static int by_place(const void *a, const void *b)
{
    const Imprint *one = *(const Imprint *const *)a, *other = *(const Imprint *const *)b;
    return (one->place > other->place) - (one->place < other->place);
}

static TalusStatus put_in_order(const char *bytes, int size, Footprint *footprint,
                                TalusError *error)
{
    const Imprint **imprints = malloc(((size_t)size / IMPRINT_HEAD + 1) * sizeof(Imprint *));
    char *next = footprint->bytes = imprints ? malloc((size_t)size + sizeof(int64_t)) : NULL;
    size_t count = 0;
    for (size_t at = 0; next && at < (size_t)size; at += stored_size(imprints[count++]))
        imprints[count] = (const Imprint *)(bytes + at);
    if (next) {
        qsort(imprints, count, sizeof(Imprint *), by_place);
        for (size_t k = 0; k < count; next += stored_size(imprints[k++]))
            memcpy(next, imprints[k], stored_size(imprints[k]));
        memcpy(next, &(int64_t){IMPRINT_END}, sizeof(int64_t));
        footprint->size = size + (int)sizeof(int64_t);
    }
    free(imprints);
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

bool imprint_read(int file, int64_t *offset, Imprint *imprint, int64_t *next)
{
    char bytes[sizeof *imprint + sizeof *next];
    const ssize_t got = pread(file, bytes, sizeof bytes, *offset);
    if (got < IMPRINT_HEAD)
        return false;
    memcpy(imprint, bytes, sizeof *imprint);
    if (imprint->count < 0 || imprint->count > (int64_t)IMPRINT_PLANES * IMPRINT_CELLS ||
        stored_size(imprint) + sizeof *next > (size_t)got)
        return false;
    memcpy(next, bytes + stored_size(imprint), sizeof *next);
    *offset += (int64_t)stored_size(imprint);
    return *next > imprint->place;
}
