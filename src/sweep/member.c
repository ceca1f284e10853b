#include "sweep/member.h"

#include <math.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "run/run.h"
#include "solver/checks.h"

/* A member that is stopped sooner than this is as quickly run again as saved. */
static const double WORTH_SAVING_SECONDS = 0.25;

typedef struct {
    MemberHead head;
    Marking markings[PATH_POINTS];
    Footprint footprint;
    TalusError remark;
    bool stopped, saved, resumed;
    bool blameless; /* what failed was the machine */
} Result;

typedef struct {
    double x, world_x;
} Front;

/* Once a flow has run off there, its front is either gone or that of what stayed behind. */
static Front right_end(const Case *c)
{
    Front end = {c->mesh.x0 + (double)c->mesh.cells * c->mesh.dx, 0};
    double bed = 0, height = 0;
    case_sample(c, c->mesh.cells - 1, 1, (CaseCells){.bed = &bed});
    case_to_world(c, end.x, bed, &end.world_x, &height);
    return end;
}

typedef struct {
    const MemberSetting *setting;
    double saved; /* MPI_Wtime at the start, or after the last checkpoint */
    bool halted;
} Watch;

static bool watch(void *context, double time, double end, int64_t steps)
{
    Watch *w = context;
    w->halted = w->setting->watcher(w->setting->context, time, end, steps);
    return w->halted || MPI_Wtime() - w->saved >= w->setting->checkpoints->seconds;
}

/* Until the flow ends, or the watcher stops it. */
static TalusStatus advance(const MemberSetting *s, TalusRun *run, Result *result)
{
    TalusError *error = &result->remark;
    Watch w = {s, MPI_Wtime(), false};
    talus_run_watch(run, watch, &w);
    while (!result->stopped) {
        TRY(talus_run_advance(run, INFINITY, error));
        result->head.status = words_find(MEMBER_STATUSES, talus_run_summary(run)->status);
        if (result->head.status >= 0)
            break;
        bool wishes[] = {w.halted, !w.halted || MPI_Wtime() - w.saved >= WORTH_SAVING_SECONDS};
        TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, wishes, 2, MPI_C_BOOL, MPI_LOR, s->comm));
        result->stopped = wishes[0];
        if (!wishes[1])
            continue;
        result->blameless = true;
        TRY(checkpoints_save(s->comm, s->checkpoints, result->head.member, run, &result->saved,
                             error));
        result->blameless = false;
        w.saved = MPI_Wtime();
    }
    return TALUS_OK;
}

static TalusStatus measure(const MemberSetting *s, const Case *c, const TalusRun *run,
                           double watched, Result *result)
{
    const TalusSummary *summary = talus_run_summary(run);
    result->blameless = true;
    TRY(c->map ? footprint_take(s->comm, c, run_solver(run), &result->footprint, &result->remark)
               : path_mark(s->comm, s->path, c, run, result->markings, &result->remark));
    const Peaks *peaks = run_peaks(run);
    const bool cut_short = peaks->cut_short || peaks->passed_path || peaks->left_path;
    const Front front =
        cut_short && !c->map ? right_end(c) : (Front){summary->front, summary->front_world};
    const double figures[FIGURE_COUNT] = {
        [FIGURE_RUNOUT] = summary->runout,
        [FIGURE_FRONT] = front.x,
        [FIGURE_FRONT_WORLD] = front.world_x,
        [FIGURE_MAX_SPEED] = summary->max_speed,
        [FIGURE_TIME] = summary->time,
        [FIGURE_STEPS] = (double)summary->steps,
        [FIGURE_VOLUME_LOST] =
            summary->volume_out /
            (summary->volume_initial + summary->volume_entrained + summary->volume_in),
        [FIGURE_CUT_SHORT] = cut_short,
        [FIGURE_RAN_OFF] = summary->ran_off,
        [FIGURE_AREA] = summary->area,
        [FIGURE_OWN_FRONT] = summary->front,
        [FIGURE_OWN_FRONT_WORLD] = summary->front_world,
        [FIGURE_LOOP_SECONDS] = summary->loop_seconds - (*s->watching_seconds - watched)};
    memcpy(result->head.figures, figures, sizeof figures);
    error_format(&result->remark, "%s", summary->warnings);
    return TALUS_OK;
}

static TalusStatus run_resolved(const MemberSetting *s, const Case *c, Result *result)
{
    TalusError *error = &result->remark;
    TRY(path_admit(s->path, c, error));
    TRY(run_renew(s->comm, c, s->run, error));
    /* A checkpoint that cannot be used costs only time. */
    if (checkpoints_load(s->comm, s->checkpoints, result->head.member, *s->run, &result->resumed,
                         error) != TALUS_OK)
        TRY(run_renew(s->comm, c, s->run, error));
    const double watched = *s->watching_seconds;
    TRY(advance(s, *s->run, result));
    return result->stopped ? TALUS_OK : measure(s, c, *s->run, watched, result);
}

