#include "sweep/member.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#include "run/run.h"

typedef struct {
    MemberHead head;
    Marking markings[PATH_POINTS];
    TalusError remark;
    bool stopped;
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

static TalusStatus advance(const MemberSetting *s, const Case *c, TalusRun *run, Result *result)
{
    const double watched = *s->watching_seconds;
    talus_run_watch(run, s->watcher, s->context);
    TRY(talus_run_advance(run, INFINITY, &result->remark));
    const TalusSummary *summary = talus_run_summary(run);
    result->head.status = words_find(MEMBER_STATUSES, summary->status);
    result->stopped = result->head.status < 0;
    if (result->stopped)
        return TALUS_OK;
    TRY(path_mark(s->comm, s->path, c, run, result->markings, &result->remark));
    const bool cut_short = run_peaks(run)->cut_short;
    const Front front = cut_short ? right_end(c) : (Front){summary->front, summary->front_world};
    const double figures[FIGURE_COUNT] = {
        [FIGURE_RUNOUT] = summary->runout,
        [FIGURE_FRONT] = front.x,
        [FIGURE_FRONT_WORLD] = front.world_x,
        [FIGURE_MAX_SPEED] = summary->max_speed,
        [FIGURE_TIME] = summary->time,
        [FIGURE_STEPS] = (double)summary->steps,
        [FIGURE_VOLUME_LOST] = summary->volume_out / summary->volume_initial,
        [FIGURE_CUT_SHORT] = cut_short,
        [FIGURE_RAN_OFF] = summary->ran_off,
        [FIGURE_OWN_FRONT] = summary->front,
        [FIGURE_OWN_FRONT_WORLD] = summary->front_world,
        [FIGURE_LOOP_SECONDS] = summary->loop_seconds - (*s->watching_seconds - watched)};
    memcpy(result->head.figures, figures, sizeof figures);
    error_format(&result->remark, "%s", summary->warnings);
    return TALUS_OK;
}

TalusStatus member_check_kind(MPI_Comm comm, CaseSource *source, TalusError *error)
{
    bool map = false;
    TRY(case_source_is_map(comm, source, &map, error));
    return map ? error_input(error, "the case is a map, and `talus sweep` takes only profiles; run "
                                    "each member with `talus run SWEEP --member K`")
               : TALUS_OK;
}

static TalusStatus compute(const MemberSetting *s, Result *result)
{
    TalusError *error = &result->remark;
    TRY(error_agree(s->comm, plan_choose(s->plan, result->head.member, error), error));
    TRY(member_check_kind(s->comm, s->plan->source, error));
    Case *c = NULL;
    TRY(case_resolve(s->comm, s->plan->source, &c, error));
    TalusStatus status = run_renew(s->comm, c, s->run, error);
    if (status == TALUS_OK)
        status = advance(s, c, *s->run, result);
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

TalusStatus member_run(const MemberSetting *setting, int64_t member, Records *records,
                       bool *finished, TalusError *error)
{
    Result result = {.head.member = (int32_t)member};
    MemberHead *head = &result.head;
    if (compute(setting, &result) == TALUS_OK) {
        trim_markings(&result, setting->path->points);
    } else {
        head->status = MEMBER_FAILED;
        for (int k = 0; k < FIGURE_COUNT; k++)
            head->figures[k] = NAN;
        drop_folder(setting->plan, result.remark.message);
    }
    *finished = !result.stopped;
    if (result.stopped || !records)
        return TALUS_OK;
    records_add(records, head, sizeof *head);
    records_add(records, result.markings + head->first, head->count * sizeof(Marking));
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
    const size_t marking_size =
        version == 1 ? offsetof(Marking, peak[PEAK_IMPACT]) : sizeof(Marking);
    if (record.size < head_size)
        return false;
    memcpy(head, record.bytes, head_size);
    const size_t strings = head_size + (size_t)head->count * marking_size;
    if (head->member < 0 || head->member >= members || head->status < 0 ||
        head->status > MEMBER_FAILED || head->first < 0 || head->count < 0 ||
        head->count > points - head->first || strings >= record.size)
        return false;
    for (int i = 0; i < head->count; i++)
        memcpy(&member->markings[i], record.bytes + head_size + i * marking_size, marking_size);
    member->strings = member->remark = record.bytes + strings;
    const char *last = record.bytes + record.size - 1;
    for (int i = 0; *last == '\0' && i < inputs && member->remark <= last; i++)
        member->remark += strlen(member->remark) + 1;
    return *last == '\0' && member->remark <= last;
}
