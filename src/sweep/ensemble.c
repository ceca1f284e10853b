#include "sweep/ensemble.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "sweep/definition.h"
#include "sweep/upgrade.h"
#include "text/formula.h"

enum { NAMED_RANGES = 8 };

/* Rising numbers as text, such as "2, 5-9 and others". */
typedef struct {
    int64_t count, first, last, ranges;
    Words text;
} Ranges;

static void ranges_close(Ranges *r)
{
    if (r->count == 0 || r->ranges++ > NAMED_RANGES)
        return;
    if (r->ranges > NAMED_RANGES)
        words_append(&r->text, " and others");
    else
        words_append(&r->text, r->first == r->last ? "%s%lld" : "%s%lld-%lld",
                     r->ranges > 1 ? ", " : "", (long long)r->first, (long long)r->last);
}

static void ranges_add(Ranges *r, int64_t number)
{
    if (r->count == 0 || number != r->last + 1) {
        ranges_close(r);
        r->first = number;
    }
    r->last = number;
    r->count++;
}

static TalusStatus allocate(Ensemble *e, TalusError *error)
{
    const Manifest *m = &e->manifest;
    const size_t members = (size_t)m->members;
    TRY(memory_check(MPI_COMM_NULL, (double)members * (280 + 50.0 * m->inputs),
                     "collecting so many members", error));
    bool ok = (e->status = calloc(members, sizeof(double))) &&
              (e->work = calloc(members, WORK_A_MEMBER * sizeof(double))) &&
              (e->strings = calloc(members, sizeof(char *))) &&
              (e->inputs = calloc(members, m->inputs * sizeof(double))) &&
              (e->counts = calloc((size_t)m->points + 1, sizeof(PointCounts))) &&
              (e->cursors = calloc(members, sizeof(Cursor))) && (e->labels = json_array());
    for (int k = 0; ok && k < FIGURE_COUNT; k++)
        ok = (e->figures[k] = calloc(members, sizeof(double))) != NULL;
    return ok ? TALUS_OK : error_memory(error);
}

static TalusStatus add_member(Ensemble *e, const Member *member, TalusError *error)
{
    const MemberHead *head = &member->head;
    const bool failed = head->status == MEMBER_FAILED;
    const size_t size =
        (size_t)(member->remark - member->strings) + (failed ? strlen(member->remark) : 0);
    e->strings[head->member] = calloc(size + 1, 1);
    if (!e->strings[head->member])
        return error_memory(error);
    memcpy(e->strings[head->member], member->strings, size);
    remarks_add(&e->remarks, head->member, failed ? "" : member->remark);
    e->status[head->member] = head->status;
    for (int k = 0; k < FIGURE_COUNT; k++)
        e->figures[k][head->member] = head->figures[k];
    e->cursors[head->member] = (Cursor){member->offset, member->place};
    for (int i = 0; !e->manifest.crs && i < head->count; i++)
        path_count(&e->counts[head->first + i], member->markings[i]);
    e->failed += failed;
    e->without_front += !failed && !e->manifest.crs && isnan(head->figures[FIGURE_FRONT]);
    e->still_moving += head->status == MEMBER_END_TIME;
    e->ran_off += head->figures[FIGURE_RAN_OFF] == 1;
    e->cut_short += head->figures[FIGURE_CUT_SHORT] == 1;
    return TALUS_OK;
}

static TalusStatus read_members(Ensemble *e, Journal *journal, TalusError *error)
{
    Upgrade upgrade = {0};
    if (journal->version < JOURNAL_VERSION)
        TRY(upgrade_prepare(&e->manifest, &upgrade, error));
    for (Member member;;) {
        TRY(shards_read_member(journal, &e->manifest, &member, error));
        if (!member.strings)
            return TALUS_OK;
        if (member.head.member == MEMBER_CENTRAL)
            e->bed = (Cursor){member.offset, member.place};
        /* A member may come twice where no lock stops a second writer. */
        if (member.head.member == MEMBER_CENTRAL || e->strings[member.head.member])
            continue;
        if (upgrade.manifest) {
            upgrade_member(&upgrade, &member);
            e->converted++;
            e->lacks_speeds |= !upgrade.has_speeds;
        }
        TRY(add_member(e, &member, error));
    }
}

