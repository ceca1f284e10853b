#include "output/archive.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

enum { NO_DRAFT = 0, DRAFTS = 2 };

typedef struct {
    char text[PATH_MAX + 32];
} Path;

struct Archive {
    MPI_Comm comm;
    bool leads;  /* this rank alone looks for, renames and removes files */
    Draft claim; /* holds the lock until the last of them is dealt with */
    Draft result, checkpoint;
    int own, needed; /* the draft being written, and the one that the checkpoint names */
    bool resumed;
    Ledger ledger;
    const Case *c;
    const Solver *solver;
    Writer *writer;
    double *scratch;
};

static Path draft_path(const Archive *a, int draft, const char *ending)
{
    Path path;
    (void)snprintf(path.text, sizeof path.text, "%s.part%s%s", a->claim.name, draft == 1 ? "" : "2",
                   ending);
    return path;
}

static bool is_file(const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && S_ISREG(file.st_mode);
}

/* Collective. The same, as the leading rank sees it. */
static TalusStatus look_for(const Archive *a, const char *path, bool *found, TalusError *error)
{
    *found = a->leads && is_file(path);
    return error_from_mpi(MPI_Bcast(found, 1, MPI_C_BOOL, 0, a->comm), error);
}

/* --force is meant for results, so a slip such as -o case.yaml must not cost that file. */
static TalusStatus check_replaceable(const char *path, TalusError *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return TALUS_OK;
    char signature[4];
    const size_t length = fread(signature, 1, sizeof signature, file);
    (void)fclose(file);
    if (memcmp(signature, "\211HDF", length) != 0)
        return error_input(error, "%s is not a result, so it is not replaced; give another name",
                           path);
    return TALUS_OK;
}

static TalusStatus claim(Archive *a, const char *path, unsigned flags, TalusError *error)
{
    if ((flags & TALUS_REPLACE) && (flags & TALUS_RESUME))
        return error_input(error, "--resume keeps earlier work and --force discards it; give one");
    TRY(draft_name(&a->claim, path, true, error));
    TRY(draft_name(&a->result, path, flags != 0, error));
    Path checkpoint;
    (void)snprintf(checkpoint.text, sizeof checkpoint.text, "%s.checkpoint", a->claim.name);
    TRY(draft_name(&a->checkpoint, checkpoint.text, true, error));
    if (!a->leads)
        return TALUS_OK;
    const bool killed = is_file(a->claim.lock);
    TRY(draft_lock(&a->claim, error));
    for (int draft = NO_DRAFT; killed && draft <= DRAFTS; draft++)
        draft_clear_litter(draft == NO_DRAFT ? a->checkpoint.part : draft_path(a, draft, "").text);
    const char *names[] = {path, a->checkpoint.name};
    for (int k = 0; k < 2; k++) {
        if (flags == 0 && is_file(names[k]))
            return error_input(error,
                               "%s exists; give another name, --resume to continue that run, or "
                               "--force to replace it",
                               names[k]);
        TRY(check_replaceable(names[k], error));
    }
    return TALUS_OK;
}

static TalusStatus open_rows(const Archive *a, Earlier *e, TalusError *error)
{
    const Path draft = draft_path(a, a->needed, ""), ledger = draft_path(a, a->needed, ".ledger");
    if (salvage_open(&e->salvage, draft.text, ledger.text, &e->mark))
        return TALUS_OK;
    return error_input(error,
                       "%s needs %s and %s, and one is missing or damaged; bring them back, or use "
                       "--force to start afresh",
                       a->checkpoint.name, draft.text, ledger.text);
}

static TalusStatus find_earlier(Archive *a, Earlier *e, TalusError *error)
{
    bool has_result = false, has_checkpoint = false, has_draft = false;
    TRY(look_for(a, a->result.name, &has_result, error));
    TRY(look_for(a, a->checkpoint.name, &has_checkpoint, error));
    if (has_checkpoint) {
        TRY(error_agree(a->comm, earlier_open(e, a->checkpoint.name, error), error));
        const int draft = e->mark.draft == 1 ? 1 : 2;
        TRY(look_for(a, draft_path(a, draft, "").text, &has_draft, error));
        if (has_draft || !has_result) {
            a->needed = draft;
            return error_agree(a->comm, open_rows(a, e, error), error);
        }
        earlier_close(e); /* its draft has become the result */
    }
    if (has_result)
        TRY(error_agree(a->comm, earlier_open(e, a->result.name, error), error));
    if (e->mark.draft != NO_DRAFT)
        return error_input(error, "%s is a checkpoint; give the name of its run's result",
                           a->result.name);
    return TALUS_OK;
}

TalusStatus archive_open(MPI_Comm comm, const char *path, unsigned flags, Archive **opened,
                         Earlier *earlier, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    Archive *a = *opened = malloc(sizeof *a);
    if (a)
        *a = (Archive){.comm = comm, .leads = rank == 0};
    TRY(error_agree(comm, a ? claim(a, path, flags, error) : error_memory(error), error));
    return a && (flags & TALUS_RESUME) ? find_earlier(a, earlier, error) : TALUS_OK;
}

