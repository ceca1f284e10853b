#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for flock, fallocate and FNM_EXTMATCH
#include "output/draft.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"

/* Without its folder. This leaves room for the endings that MPI-IO adds. */
enum { LONGEST_NAME = 200 + sizeof ".checkpoint" - 1 };

TalusStatus draft_name(Draft *d, const char *name, bool replace, TalusError *error)
{
    *d = (Draft){.replace = replace};
    if (!*name)
        return error_input(error, "the result's name is empty; give one such as out.h5");
    const char *slash = strrchr(name, '/');
    if (strlen(slash ? slash + 1 : name) > LONGEST_NAME ||
        snprintf(d->name, sizeof d->name, "%s", name) >= PATH_MAX ||
        snprintf(d->part, sizeof d->part, "%s.part", name) >= PATH_MAX ||
        snprintf(d->lock, sizeof d->lock, "%s.lock", name) >= PATH_MAX)
        return error_input(error, "the result's name is too long: %.60s...; shorten it", name);
    return TALUS_OK;
}

static TalusStatus cannot_create(const Draft *d, TalusError *error)
{
    if (errno == ENOENT)
        return error_input(error, "cannot create %s: its folder does not exist; make it first",
                           d->name);
    if (errno == ENOSPC || errno == EDQUOT)
        return error_failure(error, "cannot create %s: %s; make room", d->name, strerror(errno));
    return error_input(error, "cannot create %s: %s; choose another place", d->name,
                       strerror(errno));
}

static TalusStatus check_name(const Draft *d, TalusError *error)
{
    struct stat file;
    if (stat(d->name, &file) != 0)
        return TALUS_OK;
    if (!S_ISREG(file.st_mode))
        return error_input(error, "%s is %s; give a file name such as out.h5", d->name,
                           S_ISDIR(file.st_mode) ? "a folder" : "not an ordinary file");
    if (!d->replace)
        return error_input(error, "%s exists; give another name, or --force to replace it",
                           d->name);
    return TALUS_OK;
}

/* The lock has a file of its own because MPI-IO locks ranges of the draft. A file system without
 * locks goes unguarded. */
TalusStatus draft_lock(Draft *d, TalusError *error)
{
    TRY(check_name(d, error));
    d->lock_fd = open(d->lock, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (d->lock_fd < 0)
        return cannot_create(d, error);
    const bool taken = flock(d->lock_fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
    struct stat file;
    /* With no name left, this is the lock of a writer that finished a moment ago. */
    if (taken || fstat(d->lock_fd, &file) != 0 || file.st_nlink == 0) {
        (void)close(d->lock_fd);
        return error_input(error, "another run is writing %s; wait for it, or give another name",
                           d->name);
    }
    d->locked = true;
    return TALUS_OK;
}

void draft_release(Draft *d)
{
    if (d->held)
        (void)close(d->part_fd);
    if (d->locked) {
        (void)unlink(d->lock);
        (void)close(d->lock_fd);
    }
    d->held = d->locked = false;
}

TalusStatus draft_start(Draft *d, TalusError *error)
{
    (void)unlink(d->part);
    d->part_fd = open(d->part, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    d->held = d->part_fd >= 0;
    return d->held ? TALUS_OK : cannot_create(d, error);
}

TalusStatus draft_hold(Draft *d, TalusError *error)
{
    TRY(draft_lock(d, error));
    const TalusStatus status = draft_start(d, error);
    if (status != TALUS_OK)
        draft_release(d);
    return status;
}

TalusStatus draft_open(Draft *d, TalusError *error)
{
    if (d->held)
        (void)close(d->part_fd);
    d->part_fd = open(d->part, O_RDWR | O_CLOEXEC);
    d->held = d->part_fd >= 0;
    return d->held ? TALUS_OK : cannot_create(d, error);
}

bool draft_is_hdf5(const char *path)
{
    char signature[4] = "";
    FILE *file = fopen(path, "rbe");
    const bool whole = file && fread(signature, sizeof signature, 1, file) == 1;
    if (file)
        (void)fclose(file);
    return whole && memcmp(signature, "\211HDF", sizeof signature) == 0;
}

void draft_clear_litter(const char *part)
{
    static const char ending[] = "@(-+([0-9])-+([0-9]).lock|.@(locktest|data|metadata).+([0-9]))";
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", part);
    const char *slash = strrchr(part, '/'), *name = slash ? slash + 1 : part;
    DIR *folder = opendir(dirname(copy));
    if (!folder)
        return;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        if (strncmp(entry->d_name, name, strlen(name)) == 0 &&
            fnmatch(ending, entry->d_name + strlen(name), FNM_EXTMATCH) == 0)
            (void)unlinkat(dirfd(folder), entry->d_name, 0);
    (void)closedir(folder);
}

void draft_sync_folder(const char *path)
{
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    const int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return;
    (void)fsync(folder);
    (void)close(folder);
}

TalusStatus draft_reserve(const Draft *d, int64_t offset, int64_t bytes, TalusError *error)
{
    if (!d->held || bytes <= 0 || fallocate(d->part_fd, 0, offset, bytes) == 0 ||
        (errno != ENOSPC && errno != EDQUOT && errno != EFBIG))
        return TALUS_OK;
    return error_failure(error,
                         "cannot write %s beyond %.1f MB: %s; make room, or raise output.every",
                         d->name, (double)offset / 1e6, strerror(errno));
}

void draft_trim(const Draft *d, int64_t size)
{
    struct stat file;
    if (d->held && fstat(d->part_fd, &file) == 0 && file.st_size > size)
        (void)!ftruncate(d->part_fd, size);
}

TalusStatus draft_publish(Draft *d, TalusError *error)
{
    if (!d->held)
        return TALUS_OK;
    /* An earlier file gives way only to one that is safely on disk. */
    const bool replacing = access(d->name, F_OK) == 0;
    TalusStatus status = TALUS_OK;
    if (replacing && !d->replace)
        status = error_failure(error, "%s appeared during the run, so the result is left in %s",
                               d->name, d->part);
    else if (((replacing || d->durable) && fsync(d->part_fd) != 0) || rename(d->part, d->name) != 0)
        status =
            error_failure(error, "cannot move %s to %s: %s", d->part, d->name, strerror(errno));
    else if (d->durable)
        draft_sync_folder(d->name);
    draft_release(d);
    return status;
}

void draft_discard(Draft *d)
{
    if (!d->held)
        return;
    (void)unlink(d->part);
    draft_release(d);
}
