/* --help and --version. */
#ifndef TALUS_CLI_HELP_H
#define TALUS_CLI_HELP_H

#include "cli/commands.h"

#define HELP_PURPOSE "Talus simulates dry granular flows, from laboratory collapses to avalanches."
#define HELP_STATUSES \
    "0 done, 1 the run failed, 2 bad input or usage, 75 stopped early for --resume."

/* The help of the call's command, or of the program if it has none. */
void help_print(const Call *call);
TalusStatus version_print(Call *call, TalusError *error);

#endif