static TalusStatus remove_file(const char *path, TalusError *error)
{
    if (unlink(path) == 0)
        draft_sync_folder(path);
    else if (errno != ENOENT)
        return error_failure(error, "cannot remove %s: %s", path, strerror(errno));
    return TALUS_OK;
}

/* The checkpoint goes before its draft. */
static TalusStatus remove_needless(const Archive *a, TalusError *error)
{
    if (a->needed == NO_DRAFT)
        TRY(remove_file(a->checkpoint.name, error));
    for (int draft = 1; draft <= DRAFTS; draft++)
        if (draft != a->needed) {
            TRY(remove_file(draft_path(a, draft, "").text, error));
            TRY(remove_file(draft_path(a, draft, ".ledger").text, error));
        }
    return remove_file(a->checkpoint.part, error);
}

TalusStatus archive_tidy(Archive *a, TalusError *error)
{
    return error_agree(a->comm, a->leads ? remove_needless(a, error) : TALUS_OK, error);
}

static TalusStatus start_writer(Archive *a, Draft *draft, Writer **writer, TalusError *error)
{
    TRY(error_agree(a->comm, a->leads ? draft_start(draft, error) : TALUS_OK, error));
    return writer_create(a->comm, a->c, a->solver, draft, a->scratch, writer, error);
}

TalusStatus archive_begin(Archive *a, const Case *c, const Solver *solver, Earlier *earlier,
                          Writer **writer, TalusError *error)
{
    a->c = c;
    a->solver = solver;
    a->scratch = writer_scratch(c, solver);
    a->resumed = earlier->found;
    a->own = a->needed == 1 ? 2 : 1;
    /* It fits, since the name of the checkpoint's draft does. */
    memcpy(a->result.part, draft_path(a, a->own, "").text, sizeof a->result.part);
    TRY(archive_tidy(a, error));
    TRY(start_writer(a, &a->result, &a->writer, error));
    *writer = a->writer;
    if (!earlier->found)
        return TALUS_OK;
    TRY(writer_copy(a->writer, (int64_t)earlier->mark.frames.count,
                    (int64_t)earlier->mark.samples.count, earlier_read, earlier, error));
    /* Now rather than at the next stop, when there may be only seconds. */
    return writer_sync(a->writer, error);
}

static TalusStatus publish(Archive *a, Writer *writer, Draft *draft, const TalusSummary *summary,
                           Bookmark mark, TalusError *error)
{
    mark.snapshot = solver_snapshot(a->solver);
    TRY(bookmark_state_sum(a->comm, a->solver, a->scratch, &mark.state_sum, error));
    draft->durable = archive_is_resumable(a) || strcmp(summary->status, "interrupted") == 0;
    TRY(writer_finish(writer, summary, &mark, error));
    return error_agree(a->comm, draft_publish(draft, error), error);
}

TalusStatus archive_checkpoint(Archive *a, const TalusSummary *summary, Bookmark mark,
                               TalusError *error)
{
    TRY(writer_sync(a->writer, error));
    const Path ledger = draft_path(a, a->own, ".ledger");
    TRY(error_agree(
        a->comm,
        ledger_extend(&a->ledger, writer_layout(a->writer), a->leads ? ledger.text : NULL, error),
        error));
    mark.draft = a->own;
    mark.pieces = (double)a->ledger.pieces;
    mark.pieces_crc = (double)a->ledger.crc;

    Writer *writer = NULL;
    TalusStatus status = start_writer(a, &a->checkpoint, &writer, error);
    if (status == TALUS_OK)
        status = writer_add_frame(writer, error);
    if (status == TALUS_OK)
        status = publish(a, writer, &a->checkpoint, summary, mark, error);
    writer_free(writer);
    draft_discard(&a->checkpoint);
    TRY(status);
    a->needed = a->own;
    return archive_tidy(a, error);
}

bool archive_is_resumable(const Archive *a)
{
    return a->resumed || a->needed != NO_DRAFT;
}

TalusStatus archive_finish(Archive *a, const TalusSummary *summary, Bookmark mark,
                           TalusError *error)
{
    TRY(publish(a, a->writer, &a->result, summary, mark, error));
    a->needed = a->own = NO_DRAFT;
    TRY(archive_tidy(a, error));
    draft_release(&a->claim);
    return TALUS_OK;
}

void archive_free(Archive *a)
{
    if (!a)
        return;
    writer_free(a->writer);
    if (a->own != a->needed && a->result.held) {
        (void)unlink(draft_path(a, a->own, ".ledger").text);
        draft_discard(&a->result);
    }
    draft_release(&a->result);
    draft_release(&a->claim);
    free(a->scratch);
    free(a);
}
