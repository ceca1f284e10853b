#ifndef TALUS_CLI_COLLECT_H
#define TALUS_CLI_COLLECT_H

#include "cli/commands.h"

/* Collective. Collects a folder, and adds its figures to the call's reply. */
TalusStatus collect_and_reply(Call *call, const char *folder, bool replace, TalusError *error);

#endif
