/* A prepared map: the GIS files of a case, laid on its raster. Numbers are little-endian.
 *
 * Bytes 0 to 15 are the line "talus map 1" and zeros, and 16 to 23 the offset of the header. Each
 * field is rows × columns doubles, in rows from south to north, each from west to east. No-data is
 * NaN, and zeros may be holes in the file. The header is a JSON object, and ends the file:
 *
 *     columns, rows, x0, y0, dx   the grid, from its south-west corner, in metres
 *     crs                         its system as WKT, or empty
 *     survey_spacing              the longer side of the bed's own cell in metres, or 0
 *     path, gauges                lists x and y, if given
 *     warnings                    a list of lines
 *     fields                      for each key of the case:
 *         offset, digest          of its values (base/digest.h)
 *         from                    raster or polygons
 *         measure                 if present, the case still applies `value` and `elsewhere`. The
 *                                 values are the `share` that polygons cover; or over the covered
 *                                 part the sum of share × value (`mean`), of share/value (`drag`),
 *                                 or the `crest`, with further fields such as "KEY share"
 *         features                for each polygon its feature, name, value, the share lost off the
 *                                 map, and the offset, bytes and digest of its pairs of doubles
 *                                 (cell, share)
 *         marks                   the points or lines of an inflow */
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
