#include "solver/snapshot.h"

#include <math.h>

#include "solver/checks.h"
#include "solver/state.h"

/* The flow, and then its peaks. */
enum { FIRST_PEAK = 4 };
const Field SNAPSHOT_FIELDS[] = {FIELD_H,
                                 FIELD_U,
                                 FIELD_W,
                                 FIELD_Q,
                                 FIELD_PEAK_H,
                                 FIELD_PEAK_SPEED,
                                 FIELD_PEAK_PRESSURE,
                                 FIELD_ARRIVAL_TIME};

Snapshot solver_snapshot(const Solver *s)
{
    const History *h = &s->history;
    return (Snapshot){s->progress.time,    (double)s->progress.steps, h->volume_out,
                      h->volume_out_error, h->peak_kinetic,           h->lively_until};
}

/* A number that gives this very pressure when multiplied by the density. It may not be the one that
 * did, but rounding keeps order, so every later peak is reported as it would have been. */
static double per_unit_density(double pressure, double density)
{
    const double quotient = pressure / density, back = quotient * density;
    return back == pressure ? quotient
                            : nextafter(quotient, back < pressure ? INFINITY : -INFINITY);
}

/* Undoes solver_read. */
static void write_tiles(Solver *s, Field field, int64_t count, double *values)
{
    for (int64_t i = 0; i < count; i++)
        if (field == FIELD_PEAK_PRESSURE)
            values[i] = per_unit_density(values[i], s->c->material.density);
        else if (field == FIELD_ARRIVAL_TIME && isnan(values[i]))
            values[i] = INFINITY;
    copy_field(s, field, INTO_TILES, values);
}

static TalusStatus take_fields(Solver *s, int from, int to, FieldSource *source,
                               const void *context, double *scratch, TalusError *error)
{
    TalusStatus status = TALUS_OK;
    for (int k = from; k < to && status == TALUS_OK; k++) {
        const Span span = solver_span(s, SNAPSHOT_FIELDS[k]);
        status = source(context, SNAPSHOT_FIELDS[k], span, scratch, error);
        if (status == TALUS_OK)
            write_tiles(s, SNAPSHOT_FIELDS[k], span.count, scratch);
    }
    return error_agree(s->comm, status, error);
}

TalusStatus solver_restore(Solver *s, Snapshot snapshot, FieldSource *source, const void *context,
                           double *scratch, TalusError *error)
{
    s->progress = (Progress){snapshot.time < s->c->time.end ? FLOW_RUNNING : FLOW_END_TIME,
                             .time = snapshot.time, .steps = (int64_t)snapshot.steps};
    s->history.volume_out = snapshot.volume_out;
    s->history.volume_out_error = snapshot.volume_out_error;
    s->history.peak_kinetic = snapshot.peak_kinetic;
    s->history.lively_until = snapshot.lively_until;
    TRY(take_fields(s, 0, FIRST_PEAK, source, context, scratch, error));
    TRY(review_start(s, adopt_tiles(s, error), error));
    /* Last, since adopting the tiles raises peaks without their neighbours' q. */
    return take_fields(s, FIRST_PEAK, SNAPSHOT_FIELD_COUNT, source, context, scratch, error);
}
