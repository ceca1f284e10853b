/* Reads the command line against the table of commands. */
#ifndef TALUS_CLI_ARGUMENTS_H
#define TALUS_CLI_ARGUMENTS_H

#include "cli/commands.h"

/* Fills in a zeroed call, which keeps pointers into argv. Release it even after a failure. */
TalusStatus call_parse(Call *call, int argc, char **argv, TalusError *error);
void call_release(Call *call);

/* The nth value of an option, or null. That of an option without a value is its name. */
const char *call_option(const Call *call, const char *name, int nth);
const char *call_operand(const Call *call, int nth);

/* These leave *number alone if the option is absent. */
TalusStatus call_number(const Call *call, const char *name, double *number, TalusError *error);
TalusStatus call_whole(const Call *call, const char *name, int least, int *number,
                       TalusError *error);
TalusStatus call_duration(const Call *call, const char *name, double *seconds, TalusError *error);

/* Collective. Loads the case that the first operand names, or with --member that member of the
 * sweep that it names, with each --set applied. */
TalusStatus call_load_case(const Call *call, TalusCase **loaded, TalusError *error);

/* Takes `reply` as what --json prints. Null stands for a lack of memory. */
TalusStatus call_reply(Call *call, json_t *reply, TalusError *error);

#endif
