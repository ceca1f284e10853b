/* The exact share of each cell that a polygon covers. Each edge adds the area to its east to a row
 * of differences, whose running sums are the shares. Positions are in cells. GDAL's rasteriser
 * takes whole cells, and its resampling by sums does not keep the sum. */
#ifndef TALUS_GIS_2D_COVER_H
#define TALUS_GIS_2D_COVER_H

#include "gis/2d/frame.h"

typedef struct {
    double x, y;
} Corner;

/* What a cell is given: the mean of the values, of 1, or of their reciprocals; or the value that is
 * furthest from 0. */
typedef enum { MEASURE_MEAN, MEASURE_SHARE, MEASURE_DRAG, MEASURE_CREST } Measure;
#define MEASURE_NAMES "mean share drag crest"

/* A window of a field that is being made of polygons which do not overlap. */
typedef struct {
    Window window;
    double *values;   /* `elsewhere` at first */
    double elsewhere; /* the value outside all polygons */
    double sum;       /* of the value times the area covered */
    double area;      /* that is covered */
    Measure measure;
    Window part;     /* that the polygon in hand touches */
    double *changes; /* room for the window, and zero between polygons */
} Coverage;

/* Positive if the corners run anticlockwise. */
double cover_area(const Corner *ring, int count);

/* Starts a polygon within this box. False if it misses the window, and is then to be left out. */
bool cover_start(Coverage *c, OGREnvelope box);
/* Adds its outline or a hole, drawn either way round. */
void cover_ring(Coverage *c, const Corner *ring, int count, bool hole);
void cover_finish(Coverage *c, double value);

#endif
