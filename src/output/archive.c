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
    Rollback earlier; /* of the file that is to be added to */
    Subject subject;
    Writer *writer;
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
    struct stat file;
    if (stat(path, &file) == 0 && file.st_size > 0 && !draft_is_hdf5(path))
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

static TalusStatus lost_rows(const Archive *a, const char *files, TalusError *error)
{
    return error_input(error,
                       "%s needs %s%s missing or damaged; bring back what the run left, or use "
                       "--force to start afresh",
                       a->checkpoint.name, draft_path(a, a->needed, "").text, files);
}

static TalusStatus open_rows(Archive *a, Earlier *e, bool has_draft, TalusError *error)
{
    if (e->version > 1)
        return has_draft && earlier_load_rollback(e, &a->earlier) &&
                       (!a->leads || rollback_fits(&a->earlier, draft_path(a, a->needed, "").text))
                   ? TALUS_OK
                   : lost_rows(a, ", and one of the two is", error);
    return ledger_open(&e->ledger, e->reader.file, draft_path(a, a->needed, "").text,
                       draft_path(a, a->needed, ".ledger").text)
               ? TALUS_OK
               : lost_rows(a, " and its .ledger, and one is", error);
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
            return error_agree(a->comm, open_rows(a, e, has_draft, error), error);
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

static void own_draft(Archive *a, int draft)
{
    a->own = draft;
    /* It fits, since the name of the checkpoint's draft does. */
    memcpy(a->result.part, draft_path(a, draft, "").text, sizeof a->result.part);
}

/* A file with other names would change under them too. */
static bool is_ours_alone(const char *path)
{
    struct stat file;
    return lstat(path, &file) == 0 && S_ISREG(file.st_mode) && file.st_nlink == 1 &&
           (file.st_mode & S_IWUSR) && access(path, W_OK) == 0;
}

static TalusStatus can_grow(Archive *a, const Earlier *e, bool *can, TalusError *error)
{
    *can = e->found && earlier_can_grow(e, a->subject.c);
    if (*can && a->needed == NO_DRAFT)
        *can =
            (!a->leads || is_ours_alone(a->result.name)) && earlier_load_rollback(e, &a->earlier);
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, can, 1, MPI_C_BOOL, MPI_LAND, a->comm),
                          error);
}

static TalusStatus reopen(Archive *a, const Bookmark *mark, TalusError *error)
{
    const TalusStatus status =
        writer_reopen(&a->subject, &a->result, mark, &a->earlier, &a->writer, error);
    rollback_free(&a->earlier);
    return status;
}

static TalusStatus roll_back(Archive *a, const Bookmark *mark, TalusError *error)
{
    own_draft(a, a->needed);
    const bool ok = !a->leads || rollback_apply(&a->earlier, a->result.part);
    TRY(error_agree(a->comm, ok ? TALUS_OK : lost_rows(a, ", which is read-only,", error), error));
    return reopen(a, mark, error);
}

static TalusStatus start_draft(Archive *a, Earlier *earlier, TalusError *error)
{
    own_draft(a, a->needed == 1 ? 2 : 1);
    TRY(writer_create(&a->subject, &a->result, &a->writer, error));
    if (!earlier->found)
        return TALUS_OK;
    TRY(writer_copy(a->writer, earlier, error));
    /* Now rather than at the next stop, when there may be only seconds. */
    return writer_sync(a->writer, &(Rollback){0}, error);
}

TalusStatus archive_begin(Archive *a, const Case *c, const Solver *solver, Earlier *earlier,
                          Writer **writer, TalusError *error)
{
    a->subject = (Subject){a->comm, c, solver, writer_scratch(c, solver)};
    a->resumed = earlier->found;
    TRY(archive_tidy(a, error));
    bool grows = false;
    TRY(can_grow(a, earlier, &grows, error));
    if (!grows)
        TRY(start_draft(a, earlier, error));
    else if (a->needed != NO_DRAFT)
        TRY(roll_back(a, &earlier->mark, error));
    *writer = a->writer;
    return TALUS_OK;
}

/* `rows` is the file that is, or is about to be, the draft. */
static TalusStatus write_checkpoint(Archive *a, const TalusSummary *summary, Bookmark mark,
                                    const char *rows, Rollback *rollback, TalusError *error)
{
    const bool captured = !a->leads || rollback_capture(rollback, rows);
    TRY(error_agree(a->comm,
                    captured ? TALUS_OK
                             : error_failure(error, "cannot read %s: %s", rows, strerror(errno)),
                    error));
    mark.draft = a->own;
    return writer_save(&a->subject, &a->checkpoint, *summary, mark, rollback, error);
}

static TalusStatus demote_result(const Archive *a, TalusError *error)
{
    if (rename(a->result.name, a->result.part) != 0)
        return error_failure(error, "cannot move %s to %s: %s", a->result.name, a->result.part,
                             strerror(errno));
    draft_sync_folder(a->result.name);
    return TALUS_OK;
}

TalusStatus archive_take_over(Archive *a, const TalusSummary *summary, Bookmark mark,
                              Writer **writer, TalusError *error)
{
    own_draft(a, 1);
    TRY(write_checkpoint(a, summary, mark, a->result.name, &a->earlier, error));
    TRY(error_agree(a->comm, a->leads ? demote_result(a, error) : TALUS_OK, error));
    a->needed = a->own;
    TRY(reopen(a, &mark, error));
    *writer = a->writer;
    return TALUS_OK;
}

TalusStatus archive_checkpoint(Archive *a, const TalusSummary *summary, Bookmark mark,
                               TalusError *error)
{
    Rollback rollback = {0};
    TRY(writer_sync(a->writer, &rollback, error));
    const TalusStatus status = write_checkpoint(a, summary, mark, a->result.part, &rollback, error);
    free(rollback.index);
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
    a->result.durable = archive_is_resumable(a) || strcmp(summary->status, "interrupted") == 0;
    TRY(writer_finish(a->writer, summary, mark, NULL, error));
    TRY(error_agree(a->comm, draft_publish(&a->result, error), error));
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
    if (a->own != a->needed)
        draft_discard(&a->result);
    draft_release(&a->result);
    draft_release(&a->claim);
    rollback_free(&a->earlier);
    free(a->subject.scratch);
    free(a);
}
