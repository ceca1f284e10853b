/* Where the rows of a draft lie, so that they can be read without HDF5, whose index a kill may
 * tear.
 *
 * HDF5 never moves or rewrites a row. The ledger is a file beside the draft that only grows: each
 * checkpoint adds the pieces written since the one before. */
#ifndef TALUS_OUTPUT_LEDGER_H
#define TALUS_OUTPUT_LEDGER_H

#include "output/bookmark.h"
#include "output/layout.h"

/* A block of a variable, stored row by row from `address` on. */
typedef struct {
    int64_t variable;
    Block block;
    int64_t address;
} Piece;

/* How far a ledger has been written. Start it zeroed. */
typedef struct {
    int64_t rows[RESULT_VARIABLE_COUNT];
    int64_t pieces;
    unsigned long crc;
} Ledger;

/* Adds the rows that are new in the layout, and syncs. Every rank calls it, with a path on one. */
TalusStatus ledger_extend(Ledger *ledger, const Layout *layout, const char *path,
                          TalusError *error);

/* The rows of a draft, as far as a checkpoint vouches for them. A zeroed one can be closed. */
typedef struct {
    FILE *draft;
    Piece *pieces;
    int64_t count;
    int64_t next[RESULT_VARIABLE_COUNT]; /* the first piece that may still be wanted */
} Salvage;

/* These are local, and return whether all went well. Read each variable in the order of its rows.
 */
bool salvage_open(Salvage *s, const char *draft, const char *ledger, const Bookmark *mark);
bool salvage_read(Salvage *s, int variable, Block block, double *values);
void salvage_close(Salvage *s);

#endif
