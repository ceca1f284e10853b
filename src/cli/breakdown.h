/* What the program does when an MPI call fails. The other ranks may be waiting for that very call,
 * so no error can be agreed with them: this one says what failed and ends the job. */
#ifndef TALUS_CLI_BREAKDOWN_H
#define TALUS_CLI_BREAKDOWN_H

#include "cli/commands.h"

/* Call it as soon as MPI has started. `call` must last until MPI ends. The job's status is 1. */
TalusStatus breakdown_prepare(Call *call, TalusError *error);

#endif
