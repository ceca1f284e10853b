/* A chunk of doubles, as HDF5's shuffle and deflate filters would store it.
 *
 * A library fits a code to each chunk, which on so small a one costs far more than it saves. On the
 * 20,757 chunks (42.5 MB) of an avalanche with 41 frames, whose whole run takes 2.7 s of an EPYC
 * core:
 *
 *     this                        23.4 MB   0.06 s
 *     libdeflate 1.14, level 1    23.2 MB   0.33 s
 *     zlib, Z_RLE                 23.0 MB   0.83 s
 *     zlib, Z_HUFFMAN_ONLY        26.1 MB   0.93 s
 */
#ifndef TALUS_OUTPUT_DEFLATE_H
#define TALUS_OUTPUT_DEFLATE_H

#include <stddef.h>
#include <stdint.h>

enum {
    DEFLATE_VALUES = 256,
    DEFLATE_ROOM = DEFLATE_VALUES * 9 + 128, /* more than the longest stream: nine bits a byte */
};

typedef struct {
    uint16_t bits, count;
} DeflateWord;

/* The codes, by symbol. */
typedef struct {
    DeflateWord standard[288], patchy[288], lengths[19];
} Deflater;

void deflate_start(Deflater *d);

/* Returns the length of the zlib stream (RFC 1950). It may write past that, within the room. */
size_t deflate_chunk(const Deflater *d, const double values[DEFLATE_VALUES],
                     unsigned char stream[DEFLATE_ROOM]);

#endif
