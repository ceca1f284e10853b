#include "sweep/sweep.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "solver/checks.h"
#include "sweep/collect.h"
#include "sweep/definition.h"

enum { TRIED_FOR_REFERENCE = 200 };

/* Collective. The central case, or else the first valid one of members spread over the sweep. If
 * there is none, the fault is the file's rather than a member's. */
static TalusStatus find_reference(Sweep *s, int64_t *chosen, Case **reference, TalusError *error)
{
    const int64_t members = s->plan.design.members;
    const int64_t tried = members < TRIED_FOR_REFERENCE ? members : TRIED_FOR_REFERENCE;
    TalusStatus first = TALUS_OK;
    for (int64_t k = -1; k < tried; k++) {
        TalusError later, *own = k < 0 ? error : &later;
        /* The remainder keeps the stride from passing over a key of a grid. */
        const int64_t member =
            k < 0 ? MEMBER_CENTRAL : k * (members / tried) + k % (members / tried);
        TalusStatus status = error_agree(s->comm, plan_choose(&s->plan, member, own), own);
        *chosen = member;
        if (status == TALUS_OK)
            status = case_resolve(s->comm, s->plan.source, reference, own);
        if (status == TALUS_INTERRUPTED)
            *error = *own;
        if (status == TALUS_OK || status == TALUS_INTERRUPTED)
            return status;
        first = k < 0 ? status : first;
    }
    return first;
}

/* Reads the manifest, if there is one, and refuses that of another sweep. */
static TalusStatus check_journal(const Sweep *s, Journal *journal, TalusError *error)
{
    Manifest stored;
    TalusStatus status = manifest_read(journal, &stored, error);
    TalusError cause;
    if (status == TALUS_OK && stored.json &&
        definition_compare(stored.definition, s->manifest.definition, &cause) != TALUS_OK)
        status = error_input(error,
                             "%s is of another sweep: %.600s; undo that, give another folder, or "
                             "--force to start again",
                             journal->path, cause.message);
    json_decref(stored.json);
    return status;
}

/* A journal of another shard either goes, or must be of the same sweep cut in the same way. */
static TalusStatus meet_other(const Sweep *s, Shard other, TalusError *error)
{
    const SweepOptions *o = &s->options;
    const bool replace = o->earlier == EARLIER_REPLACE;
    if (!replace && other.count != o->shard.count)
        return error_input(error,
                           "%s holds a sweep cut into %d shard%s; go on with --shard K/%d, give "
                           "another folder, or --force to start again",
                           o->folder, other.count, other.count == 1 ? "" : "s", other.count);
    const FileName path = shards_journal(o->folder, other);
    Journal journal;
    TalusStatus status = journal_open(&journal, path.text, replace, error);
    if (status == TALUS_OK && replace) {
        checkpoints_remove_all(shards_checkpoints(o->folder, other).text);
        (void)unlink(path.text);
    } else if (status == TALUS_OK) {
        status = check_journal(s, &journal, error);
    }
    journal_close(&journal);
    return status;
}

/* One journal of the same cut is enough to read, since it was checked in its turn. */
static TalusStatus meet_others(const Sweep *s, TalusError *error)
{
    const Shard own = s->options.shard;
    Shard *shards = NULL;
    int count = 0;
    bool read_one = s->options.earlier == EARLIER_REPLACE;
    TalusStatus status = shards_list(s->options.folder, &shards, &count, error);
    for (int i = 0; i < count && status == TALUS_OK; i++) {
        if (shards[i].count == own.count && (read_one || shards[i].index == own.index))
            continue;
        read_one |= shards[i].count == own.count;
        status = meet_other(s, shards[i], error);
    }
    free(shards);
    return status;
}

static TalusStatus skip_finished(Sweep *s, TalusError *error)
{
    TRY(check_journal(s, &s->journal, error));
    s->redone = s->journal.version < JOURNAL_VERSION && s->journal.version > 0;
    for (Member member; s->journal.end > 0 && !s->redone;) {
        TRY(shards_read_member(&s->journal, &s->manifest, &member, error));
        if (!member.strings)
            break;
        s->has_bed |= member.head.member == MEMBER_CENTRAL;
        if (member.head.member == MEMBER_CENTRAL)
            continue;
        s->finished += s->wanted[member.head.member];
        s->wanted[member.head.member] = false;
    }
    return TALUS_OK;
}

/* Makes every refusal before it changes anything. */
static TalusStatus take_journal(Sweep *s, TalusError *error)
{
    const SweepOptions *o = &s->options;
    const bool resume = o->earlier == EARLIER_RESUME, replace = o->earlier == EARLIER_REPLACE;
    const bool exists = access(s->journal_path.text, F_OK) == 0;
    if (exists)
        TRY(journal_open(&s->journal, s->journal_path.text, true, error));
    if (exists && resume)
        TRY(skip_finished(s, error));
    if (!resume && !replace && s->journal.length > 0)
        return error_input(error, "%s exists; add --resume to go on, or --force to start again",
                           s->journal_path.text);
    TRY(meet_others(s, error));
    if (!replace)
        TRY(collect_check_results(o->folder, resume ? s->manifest.definition : NULL, error));
    if (s->redone) {
        TRY(shards_set_aside(s->journal_path.text, s->journal.version, error));
        journal_close(&s->journal);
    }
    if (!exists || s->redone)
        TRY(journal_open(&s->journal, s->journal_path.text, true, error));
    for (int k = 1; replace && k >= 0; k--)
        (void)unlink(shards_file(o->folder, words_at(COLLECTED_FILES, k).text).text);
    const bool fresh = s->journal.end == 0;
    if (fresh)
        checkpoints_remove_all(s->checkpoints.text);
    TRY(journal_cut(&s->journal, error));
    return fresh ? manifest_write(&s->journal, &s->manifest, error) : TALUS_OK;
}

