/* A source of grains: a place, and its discharge against time. Every rank holds it whole. */
#ifndef TALUS_CASE_INFLOW_H
#define TALUS_CASE_INFLOW_H

#include <stdint.h>

typedef struct {
    /* The cells, ascending, and the share of each, which add up to 1. A map counts its cells row
     * after row, and none of these is no-data. */
    int64_t count, *cells;
    double *shares;
    /* Straight between its points, and 0 before the first and after the last. The times ascend from
     * 0 or later. It is in m³/s, or on a profile in m²/s. */
    int64_t points;
    double *times, *discharges;
    double velocity[2]; /* of what enters, meant as initial.u and initial.v are */
} Inflow;

/* All that has entered by this time. */
double inflow_volume(const Inflow *inflow, double time);
/* The largest discharge from one time to another. */
double inflow_peak(const Inflow *inflow, double from, double until);
/* The time after which nothing enters. */
double inflow_end(const Inflow *inflow);

#endif
