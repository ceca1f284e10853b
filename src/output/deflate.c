/* The shuffle makes a plane of the bytes of each significance. Little but runs will shrink: zeros
 * on dry ground, and the highest bytes. So a plane is either stored as it is, or has its runs
 * coded, in the format of RFC 1951.
 */
#include "output/deflate.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <zlib.h>

enum { PLANE = DEFLATE_VALUES, PLANES = sizeof(double), SHORTEST_RUN = 3, END_OF_BLOCK = 256 };
enum { STORED = 0, FIXED = 2, DESCRIBED = 4, LAST = 1, HEADER_BITS = 3 };
enum { LONGEST_WORD = 9, REPEAT = 16, LEAST_REPEATS = 24 };

/* The words of a code have so many bits, up to each symbol. */
typedef struct {
    int end, bits;
} Range;

static const Range STANDARD[] = {{144, 8}, {256, 9}, {280, 7}, {288, 8}, {0}};
/* For noise between runs of zeros that are no longer than a row. */
static const Range PATCHY[] = {{1, 4}, {185, 8}, {257, 9}, {269, 8}, {285, 9}, {0}};
/* For the lengths of its words. */
static const Range LENGTHS[] = {{1, 0}, {2, 4}, {3, 0}, {10, 4}, {REPEAT, 0}, {REPEAT + 1, 1}, {0}};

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

/* A stream is filled from the lowest bit, but a word begins with its highest. */
static void make_code(const Range *ranges, DeflateWord *code)
{
    for (unsigned bits = 1, next = 0; bits <= LONGEST_WORD; bits++, next *= 2) {
        int symbol = 0;
        for (const Range *r = ranges; r->end; symbol = r++->end)
            for (; r->bits == (int)bits && symbol < r->end; symbol++, next++) {
                code[symbol] = (DeflateWord){.count = (uint16_t)bits};
                for (unsigned k = 0; k < bits; k++)
                    code[symbol].bits |= (next >> k & 1) << (bits - 1 - k);
            }
    }
}

void deflate_start(Deflater *d)
{
    *d = (Deflater){0};
    make_code(STANDARD, d->standard);
    make_code(PATCHY, d->patchy);
    make_code(LENGTHS, d->lengths);
}

static inline void put_word(Stream *s, DeflateWord word)
{
    put(s, word.bits, word.count);
}

static Stream describe_patchy(Stream s, const Deflater *d)
{
    static const int ORDER[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1};
    enum { SYMBOLS = 285, LISTED = sizeof ORDER / sizeof *ORDER };
    put(&s, (SYMBOLS - 257) | (LISTED - 4) << 10, 14);
    for (int k = 0; k < LISTED; k++)
        put(&s, d->lengths[ORDER[k]].count, 3);
    int symbol = 0;
    for (const Range *r = PATCHY; r->end; r++)
        for (const int first = symbol; symbol < r->end;) {
            const int same = r->end - symbol < 6 ? r->end - symbol : 6;
            const bool repeats = symbol > first && same >= 3;
            put_word(&s, d->lengths[repeats ? REPEAT : r->bits]);
            if (repeats)
                put(&s, (unsigned)same - 3, 2);
            symbol += repeats ? same : 1;
        }
    put_word(&s, d->lengths[1]); /* of the one distance */
    return s;
}

/* The byte before the plane must be readable. */
static bool has_runs(const unsigned char *plane)
{
    unsigned char repeats = 0;
    for (int k = 0; k < PLANE; k++)
        repeats += plane[k] != plane[k - 1] ? 0 : 1;
    return repeats > LEAST_REPEATS || (repeats == 0 && plane[0] == plane[1]); /* 256 wraps to 0 */
}

/* A run is its first byte, a length, and a distance of 1, whose word is all zeros. */
static Stream put_plane(Stream s, const DeflateWord *code, unsigned distance_bits,
                        const unsigned char *plane)
{
    for (unsigned k = 0; k < PLANE;) {
        const unsigned char byte = plane[k++];
        put_word(&s, code[byte]);
        unsigned end = k;
        while (end < PLANE && plane[end] == byte)
            end++;
        if (end - k < SHORTEST_RUN)
            continue;
        const unsigned over = end - k - SHORTEST_RUN;
        const unsigned extra = over < 8 ? 0 : 29 - (unsigned)__builtin_clz(over);
        put_word(&s, code[END_OF_BLOCK + 1 + 4 * extra + (over >> extra)]);
        put(&s, over & ((1U << extra) - 1), extra + distance_bits);
        k = end;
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

size_t deflate_chunk(const Deflater *d, const double values[DEFLATE_VALUES],
                     unsigned char stream[DEFLATE_ROOM])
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
        const bool patchy = end - first > 2; /* or else its description would not pay */
        put(&s,
            (!coded[first] ? STORED
             : patchy      ? DESCRIBED
                           : FIXED) |
                (end == PLANES ? LAST : 0),
            HEADER_BITS);
        if (!coded[first]) {
            put_stored(&s, &planes[first * PLANE], (unsigned)(end - first) * PLANE);
            continue;
        }
        const DeflateWord *code = patchy ? d->patchy : d->standard;
        if (patchy)
            s = describe_patchy(s, d);
        for (int p = first; p < end; p++)
            s = put_plane(s, code, patchy ? 1 : 5, &planes[p * PLANE]);
        put_word(&s, code[END_OF_BLOCK]);
    }
    fill_byte(&s);
    put(&s, __builtin_bswap32((uint32_t)adler32(1, planes, PLANES * PLANE)), 32);
    return (size_t)(s.next - stream);
}
