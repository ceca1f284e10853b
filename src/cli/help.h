/* --help and --version. */
#ifndef TALUS_CLI_HELP_H
#define TALUS_CLI_HELP_H

#include "cli/commands.h"

/* The help of the call's command, or of the program if it has none. */
void help_print(const Call *call);
TalusStatus version_print(Call *call, TalusError *error);

#endif
