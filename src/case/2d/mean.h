/* The mean of a function over the square cells of a map.
 *
 * The rule has 2 × 2 Gauss points, and is exact for cubics. A square whose corners disagree with
 * those points holds an edge, and is quartered, down to 1/32 of a cell. That places a straight edge
 * to within 0.9% of the cell. Sums are in an order that swapping x and y leaves alone, and that
 * gives a constant to the bit. */
#ifndef TALUS_CASE_2D_MEAN_H
#define TALUS_CASE_2D_MEAN_H

#include "case/2d/map.h"
#include "case/field.h"

typedef struct {
    double (*at)(const void *context, double x, double y);
    const void *context;
} PlaneFunction;

/* That of a field's formula. */
PlaneFunction plane_function(const CaseField *field);

/* Of one cell. */
typedef struct {
    double mean;
    double lowest; /* of the values that went into the mean */
} CellMean;

/* A walk from west to east along a row, which takes each corner once. */
typedef struct {
    PlaneFunction function;
    const Case *c;
    int64_t row, next; /* the column whose west corners are known */
    double west[2];
} RowMeans;

RowMeans row_means(PlaneFunction function, const Case *c, int64_t row);
/* It depends on the cell alone, whatever was asked before. */
CellMean row_mean(RowMeans *walk, int64_t column);

#endif
