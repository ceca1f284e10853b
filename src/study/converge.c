/* With fronts f₁, f₂, f₃ on the last three meshes, the observed order is p = log₂ |f₂ − f₁|/|f₃ −
 * f₂| and Richardson's limit is f₃ + (f₃ − f₂)/(2ᵖ − 1). */
#include "study/converge.h"

#include <math.h>
#include <stddef.h>

#include "base/error.h"
#include "base/number.h"
#include "case/bounds.h"
#include "run/run.h"
#include "study/layer.h"

/* Below this order the limit lies too far beyond the last front to be trusted. */
static const double LEAST_ORDER = 0.5;
/* The error is the first of these times the step to the limit, or else the second times the spread
 * of the last three fronts. */
static const double STEP_SAFETY = 1.25, SPREAD_SAFETY = 3;

static void estimate_front(Convergence *v, int scheme_order)
{
    const Level *last = &v->levels[v->count - 1];
    const double early = last[-1].summary.front - last[-2].summary.front;
    const double late = last->summary.front - last[-1].summary.front;
    v->order = log2(fabs(early / late));
    v->extrapolated = early * late > 0 && v->order >= LEAST_ORDER;
    /* An order above the scheme's is chance, and would promise too much. */
    const double step = late / (exp2(fmin(v->order, scheme_order)) - 1);
    const double spread = early * late < 0 ? fmax(fabs(early), fabs(late)) : fabs(early + late);
    v->front = last->summary.front + (v->extrapolated ? step : 0);
    v->front_error = v->extrapolated ? STEP_SAFETY * fabs(step) : SPREAD_SAFETY * spread;
}

void converge_judge(Convergence *v, int scheme_order, bool cut_short)
{
    const Level *last = &v->levels[v->count - 1];
    estimate_front(v, scheme_order);
    v->thickness_order = log2(last[-1].thickness_change / last->thickness_change);
    v->converged =
        fabs(last->front_change) < SETTLED && fabs(last[-1].front_change) < SETTLED && !cut_short;
    if (isnan(last->summary.front))
        v->verdict = "not converged: h nowhere reaches output.front_thickness; lower it";
    else if (cut_short)
        v->verdict = "not converged: the front is at the end of the domain; extend the domain";
    else if (!v->converged)
        v->verdict = "not converged: one of the last two halvings moved the front by 1% or more";
    else if (last->thickness_change >= SETTLED)
        v->verdict = "converged in the front, but the last halving changed the thickness by 1% or "
                     "more";
    else
        v->verdict = "converged: each of the last two halvings moved the front by under 1%";
}

typedef struct {
    MPI_Comm comm;
    CaseSource *source;
    int levels, order;
    double start; /* the rear of the mass as released */
    bool cut_short;
    Layer coarse, fine;
} Study;

static TalusStatus run_level(Study *s, const Case *c, Level *level, TalusError *error)
{
    TalusRun *run = NULL;
    TRY(run_create(s->comm, c, &run, error));
    s->start = talus_run_summary(run)->rear;
    TalusStatus status = talus_run_advance(run, INFINITY, error);
    *level = (Level){*talus_run_summary(run), c->mesh.dx, NAN, NAN};
    layer_release(&s->coarse);
    s->coarse = s->fine;
    s->fine = (Layer){0};
    if (status == TALUS_OK)
        status = layer_gather(s->comm, c, run, false, &s->fine, error);
    talus_run_free(run);
    s->order = c->numerics.order;
    s->cut_short = status == TALUS_OK && s->fine.h[c->mesh.cells - 1] > c->output.front_thickness;
    return status;
}

static TalusStatus measure_changes(const Study *s, Level *level, TalusError *error)
{
    /* A far origin of x must not make a change look small. */
    const double front = level->summary.front, scale = fmin(fabs(front), fabs(front - s->start));
    const double change = front - level[-1].summary.front;
    level->front_change = change == 0 ? 0 : change / scale;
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
    if (status == TALUS_OK)
        converge_judge(v, s.order, s.cut_short);
    return status;
}
