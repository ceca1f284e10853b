#include "case/2d/map_writer.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "base/digest.h"
#include "base/error.h"
#include "base/json.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "prepared maps are little-endian");

enum { FIRST_FIELD = 64 };

static TalusStatus put(const MapWriter *p, const void *data, size_t size, int64_t offset,
                       TalusError *error)
{
    for (size_t done = 0; done < size;) {
        const ssize_t count =
            pwrite(p->fd, (const char *)data + done, size - done, offset + (int64_t)done);
        if (count <= 0 && errno != EINTR)
            return error_failure(error, "cannot write the map: %s; make room, or set TMPDIR",
                                 strerror(errno));
        done += count > 0 ? (size_t)count : 0;
    }
    return TALUS_OK;
}

TalusStatus map_writer_start(MapWriter *p, int fd, Lattice l, double survey_spacing, int fields,
                             TalusError *error)
{
    *p = (MapWriter){fd,
                     l.columns,
                     FIRST_FIELD,
                     FIRST_FIELD,
                     DIGEST_START,
                     json_pack("{sI sI sf sf sf so sf s{}}", "columns", (json_int_t)l.columns,
                               "rows", (json_int_t)l.rows, "x0", l.x0, "y0", l.y0, "dx", l.dx,
                               "crs", json_text(l.crs, strlen(l.crs)), "survey_spacing",
                               survey_spacing, "fields")};
    struct statvfs disk;
    const double bytes = (double)l.columns * l.rows * fields * sizeof(double);
    if (fstatvfs(fd, &disk) == 0 && disk.f_blocks > 0 &&
        bytes > (double)disk.f_bavail * disk.f_frsize)
        return error_failure(error,
                             "the map needs %.3g GB of disk, and %.3g GB are free; make room, or "
                             "set TMPDIR",
                             bytes / 1e9, (double)disk.f_bavail * disk.f_frsize / 1e9);
    return p->header ? TALUS_OK : error_memory(error);
}

TalusStatus map_writer_add_rows(MapWriter *p, const double *values, int64_t rows, TalusError *error)
{
    const size_t size = (size_t)p->columns * sizeof *values;
    p->digest = digest_add(p->digest, values, rows * p->columns);
    for (; rows > 0; rows--, values += p->columns, p->end += (int64_t)size) {
        int64_t first = 0;
        while (first < p->columns && values[first] == 0)
            first++;
        if (first < p->columns) /* or else it is a hole in the file */
            TRY(put(p, values, size, p->end, error));
    }
    return TALUS_OK;
}

TalusStatus map_writer_end_field(MapWriter *p, const char *key, const char *from, TalusError *error)
{
    json_t *field = json_pack("{sI ss ss}", "offset", (json_int_t)p->start, "from", from, "digest",
                              digest_text(p->digest).text);
    p->start = p->end, p->digest = DIGEST_START;
    return json_store(json_object_get(p->header, "fields"), key, field, error);
}

TalusStatus map_writer_skip_field(MapWriter *p, const char *key, int64_t rows, const char *digest,
                                  TalusError *error)
{
    for (int64_t k = 0; !digest && k < rows * p->columns; k++)
        p->digest = digest_add(p->digest, &(double){0}, 1);
    p->digest = digest ? strtoull(digest, NULL, 16) : p->digest;
    p->end += rows * p->columns * (int64_t)sizeof(double);
    return map_writer_end_field(p, key, digest ? "raster" : "marks", error);
}

TalusStatus map_writer_add_pairs(MapWriter *p, const double *pairs, int64_t count,
                                 TalusError *error)
{
    const size_t size = 2 * (size_t)count * sizeof *pairs;
    p->digest = digest_add(p->digest, pairs, 2 * count);
    p->end += (int64_t)size;
    return put(p, pairs, size, p->end - (int64_t)size, error);
}

TalusStatus map_writer_end_pairs(MapWriter *p, json_t *feature, TalusError *error)
{
    json_t *place =
        json_pack("{sI sI ss}", "offset", (json_int_t)p->start, "bytes",
                  (json_int_t)(p->end - p->start), "digest", digest_text(p->digest).text);
    p->start = p->end, p->digest = DIGEST_START;
    const bool added = json_object_update(feature, place) == 0;
    json_decref(place);
    return added ? TALUS_OK : error_memory(error);
}

TalusStatus map_writer_finish(MapWriter *p, TalusError *error)
{
    const struct {
        char line[16];
        int64_t header;
    } start = {"talus map 1\n", p->end};
    char *text = json_dumps(p->header, 0);
    const TalusStatus status =
        text ? put(p, text, strlen(text), p->end, error) : error_memory(error);
    free(text);
    TRY(status);
    return put(p, &start, sizeof start, 0, error);
}
