/* How every command ends, in the program and in its companions. */
#ifndef TALUS_CLI_CONCLUDE_H
#define TALUS_CLI_CONCLUDE_H

#include "cli/commands.h"

/* Prints the reply if --json asks for it, and the error if there is one. Gives the exit status. */
TalusStatus conclude(Call *call, TalusStatus status, TalusError *error);

#endif
