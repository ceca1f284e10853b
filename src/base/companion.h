/* Companions do the work whose libraries the solver must not need:
 *
 *     libexec/talus/NAME        a program
 *     share/talus/python/talus  the Python package
 *
 * Those folders are looked for in TALUS_PREFIX if that is set. Otherwise they are beside the file
 * that holds this code, as in the build folder, or above it, as in an installation. That file is
 * the program or the shared library. */
#ifndef TALUS_BASE_COMPANION_H
#define TALUS_BASE_COMPANION_H

#include <limits.h>
#include <stdbool.h>

#include "talus.h"

/* `kind` is libexec or share. */
bool companion_locate(const char *kind, const char *name, char path[PATH_MAX]);

/* An unlinked file that holds `text`, open at its start. Close it even after a failure. */
TalusStatus companion_scratch(const char *text, int *file, TalusError *error);

/* Runs a program with one option and `input` on its standard input, and waits. *output is then an
 * unlinked file with what it printed; close it. The program must give a status of Talus's, and on
 * failure its message as the last line of standard error. It is safe under MPI, unlike a fork. */
TalusStatus companion_ask(const char *program, const char *option, const char *input, int *output,
                          TalusError *error);

#endif
