#include "output/rollback.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

bool stretches_add(Stretches *s, Stretch stretch)
{
    int64_t place = s->count;
    while (place > 0 && s->at[place - 1].first > stretch.first)
        place--;
    if (place > 0 && s->at[place - 1].end >= stretch.first) {
        Stretch *before = &s->at[place - 1];
        before->end = stretch.end > before->end ? stretch.end : before->end;
        return true;
    }
    if (s->count == s->room) {
        Stretch *grown = realloc(s->at, (size_t)(2 * s->room + 16) * sizeof *grown);
        if (!grown)
            return false;
        *s = (Stretches){grown, s->count, 2 * s->room + 16};
    }
    memmove(s->at + place + 1, s->at + place, (size_t)(s->count++ - place) * sizeof *s->at);
    s->at[place] = stretch;
    return true;
}

/* The part of the index before stretch k, or after the last. */
static Stretch gap(const Rollback *r, int64_t k)
{
    return (Stretch){k > 0 ? r->values.at[k - 1].end : 0,
                     k < r->values.count ? r->values.at[k].first : r->size};
}

int64_t rollback_bytes(const Rollback *r)
{
    int64_t bytes = sizeof(uint32_t);
    for (int64_t k = 0; k <= r->values.count; k++)
        bytes += gap(r, k).end - gap(r, k).first;
    return bytes;
}

static uint32_t checksum(const Rollback *r)
{
    const uLong sum =
        crc32_z(0, (const Bytef *)r->values.at, (size_t)r->values.count * sizeof(Stretch));
    return (uint32_t)crc32_z(sum, r->index, (size_t)rollback_bytes(r) - sizeof(uint32_t));
}

static unsigned char *checksum_place(const Rollback *r)
{
    return r->index + rollback_bytes(r) - sizeof(uint32_t);
}

static bool move_index(const Rollback *r, int fd, bool write)
{
    unsigned char *bytes = r->index;
    for (int64_t k = 0; k <= r->values.count; k++)
        for (Stretch left = gap(r, k); left.first < left.end;) {
            const size_t wanted = (size_t)(left.end - left.first);
            const ssize_t moved = write ? pwrite(fd, bytes, wanted, left.first)
                                        : pread(fd, bytes, wanted, left.first);
            if (moved < 0 && errno == EINTR)
                continue;
            if (moved <= 0)
                return false;
            bytes += moved;
            left.first += moved;
        }
    return true;
}

bool rollback_capture(Rollback *r, const char *path)
{
    free(r->index);
    r->index = malloc((size_t)rollback_bytes(r));
    const int fd = open(path, O_RDONLY | O_CLOEXEC);
    const bool ok = r->index && fd >= 0 && move_index(r, fd, false);
    if (fd >= 0)
        (void)close(fd);
    if (ok)
        memcpy(checksum_place(r), &(uint32_t){checksum(r)}, sizeof(uint32_t));
    return ok;
}

bool rollback_fits(const Rollback *r, const char *path)
{
    struct stat file;
    return stat(path, &file) == 0 && file.st_size >= gap(r, r->values.count).first;
}

bool rollback_apply(const Rollback *r, const char *path)
{
    const int fd = open(path, O_RDWR | O_CLOEXEC);
    if (fd < 0)
        return false;
    const bool ok = move_index(r, fd, true) && ftruncate(fd, r->size) == 0 && fsync(fd) == 0;
    return close(fd) == 0 && ok;
}

bool rollback_store(const Rollback *r, bool whole, hid_t group, hid_t transfer)
{
    bool ok = h5_put_list(group, "values", H5T_NATIVE_INT64, 2 * r->values.count, r->values.at);
    if (!whole)
        return ok;
    ok &= h5_put(group, "size", H5T_NATIVE_INT64, &r->size);
    return h5_write_bytes(group, "index", transfer, rollback_bytes(r), r->index) && ok;
}

bool rollback_load(Rollback *r, bool whole, hid_t group)
{
    const int64_t count = h5_list_length(group, "values") / 2;
    r->values = (Stretches){calloc((size_t)count + 1, sizeof(Stretch)), count, count};
    if (!r->values.at || !h5_get_list(group, "values", H5T_NATIVE_INT64, 2 * count, r->values.at) ||
        (whole && !h5_get(group, "size", H5T_NATIVE_INT64, &r->size)))
        return false;
    for (int64_t k = 0; k <= count; k++)
        if (gap(r, k).first < 0 || gap(r, k).end < gap(r, k).first)
            return false;
    if (!whole)
        return true;
    r->index = malloc((size_t)rollback_bytes(r));
    return r->index && h5_read_bytes(group, "index", rollback_bytes(r), r->index) &&
           memcmp(checksum_place(r), &(uint32_t){checksum(r)}, sizeof(uint32_t)) == 0;
}

void rollback_free(Rollback *r)
{
    free(r->values.at);
    free(r->index);
    *r = (Rollback){0};
}
