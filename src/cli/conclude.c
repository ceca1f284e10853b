#include "cli/conclude.h"

#include <errno.h>
#include <string.h>

#include "base/error.h"
#include "base/json.h"
#include "cli/launch.h"

static void print_reply(Call *call, TalusStatus status, const TalusError *error)
{
    if (status != TALUS_OK && (status != TALUS_INTERRUPTED || !call->reply)) {
        call->reply = call->reply ? call->reply : json_object();
        (void)json_object_set_new(call->reply, "error",
                                  json_text(error->message, strlen(error->message)));
    }
    launch_drain_stderr();
    if (json_dumpf(call->reply, call->out, 0) == 0)
        (void)fputc('\n', call->out);
}

static void print_error(TalusStatus status, const TalusError *error)
{
    (void)fprintf(stderr, "talus: %s%s\n",
                  status == TALUS_INTERRUPTED ? "" : "error: ", error->message);
}

/* The reply comes last, so that mpirun has no other text to mix into it. */
TalusStatus conclude(Call *call, TalusStatus status, TalusError *error)
{
    (void)fflush(stdout);
    if (status != TALUS_OK)
        print_error(status, error);
    if (call->json)
        print_reply(call, status, error);
    if ((fflush(call->out) != 0 || ferror(call->out)) && status == TALUS_OK) {
        status = error_failure(error, "cannot write to standard output: %s", strerror(errno));
        print_error(status, error);
    }
    return status;
}
