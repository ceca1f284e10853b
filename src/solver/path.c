#include "solver/path.h"

#include "case/2d/map.h"
#include "physics/entrainment.h"
#include "solver/checks.h"
#include "solver/ops.h"

bool path_has_surfaces(const Case *c)
{
    return c->covered[COVER_MU] || c->covered[COVER_XI] || c->covered[COVER_FOREST] ||
           c->covered[COVER_ERODIBLE];
}

bool path_exists(const Case *c)
{
    return path_has_surfaces(c) || c->covered[COVER_DELAY] || c->inflow.count > 0;
}

static double cover_of(const Solver *s, const Site *site, Cover cover, double otherwise)
{
    return s->c->covered[cover] ? site->covers[cover] : otherwise;
}

void plot_set_place(const Solver *s, Plot *plot, int place, const Site *site)
{
    const Material *m = &s->c->material;
    const double cosine = (cos(s->c->tilt) + site->slope * sin(s->c->tilt)) / site->stretch;
    plot->surfaces.mu_s[place] = cover_of(s, site, COVER_MU, m->mu_s);
    plot->surfaces.drag[place] = drag_of(&s->scheme, cover_of(s, site, COVER_XI, m->xi));
    plot->surfaces.forest[place] = cover_of(s, site, COVER_FOREST, 0) * fmax(cosine, 0);
}

void plot_set_cell(const Solver *s, Plot *plot, int cell, const Site *site)
{
    plot->stretch[cell] = site->stretch;
    plot->layer[cell] = cover_of(s, site, COVER_ERODIBLE, 0) * site->stretch;
    plot->delay[cell] = cover_of(s, site, COVER_DELAY, 0);
}

static int cells_of(Parcel p)
{
    return (int)(p.box.columns * p.box.rows);
}

/* Steps *at on to the inflow's next cell in the box, and returns its index there, or −1. */
static int next_inlet(const Case *c, const Inflow *inflow, Box box, int64_t *at)
{
    const int64_t columns = c->map ? c->map->columns : c->mesh.cells;
    const int64_t first = box.y * columns + box.x, end = (box.y + box.rows) * columns;
    while (++*at < inflow->count && inflow->cells[*at] < end) {
        if (inflow->cells[*at] < first)
            continue;
        const int64_t i = inflow->cells[*at] % columns - box.x;
        if (i >= 0 && i < box.columns)
            return (int)((inflow->cells[*at] / columns - box.y) * box.columns + i);
    }
    return -1;
}

// NOLINTBEGIN(bugprone-macro-parentheses): inflow, at and k are declarators
#define FOR_INFLOWS(c, inflow)                       \
    for (const Inflow *inflow = (c)->inflow.sources; \
         inflow < (c)->inflow.sources + (c)->inflow.count; inflow++)
#define FOR_INLETS(c, inflow, box, at, k) \
    for (int64_t at = -1, k; (k = next_inlet(c, inflow, box, &at)) >= 0;)
// NOLINTEND(bugprone-macro-parentheses)

bool inflows_meet(const Case *c, Box box, bool *cells)
{
    bool any = false;
    FOR_INFLOWS (c, inflow)
        FOR_INLETS (c, inflow, box, at, k) {
            any = true;
            if (cells)
                cells[k] = true;
        }
    return any;
}

void parcel_begin(const Solver *s, Parcel p, const double *z, Tally *tally)
{
    FOR_INFLOWS (s->c, inflow)
        FOR_INLETS (s->c, inflow, p.box, at, k) {
            p.plot->fed = true;
            tally_release(tally, z[k], s->c->largest_h,
                          hypot(inflow->velocity[0], inflow->velocity[1]));
        }
    for (int k = 0; k < cells_of(p); k++) {
        if (p.plot->delay[k] == 0)
            continue;
        p.plot->waiting[k] = p.h[k];
        p.h[k] = 0;
        for (int d = 0; d < VELOCITIES; d++)
            if (p.velocity[d]) {
                p.plot->velocity[d][k] = p.velocity[d][k];
                p.velocity[d][k] = 0;
            }
    }
}

bool plot_is_due(const Solver *s, const Plot *plot)
{
    return plot && (plot->due <= s->progress.time || (plot->fed && s->before < s->inflows_end));
}

/* Adds grains of this velocity to a cell, or of its own if that is null. */
static void add_grains(const Solver *s, Parcel p, int64_t k, double h, const double *velocity)
{
    p.h[k] += h;
    for (int d = 0; d < VELOCITIES && velocity && p.h[k] > s->scheme.dry; d++)
        if (p.velocity[d])
            p.velocity[d][k] += h / p.h[k] * (velocity[d] - p.velocity[d][k]);
}

