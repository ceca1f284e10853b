#include "solver/snapshot.h"

#include "solver/checks.h"
#include "solver/ops.h"

Snapshot solver_snapshot(const Solver *s)
{
    const History *h = &s->history;
    return (Snapshot){s->progress.time,    (double)s->progress.steps, h->volume_out,
                      h->volume_out_error, h->peak_kinetic,           h->lively_until};
}

StateFields solver_state_fields(const Solver *s)
{
    return (StateFields){s->ops->state.fields,
                         s->ops->state.count - !s->c->covered[COVER_ERODIBLE]};
}

void solver_read_state(const Solver *s, int index, int64_t part, double *values)
{
    s->ops->read_state(s, index, part, values);
}

TalusStatus solver_restore(Solver *s, Snapshot snapshot, StateSource *source, void *context,
                           TalusError *error)
{
    s->progress = (Progress){snapshot.time < s->c->time.end ? FLOW_RUNNING : FLOW_END_TIME,
                             .time = snapshot.time, .steps = (int64_t)snapshot.steps};
    s->history.volume_out = snapshot.volume_out;
    s->history.volume_out_error = snapshot.volume_out_error;
    s->history.peak_kinetic = snapshot.peak_kinetic;
    s->history.lively_until = snapshot.lively_until;
    TRY(s->ops->restore(s, source, context, error));
    return path_review(s, error);
}
