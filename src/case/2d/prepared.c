#include "case/2d/prepared.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/digest.h"
#include "base/error.h"
#include "base/json.h"
#include "text/bounds.h"

static const char MAGIC[] = "talus map ";
enum {
    VERSION = 1,
    OFFSET_AT = 16,
    OPENING = 24, /* bytes before the fields */
    LONGEST_HEADER = 64 << 20,
    VALUE = sizeof(double),
    PIECE = 1 << 15, /* values */
};

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "values are read as they are stored");

bool prepared_begins(const char *bytes)
{
    return strncmp(bytes, MAGIC, strlen(MAGIC)) == 0;
}

static TalusStatus damaged(const PreparedMap *map, const char *how, TalusError *error)
{
    if (!map->stored)
        return error_failure(
            error, "the map that GDAL prepared is damaged: %s; check that TMPDIR has room", how);
    return error_input(error,
                       "%s: is damaged: %s; copy it again, or make it anew with `talus prepare`",
                       map->name, how);
}

static TalusStatus read_at(const PreparedMap *map, void *bytes, int64_t size, int64_t at,
                           TalusError *error)
{
    for (int64_t done = 0; done < size;) {
        const ssize_t got =
            pread(map->file, (char *)bytes + done, (size_t)(size - done), at + done);
        if (got == 0 || (got < 0 && errno != EINTR))
            return damaged(map, got == 0 ? "it is cut short" : strerror(errno), error);
        done += got > 0 ? got : 0;
    }
    return TALUS_OK;
}

double prepared_number(const PreparedMap *map, const char *name)
{
    return json_number_in(map->header, name, NAN);
}

json_t *prepared_entry(const PreparedMap *map, const char *key)
{
    const char *section = "output.";
    return strncmp(key, section, strlen(section)) == 0
               ? json_object_get(map->header, key + strlen(section))
               : json_object_get(json_object_get(map->header, "fields"), key);
}

static int64_t offset_of(const PreparedMap *map, const char *key)
{
    return json_integer_value(json_object_get(prepared_entry(map, key), "offset"));
}

TalusStatus prepared_values(const PreparedMap *map, const char *key, int64_t first, int64_t count,
                            double *values, TalusError *error)
{
    if (!prepared_entry(map, key))
        return damaged(map, "it lacks a layer", error);
    return read_at(map, values, count * VALUE, offset_of(map, key) + first * VALUE, error);
}

TalusStatus prepared_feature(const PreparedMap *map, const json_t *feature, void **pairs,
                             size_t *size, TalusError *error)
{
    json_int_t offset = 0, bytes = 0;
    const char *digest = NULL;
    if (json_unpack((json_t *)feature, "{sI sI ss}", "offset", &offset, "bytes", &bytes, "digest",
                    &digest) != 0 ||
        offset < OPENING || bytes <= 0 || bytes % (2 * (json_int_t)VALUE) ||
        bytes > lseek(map->file, 0, SEEK_END) - offset)
        return damaged(map, "a feature lies outside the file", error);
    *size = (size_t)bytes;
    if (!(*pairs = malloc(*size)))
        return error_memory(error);
    TRY(read_at(map, *pairs, bytes, offset, error));
    return strcmp(digest_text(digest_add(DIGEST_START, *pairs, bytes / VALUE)).text, digest) == 0
               ? TALUS_OK
               : damaged(map, "its values do not match their digest", error);
}

static int64_t count_cells(const PreparedMap *map)
{
    return (int64_t)(prepared_number(map, "columns") * prepared_number(map, "rows"));
}

static bool is_count(double value)
{
    return value >= 1 && value == floor(value);
}

static bool is_modest(double value)
{
    return fabs(value) <= LIMIT_MAGNITUDE;
}

static bool has_raster(const PreparedMap *map)
{
    const double columns = prepared_number(map, "columns"), rows = prepared_number(map, "rows");
    const double dx = prepared_number(map, "dx"), spacing = prepared_number(map, "survey_spacing");
    const double x0 = prepared_number(map, "x0"), y0 = prepared_number(map, "y0");
    return is_count(columns) && is_count(rows) && columns * rows <= LIMIT_CELLS && dx > 0 &&
           is_modest(x0) && is_modest(y0) && is_modest(x0 + columns * dx) &&
           is_modest(y0 + rows * dx) && spacing >= 0 && is_modest(spacing) &&
           json_is_string(json_object_get(map->header, "crs"));
}

static bool are_points(const json_t *points)
{
    const json_t *x = json_object_get(points, "x"), *y = json_object_get(points, "y");
    bool good = json_is_array(x) && json_is_array(y) && json_array_size(x) == json_array_size(y);
    for (size_t i = 0; good && i < 2 * json_array_size(x); i++) {
        const json_t *number = json_array_get(i % 2 ? y : x, i / 2);
        good = json_is_number(number) && is_modest(json_number_value(number));
    }
    return good || !points || json_is_null(points);
}

