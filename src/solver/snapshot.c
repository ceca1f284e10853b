#include "solver/snapshot.h"

#include "solver/checks.h"
#include "solver/state.h"

/* The flow, and then its peaks. */
enum { FIRST_PEAK = 4 };
const StateField STATE_FIELDS[] = {{"h", FIELD_H},
                                   {"u", FIELD_U},
                                   {"w", FIELD_W},
                                   {"q", FIELD_Q},
                                   {"peak_h", FIELD_PEAK_H},
                                   {"peak_speed", FIELD_PEAK_SPEED},
                                   {"peak_pressure", FIELD_PEAK_PRESSURE},
                                   {"arrival_time", FIELD_ARRIVAL_TIME}};

Snapshot solver_snapshot(const Solver *s)
{
    const History *h = &s->history;
    return (Snapshot){s->progress.time,    (double)s->progress.steps, h->volume_out,
                      h->volume_out_error, h->peak_kinetic,           h->lively_until};
}

void solver_read_state(const Solver *s, int index, double *values)
{
    copy_field(s, STATE_FIELDS[index].field, FROM_TILES, values);
}

static TalusStatus take_fields(Solver *s, int from, int to, StateSource *source, void *context,
                               double *scratch, TalusError *error)
{
    TalusStatus status = TALUS_OK;
    for (int k = from; k < to && status == TALUS_OK; k++) {
        const Field field = STATE_FIELDS[k].field;
        status = source(context, k, solver_span(s, field), scratch, error);
        if (status == TALUS_OK)
            copy_field(s, field, INTO_TILES, scratch);
    }
    return error_agree(s->comm, status, error);
}

TalusStatus solver_restore(Solver *s, Snapshot snapshot, StateSource *source, void *context,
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
    return take_fields(s, FIRST_PEAK, STATE_FIELD_COUNT, source, context, scratch, error);
}
