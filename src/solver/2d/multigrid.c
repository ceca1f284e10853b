/* Step 3 by one multigrid V-cycle from zero, with no dot product and no stopping rule, so that it
 * gives the same bits on any ranks. A solve that falls short is stable, and the next step makes up
 * for it.
 *
 * Levels coarsen until a cell is as wide as the flow is thick. The first four lie within the tiles.
 * The rest, which only a flow over eight cells thick needs, have one corner for each tile or fewer,
 * and every rank solves them whole. */
#include <stdlib.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

enum { GATHERED = TILE_LEVELS - 1, MOST_LEVELS = 32 };

/* Two sweeps of Jacobi's on the rows' norms, which together are Chebyshev's on [¼, 1]. */
static const double WEIGHTS[] = {1 / 0.890, 1 / 0.360};

typedef struct {
    Mosaic *s;
    int last;                 /* level */
    Patch whole[MOST_LEVELS]; /* from GATHERED on */
    int64_t x, y;             /* the tile at their first corner */
    void *values, *scratch;
} Cycle;

static int64_t patch_count(const Cycle *c, int level)
{
    return level < GATHERED ? c->s->count : 1;
}

/* Patch k of a level, or the one below it. Null for a tile that has not worked. */
static const Patch *patch_of(const Cycle *c, int level, int64_t k, int below)
{
    if (level >= GATHERED)
        return &c->whole[level + below];
    const MapTile *t = c->s->tiles[k];
    return t->worked ? &t->system->levels[level + below] : NULL;
}

/* A pass that turns back finds in cache what the last one ended with. */
enum { BACKWARDS = -1, FORWARDS = 1 };

// NOLINTBEGIN(bugprone-macro-parentheses): p and k are declarators
#define FOR_PATCHES(c, level, step, k, p)                                           \
    for (int64_t end = patch_count(c, level), k = (step) == FORWARDS ? 0 : end - 1; \
         k >= 0 && k < end; k += (step))                                            \
        for (const Patch *p = patch_of(c, level, k, 0); p; p = NULL)
// NOLINTEND(bugprone-macro-parentheses)

static void find_residual(const Cycle *c, int level, int64_t k, int step)
{
    const Patch *p = patch_of(c, level, k, 0);
    const bool more = k + step >= 0 && k + step < patch_count(c, level);
    const Patch *next = more ? patch_of(c, level, k + step, 0) : NULL;
    c->s->kernels->patch_residual(p, next ? next : p);
}

/* Patch k's part in a sum at the corners that tiles share. The whole patches have none. */
static void post(const Cycle *c, int level, int64_t k, BorderSum first, BorderSum last)
{
    if (level < GATHERED)
        post_sums(c->s->tiles[k], level, first, last);
}

static void complete(const Cycle *c, int level, int64_t k, BorderSum first, BorderSum last)
{
    if (level < GATHERED)
        complete_sums(c->s->tiles[k], level, first, last);
}

static TalusStatus share(const Cycle *c, int level, BorderSum first, BorderSum last,
                         TalusError *error)
{
    return level < GATHERED ? halo_share_borders(c->s, first, last, error) : TALUS_OK;
}

/* Two sweeps, once the sums from `first` to the residual are posted. With the norms they start from
 * x = 0. Each visit to a patch does all that it can before the next exchange, while the patch is in
 * cache. */
static TalusStatus smooth(const Cycle *c, int level, BorderSum first, TalusError *error)
{
    const MapKernels *kernels = c->s->kernels;
    const bool descending = first <= SUM_NORM;
    TRY(share(c, level, first, SUM_PART, error));
    FOR_PATCHES (c, level, BACKWARDS, k, p) {
        complete(c, level, k, first, SUM_PART);
        if (descending)
            kernels->patch_start(p);
        kernels->patch_relax(p, WEIGHTS[0]);
        find_residual(c, level, k, BACKWARDS);
        post(c, level, k, SUM_NEXT_PART, SUM_NEXT_PART);
    }
    TRY(share(c, level, SUM_NEXT_PART, SUM_NEXT_PART, error));
    FOR_PATCHES (c, level, FORWARDS, k, p) {
        complete(c, level, k, SUM_NEXT_PART, SUM_NEXT_PART);
        kernels->patch_relax(p, WEIGHTS[1]);
        if (descending && level < c->last) {
            find_residual(c, level, k, FORWARDS);
            kernels->patch_coarsen(p, patch_of(c, level, k, 1), c->scratch);
            post(c, level + 1, k, SUM_NORM, SUM_PART);
        }
    }
    return TALUS_OK;
}

/* A tile's last level: the matrix from each row's own entry on, and the right side, at its four
 * corners. */
enum { SUMMIT_ENTRIES = 10 - OWN_ENTRY };
typedef struct {
    int64_t x, y;
    double rows[4][SUMMIT_ENTRIES];
} Summit;

static void *entries_of(const Patch *p, int entry)
{
    const int k = OWN_ENTRY + entry;
    return k < 9 ? p->a[k / 3][k % 3] : p->rhs;
}

/* In a patch whose first corner is that of the tile at (0, 0). */
static long corner_of(const Patch *p, int64_t x, int64_t y, int corner)
{
    return (y + corner / 2) * p->pitch + x + corner % 2;
}

