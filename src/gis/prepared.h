/* Writes a prepared map, field after field and row after row. docs/files.md describes it. It needs
 * no GDAL, so the talus program uses it too, to hand a result over. */
#ifndef TALUS_GIS_PREPARED_H
#define TALUS_GIS_PREPARED_H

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
} Prepared;

/* Writes nothing yet, but refuses a map whose fields the disk has no room for. */
TalusStatus prepared_start(Prepared *p, int fd, Lattice lattice, int fields, TalusError *error);
TalusStatus prepared_add_rows(Prepared *p, const double *values, int64_t rows, TalusError *error);
/* Names the rows added since the last field. */
TalusStatus prepared_end_field(Prepared *p, const char *key, const char *from, TalusError *error);
/* Only now does the file begin as a map does. */
TalusStatus prepared_finish(Prepared *p, TalusError *error);

#endif
