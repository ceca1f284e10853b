#include "sweep/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "cli/arguments.h"
#include "cli/collect.h"
#include "cli/progress.h"
#include "cli/stop.h"
#include "text/bounds.h"

static TalusStatus read_shard(const char *text, Shard *shard, TalusError *error)
{
    static const char digits[] = "0123456789";
    const size_t left = strspn(text, digits);
    const size_t right = text[left] == '/' ? strspn(text + left + 1, digits) : 0;
    if (left == 0 || right == 0 || text[left + 1 + right])
        return error_input(error, "--shard needs K/N, such as 0/4, not '%s'", text);
    const long index = strtol(text, NULL, 10), count = strtol(text + left + 1, NULL, 10);
    if (count < 1 || count > LIMIT_MEMBERS || index >= count)
        return error_input(error,
                           "--shard %s is out of range; K counts from 0 to N - 1, and N up "
                           "to %d",
                           text, LIMIT_MEMBERS);
    *shard = (Shard){(int)index, (int)count};
    return TALUS_OK;
}

static TalusStatus read_options(const Call *call, SweepOptions *o, TalusError *error)
{
    const bool resume = call_option(call, "--resume", 0), force = call_option(call, "--force", 0);
    *o = (SweepOptions){call_operand(call, 0),
                        call_option(call, "--output", 0),
                        {0, 1},
                        1,
                        resume  ? EARLIER_RESUME
                        : force ? EARLIER_REPLACE
                                : EARLIER_REFUSE,
                        .halt = stop_sampling};
    if (!o->folder)
        return error_input(error, "`talus sweep` needs a folder for its results; add -o DIR");
    if (resume && force)
        return error_input(error, "--resume keeps earlier work and --force discards it; give one");
    if (call_option(call, "--shard", 0))
        TRY(read_shard(call_option(call, "--shard", 0), &o->shard, error));
    TRY(call_duration(call, "--checkpoint", &o->checkpoint_seconds, error));
    return call_whole(call, "--ranks-per-member", 1, &o->ranks_per_member, error);
}

typedef struct {
    bool shows_progress;
    Meter meter;
} Watch;

static bool watch(void *context, int64_t finished, int64_t total)
{
    Watch *w = context;
    if (w->shows_progress)
        meter_count(&w->meter, finished, total, "members");
    return stop_reason() != NULL;
}

static void announce(const Sweep *s)
{
    const SweepOptions *o = &s->options;
    Words shard = {""}, kept = {""};
    if (o->shard.count > 1)
        words_append(&shard, " in shard %d/%d", o->shard.index, o->shard.count);
    if (s->finished > 0)
        words_append(&kept, "; %lld are finished already", (long long)s->finished);
    (void)fprintf(stderr, "talus: sweeping %lld members of %s%s on %d rank%s, into %s%s\n",
                  (long long)s->members, o->path, shard.text, s->ranks, s->ranks == 1 ? "" : "s",
                  o->folder, kept.text);
}

static TalusStatus run_shard(Call *call, Sweep *s, TalusError *error)
{
    Watch w = {.shows_progress = call->speaks && !call_option(call, "--quiet", 0)};
    const int64_t kept = s->finished;
    if (call->speaks) {
        progress_warn(s->plan.warning.text);
        progress_warn(s->plan.source->doubts.text);
    }
    if (s->redone)
        progress_warn("an older Talus began this sweep, and defined runout and speed otherwise; "
                      "its journal is kept as *.v1.journal, and its members run again");
    if (w.shows_progress) {
        announce(s);
        w.meter = meter_start();
    }
    const TalusStatus status = sweep_run(s, watch, &w, error);
    meter_stop(&w.meter);
    TRY(status);
    const bool complete = s->finished == s->members;
    call->reply = json_pack("{ss sI sI sI sI si}", "status", complete ? "complete" : "interrupted",
                            "members", (json_int_t)s->members, "finished", (json_int_t)s->finished,
                            "ran", (json_int_t)(s->finished - kept), "saved", (json_int_t)s->saved,
                            "ranks", s->ranks);
    TRY(error_agree(MPI_COMM_WORLD, call->reply ? TALUS_OK : error_memory(error), error));
    if (!complete) {
        Words progress = {""};
        words_append(&progress, "with %lld of %lld members finished", (long long)s->finished,
                     (long long)s->members);
        if (s->finished > kept || s->saved > 0)
            return stop_report(progress.text, error);
        return stop_advise(progress.text,
                           "no member finished or ran long enough for a checkpoint, so give "
                           "--resume a longer time limit",
                           error);
    }
    if (!call_option(call, "--shard", 0))
        return collect_and_reply(call, s->options.folder, false, error);
    if (call->speaks && !call->json)
        printf("shard %d/%d is complete; when all are, run `talus collect %s`\n",
               s->options.shard.index, s->options.shard.count, s->options.folder);
    return TALUS_OK;
}

TalusStatus command_sweep(Call *call, TalusError *error)
{
    SweepOptions options;
    TRY(read_options(call, &options, error));
    Sweep sweep;
    TalusStatus status = sweep_open(MPI_COMM_WORLD, options, &sweep, error);
    if (status == TALUS_OK)
        status = run_shard(call, &sweep, error);
    sweep_close(&sweep);
    return status;
}
