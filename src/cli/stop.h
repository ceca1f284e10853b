/* Requests to stop early: SIGUSR1, SIGTERM, SIGINT and the end of --walltime. A command that takes
 * --walltime asks stop_reason as it goes, saves its work, and returns stop_report. */
#ifndef TALUS_CLI_STOP_H
#define TALUS_CLI_STOP_H

#include "cli/commands.h"

/* Starts the clock and catches the signals, if the command takes --walltime. Call it before MPI
 * starts, which can take long enough for a signal to come. */
TalusStatus stop_listen(const Call *call, TalusError *error);

/* Why this process is to stop, such as "SIGUSR1", or null. Local, and cheap enough for every step.
 * A signal may reach one rank alone. */
const char *stop_reason(void);

/* A CaseHalt, for SIGTERM and SIGINT. The other requests leave time to start, and to save. */
TalusStatus stop_sampling(TalusError *error);

/* Collective. TALUS_INTERRUPTED, with a message that gives the reason, `progress` (such as "at t =
 * 1.5 s") and the way to continue. */
TalusStatus stop_report(const char *progress, TalusError *error);
/* The same with other advice, for when --resume alone may not get any further. */
TalusStatus stop_advise(const char *progress, const char *advice, TalusError *error);

#endif