static TalusStatus compute(const MemberSetting *s, Result *result)
{
    TalusError *error = &result->remark;
    TRY(error_agree(s->comm, plan_choose(s->plan, result->head.member, error), error));
    Case *c = NULL;
    TalusStatus status = case_resolve(s->comm, s->plan->source, &c, error);
    /* As when GDAL is killed, or has no room. */
    result->blameless = status == TALUS_FAILED || status == TALUS_INTERRUPTED;
    if (status == TALUS_OK)
        status = run_resolved(s, c, result);
    case_free(c);
    return status;
}

/* Makes the paths in a message relative to the sweep file, however that was named. */
static void drop_folder(const Plan *plan, char *message)
{
    const char *file = document_root(plan->document)->place.file, *slash = strrchr(file, '/');
    const size_t length = slash ? (size_t)(slash - file) + 1 : 0;
    for (char *at = message; length > 0 && *at; at += *at != '\0')
        if ((at == message || at[-1] == ' ') && strncmp(at, file, length) == 0)
            memmove(at, at + length, strlen(at + length) + 1);
}

static void trim_markings(Result *result, int points)
{
    int first = 0;
    while (points > 0 && result->markings[points - 1].peak[PEAK_H] == 0)
        points--;
    while (first < points && result->markings[first].peak[PEAK_H] == 0)
        first++;
    result->head.first = first;
    result->head.count = points - first;
}

TalusStatus member_record_bed(Footprint bed, int inputs, Records *records, TalusError *error)
{
    records_add(records, &(MemberHead){MEMBER_CENTRAL, .count = bed.size}, sizeof(MemberHead));
    records_add(records, bed.bytes, (size_t)bed.size);
    for (int i = 0; i <= inputs; i++)
        records_add(records, "", 1);
    return records_seal(records, error);
}

TalusStatus member_run(const MemberSetting *setting, int64_t member, Records *records,
                       MemberEnd *end, TalusError *error)
{
    Result result = {.head.member = (int32_t)member};
    MemberHead *head = &result.head;
    *end = (MemberEnd){0};
    if (compute(setting, &result) == TALUS_OK) {
        trim_markings(&result, setting->path->points);
    } else if (result.blameless) {
        return error_failure(error, "member %lld: %.900s. Then --resume goes on", (long long)member,
                             result.remark.message);
    } else {
        head->status = MEMBER_FAILED;
        for (int k = 0; k < FIGURE_COUNT; k++)
            head->figures[k] = NAN;
        drop_folder(setting->plan, result.remark.message);
    }
    *end = (MemberEnd){!result.stopped, result.saved, result.saved || result.resumed};
    if (result.stopped || !records)
        return TALUS_OK;
    const Footprint *footprint = &result.footprint;
    head->count += footprint->size;
    records_add(records, head, sizeof *head);
    if (footprint->bytes)
        records_add(records, footprint->bytes, (size_t)footprint->size);
    else
        records_add(records, result.markings + head->first, head->count * sizeof(Marking));
    free(footprint->bytes);
    for (int i = 0; i < setting->plan->design.inputs; i++) {
        NumberText room;
        const char *value = plan_value(setting->plan, member, i, &room);
        records_add(records, value, strlen(value) + 1);
    }
    records_add(records, result.remark.message, strlen(result.remark.message) + 1);
    return records_seal(records, error);
}

bool member_parse(Record record, int version, int64_t members, int inputs, int points,
                  Member *member)
{
    MemberHead *head = &member->head;
    const size_t head_size =
        version == 1 ? offsetof(MemberHead, figures[FIGURE_RAN_OFF]) : sizeof *head;
    const size_t marking_size = points == 0    ? 1
                                : version == 1 ? offsetof(Marking, peak[PEAK_IMPACT])
                                               : sizeof(Marking);
    if (record.size < head_size)
        return false;
    memcpy(head, record.bytes, head_size);
    const size_t strings = head_size + (size_t)head->count * marking_size;
    if (head->member < (points ? 0 : MEMBER_CENTRAL) || head->member >= members ||
        head->status < 0 || head->status > MEMBER_FAILED || head->first < 0 || head->count < 0 ||
        (points > 0 && head->count > points - head->first) || strings >= record.size)
        return false;
    member->offset = (int64_t)head_size;
    member->place = IMPRINT_END;
    if (points == 0 && head->count >= (int)sizeof member->place)
        memcpy(&member->place, record.bytes + head_size, sizeof member->place);
    for (int i = 0; points > 0 && i < head->count; i++)
        memcpy(&member->markings[i], record.bytes + head_size + i * marking_size, marking_size);
    member->strings = member->remark = record.bytes + strings;
    const char *last = record.bytes + record.size - 1;
    for (int i = 0; *last == '\0' && i < inputs && member->remark <= last; i++)
        member->remark += strlen(member->remark) + 1;
    return *last == '\0' && member->remark <= last;
}
