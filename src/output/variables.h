/* The variables of a result file. This table drives the writer, the export and the public API. */
#ifndef TALUS_OUTPUT_VARIABLES_H
#define TALUS_OUTPUT_VARIABLES_H

#include <stddef.h>

#include "solver/solver.h"

#define RESULT_FORMAT_VERSION 2

typedef enum { NO_AXIS, AXIS_TIME, AXIS_SERIES, AXIS_X, AXIS_X_FACE, AXIS_GAUGE, AXIS_COUNT } Axis;

/* One row of the series. */
typedef struct {
    double time;
    Measures measures;
} Sample;

typedef struct {
    const char *name, *units, *long_name;
    Axis rows;     /* the dimension that grows with the run, if any */
    Axis columns;  /* the fixed dimension, if any */
    Field field;   /* along x or x_face: where the solver holds it */
    bool mapped;   /* only a profile that was cut from a map has it */
    size_t offset; /* along series_time: its place in a Sample, or in a GaugeReading */
} Variable;

/* The dimension scales come first, in the order of Axis. */
extern const Variable result_variables[];
enum { RESULT_VARIABLE_COUNT = 30 };

/* Null if there is none. */
const Variable *variable_named(const char *name);

static inline int variable_of_axis(Axis axis)
{
    return (int)axis - AXIS_TIME;
}

static inline bool variable_is_field(const Variable *v)
{
    return v->columns == AXIS_X || v->columns == AXIS_X_FACE;
}

#endif
