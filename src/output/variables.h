/* The variables of a result file. This table drives the writer, the export and the public API. */
#ifndef TALUS_OUTPUT_VARIABLES_H
#define TALUS_OUTPUT_VARIABLES_H

#include <stddef.h>

#include "solver/solver.h"

#define RESULT_FORMAT_VERSION 2

typedef enum {
    NO_AXIS,
    AXIS_TIME,
    AXIS_SERIES,
    AXIS_Y,
    AXIS_X,
    AXIS_X_FACE,
    AXIS_GAUGE,
    AXIS_COUNT
} Axis;

/* The results that have a variable. A profile that was cut from a map has its line, and a
 * hydrostatic map has neither w nor q. */
typedef enum {
    IN_ALL,
    IN_PROFILES,
    IN_CUT_PROFILES,
    IN_MAPS,
    IN_PROFILES_OR_WITH_Q,
    IN_ERODIBLE,
    IN_MARKED_MAPS
} Among;

/* One row of the series. */
typedef struct {
    double time;
    Measures measures;
} Sample;

typedef struct {
    const char *name, *units, *long_name;
    const char *map_units; /* if they differ, as a volume's do */
    size_t offset;         /* along series_time: its place in a Sample, or in a GaugeReading */
    Axis rows;             /* the dimension that grows with the run, if any */
    Axis columns; /* the fixed dimension, if any. On a map a field has y and x for x or x_face. */
    Field field;  /* along y, x or x_face: where the solver holds it */
    Among among;
} Variable;

/* The dimension scales come first, in the order of Axis. */
extern const Variable result_variables[];
enum { RESULT_VARIABLE_COUNT = 36 };

/* Null if there is none. */
const Variable *variable_named(const char *name);

static inline int variable_of_axis(Axis axis)
{
    return (int)axis - AXIS_TIME;
}

static inline bool variable_is_field(const Variable *v)
{
    return v->columns == AXIS_Y || v->columns == AXIS_X || v->columns == AXIS_X_FACE;
}

static inline bool variable_is_scale(const Variable *v)
{
    return v < result_variables + variable_of_axis(AXIS_COUNT);
}

/* Whether it lies over y and x. */
static inline bool variable_is_tiled(const Variable *v, const Case *c)
{
    return c->map && variable_is_field(v) && !variable_is_scale(v);
}

#endif
