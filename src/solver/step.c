/* One time step: its length, the one reduction that ends it, and the decision to go on or stop. */
#include <float.h>
#include <math.h>

#include "solver/checks.h"
#include "solver/ops.h"

enum { SAMPLES_PER_FRAME = 10 };

/* A time this close to a mark, as a share of the spacing, is on it. */
static const double NEARLY = 1e-9;

static double next_frame_time(const Case *c, double time)
{
    const double every = c->output.every;
    double frame = floor(time / every);
    while (frame * every <= time)
        frame++;
    return frame * every < c->time.end - NEARLY * fmin(every, c->time.end) ? frame * every
                                                                           : c->time.end;
}

static double samples_by(const Case *c, double time)
{
    return floor(time / c->output.every * SAMPLES_PER_FRAME + NEARLY);
}

static double stable_step(const Solver *s)
{
    return fmin(s->c->time.cfl * s->c->mesh.dx / s->wave, s->longest_step);
}

/* The pressure is an impulse over Δt, so a sliver of a step would spike it. The last two steps
 * before a target share what is left. */
static double step_towards(const Solver *s, double remaining)
{
    const double dt = path_longest_step(s, fmin(stable_step(s), remaining));
    return remaining == dt ? remaining : fmin(dt, remaining / 2);
}

/* A step ends on the next delay of a release, unless that would make it or the one after a sliver.
 */
static double target_before(const Solver *s, double limit)
{
    if (s->next_delay >= limit)
        return limit;
    const Case *c = s->c;
    const double waves = 2 * sqrt(s->scheme.g * c->largest_h);
    const double sliver = 0.25 * fmin(stable_step(s), c->time.cfl * c->mesh.dx / waves);
    const double target = fmax(s->next_delay, s->progress.time + sliver);
    return target + sliver < limit ? target : limit;
}

/* Combines the tiles of all ranks, and any trouble that one of them met. */
static TalusStatus review(Solver *s, TalusStatus status, int alarm, Tally *tally, TalusError *error)
{
    phase_enter(&s->phases, PHASE_REDUCTION);
    *tally = (Tally){.max = {[MAX_ALARM] = alarm, [MAX_TROUBLE] = status != TALUS_OK}};
    if (status == TALUS_OK)
        s->ops->report(s, tally);
    TRY(tally_combine(&s->tallier, tally, error));
    phase_enter(&s->phases, PHASE_NONE);
    if (tally->max[MAX_TROUBLE] > 0)
        return error_agree(s->comm, status, error);

    s->wave = tally->max[MAX_WAVE];
    s->progress.alarm = (int)tally->max[MAX_ALARM];
    History *history = &s->history;
    s->kinetic = sum_value(&tally->sum[SUM_KINETIC]);
    history->peak_kinetic = fmax(history->peak_kinetic, s->kinetic);
    if (s->kinetic > s->c->time.rest_fraction * history->peak_kinetic)
        history->lively_until = s->progress.time;
    return s->ops->regroup ? s->ops->regroup(s, tally, error) : TALUS_OK;
}

TalusStatus review_start(Solver *s, TalusStatus adopted, TalusError *error)
{
    Tally tally;
    return review(s, adopted, 0, &tally, error);
}

TalusStatus solver_begin(Solver *s, Tally tally, TalusStatus adopted, TalusError *error)
{
    const Case *c = s->c;
    TRY(tally_combine(&s->tallier, &tally, error));
    TRY(review_start(s, adopted, error));
    TRY(path_review(s, error));

    /* A thin sheet at rest has slow waves, but the speed that it gains in a step must obey the CFL
     * condition too. */
    const double g = s->scheme.g;
    s->longest_step = c->mesh.dx * sqrt(c->time.cfl / (2 * g * tally.max[MAX_RISE]));
    s->history.free_fall =
        sqrt(2 * g * (tally.max[MAX_TOP] + tally.max[MAX_MINUS_Z])) + tally.max[MAX_SPEED];
    s->history.wave_limit = 1e3 * (s->wave + s->history.free_fall);

    Measures measures;
    TRY(solver_measure(s, &measures, error));
    s->history.volume_initial = measures.volume;
    return TALUS_OK;
}

static void add_outflow(History *history, double volume)
{
    const double term = volume - history->volume_out_error, total = history->volume_out + term;
    history->volume_out_error = (total - history->volume_out) - term;
    history->volume_out = total;
}

