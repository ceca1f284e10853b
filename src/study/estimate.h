/* Where a figure is heading as the mesh is halved, from its last three values. */
#ifndef TALUS_STUDY_ESTIMATE_H
#define TALUS_STUDY_ESTIMATE_H

#include <stdbool.h>

typedef struct {
    double value, error; /* the best guess, and how far off it may be */
    double order;        /* observed */
    bool extrapolated;   /* else the value is the finest mesh's */
} Estimate;

/* The last value is known only to within `grain`, so a smaller change shows no trend. */
Estimate estimate_limit(const double values[3], int scheme_order, double grain);

#endif
