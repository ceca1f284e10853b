/* The inside of a Writer, for the files that make it up. Those that return a bool say whether this
 * rank met no error. */
#ifndef TALUS_OUTPUT_WRITING_H
#define TALUS_OUTPUT_WRITING_H

#include "output/writer.h"

struct Writer {
    MPI_Comm comm;
    bool leads; /* this rank holds the draft, and writes what every rank knows */
    const Case *c;
    const Solver *solver;
    Draft *draft;
    Layout layout;
    bool damaged;     /* an HDF5 call has failed */
    int64_t reserved; /* bytes of the file for which there is room */
    int64_t closing;  /* the most that finishing it adds */
    int64_t tiled;    /* and that a map's tiles add to that, as of the last frame */
    int64_t frames, samples_written;
    int samples_held;
    Sample samples[SERIES_BLOCK];
    GaugeReading *readings; /* for each sample held, one a gauge */
    double *values;         /* the scratch */
};

/* room.c: takes the outcome of some HDF5 calls on this rank, and returns that on all. */
TalusStatus writer_agree(Writer *w, bool ok, TalusError *error);
/* Makes room for `bytes` more, and for finishing the file after them. */
TalusStatus room_for(Writer *w, int64_t bytes, TalusError *error);
/* The same for a frame of a map, whose tiles are known only now. */
TalusStatus room_for_tiles(Writer *w, TalusError *error);
int64_t room_of_chunk(const Writer *w, Axis rows);

/* One variable, from the solver or else from a frame of an earlier run. */
typedef struct {
    const Writer *w;
    int index;
    const Earlier *earlier;
    int64_t frame;
    TalusError *error;
} Reading;

/* rows.c. An index is among result_variables, and a block's values are in the scratch. */
bool writer_has(const Writer *w, int index);
bool write_block(Writer *w, int index, Block block);
/* The same, of values that every rank has. */
bool write_common(Writer *w, int index, int64_t row, int64_t rows, int64_t columns);
bool write_tiles(Writer *w, Reading r);
bool write_field(Writer *w, int index, int64_t row);
bool write_samples(Writer *w);

/* copy.c: goes on after the rows that the mark counts. */
void writer_count_rows(Writer *w, const Bookmark *mark);

#endif