static void entrain(const Solver *s, Parcel p)
{
    static const double STILL[VELOCITIES];
    const double *velocity = enters_at_speed(&s->scheme.material) ? NULL : STILL;
    for (int64_t row = 0, k = 0; row < p.box.rows; row++) {
        double *scour = p.plot->surfaces.scour + p.origin + row * p.pitch;
        for (int64_t i = 0; i < p.box.columns; i++, k++) {
            const double left = p.plot->layer[k] - p.plot->taken[k];
            if (scour[i] > 0 && left > 0) {
                const double h = fmin(s->scheme.dt * scour[i], left);
                p.plot->taken[k] = h == left ? p.plot->layer[k] : p.plot->taken[k] + h;
                add_grains(s, p, k, h, velocity);
            }
            scour[i] = 0;
        }
    }
}

static void release(const Solver *s, Parcel p)
{
    const Plot *plot = p.plot;
    for (int k = 0; k < cells_of(p); k++)
        if (plot->waiting[k] > 0 && plot->delay[k] > s->before &&
            plot->delay[k] <= s->progress.time)
            add_grains(
                s, p, k, plot->waiting[k],
                (double[]){plot->velocity[0][k], plot->velocity[1][k], plot->velocity[2][k]});
}

static void pour(const Solver *s, const Inflow *inflow, Parcel p)
{
    const double h = (inflow_volume(inflow, s->progress.time) - inflow_volume(inflow, s->before)) /
                     cell_size(s->c);
    FOR_INLETS (s->c, inflow, p.box, at, k)
        if (h > 0)
            add_grains(s, p, k, h * inflow->shares[at],
                       (double[]){inflow->velocity[0], inflow->velocity[1], 0});
}

void parcel_settle(const Solver *s, Parcel p)
{
    if (s->c->covered[COVER_ERODIBLE])
        entrain(s, p);
    if (p.plot->due <= s->progress.time)
        release(s, p);
    if (p.plot->fed)
        FOR_INFLOWS (s->c, inflow)
            pour(s, inflow, p);
}

double plot_entrained(const Plot *plot, int cell)
{
    return plot && plot->taken[cell] > 0 ? plot->taken[cell] / plot->stretch[cell] : 0;
}

static bool waits(const Solver *s, const Plot *plot, int k)
{
    return plot->waiting[k] > 0 && plot->delay[k] > s->progress.time;
}

TalusStatus path_review(Solver *s, TalusError *error)
{
    s->next_delay = INFINITY;
    if (!path_exists(s->c))
        return TALUS_OK;
    FOR_INFLOWS (s->c, inflow)
        s->inflows_end = fmax(s->inflows_end, inflow_end(inflow));
    Plot *plot = NULL;
    for (int64_t n = 0; (plot = s->ops->plot(s, n)); n++) {
        plot->due = INFINITY;
        for (int k = 0; k < PLOT_CELLS; k++)
            plot->due = waits(s, plot, k) ? fmin(plot->due, plot->delay[k]) : plot->due;
        s->next_delay = fmin(s->next_delay, plot->due);
    }
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &s->next_delay, 1, MPI_DOUBLE, MPI_MIN, s->comm));
    return TALUS_OK;
}

bool path_is_pending(const Solver *s)
{
    return isfinite(s->next_delay) || s->progress.time < s->inflows_end;
}

/* In a step Δt a cell gains r Δt, whose front runs at 2 √(g r Δt). */
double path_longest_step(const Solver *s, double dt)
{
    const double now = s->progress.time, reach = s->c->time.cfl * s->c->mesh.dx;
    double longest = dt;
    FOR_INFLOWS (s->c, inflow) {
        const double peak = inflow_peak(inflow, now, now + dt);
        if (peak == 0)
            continue;
        double share = 0;
        for (int64_t k = 0; k < inflow->count; k++)
            share = fmax(share, inflow->shares[k]);
        const double rate = share * peak / cell_size(s->c);
        longest = fmin(longest, cbrt(reach * reach / (4 * s->scheme.g * rate)));
        longest = fmin(longest, reach / (fabs(inflow->velocity[0]) + fabs(inflow->velocity[1])));
    }
    return longest;
}

TalusStatus path_measure(Solver *s, Measures *measures, TalusError *error)
{
    enum { SUM_TAKEN, SUM_WAITING };
    if (!path_exists(s->c))
        return TALUS_OK;
    Tally tally = {0};
    const Plot *plot = NULL;
    for (int64_t n = 0; (plot = s->ops->plot(s, n)); n++) {
        double taken = 0, waiting = 0;
        for (int k = 0; k < PLOT_CELLS; k++) {
            taken += plot->taken[k];
            waiting += waits(s, plot, k) ? plot->waiting[k] : 0;
        }
        sum_add(&tally.sum[SUM_TAKEN], taken);
        sum_add(&tally.sum[SUM_WAITING], waiting);
    }
    TRY(tally_combine(&s->tallier, &tally, error));
    measures->volume_entrained = cell_size(s->c) * sum_value(&tally.sum[SUM_TAKEN]);
    measures->volume_waiting = cell_size(s->c) * sum_value(&tally.sum[SUM_WAITING]);
    measures->volume += measures->volume_waiting;
    FOR_INFLOWS (s->c, inflow)
        measures->volume_in += inflow_volume(inflow, s->progress.time);
    return TALUS_OK;
}
