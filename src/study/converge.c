#include "study/converge.h"

#include <math.h>
#include <stddef.h>

#include "base/error.h"
#include "base/number.h"
#include "run/run.h"
#include "study/layer.h"
#include "text/bounds.h"

/* A place or the final thickness has settled if a halving changes it by less than the first of
 * these shares, and a peak by less than the second. A peak's error bar must be within the third. */
static const double SETTLED = 0.01, PEAK_SETTLED = 0.05, PEAK_ERROR = 0.1;

#define FIGURE(name, unit)                        \
    {                                             \
#name, unit, offsetof(TalusSummary, name) \
    }
const JudgedFigure JUDGED[] = {FIGURE(front, "m"), FIGURE(runout, "m"), FIGURE(max_speed, "m/s"),
                               FIGURE(max_thickness, "m"), FIGURE(max_impact_pressure, "Pa")};

double level_figure(const Level *level, Judged figure)
{
    return *(const double *)((const char *)&level->summary + JUDGED[figure].offset);
}

static bool has_settled(const Level *last, Judged figure, double share)
{
    return fabs(last->changes[figure]) < share && fabs(last[-1].changes[figure]) < share;
}

static void judge_place(const Level *last, Judged place, bool at_end, Judgement *j)
{
    static const char *const VERDICTS[][3] = {
        {"not converged: the front is at the end of the domain; extend the domain",
         "not converged: one of the last two halvings moved the front by 1% or more",
         "converged: each of the last two halvings moved the front by under 1%"},
        {"not converged: the flow reaches the end of the domain; extend the domain",
         "not converged: one of the last two halvings moved it by 1% or more",
         "converged: each of the last two halvings moved it by under 1%"}};
    j->converged = has_settled(last, place, SETTLED) && !at_end;
    j->verdict = VERDICTS[place][at_end ? 0 : 1 + j->converged];
    if (isnan(level_figure(last, place)))
        j->verdict = "not converged: h nowhere reaches output.front_thickness; lower it";
    else if (place == JUDGED_FRONT && j->converged && last->thickness_change >= SETTLED)
        j->verdict = "converged in the front, but the last halving changed the thickness by 1% or "
                     "more";
}

static void judge_peak(const Level *last, Judged peak, Judgement *j)
{
    j->converged = false;
    if (!has_settled(last, peak, PEAK_SETTLED)) {
        j->verdict = "not converged: one of the last two halvings changed it by 5% or more";
    } else if (j->estimate.error > PEAK_ERROR * j->estimate.value) {
        j->verdict = "not converged: it changes slowly, but its error bar is over 10%";
    } else {
        j->converged = true;
        j->verdict = "converged: each of the last two halvings changed it by under 5%";
    }
}

void converge_judge(Convergence *v, int scheme_order, const bool at_end[JUDGED_PLACES])
{
    const Level *last = &v->levels[v->count - 1];
    v->thickness_order = log2(last[-1].thickness_change / last->thickness_change);
    for (Judged f = 0; f < JUDGED_COUNT; f++) {
        const double values[] = {level_figure(last - 2, f), level_figure(last - 1, f),
                                 level_figure(last, f)};
        v->figures[f].estimate = estimate_limit(values, scheme_order);
        if (f < JUDGED_PLACES)
            judge_place(last, f, at_end[f], &v->figures[f]);
        else
            judge_peak(last, f, &v->figures[f]);
    }
}

typedef struct {
    MPI_Comm comm;
    CaseSource *source;
    int levels, order;
    double origins[JUDGED_COUNT]; /* of a place, the rear of the mass as released; else 0 */
    bool at_end[JUDGED_PLACES];
    Layer coarse, fine;
} Study;

