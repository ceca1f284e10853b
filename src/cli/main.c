/* The talus program: starts what the command needs, runs it, and reports how it ended. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"
#include "cli/arguments.h"
#include "cli/breakdown.h"
#include "cli/conclude.h"
#include "cli/help.h"
#include "cli/launch.h"
#include "cli/stop.h"

static TalusStatus start_mpi(Call *call, TalusError *error)
{
    launch_prepare();
    int rank = 0;
    TRY(error_from_mpi(MPI_Init(NULL, NULL), error));
    TRY(error_from_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &rank), error));
    call->speaks = rank == 0;
    if (launch_task().number == 0)
        launch_warn_if_apart();
    return breakdown_prepare(call, error);
}

/* PETSc reads and writes some files on one rank as it starts and ends. If that fails, the others
 * are left waiting inside it, and only ending the job frees them. */
static TalusStatus unless_stranded(Call *call, TalusStatus status)
{
    call->stranded = status != TALUS_OK && launch_task().launched;
    return status;
}

static TalusStatus run_with_petsc(Call *call, TalusError *error)
{
    TRY(unless_stranded(call, talus_initialize(&call->petsc_argc, &call->petsc_argv, error)));
    const TalusStatus status = call->command->function(call, error);
    const TalusStatus ended =
        unless_stranded(call, talus_finalize(status == TALUS_OK ? error : &(TalusError){0}));
    return status == TALUS_OK ? ended : status;
}

static TalusStatus dispatch(Call *call, TalusError *error)
{
    if (call->version)
        return version_print(call, error);
    if (call->help) {
        help_print(call);
        return TALUS_OK;
    }
    if (call->command->needs != NEEDS_NOTHING)
        TRY(start_mpi(call, error));
    return call->command->needs == NEEDS_PETSC ? run_with_petsc(call, error)
                                               : call->command->function(call, error);
}

/* Keeps standard output for the JSON, and sends to standard error what libraries print there. */
static FILE *set_stdout_aside(void)
{
    (void)setvbuf(stdout, NULL, _IOLBF, 0); /* so that messages fall between their lines */
    FILE *aside = fdopen(dup(STDOUT_FILENO), "w");
    return aside && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0 ? aside : stdout;
}

int main(int argc, char **argv)
{
    /* A limit on file size then comes as an error, like a full disk. */
    (void)signal(SIGXFSZ, SIG_IGN);
    Call call = {.speaks = true};
    TalusError error;
    TalusStatus status = call_parse(&call, argc, argv, &error);
    if (status == TALUS_OK && (call.version || call.help || call.command->needs == NEEDS_NOTHING) &&
        launched_as_spare()) {
        call_release(&call);
        return TALUS_OK;
    }
    if (status == TALUS_OK)
        status = stop_listen(&call, &error);
    call.out = call.json && !call.help ? set_stdout_aside() : stdout;
    if (status == TALUS_OK)
        status = dispatch(&call, &error);
    else if (launch_task().launched)
        (void)start_mpi(&call, &(TalusError){0}); /* so that only one rank complains */
    /* The failure of this task may end task 0 before that has warned. */
    if (status != TALUS_OK && launch_task().number > 0)
        launch_warn_if_apart();
    if (call.speaks)
        status = conclude(&call, status, &error);
    call_release(&call);
    if (call.stranded && call.speaks)
        (void)MPI_Abort(MPI_COMM_WORLD, (int)status);

    /* mpirun ends the job when any rank exits with an error, so all wait here for the speaker. */
    int started = 0;
    if (MPI_Initialized(&started) == MPI_SUCCESS && started && MPI_Finalize() != MPI_SUCCESS)
        return TALUS_FAILED;
    return (int)status;
}
