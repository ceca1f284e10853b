#include "solver/snapshot.h"

#include <stdlib.h>

#include "solver/checks.h"
#include "solver/state.h"

typedef struct {
    const char *name;
    Field field;
} Saved;

/* The names are part of the checkpoint format. */
static const Saved FLOW[] = {{"h", FIELD_H}, {"u", FIELD_U}, {"w", FIELD_W}, {"q", FIELD_Q}, {0}};
static const Saved PEAKS[] = {{"peak_h", FIELD_PEAK_H},
                              {"peak_speed", FIELD_PEAK_SPEED},
                              {"peak_pressure", FIELD_PEAK_PRESSURE},
                              {"arrival_time", FIELD_ARRIVAL_TIME},
                              {0}};

static TalusStatus move_numbers(const StateStore *store, Progress *p, History *h, TalusError *error)
{
    double steps = (double)p->steps;
    const struct {
        const char *name;
        double *value;
    } numbers[] = {{"time", &p->time},
                   {"steps", &steps},
                   {"volume_out", &h->volume_out},
                   {"volume_out_error", &h->volume_out_error},
                   {"peak_kinetic", &h->peak_kinetic},
                   {"lively_until", &h->lively_until}};
    for (size_t k = 0; k < sizeof numbers / sizeof *numbers; k++)
        TRY(store->number(store->context, numbers[k].name, numbers[k].value, error));
    p->steps = (int64_t)steps;
    return TALUS_OK;
}

static TalusStatus move_fields(const Solver *s, const StateStore *store, const Saved *list,
                               Direction direction, TalusError *error)
{
    double *values = malloc(((size_t)solver_span(s, FIELD_Q).count + 1) * sizeof *values);
    TalusStatus status =
        values ? TALUS_OK : error_failure(error, "not enough memory to copy the state");
    status = error_agree(s->comm, status, error);
    for (const Saved *saved = list; saved->name && values && status == TALUS_OK; saved++) {
        if (direction == FROM_TILES)
            copy_field(s, saved->field, FROM_TILES, values);
        status =
            store->field(store->context, saved->name, solver_span(s, saved->field), values, error);
        if (direction == INTO_TILES && status == TALUS_OK)
            copy_field(s, saved->field, INTO_TILES, values);
    }
    free(values);
    return status;
}

TalusStatus solver_save(const Solver *s, const StateStore *store, TalusError *error)
{
    Progress progress = s->progress;
    History history = s->history;
    TRY(move_numbers(store, &progress, &history, error));
    TRY(move_fields(s, store, FLOW, FROM_TILES, error));
    return move_fields(s, store, PEAKS, FROM_TILES, error);
}

TalusStatus solver_restore(Solver *s, const StateStore *store, TalusError *error)
{
    Progress *p = &s->progress;
    TRY(move_numbers(store, p, &s->history, error));
    p->status = p->time < s->c->time.end ? FLOW_RUNNING : FLOW_END_TIME;
    p->frame_due = p->sample_due = false;
    TRY(move_fields(s, store, FLOW, INTO_TILES, error));
    TRY(review_start(s, adopt_tiles(s, error), error));
    /* Last, since adopting the tiles raises peaks without their neighbours' q. */
    return move_fields(s, store, PEAKS, INTO_TILES, error);
}