/* Leaves *begun false if the journal has no manifest. The first manifest becomes the ensemble's. */
static TalusStatus read_journal(Ensemble *e, Journal *journal, bool *begun, TalusError *error)
{
    Manifest own;
    TalusStatus status = manifest_read(journal, &own, error);
    *begun = own.json != NULL;
    if (status == TALUS_OK && *begun && !e->manifest.json) {
        e->manifest = own;
        json_incref(own.json);
        status = allocate(e, error);
    } else if (status == TALUS_OK && *begun &&
               definition_compare(e->manifest.definition, own.definition, error) != TALUS_OK) {
        const TalusError cause = *error;
        status = error_input(error,
                             "%s is of another sweep than the shards before it: %.600s; move the "
                             "odd ones away, or run them again with --force",
                             journal->path, cause.message);
    }
    json_decref(own.json);
    TRY(status);
    return *begun ? read_members(e, journal, error) : TALUS_OK;
}

/* `shards` are those that have begun. */
static TalusStatus check_complete(const Ensemble *e, const char *folder, const Shard *shards,
                                  int begun, TalusError *error)
{
    const int count = shards[0].count;
    Ranges absent = {0}, unfinished = {0}, missing = {0};
    for (int index = 0, next = 0; index < count && index < e->manifest.members; index++) {
        int64_t member = index;
        while (member < e->manifest.members && e->strings[member])
            member += count;
        if (next < begun && shards[next].index == index)
            next++;
        else
            ranges_add(&absent, index);
        if (member < e->manifest.members && !(absent.count > 0 && absent.last == index))
            ranges_add(&unfinished, index);
    }
    for (int64_t member = 0; member < e->manifest.members; member++)
        if (!e->strings[member])
            ranges_add(&missing, member);
    if (missing.count == 0)
        return TALUS_OK;
    Words causes = {""};
    Ranges *const lists[] = {&absent, &unfinished};
    for (int k = 0; k < 2; k++) {
        ranges_close(lists[k]);
        if (lists[k]->count > 0)
            words_append(&causes, "; %s shard%s %s of %d", k ? "unfinished" : "missing",
                         lists[k]->count > 1 ? "s" : "", lists[k]->text.text, count);
    }
    ranges_close(&missing);
    return error_input(error,
                       "%s lacks %lld of %lld members (%s)%s; run each with `talus sweep --shard "
                       "K/%d --resume`",
                       folder, (long long)missing.count, (long long)e->manifest.members,
                       missing.text.text, causes.text, count);
}

static TalusStatus read_shards(Ensemble *e, const char *folder, Shard *shards, int count,
                               TalusError *error)
{
    if (count > 0 && shards[0].count != shards[count - 1].count)
        return error_input(error,
                           "%s mixes the shards of a sweep cut into %d with those of another cut "
                           "into %d; move one set away",
                           folder, shards[0].count, shards[count - 1].count);
    int kept = 0;
    for (int i = 0; i < count; i++) {
        const FileName path = shards_journal(folder, shards[i]);
        Journal journal;
        bool begun = false;
        TalusStatus status = journal_open(&journal, path.text, false, error);
        if (status == TALUS_OK)
            status = read_journal(e, &journal, &begun, error);
        journal_close(&journal);
        TRY(status);
        shards[kept] = shards[i];
        kept += begun;
    }
    if (kept == 0)
        return error_input(error, "%s holds no shards; name the folder that `talus sweep` wrote",
                           folder);
    e->shards = shards[0].count;
    return check_complete(e, folder, shards, kept, error);
}

const char *ensemble_string(const Ensemble *ensemble, int64_t member, int input)
{
    const char *string = ensemble->strings[member];
    while (input-- > 0)
        string += strlen(string) + 1;
    return string;
}

/* Values such as tan(20*deg) count as numbers. `known` saves working one out twice. */
static bool number_of(const char *text, json_t *known, double *value)
{
    const json_t *kept = json_object_get(known, text);
    *value = json_real_value(kept);
    if (kept || (number_parse(text, 0, value) && isfinite(*value)))
        return true;
    if (formula_number(text, &(Parameters){0}, value, &(TalusError){0}) != TALUS_OK)
        return false;
    (void)json_object_set_new(known, text, json_real(*value));
    return true;
}

static TalusStatus number_input(Ensemble *e, int input, TalusError *error)
{
    const int64_t members = e->manifest.members, stride = e->manifest.inputs;
    json_t *labels = json_object();
    if (json_array_append_new(e->labels, labels) != 0)
        return error_memory(error);
    double *values = e->inputs + input;
    bool numbers = true;
    for (int64_t m = 0; numbers && m < members; m++)
        numbers = number_of(ensemble_string(e, m, input), labels, &values[m * stride]);
    (void)json_object_clear(labels);
    for (int64_t m = 0; !numbers && m < members; m++) {
        const char *text = ensemble_string(e, m, input);
        if (!json_object_get(labels, text) &&
            json_object_set_new(labels, text, json_real((double)json_object_size(labels))) != 0)
            return error_memory(error);
        values[m * stride] = json_real_value(json_object_get(labels, text));
    }
    return TALUS_OK;
}

