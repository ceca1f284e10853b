/* The group `resume` of a result: the solver's own fields, and where the values of the file that
 * has the rows lie. */
#ifndef TALUS_OUTPUT_STATE_H
#define TALUS_OUTPUT_STATE_H

#include "output/shared.h"
#include "solver/solver.h"

#define STATE_GROUP "resume"

/* Local. The most that the group adds to a profile's result. */
int64_t state_bytes(const SharedFile *file, const Case *c, const Solver *solver);
/* Collective. `rollback` is as for writer_finish. Gives this rank's share of the checksum. */
bool state_store(SharedFile *file, const Case *c, const Solver *solver, const Rollback *rollback,
                 double *scratch, uint32_t *sum);

/* This rank's share of the checksum, for its part of one field. The sum of all the shares is the
 * same on any number of ranks. */
uint32_t state_sum(const CaseMap *map, int index, Box box, const double *values);

/* Local. Whether the values of a result lie where its group says. A tool such as h5repack moves
 * them. */
bool state_is_in_place(hid_t file);

#endif
