/* How this process was started: alone, or by mpirun or srun, and in sight of a terminal or not. */
#ifndef TALUS_CLI_LAUNCH_H
#define TALUS_CLI_LAUNCH_H

#include <stdbool.h>

bool launched_in_parallel(void);

/* Whether mpirun or srun itself started this process, as a rank other than 0. A script between
 * them may give each rank its own work. */
bool launched_as_spare(void);

/* Before MPI starts: spares a lone process Open MPI's daemon and its search for networks. */
void launch_prepare(void);

/* The width of the terminal on which standard error ends up, or 0 if it goes anywhere else. */
int launch_terminal_width(void);

#endif
