/* Which rank owns which tile.
 *
 * The tiles are listed along a Hilbert curve, which is cut into stretches of equal work, so that
 * each rank has a compact patch of the flow. The cuts stay until some rank has well over its share.
 */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* By this much the busiest rank may pass the best that whole tiles allow. */
static const double MOST_OVERLOAD = 1.025;

/* `own` may be null if there was no memory for it. */
TalusStatus gather_items(const Mosaic *s, const void *own, int64_t count, size_t size, void **all,
                         int64_t *total, TalusError *error)
{
    MPI_Comm comm = s->base.comm;
    const int words = (int)(count * (int64_t)(size / sizeof(int32_t)));
    int *counts = malloc(2 * (size_t)s->ranks * sizeof *counts),
        *starts = counts ? counts + s->ranks : NULL;
    TalusStatus status = error_agree(comm, counts && own ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK)
        status = error_from_mpi(MPI_Allgather(&words, 1, MPI_INT, counts, 1, MPI_INT, comm), error);
    int64_t sum = 0;
    for (int r = 0; counts && status == TALUS_OK && r < s->ranks; sum += counts[r++])
        starts[r] = (int)sum;
    *total = sum / (int64_t)(size / sizeof(int32_t));
    *all = status == TALUS_OK && sum < INT_MAX ? malloc((size_t)sum * sizeof(int32_t) + 1) : NULL;
    if (status == TALUS_OK)
        status = error_agree(comm, *all ? TALUS_OK : error_memory(error), error);
    if (status == TALUS_OK)
        status = error_from_mpi(
            MPI_Allgatherv(own, words, MPI_INT32_T, *all, counts, starts, MPI_INT32_T, comm),
            error);
    free(counts);
    return status;
}

/* The distance along a Hilbert curve that fills the square of side 2³¹. */
static uint64_t curve_place(uint32_t x, uint32_t y)
{
    uint64_t place = 0;
    for (uint32_t half = 1U << 30; half > 0; half /= 2) {
        const uint32_t east = (x & half) != 0, north = (y & half) != 0;
        place = 4 * place + ((3 * east) ^ north);
        if (!north) {
            const uint32_t old_x = east ? ~x : x;
            x = east ? ~y : y;
            y = old_x;
        }
    }
    return place;
}

/* An entry with its place on the curve, and with the tile itself on the rank that holds it. */
typedef struct {
    uint64_t place;
    TileEntry entry;
    MapTile *tile;
} Listed;

static int by_place(const void *a, const void *b)
{
    const uint64_t one = ((const Listed *)a)->place, other = ((const Listed *)b)->place;
    return (one > other) - (one < other);
}

/* Finds each rank's first entry from the cuts, and returns the largest load. */
static int64_t follow_cuts(Mosaic *s, const Listed *list)
{
    int64_t k = 0, most = 0;
    for (int r = 0; r < s->ranks; r++) {
        int64_t load = 0;
        for (s->firsts[r] = k;
             k < s->total && (r + 1 == s->ranks || list[k].place < s->cuts[r + 1]); k++)
            load += list[k].entry.weight;
        most = load > most ? load : most;
    }
    s->firsts[s->ranks] = k;
    return most;
}

/* Fills each rank in turn up to a load, and says whether that takes all tiles. */
static bool fill_ranks(const Mosaic *s, const Listed *list, int64_t most, uint64_t *cuts)
{
    int64_t k = 0;
    for (int r = 0; r < s->ranks; r++) {
        if (cuts && r > 0)
            cuts[r] = k < s->total ? list[k].place : UINT64_MAX;
        for (int64_t load = 0; k < s->total && (load += list[k].entry.weight) <= most;)
            k++;
    }
    return k == s->total;
}

static void share_out(Mosaic *s, const Listed *list)
{
    int64_t total = 0, most = follow_cuts(s, list), least = most;
    for (int64_t k = 0; k < s->total; k++)
        total += list[k].entry.weight;
    for (int64_t too_little = (total - 1) / s->ranks; least > too_little + 1;) {
        const int64_t middle = (least + too_little) / 2;
        if (fill_ranks(s, list, middle, NULL))
            least = middle;
        else
            too_little = middle;
    }
    if ((double)most > MOST_OVERLOAD * (double)least) {
        (void)fill_ranks(s, list, least, s->cuts);
        (void)follow_cuts(s, list);
    }
    s->fairest = (double)least / (double)total;
}

