#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for flock
#include "sweep/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "base/error.h"

#define KIND "talus sweep journal "
static const char FIRST_LINE[] = KIND "2\n";
enum { FIRST_LINE_BYTES = sizeof FIRST_LINE - 1, LARGEST_RECORD = INT32_MAX };
static const double SYNC_SECONDS = 10;

typedef struct {
    uint32_t size, checksum;
} Frame;

/* The size is summed too, so that a run of zeros is not a record. */
static uint32_t checksum(const char *bytes, uint32_t size)
{
    return (uint32_t)crc32(crc32(0, (const Bytef *)&size, sizeof size), (const Bytef *)bytes, size);
}

bool records_reserve(Records *records, size_t size)
{
    if (size < records->room)
        return true;
    char *bytes = realloc(records->bytes, 2 * size + 1);
    if (bytes) {
        records->bytes = bytes;
        records->room = 2 * size + 1;
    }
    return bytes != NULL;
}

void records_add(Records *records, const void *bytes, size_t size)
{
    if (records->size == records->sealed)
        records->size += sizeof(Frame);
    records->lost |= !records_reserve(records, records->size + size);
    if (records->lost)
        return;
    memcpy(records->bytes + records->size, bytes, size);
    records->size += size;
}

TalusStatus records_seal(Records *records, TalusError *error)
{
    if (records->lost)
        return error_memory(error);
    char *start = records->bytes + records->sealed;
    const uint32_t size = (uint32_t)(records->size - records->sealed - sizeof(Frame));
    memcpy(start, &(Frame){size, checksum(start + sizeof(Frame), size)}, sizeof(Frame));
    records->sealed = records->size;
    return TALUS_OK;
}

TalusStatus journal_open(Journal *journal, const char *path, bool write, TalusError *error)
{
    *journal = (Journal){.path = path};
    const int fd = open(path, O_CLOEXEC | (write ? O_RDWR | O_CREAT : O_RDONLY), 0666);
    journal->stream = fd < 0 ? NULL : fdopen(fd, "rb");
    if (!journal->stream) {
        error_format(error, "cannot open %s: %s; check the folder", path, strerror(errno));
        if (fd >= 0)
            (void)close(fd);
        return TALUS_BAD_INPUT;
    }
    /* A file system without locks goes unguarded. */
    if (write && flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return error_input(
            error, "another sweep is writing %s; wait for it, or give another folder", path);
    struct stat file;
    if (fstat(fd, &file) != 0)
        return error_failure(error, "cannot read %s: %s", path, strerror(errno));
    journal->length = file.st_size;
    return TALUS_OK;
}

/* False if the file ends first. */
static TalusStatus take(Journal *journal, void *bytes, size_t size, bool *whole, TalusError *error)
{
    *whole = fread(bytes, 1, size, journal->stream) == size;
    if (ferror(journal->stream))
        return error_failure(error, "cannot read %s: %s", journal->path, strerror(errno));
    return TALUS_OK;
}

static TalusStatus read_first_line(Journal *journal, bool *whole, TalusError *error)
{
    char line[sizeof FIRST_LINE] = "";
    TRY(take(journal, line, FIRST_LINE_BYTES, whole, error));
    /* The first line of each version is as long as today's. */
    const char digit = line[strlen(KIND)];
    journal->version = digit == '1' ? 1 : JOURNAL_VERSION;
    if (digit == '1')
        line[strlen(KIND)] = FIRST_LINE[strlen(KIND)];
    if (strncmp(line, FIRST_LINE, *whole ? FIRST_LINE_BYTES : strlen(line)) == 0)
        return TALUS_OK;
    if (strncmp(line, KIND, strlen(KIND)) == 0)
        return error_input(error, "%s is in a format newer than this Talus reads; upgrade Talus",
                           journal->path);
    return error_input(error, "%s is not the journal of a sweep; move it away", journal->path);
}

TalusStatus journal_read(Journal *journal, Record *record, TalusError *error)
{
    *record = (Record){0};
    bool whole = true;
    if (journal->end == 0)
        TRY(read_first_line(journal, &whole, error));
    Frame frame = {0};
    if (whole)
        TRY(take(journal, &frame, sizeof frame, &whole, error));
    if (!whole || frame.size > journal->length || frame.size > LARGEST_RECORD)
        return TALUS_OK;
    if (!records_reserve(&journal->last, frame.size))
        return error_memory(error);
    TRY(take(journal, journal->last.bytes, frame.size, &whole, error));
    if (whole && checksum(journal->last.bytes, frame.size) == frame.checksum) {
        *record = (Record){journal->last.bytes, frame.size};
        journal->end += (journal->end ? 0 : FIRST_LINE_BYTES) + (int64_t)sizeof frame + frame.size;
    }
    return TALUS_OK;
}

static TalusStatus cannot_write(const Journal *journal, TalusError *error)
{
    return error_failure(error,
                         "cannot write %s: %s; make room, and --resume will keep the members that "
                         "are in it",
                         journal->path, strerror(errno));
}

static TalusStatus put(Journal *journal, const char *bytes, size_t size, TalusError *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written =
            pwrite(fileno(journal->stream), bytes + done, size - done, journal->end);
        if (written < 0 && errno == EINTR)
            continue;
        if (written < 0)
            return cannot_write(journal, error);
        done += (size_t)written;
        journal->end += written;
    }
    return TALUS_OK;
}

TalusStatus journal_cut(Journal *journal, TalusError *error)
{
    journal->synced = MPI_Wtime();
    if (journal->end < journal->length && ftruncate(fileno(journal->stream), journal->end) != 0)
        return cannot_write(journal, error);
    return journal->end == 0 ? put(journal, FIRST_LINE, FIRST_LINE_BYTES, error) : TALUS_OK;
}

TalusStatus journal_append(Journal *journal, const Records *records, TalusError *error)
{
    TRY(put(journal, records->bytes, records->sealed, error));
    return MPI_Wtime() - journal->synced > SYNC_SECONDS ? journal_sync(journal, error) : TALUS_OK;
}

TalusStatus journal_sync(Journal *journal, TalusError *error)
{
    if (fdatasync(fileno(journal->stream)) != 0)
        return cannot_write(journal, error);
    journal->synced = MPI_Wtime();
    return TALUS_OK;
}

void journal_close(Journal *journal)
{
    if (journal->stream)
        (void)fclose(journal->stream);
    free(journal->last.bytes);
    *journal = (Journal){0};
}
