/* The tiles of one raster, read as a whole. They share a system and a lattice of cells. Where they
 * overlap, the last that has data counts. */
#ifndef TALUS_GIS_2D_MOSAIC_H
#define TALUS_GIS_2D_MOSAIC_H

#include "gis/fill.h"
#include "gis/terrain.h"

/* All but the last are lengths. */
typedef enum { KIND_BED, KIND_HEIGHT, KIND_THICKNESS, KIND_PLAIN } Kind;

typedef struct {
    Source source;
    Grid grid;
    Window place; /* within the whole */
    Fill fill;    /* the worst in what has been read */
} Tile;

typedef struct {
    Kind kind;
    TerrainOptions options;
    Tile *tiles;
    int count;
    Grid whole;  /* to locate by, not to read or close. Its size is known once settled. */
    double cell; /* in metres; the caller sets it before reading */
} Mosaic;

/* Opens the tiles' sources as grids. Set all before `whole` first. */
TalusStatus mosaic_open(Mosaic *m, Warnings *warnings, TalusError *error);
void mosaic_close(Mosaic *m);

/* Settles the units, and joins the tiles. One that names no system takes `shared`. */
TalusStatus mosaic_settle(Mosaic *m, Crs shared, TalusError *error);

/* Any window's values by rows, in metres if they are lengths, and NaN where there are none. Free
 * them even after a failure. */
TalusStatus mosaic_read(Mosaic *m, Window w, double **values, TalusError *error);

/* The name of the tile that has a cell. */
const char *mosaic_file(const Mosaic *m, int column, int row);

/* Warns of undeclared no-data in what has been read. */
void mosaic_review(const Mosaic *m, Warnings *warnings);

#endif