/* Around the tiles that have worked, on the coarsest level's own corners. */
static bool lay_out_whole(Cycle *c, const Summit *summits, int64_t count)
{
    const int64_t coarsest = INT64_C(1) << (c->last - GATHERED);
    int64_t low[2] = {INT64_MAX, INT64_MAX}, high[2] = {0, 0};
    for (int64_t k = 0; k < count; k++)
        for (int d = 0; d < 2; d++) {
            const int64_t at = (d ? summits[k].y : summits[k].x) / coarsest * coarsest;
            low[d] = at < low[d] ? at : low[d];
            high[d] = at + coarsest > high[d] ? at + coarsest : high[d];
        }
    c->x = low[0];
    c->y = low[1];
    const long columns = high[0] - low[0], rows = high[1] - low[1];
    const bool mixed = c->s->base.scheme.mixed;
    size_t size = patch_size(columns + POSTS, rows + POSTS, mixed); /* the scratch, for tiles too */
    for (int n = 0; n <= c->last - GATHERED; n++)
        size += patch_size((columns >> n) + 1, (rows >> n) + 1, mixed);
    char *next = c->values = calloc(size, 1);
    for (int n = 0; next && n <= c->last - GATHERED; n++) {
        c->whole[GATHERED + n] = patch_in(next, (columns >> n) + 1, (rows >> n) + 1, mixed);
        next += patch_size((columns >> n) + 1, (rows >> n) + 1, mixed);
    }
    c->scratch = next;
    return next != NULL;
}

/* The ranks' stretches follow each other along one curve, so the sums keep their order. */
static TalusStatus gather_summits(Cycle *c, TalusError *error)
{
    Summit *own = malloc(((size_t)c->s->count + 1) * sizeof *own);
    int64_t count = 0, total = 0;
    for (int64_t k = 0; own && k < c->s->count; k++) {
        const Patch *p = patch_of(c, GATHERED - 1, k, 1);
        if (!p)
            continue;
        own[count] = (Summit){.x = c->s->tiles[k]->x, .y = c->s->tiles[k]->y};
        for (int n = 0; n < 4; n++)
            for (int e = 0; e < SUMMIT_ENTRIES; e++)
                own[count].rows[n][e] =
                    patch_value(p->mixed, entries_of(p, e), corner_of(p, 0, 0, n));
        count++;
    }
    void *all = NULL;
    TalusStatus status = gather_items(c->s, own, count, sizeof *own, &all, &total, error);
    const Summit *summits = all;
    if (status == TALUS_OK)
        status =
            error_agree(c->s->base.comm,
                        lay_out_whole(c, summits, total) ? TALUS_OK : error_memory(error), error);
    const Patch *whole = &c->whole[GATHERED];
    for (const Summit *t = summits; status == TALUS_OK && t < summits + total; t++)
        for (int n = 0; n < 4; n++)
            for (int e = 0; e < SUMMIT_ENTRIES; e++)
                add_patch_value(whole->mixed, entries_of(whole, e),
                                corner_of(whole, t->x - c->x, t->y - c->y, n), t->rows[n][e]);
    if (status == TALUS_OK)
        c->s->kernels->patch_norm(whole);
    free(own);
    free(all);
    return status;
}

static void scatter_summits(const Cycle *c)
{
    const Patch *whole = &c->whole[GATHERED];
    for (int64_t k = 0; k < c->s->count; k++) {
        const MapTile *t = c->s->tiles[k];
        const Patch *p = patch_of(c, GATHERED - 1, k, 1);
        for (int n = 0; p && n < 4; n++)
            set_patch_value(
                p->mixed, p->x, corner_of(p, 0, 0, n),
                patch_value(p->mixed, whole->x, corner_of(whole, t->x - c->x, t->y - c->y, n)));
    }
}

static TalusStatus descend(Cycle *c, int level, TalusError *error)
{
    TRY(smooth(c, level, level == 0 ? SUM_MOVING : SUM_NORM, error));
    return level < c->last && level + 1 == GATHERED ? gather_summits(c, error) : TALUS_OK;
}

static TalusStatus ascend(const Cycle *c, int level, TalusError *error)
{
    if (level < c->last && level + 1 == GATHERED)
        scatter_summits(c);
    FOR_PATCHES (c, level, FORWARDS, k, p) {
        if (level < c->last)
            c->s->kernels->patch_correct(p, patch_of(c, level, k, 1), c->scratch);
        find_residual(c, level, k, FORWARDS);
        post(c, level, k, SUM_PART, SUM_PART);
    }
    return smooth(c, level, SUM_PART, error);
}

/* The ranks learn of a failure through the same reduction. */
static TalusStatus count_levels(Cycle *c, TalusStatus status, TalusError *error)
{
    const Mosaic *s = c->s;
    double thickest = status == TALUS_OK ? 0 : INFINITY;
    FOR_PATCHES (c, 0, FORWARDS, k, p)
        thickest = fmax(thickest, s->tiles[k]->system->posts.thickest);
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &thickest, 1, MPI_DOUBLE, MPI_MAX, s->base.comm));
    if (isinf(thickest))
        TRY(error_agree(s->base.comm, status, error));
    const double widest =
        fmin(thickest / s->base.scheme.dx, fmax((double)s->map->columns, (double)s->map->rows));
    while (ldexp(1, c->last) < widest && c->last + 1 < MOST_LEVELS)
        c->last++;
    return TALUS_OK;
}

TalusStatus multigrid_solve(Mosaic *s, TalusStatus status, TalusError *error)
{
    alignas(64) double scratch[6 * POST_ROOM];
    Cycle c = {.s = s, .scratch = scratch};
    status = count_levels(&c, status, error);
    for (int level = 0; status == TALUS_OK && level <= c.last; level++)
        status = descend(&c, level, error);
    for (int level = c.last; status == TALUS_OK && level >= 0; level--)
        status = ascend(&c, level, error);
    free(c.values);
    return status;
}
