/* What the tests of map cases share. */
#ifndef TALUS_TESTS_CASE_MAPS_H
#define TALUS_TESTS_CASE_MAPS_H

#include "cases.h"

#include "base/digest.h"
#include "case/2d/map.h"
#include "case/describe.h"

#define CYLINDER                                                      \
    "domain: {x_min: -1, x_max: 1, y_min: -1, y_max: 1, dx: 0.125}\n" \
    "initial: {h: 'x^2 + y^2 < 0.3 ? 2 : 0'}\n"                       \
    "time: {end: 4}\n"

/* All from the file that write_prepared makes. */
#define PREPARED                      \
    "terrain: {bed: {file: p.map}}\n" \
    "initial: {h: {file: p.map}}\n"   \
    "time: {end: 4}\n"

/* Cells of 2 m from (100, 200). The bed is the cell's number, but for no data in column 0. The
 * release is 1 m thick in columns 0 to 3. */
static inline void write_prepared(int columns, int rows, const char *from)
{
    const int64_t cells = (int64_t)columns * rows, bytes = cells * 8;
    double *values = calloc(2 * (size_t)cells, sizeof *values);
    FILE *file = fopen("p.map", "wb");
    if (!values || !file)
        stop("cannot write p.map");
    for (int64_t i = 0; i < cells; i++) {
        values[i] = i % columns ? (double)i : NAN;
        values[cells + i] = i % columns < 4;
    }
    const struct {
        char line[16];
        int64_t header;
    } opening = {"talus map 1\n", 24 + 2 * bytes};
    (void)fwrite(&opening, sizeof opening, 1, file);
    (void)fwrite(values, (size_t)bytes, 2, file);
    (void)fprintf(
        file,
        "{\"columns\": %d, \"rows\": %d, \"x0\": 100, \"y0\": 200, \"dx\": 2, \"crs\": \"\", "
        "\"survey_spacing\": 4, \"fields\": {"
        "\"terrain.bed\": {\"offset\": 24, \"from\": \"raster\", \"digest\": \"%s\"}, "
        "\"initial.h\": {\"offset\": %lld, \"from\": \"%s\", \"digest\": \"%s\"}}, "
        "\"path\": {\"x\": [100, 108], \"y\": [201, 203]}}",
        columns, rows, digest_text(digest_add(DIGEST_START, values, cells)).text,
        24 + (long long)bytes, from,
        digest_text(digest_add(DIGEST_START, values + cells, cells)).text);
    assert_int_equal(fclose(file), 0);
    free(values);
}

#endif
