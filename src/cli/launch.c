#include "cli/launch.h"

#include <fcntl.h>
#include <mpi.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/words.h"

/* The programs that are the parent of a task. */
#define OPEN_MPI_4_MPIRUN "orterun mpirun mpiexec"
#define LAUNCHERS OPEN_MPI_4_MPIRUN " orted prterun prte prted hydra_pmi_proxy pmi_proxy slurmstepd"

typedef struct {
    const char *mark, *task, *tasks; /* variables: a sign of it, this task's number, their count */
} Launcher;

/* SLURM comes after those that may start their own daemons through it. */
static const Launcher LAUNCHER_VARIABLES[] = {
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
    {"PMI_RANK", "PMI_RANK", "PMI_SIZE"},                      /* MPICH and its relatives */
    {"PMI_ID", "PMI_ID", "MPI_LOCALNRANKS"},                   /* the same, with -pmi-port */
    {"SLURM_STEP_ID", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}, /* a batch script has no step */
    {"PMIX_RANK", "PMIX_RANK", NULL},
};

static long number_in(const char *variable)
{
    const char *text = variable ? getenv(variable) : NULL;
    return text ? strtol(text, NULL, 10) : 0;
}

Task launch_task(void)
{
    const size_t count = sizeof LAUNCHER_VARIABLES / sizeof *LAUNCHER_VARIABLES;
    for (const Launcher *l = LAUNCHER_VARIABLES; l < LAUNCHER_VARIABLES + count; l++)
        if (getenv(l->mark))
            return (Task){
                .launched = true, .number = number_in(l->task), .count = number_in(l->tasks)};
    return (Task){0};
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
    return launch_task().number > 0 && parent_is(LAUNCHERS);
}

void launch_warn_if_apart(void)
{
    const long tasks = launch_task().count;
    char library[MPI_MAX_LIBRARY_VERSION_STRING] = "";
    int started = 0, ranks = 0, length = 0;
    if (tasks < 2 || MPI_Initialized(&started) != MPI_SUCCESS || !started ||
        MPI_Comm_size(MPI_COMM_WORLD, &ranks) != MPI_SUCCESS || ranks > 1 ||
        MPI_Get_library_version(library, &length) != MPI_SUCCESS)
        return;
    (void)fprintf(stderr,
                  "talus: warning: %ld tasks were started, but each sees one MPI rank and works "
                  "alone; to join them, give srun another --mpi (`srun --mpi=list` shows the "
                  "choices), or use the mpirun of the MPI in this build: %.*s\n",
                  tasks, (int)strcspn(library, ",\n"), library);
}

/* Open MPI 5's mpirun reads both streams in blocks, and joins the unfinished line at the end of one
 * block to the next block from either stream (pmix_iof_write_output, in PMIx 5.0). */
void launch_drain_stderr(void)
{
    enum { MOST_MILLISECONDS = 5000 }; /* the reader may be another, that waits for our end */
    struct stat stream;
    if (!getenv("OMPI_COMM_WORLD_RANK") || fstat(STDERR_FILENO, &stream) != 0 ||
        !S_ISFIFO(stream.st_mode))
        return;
    int unread = 0;
    for (int waited = 0;
         waited < MOST_MILLISECONDS && ioctl(STDERR_FILENO, FIONREAD, &unread) == 0 && unread > 0;
         waited++)
        (void)poll(NULL, 0, 1);
}

void launch_prepare(void)
{
    /* That way of sharing a file pointer needs a session folder, and its semaphore outlives a kill.
     */
    (void)setenv("OMPI_MCA_sharedfp", "^sm", 0);
    if (launch_task().launched)
        return;
    /* A run works without these, so it does not matter if one cannot be set. */
    (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    (void)setenv("OMPI_MCA_pml", "ob1", 0);
    (void)setenv("OMPI_MCA_btl", "self", 0);
    /* Nor need it look for network cards, GPUs and displays. */
    (void)setenv("HWLOC_COMPONENTS", "-gl,-opencl,-pci,-linuxio", 0);
    (void)setenv("HWLOC_PLUGINS_PATH", "", 0);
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
 * its own go. It copies that pipe to its own standard error, so that is the one to ask. Open
 * MPI 5's passes on whole lines alone, so no bar can be drawn through it. */
static int width_behind_mpirun(void)
{
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%ld/fd/2", (long)getppid());
    struct stat ours, theirs;
    if (fstat(STDERR_FILENO, &ours) != 0 || !S_ISFIFO(ours.st_mode) ||
        !parent_is(OPEN_MPI_4_MPIRUN) || stat(path, &theirs) != 0 || !S_ISCHR(theirs.st_mode))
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