/* Gives each entry its owner, and this rank room for the tiles that come to it. */
static TalusStatus await_tiles(Mosaic *s, Listed *list, TalusError *error)
{
    for (int64_t k = 0, r = 0; k < s->total; k++) {
        while (k >= s->firsts[r + 1])
            r++;
        s->entries[k] = list[k].entry;
        s->entries[k].rank = (int32_t)r;
        s->index[list[k].entry.y * s->tile_columns + list[k].entry.x] = (int32_t)k;
    }
    for (int64_t k = s->firsts[s->rank]; k < s->firsts[s->rank + 1]; k++)
        if (!list[k].tile && (!(list[k].tile = allocate_tile(s)) || !keep_tile(s, list[k].tile))) {
            free_tile(s, list[k].tile);
            return error_memory(error);
        }
    return TALUS_OK;
}

static TalusStatus move_tile(const Mosaic *s, MapTile *t, int from, int to, TalusError *error)
{
    void *const parts[] = {t->shared.cells, &t->x, t->plot};
    const int bytes[] = {sizeof(Cells), (int)(tile_bytes(s) - offsetof(MapTile, x)), sizeof(Plot)};
    for (int k = 0; k < 3 && parts[k]; k++)
        TRY_MPI(from == s->rank ? MPI_Send(parts[k], bytes[k], MPI_BYTE, to, 0, s->base.comm)
                                : MPI_Recv(parts[k], bytes[k], MPI_BYTE, from, 0, s->base.comm,
                                           MPI_STATUS_IGNORE));
    return TALUS_OK;
}

/* All ranks take the list in the same order, so blocking calls cannot wait on each other. */
static TalusStatus move_tiles(Mosaic *s, const Listed *list, TalusError *error)
{
    for (int64_t k = 0; k < s->total; k++) {
        const int from = list[k].entry.rank, to = s->entries[k].rank;
        if (from != to && (from == s->rank || to == s->rank))
            TRY(move_tile(s, list[k].tile, from, to, error));
    }
    s->count = 0;
    for (int64_t k = 0; k < s->total; k++)
        if (s->entries[k].rank == s->rank)
            s->tiles[s->count++] = list[k].tile;
        else
            free_tile(s, list[k].tile);
    return TALUS_OK;
}

static TalusStatus rearrange(Mosaic *s, TalusError *error)
{
    Listed *list = malloc(((size_t)s->total + 1) * sizeof *list);
    TalusStatus status = list ? TALUS_OK : error_memory(error);
    if (list) {
        for (int64_t k = 0, own = 0; k < s->total; k++) {
            const TileEntry e = s->entries[k];
            list[k] = (Listed){curve_place((uint32_t)e.x, (uint32_t)e.y), e,
                               e.rank == s->rank ? s->tiles[own++] : NULL};
        }
        qsort(list, (size_t)s->total, sizeof *list, by_place);
        share_out(s, list);
        status = await_tiles(s, list, error);
    }
    status = error_agree(s->base.comm, status, error);
    if (list && status == TALUS_OK)
        status = move_tiles(s, list, error);
    free(list);
    return status;
}

TalusStatus plan_tiles(Mosaic *s, TalusError *error)
{
    TileEntry *own = malloc(((size_t)s->count + 1) * sizeof *own);
    for (int64_t k = 0; own && k < s->count; k++)
        own[k] = (TileEntry){s->tiles[k]->x, s->tiles[k]->y, s->rank, s->tiles[k]->work};
    void *all = NULL;
    int64_t total = 0;
    const TalusStatus status = gather_items(s, own, s->count, sizeof *own, &all, &total, error);
    free(own);
    if (status != TALUS_OK) {
        free(all);
        return status;
    }
    free(s->entries);
    s->entries = all;
    s->total = total;
    TRY(rearrange(s, error));
    return halo_link(s, error);
}

TalusStatus balance_tiles(Mosaic *s, TalusError *error)
{
    Tally tally = {0};
    for (int64_t k = 0; k < s->count; k++)
        tally.max[0] += s->tiles[k]->work;
    sum_add(&tally.sum[0], tally.max[0]);
    TRY(tally_combine(&s->base.tallier, &tally, error));
    return tally.max[0] > MOST_OVERLOAD * s->fairest * sum_value(&tally.sum[0])
               ? plan_tiles(s, error)
               : TALUS_OK;
}