/* New grains start the rule of rest afresh. A late release may be far smaller than the first. */
static TalusStatus note_arrivals(Solver *s, TalusError *error)
{
    const bool released = s->next_delay <= s->progress.time;
    if (released || s->before < s->inflows_end)
        s->history.lively_until = s->progress.time;
    if (!released)
        return TALUS_OK;
    s->history.peak_kinetic = s->kinetic;
    return path_review(s, error);
}

/* A film on steep ground drains for ever, so besides exact rest a flow counts as stopped once its
 * kinetic energy has been negligible for the last tenth of its life. That must span a few steps,
 * since friction may stop a thin sheet for one.
 *
 * But a film that has spilled over a brink can gather into a new deposit far below. So the flow
 * gets another such lull while enough moves at or past the runout to fill a cell to the front's
 * thickness. */
static TalusStatus judge_rest(Solver *s, const Tally *tally, bool *at_rest, TalusError *error)
{
    const double lull = s->progress.time - s->history.lively_until;
    *at_rest = tally->max[MAX_RESTLESS] == 0;
    if (*at_rest || lull < fmax(0.1 * s->progress.time, 4 * s->scheme.dt))
        return TALUS_OK;
    Peaks peaks;
    TRY(solver_measure_peaks(s, &peaks, error));
    *at_rest = peaks.moving_beyond <= s->scheme.thick * cell_size(s->c);
    if (!*at_rest)
        s->history.lively_until = s->progress.time;
    return TALUS_OK;
}

static TalusStatus check_health(const Solver *s, TalusError *error)
{
    const double dt = stable_step(s);
    if (isfinite(s->wave) && s->wave <= s->history.wave_limit &&
        dt > 64 * DBL_EPSILON * s->c->time.end)
        return TALUS_OK;
    Words place = {""};
    TRY(s->ops->locate_fault(s, &place, error));
    if (!isfinite(s->wave))
        return error_failure(error,
                             "the state is not finite at t = %g s, %s; check the initial "
                             "fields there, or lower time.cfl",
                             s->progress.time, place.text);
    return error_failure(
        error,
        "the time step collapsed to %.3g s at t = %g s, %s, where waves "
        "run at %.3g m/s; check the bed and the initial fields there, or lower time.cfl",
        dt, s->progress.time, place.text, s->wave);
}

static TalusStatus step(Solver *s, double until, int alarm, TalusError *error)
{
    Progress *p = &s->progress;
    const Case *c = s->c;
    TRY(check_health(s, error));
    const double before = s->before = p->time, frame = next_frame_time(c, before);
    const double target = target_before(s, fmin(until, frame));
    const double dt = step_towards(s, target - before);
    p->time = dt == target - before ? target : before + dt;
    p->steps++;
    s->scheme.dt = dt;

    Tally tally;
    if (review(s, s->ops->advance(s, error), alarm, &tally, error) != TALUS_OK) {
        const TalusError cause = *error;
        return error_failure(error, "at t = %g s, %s", p->time, cause.message);
    }
    add_outflow(&s->history, dt * sum_value(&tally.sum[SUM_OUTFLOW]));
    TRY(check_health(s, error));
    TRY(note_arrivals(s, error));

    bool at_rest = false;
    if (c->time.stop_at_rest && !path_is_pending(s))
        TRY(judge_rest(s, &tally, &at_rest, error));
    if (at_rest)
        p->status = FLOW_AT_REST;
    else if (p->time >= c->time.end)
        p->status = FLOW_END_TIME;
    p->frame_due = p->time == frame;
    p->sample_due = samples_by(c, p->time) > samples_by(c, before);
    return TALUS_OK;
}

TalusStatus solver_step(Solver *s, double until, int alarm, TalusError *error)
{
    Progress *p = &s->progress;
    if (p->status != FLOW_RUNNING || !(until > p->time))
        return error_input(error, "the run cannot step on from t = %g s", p->time);
    const int64_t steps = p->steps;
    const TalusStatus status = step(s, until, alarm, error);
    if (status != TALUS_OK)
        p->status = FLOW_FAILED;
    if (p->status != FLOW_RUNNING) /* the last state is always kept, once */
        p->frame_due = p->sample_due = p->steps > steps;
    return status;
}