/* On rank 0. */
static TalusStatus prepare_folder(Sweep *s, const Case *reference, json_t *definition,
                                  TalusError *error)
{
    const SweepOptions *o = &s->options;
    TRY(manifest_create(&s->plan, reference, definition, &s->manifest, error));
    s->wanted = calloc((size_t)s->manifest.members, sizeof *s->wanted);
    if (!s->wanted)
        return error_memory(error);
    for (int64_t member = o->shard.index; member < s->manifest.members; member += o->shard.count)
        s->wanted[member] = true;
    if (mkdir(o->folder, 0777) != 0 && errno != EEXIST)
        return error_input(error, "cannot make the folder %s: %s; %s", o->folder, strerror(errno),
                           errno == ENOENT ? "make the one above it first"
                                           : "choose another place");
    return take_journal(s, error);
}

/* Collective. So that `collect` needs nothing but the journals. */
static TalusStatus keep_bed(Sweep *s, const Case *reference, TalusError *error)
{
    Footprint bed;
    TRY(footprint_take(s->comm, reference, NULL, &bed, error));
    Records records = {0};
    TalusStatus status = TALUS_OK;
    if (bed.bytes && !s->has_bed)
        status = member_record_bed(bed, s->manifest.inputs, &records, error);
    free(bed.bytes);
    if (status == TALUS_OK && records.sealed > 0)
        status = journal_append(&s->journal, &records, error);
    free(records.bytes);
    return error_agree(s->comm, status, error);
}

TalusStatus sweep_open(MPI_Comm comm, SweepOptions options, Sweep *sweep, TalusError *error)
{
    *sweep = (Sweep){.options = options, .comm = comm};
    int rank = 0;
    TRY_MPI(MPI_Comm_rank(comm, &rank));
    TRY_MPI(MPI_Comm_size(comm, &sweep->ranks));
    if (sweep->ranks % options.ranks_per_member != 0)
        return error_input(error, "--ranks-per-member %d does not divide the %d rank%s; change one",
                           options.ranks_per_member, sweep->ranks, sweep->ranks == 1 ? "" : "s");
    TRY(shards_check_folder(options.folder, error));
    TRY(plan_load(comm, options.path, &sweep->plan, error));
    sweep->plan.source->halt = options.halt;
    const Shard shard = options.shard;
    sweep->members = (sweep->plan.design.members - shard.index + shard.count - 1) / shard.count;

    json_t *definition = NULL;
    Case *reference = NULL;
    int64_t chosen = 0;
    sweep->journal_path = shards_journal(options.folder, shard);
    sweep->checkpoints = shards_checkpoints(options.folder, shard);
    TRY(find_reference(sweep, &chosen, &reference, error));
    path_create(reference, &sweep->path);
    TalusStatus status =
        definition_create(comm, &sweep->plan, reference, chosen, &definition, error);
    if (status == TALUS_OK)
        status = error_agree(
            comm, rank == 0 ? prepare_folder(sweep, reference, definition, error) : TALUS_OK,
            error);
    if (status == TALUS_OK && reference->map && shard.index == 0)
        status = keep_bed(sweep, reference, error);
    case_free(reference);
    json_decref(definition);
    TRY(status);
    TRY_MPI(MPI_Bcast(&sweep->finished, 1, MPI_INT64_T, 0, comm));
    sweep->has_checkpoints = rank == 0 && access(sweep->checkpoints.text, F_OK) == 0;
    TRY_MPI(MPI_Bcast(&sweep->has_checkpoints, 1, MPI_C_BOOL, 0, comm));
    return TALUS_OK;
}

TalusStatus sweep_run(Sweep *sweep, SweepWatcher *watcher, void *context, TalusError *error)
{
    const SweepOptions *o = &sweep->options;
    const Checkpoints checkpoints = {sweep->checkpoints.text, sweep->journal_path.text,
                                     o->checkpoint_seconds > 0 ? o->checkpoint_seconds
                                                               : TALUS_CHECKPOINT_SECONDS,
                                     sweep->has_checkpoints};
    const Deal deal = {&sweep->plan, &sweep->path, checkpoints,     o->ranks_per_member,
                       watcher,      context,      &sweep->journal, sweep->wanted};
    Dealt dealt = {0};
    const TalusStatus status = dealer_run(sweep->comm, &deal, &dealt, error);
    sweep->finished += dealt.finished;
    sweep->saved = dealt.saved;
    TRY(status);
    if (sweep->wanted && sweep->finished == sweep->members)
        checkpoints_remove_all(sweep->checkpoints.text);
    return TALUS_OK;
}

void sweep_close(Sweep *sweep)
{
    journal_close(&sweep->journal);
    json_decref(sweep->manifest.json);
    free(sweep->wanted);
    plan_clear(&sweep->plan);
}
