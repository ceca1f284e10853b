#include "study/converge.h"

#include <math.h>
#include <stddef.h>

#include "base/error.h"
#include "base/number.h"
#include "case/2d/map.h"
#include "run/run.h"
#include "study/layer.h"
#include "study/view.h"
#include "text/bounds.h"

/* A place or the final thickness has settled if a halving changes it by less than the first of
 * these shares, and a peak by less than the second. A peak's error bar must be within the third. */
static const double SETTLED = 0.01, PEAK_SETTLED = 0.05, PEAK_ERROR = 0.1;

#define FIGURE(name, unit)                        \
    {                                             \
#name, unit, offsetof(TalusSummary, name) \
    }
const JudgedFigure JUDGED[] = {FIGURE(front, "m"),         FIGURE(runout, "m"),
                               FIGURE(area, "m2"),         FIGURE(max_speed, "m/s"),
                               FIGURE(max_thickness, "m"), FIGURE(max_impact_pressure, "Pa")};

double level_figure(const Level *level, Judged figure)
{
    return *(const double *)((const char *)&level->summary + JUDGED[figure].offset);
}

bool converge_has(const Convergence *v, Judged figure)
{
    return figure != (v->map ? JUDGED_FRONT : JUDGED_AREA);
}

static bool has_settled(const Level *last, Judged figure, double share)
{
    return fabs(last->changes[figure]) < share && fabs(last[-1].changes[figure]) < share;
}

static void judge_place(const Level *last, Judged place, bool at_end, double grain, Judgement *j)
{
    static const char *const VERDICTS[][3] = {
        {"not converged: the front is at the end of the domain; extend the domain",
         "not converged: one of the last two halvings moved the front by 1% or more",
         "converged: each of the last two halvings moved the front by under 1%"},
        {"not converged: the flow reaches the end of the domain; extend the domain",
         "not converged: one of the last two halvings moved it by 1% or more",
         "converged: each of the last two halvings moved it by under 1%"},
        {"not converged: the flow reaches the end of the domain; extend the domain",
         "not converged: one of the last two halvings changed it by 1% or more",
         "converged: each of the last two halvings changed it by under 1%"}};
    const double value = level_figure(last, place);
    const bool absent = isnan(value) || (place == JUDGED_AREA && value == 0);
    const bool settled = has_settled(last, place, SETTLED) && !at_end && !absent;
    j->converged = settled && grain <= SETTLED * fabs(value);
    j->verdict = VERDICTS[place][at_end ? 0 : 1 + settled];
    if (absent)
        j->verdict = "not converged: h nowhere reaches output.front_thickness; lower it";
    else if (settled && !j->converged)
        j->verdict = "not converged: it barely moved, but the finest cell is over 1% of it";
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
        /* A map's runout ends on the centre of a cell. */
        const double grain = v->map && f == JUDGED_RUNOUT ? last->dx : 0;
        v->figures[f].estimate = estimate_limit(values, scheme_order, grain);
        if (f < JUDGED_PLACES)
            judge_place(last, f, at_end[f], grain, &v->figures[f]);
        else
            judge_peak(last, f, &v->figures[f]);
    }
}

typedef struct {
    Case *c;
    TalusRun *run;
} CaseRun;

typedef struct {
    MPI_Comm comm;
    CaseSource *source;
    int levels, order;
    double origins[JUDGED_COUNT]; /* of a profile's place, the rear of the release; else 0 */
    bool at_end[JUDGED_PLACES];
    bool passed_path;
    CaseRun coarse, fine;
} Study;

static void discard(CaseRun *r)
{
    talus_run_free(r->run);
    case_free(r->c);
    *r = (CaseRun){0};
}

/* A profile's wall counts too, since a place would seem settled there. */
static void find_ends(Study *s, const TalusSummary *summary)
{
    const Case *c = s->fine.c;
    const Peaks *peaks = run_peaks(s->fine.run);
    if (c->map) {
        s->at_end[JUDGED_RUNOUT] = s->at_end[JUDGED_AREA] = peaks->ran_off;
        s->passed_path = peaks->passed_path;
        return;
    }
    const double last_centre = c->mesh.x0 + ((double)c->mesh.cells - 0.5) * c->mesh.dx;
    s->at_end[JUDGED_FRONT] = summary->front > last_centre;
    s->at_end[JUDGED_RUNOUT] = peaks->reach > last_centre;
}

