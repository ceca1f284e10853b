/* The commands that companions do. base/companion.h says where those are.
 *
 * A companion replaces this process, so these functions return only with an error. It is given the
 * command line as checked against the table of commands, with long names only:
 *
 *     [--name=value | --flag]... -- OPERAND...
 *
 * It must keep the program's rules on --json, "talus: error: " and exit statuses. */
#ifndef TALUS_CLI_COMPANION_H
#define TALUS_CLI_COMPANION_H

#include "cli/commands.h"

/* `remedy` ends the message if the program is not there. */
TalusStatus companion_program(const Call *call, const char *name, const char *remedy,
                              TalusError *error);

/* Runs the module `name`.
 * The interpreter is TALUS_PYTHON if that is set, or else the first python3 on PATH or in /usr/bin
 * that can import `modules`, such as "h5py matplotlib". `remedy` ends the message if none can. */
TalusStatus companion_python(const Call *call, const char *name, const char *modules,
                             const char *remedy, TalusError *error);

#endif
