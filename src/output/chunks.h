/* The fields of a map, in a gathered file. A chunk is one of the solver's tiles, and only those
 * that hold something are stored, so a file grows with the ground that the flow touches. Each rank
 * compresses its own. */
#ifndef TALUS_OUTPUT_CHUNKS_H
#define TALUS_OUTPUT_CHUNKS_H

#include "case/2d/map.h"
#include "output/deflate.h"
#include "output/shared.h"

enum {
    CHUNK_CELLS = MAP_TILE * MAP_TILE,
    CHUNK_COST = CHUNK_CELLS * sizeof(double) + 512, /* the most that one adds to a file */
};

/* Local. A dataset over y and x, and over time too if it has `frames`, which reads as `background`
 * where nothing is stored. Negative on failure. */
hid_t chunks_create(hid_t group, const char *name, const CaseMap *map, bool frames,
                    double background);

/* Local. The same of any fixed size, over two dimensions or three. */
hid_t chunks_create_fixed(hid_t group, const char *name, int rank, const hsize_t *size,
                          double background);
/* Local. Stores one tile of it. The layer is NO_FRAME if it has two. */
bool chunks_put(const Deflater *deflater, hid_t dataset, int64_t layer, Box box,
                const double *values);

/* This rank's tiles of one field. */
typedef struct {
    int64_t count;
    /* Gets one of them, and says whether it could. */
    bool (*read)(void *context, int64_t part, Box *box, double *values);
    void *context;
    double background;
} Tiles;

enum { NO_FRAME = -1 };

/* Collective, and returns whether this rank met no error. A frame takes the place of any from there
 * on. With NO_FRAME, the tiles take the place of those that the dataset has there. */
bool chunks_write(SharedFile *file, hid_t dataset, int64_t frame, Tiles tiles);

#endif
