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
    double *values, *scratch;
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

// NOLINTBEGIN(bugprone-macro-parentheses): p and k are declarators
#define FOR_PATCHES(c, level, k, p)                     \
    for (int64_t k = 0; k < patch_count(c, level); k++) \
        for (const Patch *p = patch_of(c, level, k, 0); p; p = NULL)
// NOLINTEND(bugprone-macro-parentheses)

static TalusStatus complete(const Cycle *c, int level, unsigned sums, TalusError *error)
{
    return level < GATHERED ? complete_sums(c->s, level, sums, error) : TALUS_OK;
}

static TalusStatus sweep(const Cycle *c, int level, double weight, TalusError *error)
{
    FOR_PATCHES (c, level, k, p)
        c->s->kernels->patch_residual(p);
    TRY(complete(c, level, SUM_PART, error));
    FOR_PATCHES (c, level, k, p)
        c->s->kernels->patch_relax(p, weight);
    return TALUS_OK;
}

/* From x = 0, whose residual is the right side. */
static TalusStatus first_sweep(const Cycle *c, int level, TalusError *error)
{
    FOR_PATCHES (c, level, k, p)
        c->s->kernels->patch_norm(p);
    TRY(complete(c, level, SUM_PART | SUM_NORM | (level == 0 ? SUM_MOVING : 0), error));
    FOR_PATCHES (c, level, k, p) {
        c->s->kernels->patch_start(p);
        c->s->kernels->patch_relax(p, WEIGHTS[0]);
    }
    return TALUS_OK;
}

/* A tile's last level: the matrix and the right side at its four corners. */
typedef struct {
    int64_t x, y;
    double rows[4][10];
} Summit;

static double *entry_of(const Patch *p, int entry, long i, long j)
{
    return (entry < 9 ? p->a[entry / 3][entry % 3] : p->rhs) + j * p->pitch + i;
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
    size_t size = 0;
    for (int n = 0; n <= c->last - GATHERED; n++)
        size += patch_size((columns >> n) + 1, (rows >> n) + 1);
    double *next = c->values = calloc(size + 9 * (size_t)(columns + 3), sizeof *next);
    for (int n = 0; next && n <= c->last - GATHERED; n++) {
        c->whole[GATHERED + n] = patch_in(next, (columns >> n) + 1, (rows >> n) + 1);
        next += patch_size((columns >> n) + 1, (rows >> n) + 1);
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
        for (int n = 0; n < 40; n++)
            own[count].rows[n / 10][n % 10] = *entry_of(p, n % 10, n / 10 % 2, n / 20);
        count++;
    }
    void *all = NULL;
    TalusStatus status = gather_items(c->s, own, count, sizeof *own, &all, &total, error);
    const Summit *summits = all;
    if (status == TALUS_OK)
        status =
            error_agree(c->s->base.comm,
                        lay_out_whole(c, summits, total) ? TALUS_OK : error_memory(error), error);
    for (const Summit *t = summits; status == TALUS_OK && t < summits + total; t++)
        for (int n = 0; n < 40; n++)
            *entry_of(&c->whole[GATHERED], n % 10, t->x - c->x + n / 10 % 2,
                      t->y - c->y + n / 20) += t->rows[n / 10][n % 10];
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
            p->x[n / 2 * p->pitch + n % 2] =
                whole->x[(t->y - c->y + n / 2) * whole->pitch + t->x - c->x + n % 2];
    }
}

static TalusStatus descend(Cycle *c, int level, TalusError *error)
{
    TRY(first_sweep(c, level, error));
    TRY(sweep(c, level, WEIGHTS[1], error));
    if (level == c->last)
        return TALUS_OK;
    double scratch[9 * (POSTS + 2)];
    FOR_PATCHES (c, level, k, p) {
        c->s->kernels->patch_residual(p);
        c->s->kernels->patch_coarsen(p, patch_of(c, level, k, 1),
                                     level < GATHERED ? scratch : c->scratch);
    }
    return level + 1 == GATHERED ? gather_summits(c, error) : TALUS_OK;
}

static TalusStatus ascend(const Cycle *c, int level, TalusError *error)
{
    if (level < c->last) {
        if (level + 1 == GATHERED)
            scatter_summits(c);
        FOR_PATCHES (c, level, k, p)
            c->s->kernels->patch_correct(p, patch_of(c, level, k, 1));
    }
    TRY(sweep(c, level, WEIGHTS[0], error));
    return sweep(c, level, WEIGHTS[1], error);
}

static TalusStatus count_levels(Cycle *c, TalusError *error)
{
    const Mosaic *s = c->s;
    double thickest = 0;
    FOR_PATCHES (c, 0, k, p) {
        const Posts *posts = &s->tiles[k]->system->posts;
        for (long j = 0; j < POSTS; j++)
            for (long i = ORIGIN + j * PITCH; i < ORIGIN + j * PITCH + POSTS; i++)
                thickest = posts->limit[i] > 0 && posts->height[i] > thickest ? posts->height[i]
                                                                              : thickest;
    }
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &thickest, 1, MPI_DOUBLE, MPI_MAX, s->base.comm));
    const double widest =
        fmin(thickest / s->base.scheme.dx, fmax((double)s->map->columns, (double)s->map->rows));
    while (ldexp(1, c->last) < widest && c->last + 1 < MOST_LEVELS)
        c->last++;
    return TALUS_OK;
}

TalusStatus multigrid_solve(Mosaic *s, TalusError *error)
{
    Cycle c = {.s = s};
    TalusStatus status = count_levels(&c, error);
    for (int level = 0; status == TALUS_OK && level <= c.last; level++)
        status = descend(&c, level, error);
    for (int level = c.last; status == TALUS_OK && level >= 0; level--)
        status = ascend(&c, level, error);
    free(c.values);
    return status;
}
