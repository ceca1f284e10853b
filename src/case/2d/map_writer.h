/* Writes a prepared map, field after field and row after row. prepared.h gives the format. */
#ifndef TALUS_CASE_2D_MAP_WRITER_H
#define TALUS_CASE_2D_MAP_WRITER_H

#include <jansson.h>
#include <stdint.h>

#include "talus.h"

typedef struct {
    int64_t columns, rows;
    double x0, y0, dx;
    const char *crs;
} Lattice;

typedef struct {
    int fd;
    int64_t columns;
    int64_t start, end; /* bytes of the field in hand */
    uint64_t digest;
    json_t *header; /* the caller may add to it, and releases it even after a failure */
} MapWriter;

/* Writes nothing yet, but refuses a map if the disk has no room for so many whole fields. */
TalusStatus map_writer_start(MapWriter *p, int fd, Lattice lattice, double survey_spacing,
                             int fields, TalusError *error);
TalusStatus map_writer_add_rows(MapWriter *p, const double *values, int64_t rows,
                                TalusError *error);
/* Names the rows added since the last field. */
TalusStatus map_writer_end_field(MapWriter *p, const char *key, const char *from,
                                 TalusError *error);
/* Leaves room for a field, which is zeros unless the caller fills it with values of that digest. */
TalusStatus map_writer_skip_field(MapWriter *p, const char *key, int64_t rows, const char *digest,
                                  TalusError *error);
/* Between fields: the cells of a feature, each as its index and its share. */
TalusStatus map_writer_add_pairs(MapWriter *p, const double *pairs, int64_t count,
                                 TalusError *error);
/* Adds to `feature` where those lie. */
TalusStatus map_writer_end_pairs(MapWriter *p, json_t *feature, TalusError *error);
/* Only now does the file begin as a map does. */
TalusStatus map_writer_finish(MapWriter *p, TalusError *error);

#endif