typedef struct {
    double feature;
    int64_t member;
} Sorted;

static int by_feature(const void *a, const void *b)
{
    const Sorted *one = a, *other = b;
    return one->feature != other->feature ? (one->feature > other->feature ? 1 : -1)
                                          : (int)(one->member - other->member);
}

static TalusStatus form_groups(Ensemble *e, TalusError *error)
{
    const Manifest *m = &e->manifest;
    const size_t members = (size_t)m->members;
    Sorted *sorted = calloc(members, sizeof *sorted);
    const bool ok = sorted && (e->grouped = calloc(members, sizeof *e->grouped)) &&
                    (e->groups = calloc(m->feature < 0 ? 1 : members, sizeof *e->groups));
    for (int64_t k = 0; ok && k < m->members; k++)
        sorted[k] = (Sorted){m->feature < 0 ? 0 : e->inputs[k * m->inputs + m->feature], k};
    if (ok)
        qsort(sorted, members, sizeof *sorted, by_feature);
    for (int64_t k = 0; ok && k < m->members; k++) {
        if (k == 0 || sorted[k].feature != sorted[k - 1].feature)
            e->groups[e->group_count++] = (Group){sorted[k].feature, e->grouped + k, 0, 0};
        e->grouped[k] = sorted[k].member;
        e->groups[e->group_count - 1].count++;
        e->groups[e->group_count - 1].counted += e->status[sorted[k].member] != MEMBER_FAILED;
    }
    free(sorted);
    return ok ? TALUS_OK : error_memory(error);
}

static double *gather(const Ensemble *e, const Group *group, Figure figure, double *values)
{
    for (int64_t k = 0; k < group->count; k++)
        values[k] = e->figures[figure][group->members[k]];
    return values;
}

void ensemble_percentiles(const Ensemble *ensemble, const Group *group, Figure figure,
                          double percentiles[PERCENTILE_COUNT])
{
    const Ensemble *e = ensemble;
    const Group *end = group ? group + 1 : e->groups + e->group_count;
    for (int p = 0; p < PERCENTILE_COUNT; p++)
        percentiles[p] = NAN;
    for (const Group *g = group ? group : e->groups; g < end; g++) {
        double own[PERCENTILE_COUNT];
        statistics_percentiles(gather(e, g, figure, e->work), g->count, e->work + g->count, own);
        for (int p = 0; p < PERCENTILE_COUNT; p++)
            percentiles[p] = fmax(percentiles[p], own[p]);
    }
}

/* A lower bound in any group may hide the largest. */
static int first_bound(const Ensemble *e, Figure figure)
{
    const Figure bounded = figure == FIGURE_AREA ? FIGURE_RAN_OFF : FIGURE_CUT_SHORT;
    int first = PERCENTILE_COUNT;
    for (const Group *g = e->groups; g < e->groups + e->group_count; g++) {
        const int own = statistics_first_bound(gather(e, g, figure, e->work),
                                               gather(e, g, bounded, e->work + g->count), g->count);
        first = own < first ? own : first;
    }
    return first;
}

const char *ensemble_meaning(const Ensemble *ensemble)
{
    return ensemble->manifest.feature < 0
               ? "Each probability is the share of the members, and holds given that the release "
                 "happens."
               : "Each percentile and each probability is the largest of the release areas' own, "
                 "and holds given that the area worst for it releases, alone.";
}

static void warn(Ensemble *e, int64_t count, const char *what, int64_t member, const char *example)
{
    const size_t used = strlen(e->warnings);
    Words first = {""};
    if (example)
        words_append(&first, ", such as member %lld: %s", (long long)member, example);
    if (count > 0)
        (void)snprintf(e->warnings + used, sizeof e->warnings - used, "%s%lld of %lld members %s%s",
                       used ? "\n" : "", (long long)count, (long long)e->manifest.members, what,
                       first.text);
}

