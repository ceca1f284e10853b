#include "cli/launch.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/words.h"

#define MPIRUN "orterun prterun prte mpirun mpiexec"

bool launched_in_parallel(void)
{
    return getenv("OMPI_COMM_WORLD_RANK") || getenv("PMIX_RANK") || getenv("PMI_RANK") ||
           getenv("SLURM_STEP_ID");
}

static bool parent_is(const char *programs)
{
    char path[64], name[32] = "";
    (void)snprintf(path, sizeof path, "/proc/%ld/comm", (long)getppid());
    FILE *file = fopen(path, "r");
    if (!file)
        return false;
    const bool named = fgets(name, sizeof name, file);
    (void)fclose(file);
    name[strcspn(name, ".\n")] = '\0'; /* Debian has mpirun.openmpi */
    return named && words_find(programs, name) >= 0;
}

bool launched_as_spare(void)
{
    const char *rank = getenv("OMPI_COMM_WORLD_RANK");
    rank = rank ? rank : getenv("SLURM_PROCID");
    return rank && strcmp(rank, "0") != 0 && parent_is(MPIRUN " orted prted slurmstepd");
}

void launch_prepare(void)
{
    /* That way of sharing a file pointer needs a session folder, and its semaphore outlives a kill.
     */
    (void)setenv("OMPI_MCA_sharedfp", "^sm", 0);
    if (launched_in_parallel())
        return;
    /* A run works without these, so it does not matter if one cannot be set. */
    (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    (void)setenv("OMPI_MCA_pml", "ob1", 0);
    (void)setenv("OMPI_MCA_btl", "self", 0);
    /* Lone runs would all share one session folder, and trip over each other's files in it. */
    (void)setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}

static int width_of(int fd)
{
    struct winsize size = {0};
    if (!isatty(fd))
        return 0;
    return ioctl(fd, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/* mpirun gives a rank a pipe for standard error and a pseudo-terminal for standard output, wherever
 * its own go. It copies that pipe to its own standard error, so that is the one to ask. */
static int width_behind_mpirun(void)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/fd/2", (long)getppid());
    struct stat ours, theirs;
    if (fstat(STDERR_FILENO, &ours) != 0 || !S_ISFIFO(ours.st_mode) || !parent_is(MPIRUN) ||
        stat(path, &theirs) != 0 || !S_ISCHR(theirs.st_mode))
        return 0;
    const int fd = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK);
    if (fd < 0)
        return 0;
    const int width = width_of(fd);
    (void)close(fd);
    return width;
}

int launch_terminal_width(void)
{
    const char *terminal = getenv("TERM");
    if (terminal && strcmp(terminal, "dumb") == 0)
        return 0;
    return isatty(STDERR_FILENO) ? width_of(STDERR_FILENO) : width_behind_mpirun();
}
