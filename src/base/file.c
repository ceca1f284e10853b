#include "base/file.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"

enum { MEBIBYTE = 1 << 20, FIRST_READ = 4096 };

/* Decoding a file and splitting it into cells take about this many times its size. */
enum { WORKING_COPIES = 4 };

static TalusStatus too_large(size_t limit, TalusError *error)
{
    return error_input(error, "larger than the limit of %zu MiB; check that it is the right file",
                       limit / MEBIBYTE);
}

/* Leaves the bytes, and a NUL after them, in *bytes, which the caller frees in any event. */
static TalusStatus read_stream(FILE *stream, size_t limit, char **bytes, size_t *size,
                               TalusError *error)
{
    struct stat about;
    const size_t expected = fstat(fileno(stream), &about) == 0 ? (size_t)about.st_size : 0;
    if (expected > limit)
        return too_large(limit, error);
    TRY(memory_check(MPI_COMM_NULL, WORKING_COPIES * (double)expected, "reading it", error));
    for (size_t room = FIRST_READ;; room = room <= expected ? expected + 1 : 2 * room) {
        char *grown = realloc(*bytes, room + 1);
        if (!grown)
            return error_memory(error);
        *bytes = grown;
        *size += fread(grown + *size, 1, room - *size, stream);
        grown[*size] = '\0';
        if (ferror(stream))
            return error_input(error, "cannot be read: %s; name a text file", strerror(errno));
        if (*size > limit)
            return too_large(limit, error);
        /* No text has a zero word, so the rest of a binary file is not worth reading. */
        if (*size < room || memcmp(grown + *size - 4, "\0\0\0", 4) == 0)
            return TALUS_OK;
    }
}

TalusStatus file_read_text(const char *path, size_t limit, char **text, TalusError *error)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return error_input(error, "%s: cannot be opened: %s; check the path%s", path,
                           strerror(errno), strchr(path, '\\') ? ", and write / for \\" : "");
    char *bytes = NULL;
    size_t size = 0;
    TalusStatus status = read_stream(stream, limit, &bytes, &size, error);
    (void)fclose(stream);
    if (status == TALUS_OK)
        status = text_decode(bytes, size, text, error);
    free(bytes);
    if (status != TALUS_OK)
        error_prefix(error, "%s: ", path);
    return status;
}

static TalusStatus broadcast(MPI_Comm comm, void **data, size_t *size, TalusError *error)
{
    const uint64_t piece = 1U << 30; /* MPI counts are ints */
    uint64_t total = *size;
    TRY(error_from_mpi(MPI_Bcast(&total, 1, MPI_UINT64_T, 0, comm), error));
    *size = total;
    if (!*data)
        *data = malloc(total);
    TRY(error_agree(comm, *data ? TALUS_OK : error_memory(error), error));
    for (uint64_t done = 0; done < total; done += piece) {
        const int count = (int)(total - done < piece ? total - done : piece);
        TRY(error_from_mpi(MPI_Bcast((char *)*data + done, count, MPI_BYTE, 0, comm), error));
    }
    return TALUS_OK;
}

TalusStatus file_share(MPI_Comm comm, TalusStatus status, void **data, size_t *size,
                       TalusError *error)
{
    status = error_agree(comm, status, error);
    if (status == TALUS_OK)
        status = broadcast(comm, data, size, error);
    if (status != TALUS_OK) {
        free(*data);
        *data = NULL;
    }
    return status;
}

TalusStatus file_share_text(MPI_Comm comm, const char *path, size_t limit, char **text,
                            TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    char *own = NULL;
    TalusStatus status = rank == 0 ? file_read_text(path, limit, &own, error) : TALUS_OK;
    void *data = own;
    size_t size = own ? strlen(own) + 1 : 0;
    status = file_share(comm, status, &data, &size, error);
    *text = data;
    return status;
}

char *file_beside(const char *naming, const char *path)
{
    const char *slash = strrchr(naming, '/');
    const int folder = slash && path[0] != '/' ? (int)(slash - naming) + 1 : 0;
    return text_format("%.*s%s", folder, naming, path);
}

bool file_has_ending(const char *path, const char *endings)
{
    const char *dot = strrchr(path, '.');
    return dot && words_find(endings, dot) >= 0;
}