static TalusStatus check_digest(const PreparedMap *map, int64_t offset, const char *digest,
                                double piece[PIECE], TalusError *error)
{
    uint64_t hash = DIGEST_START;
    for (int64_t first = 0, cells = count_cells(map); first < cells; first += PIECE) {
        const int64_t count = cells - first < PIECE ? cells - first : PIECE;
        TRY(read_at(map, piece, count * VALUE, offset + first * VALUE, error));
        hash = digest_add(hash, piece, count);
    }
    return strcmp(digest_text(hash).text, digest) == 0
               ? TALUS_OK
               : damaged(map, "its values do not match their digest", error);
}

/* The fields end at `end`. */
static TalusStatus check_fields(const PreparedMap *map, int64_t end, double piece[PIECE],
                                TalusError *error)
{
    const char *key = NULL;
    json_t *field = NULL;
    json_object_foreach(json_object_get(map->header, "fields"), key, field)
    {
        json_int_t offset = 0;
        const char *from = NULL, *digest = NULL;
        if (json_unpack(field, "{sI ss ss}", "offset", &offset, "from", &from, "digest", &digest) !=
                0 ||
            offset < OPENING || offset > end - count_cells(map) * VALUE)
            return damaged(map, "a field lies outside the file", error);
        if (map->stored)
            TRY(check_digest(map, offset, digest, piece, error));
    }
    return TALUS_OK;
}

static TalusStatus parse_header(PreparedMap *map, int64_t at, int64_t size, TalusError *error)
{
    char *text = malloc((size_t)size);
    if (!text)
        return error_memory(error);
    const TalusStatus status = read_at(map, text, size, at, error);
    if (status == TALUS_OK)
        map->header = json_loadb(text, (size_t)size, 0, NULL);
    free(text);
    TRY(status);
    return has_raster(map) && are_points(prepared_entry(map, "output.path")) &&
                   are_points(prepared_entry(map, "output.gauges"))
               ? TALUS_OK
               : damaged(map, "its header cannot be read", error);
}

TalusStatus prepared_read(PreparedMap *map, TalusError *error)
{
    char opening[OPENING + 1] = "";
    TRY(read_at(map, opening, OPENING, 0, error));
    char *end = NULL;
    const long version = strtol(opening + strlen(MAGIC), &end, 10);
    if (!prepared_begins(opening) || version < 1 || *end != '\n')
        return damaged(map, "it does not begin as a prepared map does", error);
    if (version > VERSION)
        return error_input(error,
                           "%s: is a prepared map of version %ld, newer than this Talus, which "
                           "reads version %d; upgrade Talus",
                           map->stored ? map->name : "what GDAL prepared", version, VERSION);
    int64_t at = 0;
    memcpy(&at, opening + OFFSET_AT, sizeof at);
    const int64_t size = lseek(map->file, 0, SEEK_END);
    if (at < OPENING || at >= size || size - at > LONGEST_HEADER)
        return damaged(map, at >= size ? "it is cut short" : "it has no header", error);
    TRY(parse_header(map, at, size - at, error));
    double *piece = malloc(PIECE * sizeof *piece);
    const TalusStatus status = piece ? check_fields(map, at, piece, error) : error_memory(error);
    free(piece);
    return status;
}

void prepared_close(PreparedMap *map)
{
    if (map->file >= 0)
        (void)close(map->file);
    free(map->name);
    json_decref(map->header);
    *map = (PreparedMap){.file = -1};
}

TalusStatus prepared_carry(const PreparedMap *from, const PreparedMap *to, const char *key,
                           TalusError *error)
{
    enum { ROOM = 1 << 13 };
    double values[ROOM];
    for (int64_t first = 0, cells = count_cells(to); first < cells; first += ROOM) {
        const int64_t count = cells - first < ROOM ? cells - first : ROOM;
        TRY(prepared_values(from, key, first, count, values, error));
        if (pwrite(to->file, values, (size_t)count * VALUE, offset_of(to, key) + first * VALUE) !=
            count * VALUE)
            return damaged(to, "it cannot be written", error);
    }
    return TALUS_OK;
}

TalusStatus prepared_copy(const PreparedMap *map, int file, const char *name, TalusError *error)
{
    char block[1 << 16];
    const int64_t size = lseek(map->file, 0, SEEK_END), room = sizeof block;
    for (int64_t at = 0; at < size; at += room) {
        const size_t count = (size_t)(size - at < room ? size - at : room);
        TRY(read_at(map, block, (int64_t)count, at, error));
        const bool hole =
            at + room < size && block[0] == 0 && memcmp(block, block + 1, count - 1) == 0;
        errno = ENOSPC; /* which a short write means, and does not say */
        if (!hole && pwrite(file, block, count, at) != (ssize_t)count)
            return error_failure(error, "cannot write %s: %s; make room", name, strerror(errno));
    }
    return TALUS_OK;
}
