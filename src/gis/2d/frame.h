/* The cells of a map, and the ways between them and those of a raster. Rows run from south to
 * north. */
#ifndef TALUS_GIS_2D_FRAME_H
#define TALUS_GIS_2D_FRAME_H

#include "gis/grid.h"
#include "gis/warnings.h"

/* Of a cell: how far rounded corners and sizes may put a grid out of line with another. */
#define FRAME_SLIP 0.01

/* In metres in the map's system. Those not given are NaN. */
typedef struct {
    double low[2], high[2], dx;
    double most_cells;
} Domain;

typedef struct {
    const Grid *terrain;
    Crs plane;   /* the terrain's system, or its UTM zone */
    double unit; /* metres in one of the plane's */
    OGRCoordinateTransformationH from_terrain;
    int columns, rows;
    double x0, y0, dx; /* in metres */
    double survey;     /* the longer side of the terrain's cell in metres, or 0 */
} Frame;

/* A terrain without a band stands for a formula, and gives only its system. Free the frame even
 * after a failure. */
TalusStatus frame_make(Frame *f, const Grid *terrain, Domain domain, Warnings *warnings,
                       TalusError *error);
void frame_free(Frame *f);

/* The plane's WKT, in metres, or "". Free it with CPLFree. */
char *frame_wkt(const Frame *f);
/* "x = A to B and y = C to D", for messages. */
Words frame_span(const Frame *f);

/* From the terrain's coordinates to metres on the map. NaN if there is no way. */
void frame_metres(const Frame *f, double *x, double *y);

/* The cells that a box in cell units touches, within `limits`. */
Window frame_window(OGREnvelope box, Window limits);

/* How a raster lies on the map. */
typedef struct {
    const Frame *frame;
    const Grid *grid;
    OGRCoordinateTransformationH to_plane, to_grid;
    double sides[2]; /* of its middle cell, in metres on the map */
} Overlay;

/* Close the overlay even after a failure. */
TalusStatus overlay_open(Overlay *o, const Frame *f, const Grid *g, TalusError *error);
void overlay_close(Overlay *o);

/* Between positions in the raster's cells and in the map's. NaN if there is no way. */
void overlay_to_map(const Overlay *o, double *x, double *y);
void overlay_to_grid(const Overlay *o, double *x, double *y);

/* The raster's cells under a window of the map, and one more all round. They may be none. */
Window overlay_under(const Overlay *o, Window w);

#endif
