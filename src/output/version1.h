/* Resuming files of resume_version 1.
 *
 * Their state is the last frame and the peaks, as they were reported. The draft of a checkpoint is
 * unreadable by HDF5, and a file NAME.part.ledger says where its rows lie. All functions are local.
 */
#ifndef TALUS_OUTPUT_VERSION1_H
#define TALUS_OUTPUT_VERSION1_H

#include <stdio.h>

#include "output/reader.h"
#include "solver/snapshot.h"

/* Where a field of the state lies in the variable of its name. */
Block version1_state_block(const Reader *reader, int index, Box box);
/* From its values as they were reported to those of the solver. */
void version1_convert_state(int index, double density, int64_t count, double *values);

/* A block of a variable, stored row by row from `address` on. */
typedef struct {
    int64_t variable;
    Block block;
    int64_t address;
} Piece;

/* The rows of a draft, as far as a checkpoint vouches for them. A zeroed one can be closed. */
typedef struct {
    FILE *draft;
    Piece *pieces;
    int64_t count;
    int64_t variable, next; /* that was last read, and the first piece of it that is still wanted */
} Ledger;

/* These return whether all went well. Read each variable in the order of its rows. */
bool ledger_open(Ledger *ledger, hid_t checkpoint, const char *draft, const char *path);
bool ledger_has(const char *variable);
bool ledger_read(Ledger *ledger, const char *variable, Block block, double *values);
void ledger_close(Ledger *ledger);

#endif
