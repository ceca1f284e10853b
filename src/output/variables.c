#include "output/variables.h"

#include <string.h>

#define FIELD(when, where, which) .rows = (when), .columns = (where), .field = (which)
#define FRAME(which) FIELD(AXIS_TIME, AXIS_X, which)
#define PROFILE(which) FIELD(NO_AXIS, AXIS_X, which)
#define MAP(which) PROFILE(which), .among = IN_CUT_PROFILES
#define SERIES(member) .rows = AXIS_SERIES, .offset = offsetof(Sample, member)
#define GAUGE(member) \
    .rows = AXIS_SERIES, .columns = AXIS_GAUGE, .offset = offsetof(GaugeReading, member)

const Variable result_variables[] = {
    {"time", "s", "time of the frame", .rows = AXIS_TIME},
    {"series_time", "s", "time of the sample", SERIES(time)},
    {"y", "m", "cell centre towards the north", FIELD(NO_AXIS, AXIS_Y, FIELD_Y), .among = IN_MAPS},
    {"x", "m", "cell centre along the model's x", PROFILE(FIELD_X)},
    {"x_face", "m", "cell face along the model's x", FIELD(NO_AXIS, AXIS_X_FACE, FIELD_X_FACE),
     .among = IN_PROFILES},
    {"gauge", "1", "number of the gauge", .columns = AXIS_GAUGE},

    {"h", "m", "thickness, normal to x or to a bed that the axes follow", FRAME(FIELD_H)},
    {"u", "m s-1", "velocity along x, or along a bed that the axes follow", FRAME(FIELD_U)},
    {"v", "m s-1", "the same along y", FRAME(FIELD_V), .among = IN_MAPS},
    {"w", "m s-1", "velocity normal to u", FRAME(FIELD_W), .among = IN_PROFILES_OR_WITH_Q},
    {"q", "m2 s-2", "non-hydrostatic pressure per unit density",
     FIELD(AXIS_TIME, AXIS_X_FACE, FIELD_Q), .among = IN_PROFILES_OR_WITH_Q},

    {"bed", "m", "bed height in the model's axes", PROFILE(FIELD_BED)},
    {"bed_world_x", "m", "horizontal position of the bed", PROFILE(FIELD_BED_WORLD_X),
     .among = IN_PROFILES},
    {"bed_world_z", "m", "true height of the bed", PROFILE(FIELD_BED_WORLD_Z),
     .among = IN_PROFILES},
    {"map_x", "1", "east coordinate on the terrain model, in its own unit", MAP(FIELD_MAP_X)},
    {"map_y", "1", "north coordinate on the terrain model, in its own unit", MAP(FIELD_MAP_Y)},
    {"peak_h", "m", "largest thickness", PROFILE(FIELD_PEAK_H)},
    {"peak_speed", "m s-1", "largest speed along the ground", PROFILE(FIELD_PEAK_SPEED)},
    {"peak_pressure", "Pa", "largest basal pressure", PROFILE(FIELD_PEAK_PRESSURE)},
    {"peak_impact_pressure", "Pa", "density times the square of peak_speed",
     PROFILE(FIELD_PEAK_IMPACT_PRESSURE)},
    {"arrival_time", "s", "time at which the flow arrives", PROFILE(FIELD_ARRIVAL_TIME)},
    {"entrained", "m", "thickness taken up, normal to the bed", PROFILE(FIELD_ENTRAINED),
     .among = IN_ERODIBLE},
    {"site", "1", "sum of 1 release, 2 inflow, 4 earthworks, 8 forest, 16 erodible layer",
     PROFILE(FIELD_SITE), .among = IN_MARKED_MAPS},

    {"front", "m", "position of the front", SERIES(measures.front)},
    {"front_speed", "m s-1", "speed at the front", SERIES(measures.front_speed)},
    {"volume", "m2", "volume, on a profile per unit width", SERIES(measures.volume),
     .map_units = "m3"},
    {"kinetic_energy", "m4 s-2", "kinetic energy per unit density, and on a profile per unit width",
     SERIES(measures.kinetic_energy), .map_units = "m5 s-2"},
    {"potential_energy", "m4 s-2",
     "potential energy per unit density, and on a profile per unit width",
     SERIES(measures.potential_energy), .map_units = "m5 s-2"},
    {"max_w", "m s-1", "largest magnitude of w", SERIES(measures.max_w)},

    {"gauge_x", "m", "position of the gauge in the terrain's frame", .columns = AXIS_GAUGE},
    {"gauge_y", "m", "position of the gauge towards the north", .columns = AXIS_GAUGE,
     .among = IN_MAPS},
    {"gauge_h", "m", "thickness at the gauge", GAUGE(h)},
    {"gauge_u", "m s-1", "u at the gauge", GAUGE(u)},
    {"gauge_v", "m s-1", "v at the gauge", GAUGE(v), .among = IN_MAPS},
    {"gauge_w", "m s-1", "w at the gauge", GAUGE(w)},
    {"gauge_q", "m2 s-2", "non-hydrostatic pressure per unit density at the gauge", GAUGE(q)},
};

_Static_assert(sizeof result_variables / sizeof *result_variables == RESULT_VARIABLE_COUNT,
               "RESULT_VARIABLE_COUNT must match the table");

const Variable *variable_named(const char *name)
{
    for (const Variable *v = result_variables; v < result_variables + RESULT_VARIABLE_COUNT; v++)
        if (strcmp(v->name, name) == 0)
            return v;
    return NULL;
}
