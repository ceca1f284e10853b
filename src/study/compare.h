/* A result file against another, or against a measurement. On one process, and without MPI. */
#ifndef TALUS_STUDY_COMPARE_H
#define TALUS_STUDY_COMPARE_H

#include <stdbool.h>

#include "talus.h"
#include "text/doubts.h"

/* A footprint is where the peak thickness exceeds the result's output.front_thickness. */
typedef struct {
    double overlap; /* intersection over union */
    double area, area_reference;
    double hit, miss, false_alarm; /* areas in both, in the reference's alone, in the result's */
    double runout, runout_reference;
} FootprintMisfit;

/* What does not apply is NaN. */
typedef struct {
    const char *against; /* "result", "deposit", "front", "raster" or "polygons" */
    bool map;
    FootprintMisfit footprint; /* only of a map */
    bool horizontal;           /* x is horizontal and h vertical, rather than the model's own */
    double time, time_reference;
    double front, front_reference; /* both at the result's output.front_thickness */
    double front_error, front_relative_error;
    double front_rms;       /* over a front history */
    double thickness_error; /* relative, in L1 */
    Doubts doubts;
} Comparison;

/* Compares the frames nearest to `time`, for which INFINITY stands for the last of each. A front
 * history is compared up to that time. */
TalusStatus compare_files(const char *result, const char *reference, double time, Comparison *c,
                          TalusError *error);

#endif
