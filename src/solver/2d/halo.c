/* Linking tiles to their neighbours. A PetscSF keeps this rank's copies of other ranks' tiles
 * current. */
#include <stdlib.h>
#include <string.h>

#include "solver/2d/mosaic.h"
#include "solver/checks.h"

/* Consecutive doubles of a Shared's cells, or of its borders. */
typedef struct {
    bool of_cells;
    size_t offset, bytes;
} Slice;

static Slice borders_slice(int first, int last)
{
    const size_t each = sizeof(((Shared *)0)->borders[0]);
    return (Slice){false, (size_t)first * each, (size_t)(last - first + 1) * each};
}

static Slice cells_slice(const Mosaic *s)
{
    return (Slice){true, 0, s->base.scheme.nonhydrostatic ? sizeof(Cells) : offsetof(Cells, w)};
}

static char *slice_of(Shared *shared, Slice slice)
{
    return (slice.of_cells ? (char *)shared->cells : (char *)shared->borders) + slice.offset;
}

static void forget_copies(Halo *halo)
{
    (void)PetscSFDestroy(&halo->forest);
    free(halo->copies);
    free(halo->sent);
    free(halo->received);
    halo->count = 0;
    halo->sent = halo->received = halo->copies = NULL;
}

void halo_free(Halo *halo)
{
    forget_copies(halo);
    if (halo->cells != MPI_DATATYPE_NULL)
        (void)MPI_Type_free(&halo->cells);
    for (int k = 0; k < MOST_SUMS; k++)
        if (halo->borders[k] != MPI_DATATYPE_NULL)
            (void)MPI_Type_free(&halo->borders[k]);
}

static int32_t entry_near(const Mosaic *s, const MapTile *t, int n)
{
    return entry_at(s, t->x + n % 3 - 1, t->y + n / 3 - 1);
}

/* Numbers, from 1, the entries of other ranks' tiles that this one's border on. */
static void number_copies(Mosaic *s, int32_t *copy_of)
{
    for (int64_t k = 0; k < s->count; k++) {
        s->tiles[k]->exported = false;
        for (int n = 0; n < 9; n++) {
            const int32_t entry = entry_near(s, s->tiles[k], n);
            if (entry < 0 || s->entries[entry].rank == s->rank)
                continue;
            s->tiles[k]->exported = true;
            if (copy_of[entry] == 0)
                copy_of[entry] = (int32_t)++s->halo.count;
        }
    }
}

static TalusStatus link_tiles(Mosaic *s, int32_t *copy_of, PetscSFNode **owners, TalusError *error)
{
    Halo *halo = &s->halo;
    number_copies(s, copy_of);
    const size_t bytes = ((size_t)halo->count + 1) * sizeof(Copy);
    if ((halo->copies = aligned_alloc(alignof(Copy), bytes)))
        memset(halo->copies, 0, bytes);
    halo->received = malloc(bytes);
    halo->sent = malloc(((size_t)(halo->count ? s->count : 0) + 1) * sizeof(Cells));
    *owners = calloc((size_t)halo->count + 1, sizeof **owners);
    if (!halo->copies || !halo->received || !halo->sent || !*owners)
        return error_memory(error);
    for (int64_t k = 0; k < halo->count; k++)
        halo->copies[k].shared.cells = &halo->copies[k].cells;
    for (int64_t k = 0; k < s->count; k++)
        for (int n = 0; n < 9; n++) {
            const int32_t entry = entry_near(s, s->tiles[k], n);
            const Shared **near = &s->tiles[k]->near[n / 3][n % 3];
            *near = NULL;
            if (entry < 0)
                continue;
            const int rank = s->entries[entry].rank;
            const int64_t place = entry - s->firsts[rank];
            *near = rank == s->rank ? &s->tiles[place]->shared
                                    : &halo->copies[copy_of[entry] - 1].shared;
            if (rank != s->rank)
                (*owners)[copy_of[entry] - 1] = (PetscSFNode){rank, (PetscInt)place};
        }
    return TALUS_OK;
}

static TalusStatus define_slice(Slice slice, MPI_Datatype *type, TalusError *error)
{
    if (*type != MPI_DATATYPE_NULL)
        return TALUS_OK;
    TRY_MPI(MPI_Type_contiguous((int)(slice.bytes / sizeof(double)), MPI_DOUBLE, type));
    return error_from_mpi(MPI_Type_commit(type), error);
}

static TalusStatus plant_forest(Mosaic *s, PetscSFNode *owners, TalusError *error)
{
    Halo *halo = &s->halo;
    TRY(define_slice(cells_slice(s), &halo->cells, error));
    for (int k = 0; k < MOST_SUMS; k++)
        TRY(define_slice(borders_slice(0, k), &halo->borders[k], error));
    TRY_PETSC(PetscSFCreate(s->base.comm, &halo->forest));
    TRY_PETSC(PetscSFSetGraph(halo->forest, (PetscInt)s->count, (PetscInt)halo->count, NULL,
                              PETSC_COPY_VALUES, owners, PETSC_COPY_VALUES));
    return error_from_petsc(PetscSFSetUp(halo->forest), error);
}

TalusStatus halo_link(Mosaic *s, TalusError *error)
{
    forget_copies(&s->halo);
    int32_t *copy_of = calloc((size_t)s->total + 1, sizeof *copy_of);
    PetscSFNode *owners = NULL;
    TalusStatus status = copy_of ? link_tiles(s, copy_of, &owners, error) : error_memory(error);
    status = error_agree(s->base.comm, status, error);
    if (status == TALUS_OK && s->ranks > 1)
        status = plant_forest(s, owners, error);
    free(copy_of);
    free(owners);
    return status;
}

static TalusStatus share(Mosaic *s, Slice slice, MPI_Datatype type, TalusError *error)
{
    Halo *halo = &s->halo;
    if (!halo->forest)
        return TALUS_OK;
    const Phase before = s->base.phases.current;
    phase_enter(&s->base.phases, PHASE_HALO);
    for (int64_t k = 0; k < s->count; k++)
        if (s->tiles[k]->exported)
            memcpy((char *)halo->sent + k * slice.bytes, slice_of(&s->tiles[k]->shared, slice),
                   slice.bytes);
    TRY_PETSC(PetscSFBcastBegin(halo->forest, type, halo->sent, halo->received, MPI_REPLACE));
    TRY_PETSC(PetscSFBcastEnd(halo->forest, type, halo->sent, halo->received, MPI_REPLACE));
    for (int64_t k = 0; k < halo->count; k++)
        memcpy(slice_of(&halo->copies[k].shared, slice), (char *)halo->received + k * slice.bytes,
               slice.bytes);
    phase_enter(&s->base.phases, before);
    return TALUS_OK;
}

TalusStatus halo_share_cells(Mosaic *s, TalusError *error)
{
    return share(s, cells_slice(s), s->halo.cells, error);
}

TalusStatus halo_share_borders(Mosaic *s, BorderSum first, BorderSum last, TalusError *error)
{
    return share(s, borders_slice(first, last), s->halo.borders[last - first], error);
}
