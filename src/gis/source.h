/* An input file, opened by GDAL or by the table reader. Only local files are ever read. */
#ifndef TALUS_GIS_SOURCE_H
#define TALUS_GIS_SOURCE_H

#include <gdal.h>

#include "base/words.h"
#include "text/table.h"

typedef enum { SOURCE_GRID = 1, SOURCE_SHAPES = 2 } SourceKind;

typedef struct {
    const char *name;
    SourceKind kind;
    GDALDatasetH data; /* null for a table */
    Table *table;
    double *values; /* of an ASCII grid */
    bool is_text;
    Words copy, copy_prj; /* the names of text files decoded into GDAL's memory */
} Source;

/* Starts GDAL, silent, with the formats that Talus reads and with no way to the network. */
void source_start(void);

/* `kinds` is those that will do. Close the source even after a failure. */
TalusStatus source_open(Source *s, const char *name, unsigned kinds, TalusError *error);
void source_close(Source *s);

/* Bad input, with GDAL's last message as the cause. */
TalusStatus source_damaged(const Source *s, TalusError *error);

#endif
