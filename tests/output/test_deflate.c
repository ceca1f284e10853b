#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <string.h>
#include <zlib.h>

#include "output/deflate.h"

enum { PLANES = sizeof(double), BYTES = PLANES * DEFLATE_VALUES };

static Deflater deflater;

/* Fails unless zlib gets the planes back. Returns the length of the stream. */
static size_t round_trip(const unsigned char planes[BYTES])
{
    double values[DEFLATE_VALUES];
    for (int k = 0; k < BYTES; k++)
        ((unsigned char *)values)[k % DEFLATE_VALUES * PLANES + k / DEFLATE_VALUES] = planes[k];
    unsigned char stream[DEFLATE_ROOM], back[BYTES];
    const size_t length = deflate_chunk(&deflater, values, stream);
    assert_true(length + sizeof(uint64_t) <= DEFLATE_ROOM);
    uLongf size = BYTES;
    assert_int_equal(uncompress(back, &size, stream, length), Z_OK);
    assert_int_equal(size, BYTES);
    assert_memory_equal(back, planes, BYTES);
    return length;
}

static unsigned draw(uint64_t *seed)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*seed >> 40);
}

static void zlib_reads_runs_of_every_byte_and_length(void **state)
{
    (void)state;
    unsigned char planes[BYTES];
    for (int byte = 0; byte < 256; byte++) {
        memset(planes, byte, BYTES);
        assert_true(round_trip(planes) < 96);
        for (int k = 0; k < BYTES; k++)
            planes[k] = (unsigned char)(k % DEFLATE_VALUES <= byte ? byte : 255 - byte);
        (void)round_trip(planes);
    }
}

static void zlib_reads_every_mixture_of_noise_and_runs(void **state)
{
    (void)state;
    unsigned char planes[BYTES] = {0};
    uint64_t seed = 1;
    for (unsigned noisy = 0; noisy < 256; noisy++)
        for (unsigned odds = 2; odds < 12; odds++) {
            for (int k = 1; k < BYTES; k++) {
                const int repeats = !(noisy >> k / DEFLATE_VALUES & 1) && draw(&seed) % odds == 0;
                planes[k] = repeats ? planes[k - 1] : (unsigned char)draw(&seed);
            }
            (void)round_trip(planes);
        }
}

/* Pairs look like runs, but are too short to code as such. */
static void the_longest_stream_fits(void **state)
{
    (void)state;
    unsigned char planes[BYTES];
    for (int byte = 0; byte < 255; byte++) {
        for (int k = 0; k < BYTES; k++)
            planes[k] = (unsigned char)(byte + k / 2 % 2);
        (void)round_trip(planes);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(zlib_reads_runs_of_every_byte_and_length),
                                       cmocka_unit_test(zlib_reads_every_mixture_of_noise_and_runs),
                                       cmocka_unit_test(the_longest_stream_fits)};
    deflate_start(&deflater);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
