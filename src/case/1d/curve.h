/* Piecewise linear functions. */
#ifndef TALUS_CASE_1D_CURVE_H
#define TALUS_CASE_1D_CURVE_H

#include <stdint.h>

/* At least two points, with x never decreasing. An x that is repeated makes a step. */
typedef struct {
    int64_t count;
    const double *x, *y;
} Curve;

/* The last i from 0 to count - 2 with x[i] <= at, or else 0. */
int64_t curve_segment(Curve curve, double at);

/* Past the ends, the end values. */
double curve_at(Curve curve, double at);

/* The exact mean from a to b, with a < b. Past the ends the curve counts as `before` and `after`.
 */
double curve_mean(Curve curve, double a, double b, double before, double after);

/* The slopes of values that lie dx apart: centred differences, and one-sided at the two ends. */
void curve_slopes(const double *y, int64_t count, double dx, double *slopes);

#endif