static TalusStatus run_level(Study *s, const Case *c, Level *level, TalusError *error)
{
    TalusRun *run = NULL;
    TRY(run_create(s->comm, c, &run, error));
    s->origins[JUDGED_FRONT] = talus_run_summary(run)->rear;
    s->origins[JUDGED_RUNOUT] = case_terrain_x(c, s->origins[JUDGED_FRONT]);
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    *level = (Level){*talus_run_summary(run), c->mesh.dx, .thickness_change = NAN};
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        level->changes[f] = NAN;
    /* At a wall too, where a place would seem settled. */
    const double last_centre = c->mesh.x0 + ((double)c->mesh.cells - 0.5) * c->mesh.dx;
    s->at_end[JUDGED_FRONT] = level->summary.front > last_centre;
    s->at_end[JUDGED_RUNOUT] = run_peaks(run)->reach > last_centre;
    layer_release(&s->coarse);
    s->coarse = s->fine;
    s->fine = (Layer){0};
    if (status == TALUS_OK)
        status = layer_gather(s->comm, c, run, false, &s->fine, error);
    talus_run_free(run);
    s->order = c->numerics.order;
    return status;
}

/* A far origin of x must not make a change look small. */
static double share_of(const Study *s, Judged figure, double value, double change)
{
    return change == 0 ? 0 : change / fmin(fabs(value), fabs(value - s->origins[figure]));
}

/* A verdict speaks of the finest meshes, and the user goes on to run the coarsest. */
static void judge_meshes(const Study *s, Convergence *v, Judged f)
{
    Judgement *j = &v->figures[f];
    const double limit = j->estimate.value;
    bool agree = j->converged;
    j->enough_dx = NAN;
    for (int k = v->count - 1; k >= 0; k--) {
        j->own_offset = share_of(s, f, limit, level_figure(&v->levels[k], f) - limit);
        agree &= fabs(j->own_offset) < (f < JUDGED_PLACES ? SETTLED : PEAK_SETTLED);
        j->enough_dx = agree ? v->levels[k].dx : j->enough_dx;
    }
}

static TalusStatus measure_changes(const Study *s, Level *level, TalusError *error)
{
    for (Judged f = 0; f < JUDGED_COUNT; f++) {
        const double value = level_figure(level, f);
        level->changes[f] = share_of(s, f, value, value - level_figure(level - 1, f));
    }
    return layer_error(&s->coarse, &s->fine, &level->thickness_change, error);
}

/* The default threshold follows the mesh, and every level must use the same one. */
static TalusStatus halve(const Study *s, const Case *c, TalusError *error)
{
    TRY(case_source_set(s->source, "output.front_thickness",
                        number_format(c->output.front_thickness).text, error));
    return case_source_set(s->source, "domain.cells", number_format(2 * (double)c->mesh.cells).text,
                           error);
}

static TalusStatus add_level(Study *s, const Case *c, Convergence *v, TalusError *error)
{
    const double finest = ldexp((double)c->mesh.cells, s->levels - 1 - v->count);
    if (finest > LIMIT_CELLS)
        return error_input(
            error,
            "%d levels would end on %.3g cells, past the limit of %d; ask for fewer, "
            "or start from a coarser mesh",
            s->levels, finest, LIMIT_CELLS);
    Level *level = &v->levels[v->count];
    TalusStatus status = run_level(s, c, level, error);
    if (status != TALUS_OK)
        error_prefix(error, "on %lld cells: ", (long long)c->mesh.cells);
    TRY(status);
    if (v->count++ > 0)
        status = measure_changes(s, level, error);
    return error_agree(s->comm, status == TALUS_OK ? halve(s, c, error) : status, error);
}

TalusStatus converge(MPI_Comm comm, CaseSource *source, int levels, LevelWatcher *watcher,
                     void *context, Convergence *v, TalusError *error)
{
    Study s = {comm, source, .levels = levels};
    TalusStatus status = TALUS_OK;
    for (v->count = 0; status == TALUS_OK && v->count < levels;) {
        Case *c = NULL;
        status = case_resolve(comm, source, &c, error);
        if (status != TALUS_OK)
            break;
        status = add_level(&s, c, v, error);
        case_free(c);
        if (status == TALUS_OK && watcher)
            watcher(context, v);
    }
    layer_release(&s.coarse);
    layer_release(&s.fine);
    TRY(status);
    converge_judge(v, s.order, s.at_end);
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        judge_meshes(&s, v, f);
    return TALUS_OK;
}
