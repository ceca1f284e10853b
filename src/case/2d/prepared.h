/* A prepared map: the GIS files of a case, laid on its raster. docs/files.md gives the format. */
#ifndef TALUS_CASE_2D_PREPARED_H
#define TALUS_CASE_2D_PREPARED_H

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

#include "talus.h"

typedef struct {
    int file;       /* or -1 */
    bool stored;    /* rather than just made by GDAL */
    char *name;     /* of a stored one */
    json_t *header; /* checked */
} PreparedMap;

/* Whether a file that begins with these bytes, and a NUL after them, claims to be one. */
bool prepared_begins(const char *bytes);

/* Reads and checks the header of map->file. If it is stored, the values are checked against
 * their digests too. */
TalusStatus prepared_read(PreparedMap *map, TalusError *error);
void prepared_close(PreparedMap *map);

double prepared_number(const PreparedMap *map, const char *name);
/* What the header says of a field, of output.path or of output.gauges, or null. */
json_t *prepared_entry(const PreparedMap *map, const char *key);

/* `count` values of a field that it has, from cell `first` on. */
TalusStatus prepared_values(const PreparedMap *map, const char *key, int64_t first, int64_t count,
                            double *values, TalusError *error);

/* The pairs of a feature that the header lists, as a new allocation. Free it even after a failure.
 */
TalusStatus prepared_feature(const PreparedMap *map, const json_t *feature, void **pairs,
                             size_t *size, TalusError *error);

/* Copies a field into the room that another map of the same cells has left for it. */
TalusStatus prepared_carry(const PreparedMap *from, const PreparedMap *to, const char *key,
                           TalusError *error);

/* Into an empty file, with holes for its zeros. `name` is that file's. */
TalusStatus prepared_copy(const PreparedMap *map, int file, const char *name, TalusError *error);

#endif
