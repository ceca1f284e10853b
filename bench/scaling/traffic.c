/* Counts the messages of one step of the sheet with each solver named, on 2, 4, 8, … of the ranks
 * and on all of them, and prints the counts as CSV. */
#include <stdio.h>
#include <string.h>

#include "census.h"
#include "kernels/1d/tile.h"
#include "sheet.h"
#include "solver/checks.h"

/* A power of two would be the easiest case for `cyclic`: one node for each rank. */
enum { TILES_PER_RANK = 3 };
/* Enough that a rank of a map has no neighbours beyond the nearest. */
enum { MAP_CELLS_PER_RANK = 4096 };

typedef struct {
    int64_t ranks, cells;
    Flow all, busiest; /* the first as sent, the second as sent and received */
    Flow collectives;
} Count;

enum { FLOW_WORDS = sizeof(Flow) / sizeof(int64_t) };

static void add(Flow *sum, Flow term)
{
    sum->messages += term.messages;
    sum->bytes += term.bytes;
}

static TalusStatus combine(MPI_Comm comm, const Flow *mine, Flow *all, int count, MPI_Op op,
                           TalusError *error)
{
    TRY_MPI(MPI_Allreduce(mine, all, FLOW_WORDS * count, MPI_INT64_T, op, comm));
    return TALUS_OK;
}

static TalusStatus count_step(MPI_Comm comm, int world_rank, Sheet *sheet, Count *row,
                              TalusError *error)
{
    TRY(sheet_start(comm, sheet, error));
    (void)census_take();
    TRY(sheet_advance(sheet, 1, error));
    const Census census = census_take();
    TRY(error_agree(
        comm, census.incomplete ? error_failure(error, "some messages were missed") : TALUS_OK,
        error));

    Flow received[CENSUS_RANKS], mine = {0};
    TRY(combine(comm, census.to, received, CENSUS_RANKS, MPI_SUM, error));
    for (int k = 0; k < CENSUS_RANKS; k++) {
        add(&row->all, received[k]);
        add(&mine, census.to[k]);
    }
    add(&mine, received[world_rank]);
    TRY(combine(comm, &mine, &row->busiest, 1, MPI_MAX, error));
    return combine(comm, &census.collectives, &row->collectives, 1, MPI_MAX, error);
}

static void print_row(const char *solver, const Count *row)
{
    const int64_t columns[] = {row->ranks,
                               row->cells,
                               row->all.messages,
                               row->all.bytes,
                               row->busiest.messages,
                               row->busiest.bytes,
                               row->collectives.messages,
                               row->collectives.bytes};
    printf("%s", solver);
    for (size_t k = 0; k < sizeof columns / sizeof *columns; k++)
        printf(",%lld", (long long)columns[k]);
    printf("\n");
}

/* Ranks that give the same `group` run together, beside the other groups. */
static TalusStatus count_groups(const char *path, const char *solver, int rank, int group,
                                TalusError *error)
{
    MPI_Comm comm = MPI_COMM_NULL;
    Count row = {0}, rows[CENSUS_RANKS] = {0};
    TalusStatus status = TALUS_OK;
    TRY_MPI(MPI_Comm_split(MPI_COMM_WORLD, group, rank, &comm));
    if (comm != MPI_COMM_NULL) {
        int ranks = 0;
        TRY_MPI(MPI_Comm_size(comm, &ranks));
        const int64_t share = sheet_is_map(solver) ? MAP_CELLS_PER_RANK : TILES_PER_RANK * TILE_MAX;
        row = (Count){.ranks = ranks, .cells = ranks * share};
        Sheet sheet = {path, solver, .cells = row.cells};
        status = count_step(comm, rank, &sheet, &row, error);
        sheet_free(&sheet);
        TRY_MPI(MPI_Comm_free(&comm));
    }
    TRY(error_agree(MPI_COMM_WORLD, status, error));
    TRY_MPI(MPI_Gather(&row, sizeof row, MPI_BYTE, rows, sizeof row, MPI_BYTE, 0, MPI_COMM_WORLD));
    for (int k = 1; k < CENSUS_RANKS; k++) /* once for each group, and only rank 0 has any */
        if (rows[k].ranks > 0 && (k == 1 || rows[k].ranks != rows[k - 1].ranks))
            print_row(solver, &rows[k]);
    return TALUS_OK;
}

/* Ranks 2 and 3 make a group, then 4 to 7, and so on while there are enough. */
static int doubling_group(int rank, int ranks)
{
    for (int size = 2; 2 * size <= ranks; size *= 2)
        if (rank / size == 1)
            return size;
    return MPI_UNDEFINED;
}

static TalusStatus traffic(char **arguments, TalusError *error)
{
    int rank = 0, ranks = 0;
    TRY_MPI(MPI_Comm_rank(MPI_COMM_WORLD, &rank));
    TRY_MPI(MPI_Comm_size(MPI_COMM_WORLD, &ranks));
    if (ranks < 2 || ranks > CENSUS_RANKS)
        return error_input(error, "cannot count on %d ranks; use 2 to %d", ranks, CENSUS_RANKS);
    if (rank == 0)
        printf("solver,ranks,cells,messages,bytes,busiest_messages,busiest_bytes,collectives,"
               "collective_bytes\n");
    char *rest = arguments[1];
    for (const char *solver = NULL; (solver = strtok_r(rest, ",", &rest));) {
        TRY(count_groups(arguments[0], solver, rank, doubling_group(rank, ranks), error));
        TRY(count_groups(arguments[0], solver, rank, 0, error));
    }
    return TALUS_OK;
}

int main(int argc, char **argv)
{
    return sheet_main(argc, argv, 2, "CASE SOLVER[,SOLVER]", traffic);
}
