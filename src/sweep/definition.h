/* All that the results of a sweep depend on, as a JSON object of strings. Comments, the form of a
 * table and the folder that the files lie in are no part of it. */
#ifndef TALUS_SWEEP_DEFINITION_H
#define TALUS_SWEEP_DEFINITION_H

#include <jansson.h>

#include "sweep/plan.h"

/* Collective. It reads every table that a member names, so that no member has to, and refuses a map
 * whose members differ in their cells. `reference` is the case of that `member`. Release the object
 * even if this fails. */
TalusStatus definition_create(MPI_Comm comm, Plan *plan, const Case *reference, int64_t member,
                              json_t **definition, TalusError *error);

/* Bad input unless they are alike, with a message such as "seed was 1 and is now 2". */
TalusStatus definition_compare(json_t *before, json_t *now, TalusError *error);

#endif
