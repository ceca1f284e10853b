/* How this process was started: alone, or by mpirun or srun, and in sight of a terminal or not. */
#ifndef TALUS_CLI_LAUNCH_H
#define TALUS_CLI_LAUNCH_H

#include <stdbool.h>

/* What the launcher says of this process, which MPI may not have heard. */
typedef struct {
    bool launched;
    long number, count; /* 0 where it does not say */
} Task;

Task launch_task(void);

/* Whether mpirun or srun itself started this process, as a rank other than 0. A script between
 * them may give each rank its own work. */
bool launched_as_spare(void);

/* Warns if MPI has started with one rank, though the launcher started several tasks. That is no
 * error, since a script may give each its own work. */
void launch_warn_if_apart(void);

/* Waits until mpirun has taken what is on standard error, which it might mix into the output. */
void launch_drain_stderr(void);

/* Before MPI starts: spares a lone process Open MPI's daemon and its search for networks. */
void launch_prepare(void);

/* The width of the terminal on which standard error ends up, or 0 if it goes anywhere else. */
int launch_terminal_width(void);

#endif
