/* Rank 0 reads a field of the prepared map piece by piece, and sends each rank its band. */
#include <stdlib.h>

#include "case/2d/stages.h"

enum { PIECE = 1 << 15, TAG = 7301 };

typedef struct {
    const Resolver *r;
    const PreparedMap *prepared;
    const char *key;
    TalusStatus reading; /* after a fault the pieces are sent all the same */
} Scatter;

/* `values` holds the band on the rank that it is for, and a piece on rank 0 otherwise. */
static TalusStatus deliver(Scatter *s, int to, Band band, double *values)
{
    const Resolver *r = s->r;
    const int64_t first = band.first * r->c->map->columns, end = band.end * r->c->map->columns;
    for (int64_t cell = first; cell < end; cell += PIECE) {
        const int count = end - cell < PIECE ? (int)(end - cell) : PIECE;
        double *piece = to == r->rank ? values + (cell - first) : values;
        if (r->rank == 0 && s->reading == TALUS_OK)
            s->reading = prepared_values(s->prepared, s->key, cell, count, piece, r->error);
        if (r->rank != 0)
            TRY(error_from_mpi(
                MPI_Recv(piece, count, MPI_DOUBLE, 0, TAG, r->comm, MPI_STATUS_IGNORE), r->error));
        else if (to != 0)
            TRY(error_from_mpi(MPI_Send(piece, count, MPI_DOUBLE, to, TAG, r->comm), r->error));
    }
    return TALUS_OK;
}

TalusStatus scatter_field(const Resolver *r, const PreparedMap *prepared, const char *key,
                          int64_t margin, double *values)
{
    Scatter s = {r, prepared, key, TALUS_OK};
    const int64_t rows = r->c->map->rows;
    double *piece = calloc(PIECE, sizeof *piece);
    TalusStatus status = error_agree(r->comm, piece ? TALUS_OK : error_memory(r->error), r->error);
    for (int to = r->rank; status == TALUS_OK && to < (r->rank == 0 ? r->ranks : r->rank + 1); to++)
        status = deliver(&s, to, map_widened(map_band(rows, to, r->ranks), margin, rows),
                         to == r->rank ? values : piece);
    free(piece);
    TRY(status);
    return blame(r, key, error_agree(r->comm, s.reading, r->error));
}
