/* Reads a result file, on one process and without MPI. */
#ifndef TALUS_OUTPUT_READER_H
#define TALUS_OUTPUT_READER_H

#include "output/h5.h"
#include "talus.h"

typedef struct {
    const char *path; /* the caller's */
    hid_t file;
    int version; /* of its format */
    TalusSummary summary;
    int64_t frames, samples, cells, gauges;
    int64_t columns, rows; /* of cells. A profile has no rows. */
} Reader;

/* Refuses what is not a result, and a format newer than this program's. */
TalusStatus reader_open(Reader *r, const char *path, TalusError *error);
/* The same for a sweep.h5, which has only columns and rows. */
enum { SWEEP_FILE_VERSION = 2 };
TalusStatus reader_open_sweep(Reader *r, const char *path, TalusError *error);
void reader_close(Reader *r);

/* An older file lacks the variables that came later. */
bool reader_has(const Reader *r, const char *name);

/* Of a dimension, such as "time". */
TalusStatus reader_length(const Reader *r, const char *name, int64_t *length, TalusError *error);

/* A block of a variable, row by row. Rows lie along time or series_time, and columns along x,
 * x_face or gauge; a dimension that the variable lacks has one entry. */
TalusStatus reader_read(const Reader *r, const char *name, Block block, double *values,
                        TalusError *error);

/* A box of a map's field, in one frame if it has frames, and otherwise in frame 0. What lies past
 * the map's edge is 0. */
TalusStatus reader_read_box(const Reader *r, const char *name, int64_t frame, Box box,
                            double *values, TalusError *error);

/* The frame nearest to `time`, and its own time. INFINITY stands for the last. Any other time
 * outside the run is refused, except that a flow at rest stays as it is. */
TalusStatus reader_find_frame(const Reader *r, double time, int64_t *frame, double *frame_time,
                              TalusError *error);

#endif