static TalusStatus run_level(Study *s, Level *level, TalusError *error)
{
    const Case *c = s->fine.c;
    TRY(run_create(s->comm, c, &s->fine.run, error));
    const TalusSummary *summary = talus_run_summary(s->fine.run);
    if (!c->map) {
        s->origins[JUDGED_FRONT] = summary->rear;
        s->origins[JUDGED_RUNOUT] = case_terrain_x(c, summary->rear);
    }
    TRY(talus_run_advance(s->fine.run, INFINITY, error));
    *level = (Level){*summary, c->mesh.dx, .thickness_change = NAN};
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        level->changes[f] = NAN;
    find_ends(s, summary);
    s->order = c->numerics.order;
    return TALUS_OK;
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

static TalusStatus measure_profile_change(const Study *s, double *change, TalusError *error)
{
    Layer coarse = {0}, fine = {0};
    TalusStatus status = layer_gather(s->comm, s->coarse.c, s->coarse.run, false, &coarse, error);
    if (status == TALUS_OK)
        status = layer_gather(s->comm, s->fine.c, s->fine.run, false, &fine, error);
    if (status == TALUS_OK)
        status = layer_error(&coarse, &fine, change, error);
    layer_release(&coarse);
    layer_release(&fine);
    return status;
}

static TalusStatus measure_map_change(const Study *s, double *change, TalusError *error)
{
    const View coarse = view_of_run(s->comm, s->coarse.c, s->coarse.run, NAN, false);
    const View fine = view_of_run(s->comm, s->fine.c, s->fine.run, NAN, false);
    Overlap overlap;
    TRY(raster_overlap(s->comm, view_raster(&coarse), view_raster(&fine), &overlap, error));
    *change = overlap_error(overlap);
    return TALUS_OK;
}

static TalusStatus measure_changes(const Study *s, Level *level, TalusError *error)
{
    for (Judged f = 0; f < JUDGED_COUNT; f++) {
        const double value = level_figure(level, f);
        level->changes[f] = share_of(s, f, value, value - level_figure(level - 1, f));
    }
    return (s->fine.c->map ? measure_map_change
                           : measure_profile_change)(s, &level->thickness_change, error);
}

/* Bounds are rounded to whole cells, so those that the user gave could move. */
static TalusStatus halve_map(CaseSource *source, const Case *c, TalusError *error)
{
    const struct {
        const char *key;
        double value;
    } keys[] = {{"domain.x_min", c->domain.x_min},
                {"domain.x_max", c->domain.x_max},
                {"domain.y_min", c->domain.y_min},
                {"domain.y_max", c->domain.y_max},
                {"domain.dx", c->mesh.dx / 2}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        TRY(case_source_set(source, keys[i].key, number_format(keys[i].value).text, error));
    return TALUS_OK;
}

/* The default threshold follows the mesh, and every level must use the same one. */
static TalusStatus halve(const Study *s, const Case *c, TalusError *error)
{
    TRY(case_source_set(s->source, "output.front_thickness",
                        number_format(c->output.front_thickness).text, error));
    return c->map ? halve_map(s->source, c, error)
                  : case_source_set(s->source, "domain.cells",
                                    number_format(2 * (double)c->mesh.cells).text, error);
}

static TalusStatus add_level(Study *s, Convergence *v, TalusError *error)
{
    discard(&s->coarse);
    s->coarse = s->fine;
    s->fine = (CaseRun){0};
    TalusStatus status = case_resolve(s->comm, s->source, &s->fine.c, error);
    if (status != TALUS_OK && v->count > 0)
        error_prefix(error, "cannot halve the mesh: ");
    TRY(status);
    const Case *c = s->fine.c;
    v->map = c->map != NULL;
    if (c->map && c->map->prepared)
        return error_input(
            error,
            "a prepared map's cells are fixed, and cannot be halved; run `talus converge` on the "
            "case with the GIS files, or prepare that once for each domain.dx and run each");
    const double finest = ldexp((double)c->mesh.cells, (1 + v->map) * (s->levels - 1 - v->count));
    if (finest > LIMIT_CELLS)
        return error_input(
            error,
            "%d levels would end on %.3g cells, past the limit of %d; ask for fewer, "
            "or start from a coarser mesh",
            s->levels, finest, LIMIT_CELLS);
    Level *level = &v->levels[v->count];
    status = run_level(s, level, error);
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
        status = add_level(&s, v, error);
        if (status == TALUS_OK && watcher)
            watcher(context, v);
    }
    discard(&s.coarse);
    discard(&s.fine);
    TRY(status);
    converge_judge(v, s.order, s.at_end);
    if (s.passed_path) {
        v->figures[JUDGED_RUNOUT].converged = false;
        v->figures[JUDGED_RUNOUT].verdict =
            "not converged: the flow passes the end of output.path; extend that line";
    }
    for (Judged f = 0; f < JUDGED_COUNT; f++)
        judge_meshes(&s, v, f);
    return TALUS_OK;
}