static void warn_of_bounds(Ensemble *e)
{
    const int first = e->first_bound[FIGURE_RUNOUT];
    Words what = {""};
    const bool map = e->manifest.crs;
    words_append(&what, "%s and count as stopping there, so ",
                 map ? "ran off the map or past what output.path measures"
                     : "ran off the open right end");
    if (first == PERCENTILE_COUNT)
        words_append(&what, "the longest runout is only a lower bound");
    else
        words_append(&what, "the runout's percentiles from %g%% up are only lower bounds",
                     PERCENTILES[first]);
    words_append(&what, map ? "; extend the terrain, or that line" : "; extend the domain");
    warn(e, e->cut_short, what.text, 0, NULL);
}

static void warn_of_conversion(Ensemble *e)
{
    Words what = {"were run by an older Talus. Their furthest reach is recovered to a cell, and "};
    words_append(&what, "%s; `talus sweep --resume` runs them again",
                 e->lacks_speeds ? "their speeds along the ground are unknown"
                                 : "their speeds along the ground to about 2%");
    warn(e, e->converted, what.text, 0, NULL);
}

/* Whatever may bias a probability. */
static void warn_of_maps(Ensemble *e)
{
    Ranges lost = {0};
    int64_t lost_members = 0;
    double worst = 0;
    for (const Group *g = e->groups; g < e->groups + e->group_count; g++)
        if (g->counted > 0) {
            worst = fmax(worst, (double)(g->count - g->counted) / (double)g->count);
        } else if (e->manifest.feature >= 0) {
            ranges_add(&lost, (int64_t)g->feature);
            lost_members += g->count;
        }
    ranges_close(&lost);
    Words what = {""};
    words_append(&what,
                 "are all those of feature%s %s, and failed, so the maps show no hazard from "
                 "there; see members.csv for the cause",
                 lost.count > 1 ? "s" : "", lost.text.text);
    warn(e, lost_members, what.text, 0, NULL);
    what = (Words){""};
    words_append(&what,
                 "are missing from the maps, so a probability may be wrong by up to %.3g either "
                 "way; see members.csv for the cause",
                 worst);
    warn(e, worst > 0 ? e->failed - lost_members : 0, what.text, 0, NULL);
    warn(e, e->ran_off,
         "lost mass at an open edge or on ground with no data, so the probabilities and the areas "
         "may be too low; extend the terrain, or fill its gaps",
         0, NULL);
    warn(e, e->still_moving,
         "ended at time.end and not at rest, so the probabilities, the runouts and the areas may "
         "be too low; raise time.end",
         0, NULL);
}

static void list_warnings(Ensemble *e)
{
    int64_t first = 0;
    while (e->failed > 0 && e->status[first] != MEMBER_FAILED)
        first++;
    warn(e, e->failed, "failed and are left out of the statistics", first,
         ensemble_string(e, first, e->manifest.inputs));
    if (e->manifest.crs)
        warn_of_maps(e);
    warn_of_bounds(e);
    warn_of_conversion(e);
    warn(e, e->without_front, "ended with no front and are left out of its statistics", 0, NULL);
    for (const Remark *r = e->remarks.remarks; r < e->remarks.remarks + e->remarks.kinds; r++)
        warn(e, r->count, "gave a warning", r->member, r->example.text);
}

TalusStatus ensemble_load(const char *folder, Ensemble *ensemble, TalusError *error)
{
    *ensemble = (Ensemble){.folder = folder, .bed.place = IMPRINT_END};
    Shard *shards = NULL;
    int count = 0;
    TalusStatus status = shards_list(folder, &shards, &count, error);
    if (status == TALUS_OK)
        status = read_shards(ensemble, folder, shards, count, error);
    free(shards);
    TRY(status);
    for (int i = 0; i < ensemble->manifest.inputs; i++)
        TRY(number_input(ensemble, i, error));
    TRY(form_groups(ensemble, error));
    for (Figure k = 0; k < FIGURE_COUNT; k++)
        ensemble->first_bound[k] = first_bound(ensemble, k);
    list_warnings(ensemble);
    return TALUS_OK;
}

void ensemble_clear(Ensemble *ensemble)
{
    for (int64_t m = 0; ensemble->strings && m < ensemble->manifest.members; m++)
        free(ensemble->strings[m]);
    for (int k = 0; k < FIGURE_COUNT; k++)
        free(ensemble->figures[k]);
    free(ensemble->strings);
    free(ensemble->status);
    free(ensemble->work);
    free(ensemble->inputs);
    free(ensemble->counts);
    free(ensemble->cursors);
    free(ensemble->groups);
    free(ensemble->grouped);
    json_decref(ensemble->labels);
    json_decref(ensemble->manifest.json);
}
