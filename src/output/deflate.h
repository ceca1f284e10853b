/* A chunk of doubles, as HDF5's shuffle and deflate filters would store it. */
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
