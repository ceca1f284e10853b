/* The shuffle makes a plane of the bytes of each significance. Little but runs will shrink: zeros
 * on dry ground, and the highest bytes. So a plane is either stored as it is, or has its runs coded
 * with the fixed codes of RFC 1951. Searching and building codes, as zlib does, takes ten times as
 * long.
 */
#include "output/deflate.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

enum { PLANE = DEFLATE_VALUES, PLANES = sizeof(double), SHORTEST_RUN = 3, END_OF_BLOCK_BITS = 7 };
enum { STORED = 0, FIXED = 2, LAST = 1, HEADER_BITS = 3 };

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "words are copied as their bytes");

typedef struct {
    unsigned char *next;
    uint64_t bits; /* that do not fill a byte yet */
    unsigned count;
} Stream;

static inline void put(Stream *s, unsigned bits, unsigned count)
{
    s->bits |= (uint64_t)bits << s->count;
    s->count += count;
    memcpy(s->next, &s->bits, sizeof s->bits);
    s->next += s->count / 8;
    s->bits >>= s->count & ~7U;
    s->count %= 8;
}

static void fill_byte(Stream *s)
{
    put(s, 0, -s->count % 8);
}

/* A stream is filled from the lowest bit, but a code begins with its highest. */
#define MIRROR_2(n) (n), (n) + 128, (n) + 64, (n) + 192
#define MIRROR_4(n) MIRROR_2(n), MIRROR_2((n) + 32), MIRROR_2((n) + 16), MIRROR_2((n) + 48)
#define MIRROR_6(n) MIRROR_4(n), MIRROR_4((n) + 8), MIRROR_4((n) + 4), MIRROR_4((n) + 12)
static const unsigned char MIRRORED[256] = {MIRROR_6(0), MIRROR_6(2), MIRROR_6(1), MIRROR_6(3)};

static inline void put_literal(Stream *s, unsigned byte)
{
    const unsigned is_long = byte >= 144;
    put(s, MIRRORED[is_long ? byte : byte + 48] << is_long | is_long, 8 + is_long);
}

/* So many more of the last byte: a length, and then five zeros for a distance of 1. */
static inline void put_run(Stream *s, unsigned length)
{
    const unsigned over = length - SHORTEST_RUN;
    const unsigned extra = over < 8 ? 0 : 29 - (unsigned)__builtin_clz(over);
    const unsigned symbol = 1 + 4 * extra + (over >> extra), is_long = symbol >= 24;
    put(s, MIRRORED[is_long ? symbol + 168 : 2 * symbol], 7 + is_long);
    put(s, over & ((1U << extra) - 1), extra + 5);
}

/* The byte before the plane must be readable. */
static bool has_runs(const unsigned char *plane)
{
    unsigned char repeats = 0;
    for (int k = 0; k < PLANE; k++)
        repeats += plane[k] != plane[k - 1] ? 0 : 1;
    return repeats > PLANE / 8 || (repeats == 0 && plane[0] == plane[1]); /* 256 wraps to 0 */
}

static Stream put_plane(Stream s, const unsigned char *plane)
{
    for (unsigned k = 0, end = 0; k < PLANE; k = end) {
        for (end = k + 1; end < PLANE && plane[end] == plane[k];)
            end++;
        put_literal(&s, plane[k]);
        if (end - k > SHORTEST_RUN)
            put_run(&s, end - k - 1);
        else
            for (unsigned again = k + 1; again < end; again++)
                put_literal(&s, plane[k]);
    }
    return s;
}

static void put_stored(Stream *s, const unsigned char *bytes, unsigned count)
{
    fill_byte(s);
    put(s, count | ~count << 16, 32);
    memcpy(s->next, bytes, count);
    s->next += count;
}

/* Of eight words, as a square of bytes. */
static inline void transpose(uint64_t words[PLANES])
{
    static const uint64_t KEPT[] = {0x00FF00FF00FF00FF, 0x0000FFFF0000FFFF, 0x00000000FFFFFFFF};
#pragma GCC unroll 3
    for (int level = 0; level < 3; level++)
#pragma GCC unroll 8
        for (int k = 0; k < PLANES; k++) {
            const int apart = 1 << level;
            if (k & apart)
                continue;
            const uint64_t swap = (words[k] >> 8 * apart ^ words[k + apart]) & KEPT[level];
            words[k + apart] ^= swap;
            words[k] ^= swap << 8 * apart;
        }
}

size_t deflate_chunk(const double values[DEFLATE_VALUES], unsigned char stream[DEFLATE_ROOM])
{
    unsigned char room[1 + PLANES * PLANE], *const planes = room + 1;
    room[0] = 0;
    for (int k = 0; k < PLANE; k += PLANES) {
        uint64_t words[PLANES];
        memcpy(words, values + k, sizeof words);
        transpose(words);
        for (int p = 0; p < PLANES; p++)
            memcpy(&planes[p * PLANE + k], &words[p], sizeof *words);
    }
    bool coded[PLANES];
    for (int p = 0; p < PLANES; p++)
        coded[p] = has_runs(&planes[p * PLANE]);

    Stream s = {.next = stream};
    put(&s, 0x0178, 16);
    for (int first = 0, end = 0; first < PLANES; first = end) {
        while (end < PLANES && coded[end] == coded[first])
            end++;
        put(&s, (coded[first] ? FIXED : STORED) | (end == PLANES ? LAST : 0), HEADER_BITS);
        if (!coded[first]) {
            put_stored(&s, &planes[first * PLANE], (unsigned)(end - first) * PLANE);
            continue;
        }
        for (int p = first; p < end; p++)
            s = put_plane(s, &planes[p * PLANE]);
        put(&s, 0, END_OF_BLOCK_BITS);
    }
    fill_byte(&s);
    put(&s, __builtin_bswap32((uint32_t)adler32(1, planes, PLANES * PLANE)), 32);
    return (size_t)(s.next - stream);
}
