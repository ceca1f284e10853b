/* The tiles of one raster, read as a whole. They share a system and a lattice of cells. Where they
 * overlap, the last that has data counts. */
#ifndef TALUS_GIS_2D_TILESET_H
#define TALUS_GIS_2D_TILESET_H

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
} Tileset;

/* Opens the tiles' sources as grids. Set all before `whole` first. */
TalusStatus tileset_open(Tileset *m, Warnings *warnings, TalusError *error);
void tileset_close(Tileset *m);

/* Settles the units, and joins the tiles. One that names no system takes `shared`. */
TalusStatus tileset_settle(Tileset *m, Crs shared, TalusError *error);

/* Any window's values by rows, in metres if they are lengths, and NaN where there are none. Free
 * them even after a failure. */
TalusStatus tileset_read(Tileset *m, Window w, double **values, TalusError *error);

/* The name of the tile that has a cell. */
const char *tileset_file(const Tileset *m, int column, int row);

/* Warns of undeclared no-data in what has been read. */
void tileset_review(const Tileset *m, Warnings *warnings);

#endif
