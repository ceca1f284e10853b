#include "cli/collect.h"

#include <math.h>

#include "base/error.h"
#include "base/json.h"
#include "base/number.h"
#include "cli/arguments.h"
#include "cli/progress.h"
#include "sweep/collect.h"

static void print_figures(const Collected *c, const char *folder)
{
    printf("%-16s%lld\n%-16s%lld\n", "members", (long long)c->members, "failed",
           (long long)c->failed);
    for (int k = 0; k < PERCENTILE_COUNT; k++)
        if (!isnan(c->runout[k]))
            printf("runout at %2.0f%%   %s%.6g m\n", PERCENTILES[k],
                   k >= c->first_bound ? "at least " : "", c->runout[k]);
    printf("%-16smembers.csv and sweep.h5, in %s\n", "results", folder);
    if (c->meaning)
        puts(c->meaning);
}

/* Null without memory. */
static json_t *by_percent(const double values[PERCENTILE_COUNT])
{
    json_t *object = json_object();
    for (int k = 0; k < PERCENTILE_COUNT; k++)
        if (json_object_set_new(object, number_format(PERCENTILES[k]).text,
                                json_number_or_null(values[k])) != 0) {
            json_decref(object);
            return NULL;
        }
    return object;
}

static TalusStatus add_figures(Call *call, const Collected *c, TalusError *error)
{
    json_t *figures =
        json_pack("{sI sI sI sI so sf so}", "members", (json_int_t)c->members, "failed",
                  (json_int_t)c->failed, "without_front", (json_int_t)c->without_front, "ran_off",
                  (json_int_t)c->ran_off, "runout", by_percent(c->runout), "loop_seconds",
                  c->loop_seconds, "warnings", json_lines(c->warnings));
    const bool ok =
        !c->meaning ||
        json_object_update_new(
            figures, json_pack("{sI so ss}", "still_moving", (json_int_t)c->still_moving, "area",
                               by_percent(c->area), "probability_meaning", c->meaning)) == 0;
    call->reply = call->reply ? call->reply : json_object();
    return json_object_update_new(call->reply, figures) == 0 && ok ? TALUS_OK : error_memory(error);
}

TalusStatus collect_and_reply(Call *call, const char *folder, bool replace, TalusError *error)
{
    Collected collected;
    TRY(collect(MPI_COMM_WORLD, folder, replace, &collected, error));
    if (!call->speaks)
        return TALUS_OK;
    if (!call->json)
        print_figures(&collected, folder);
    progress_warn(collected.warnings);
    return add_figures(call, &collected, error);
}

TalusStatus command_collect(Call *call, TalusError *error)
{
    return collect_and_reply(call, call_operand(call, 0), call_option(call, "--force", 0), error);
}
