#include "cli/stop.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

#include "base/error.h"
#include "cli/arguments.h"

static const struct {
    int number;
    const char *name;
} SIGNALS[] = {{SIGUSR1, "SIGUSR1"}, {SIGTERM, "SIGTERM"}, {SIGINT, "SIGINT"}};
enum { SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS };

/* Atomic, since the handler may run on one of MPI's threads. */
static atomic_int caught;
static double deadline = INFINITY;

static void note_signal(int number)
{
    caught = number;
}

static double now(void)
{
    struct timespec time = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool takes_walltime(const Command *command)
{
    for (const Option *option = command->options; option->name; option++)
        if (strcmp(option->name, "--walltime") == 0)
            return true;
    return false;
}

TalusStatus stop_listen(const Call *call, TalusError *error)
{
    if (!call->command || !takes_walltime(call->command))
        return TALUS_OK;
    double walltime = INFINITY;
    TRY(call_duration(call, "--walltime", &walltime, error));
    deadline = now() + walltime;
    const struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    for (int k = 0; k < SIGNAL_COUNT; k++)
        if (sigaction(SIGNALS[k].number, &action, NULL) != 0)
            return error_failure(error, "cannot catch %s: %s", SIGNALS[k].name, strerror(errno));
    return TALUS_OK;
}

const char *stop_reason(void)
{
    for (int k = 0; caught && k < SIGNAL_COUNT; k++)
        if (caught == SIGNALS[k].number)
            return SIGNALS[k].name;
    return deadline < INFINITY && now() >= deadline ? "--walltime" : NULL;
}

TalusStatus stop_sampling(TalusError *error)
{
    if (caught != SIGTERM && caught != SIGINT)
        return TALUS_OK;
    error_format(error, "stopped by %s while sampling the case's formulas", stop_reason());
    return TALUS_INTERRUPTED;
}

TalusStatus stop_report(const char *progress, TalusError *error)
{
    return stop_advise(progress, "add --resume to continue", error);
}

TalusStatus stop_advise(const char *progress, const char *advice, TalusError *error)
{
    const char *reason = stop_reason();
    error_format(error, "stopped by %s %s; %s", reason ? reason : "request", progress, advice);
    /* A rank that knows the reason speaks for all. */
    const TalusStatus agreed =
        error_agree(MPI_COMM_WORLD, reason ? TALUS_INTERRUPTED : TALUS_OK, error);
    return agreed == TALUS_OK ? TALUS_INTERRUPTED : agreed;
}
