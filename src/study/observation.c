#include "study/observation.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "case/1d/profile.h"
#include "run/run.h"

static TalusStatus read_deposit(const Table *table, double *x, double *h, Doubts *doubts,
                                TalusError *error)
{
    Profile *profile = NULL;
    TRY(profile_from_table(table, (ProfileRules){{"h", DIMENSION_LENGTH, 1}, .steps = true},
                           &profile, error));
    const Curve curve = profile_curve(profile);
    bool some = false;
    for (int64_t i = 0; i < curve.count; i++) {
        x[i] = curve.x[i];
        h[i] = fmax(curve.y[i], 0); /* a surface less a bed, each with its noise, can be below */
        some |= h[i] > 0;
    }
    *doubts = profile->doubts;
    profile_release(profile);
    return some ? TALUS_OK
                : error_at(error, table_place(table, 0), "h",
                           "is nowhere above zero; give the thickness of the deposit");
}

static TalusStatus measure(const Table *table, ColumnName name, double *values, Doubts *doubts,
                           TalusError *error)
{
    int column = 0;
    TRY(column_find(table, name, &column, error));
    return column_measure(table, column, name, false, values, doubts, error);
}

static TalusStatus read_front(const Table *table, double *t, double *front, Doubts *doubts,
                              TalusError *error)
{
    TRY(measure(table, (ColumnName){"t", DIMENSION_TIME, 0}, t, doubts, error));
    TRY(measure(table, (ColumnName){"front", DIMENSION_LENGTH, 1}, front, doubts, error));
    for (int64_t i = 0; i < table_rows(table); i++) {
        if (t[i] < 0)
            return error_at(error, table_place(table, i), "t",
                            "%g s is before the release; count time from it", t[i]);
        if (i > 0 && t[i] < t[i - 1])
            return error_at(error, table_place(table, i), "t",
                            "goes back from %g to %g s; put the rows in order of time", t[i - 1],
                            t[i]);
    }
    return TALUS_OK;
}

TalusStatus observation_from_table(const Table *table, ObservationKind kind, Observation *o,
                                   TalusError *error)
{
    const int64_t rows = table_rows(table);
    double *values = calloc(2 * (size_t)rows, sizeof *values);
    *o = (Observation){kind, .values = values};
    if (!values)
        return error_memory(error);
    o->curve = (Curve){rows, values, values + rows};
    (void)snprintf(o->path, sizeof o->path, "%s", table_place(table, 0).file);
    const bool deposit = kind == OBSERVED_DEPOSIT;
    TRY((deposit ? read_deposit : read_front)(table, values, values + rows, &o->doubts, error));
    if (!table_header(table, 0) && table_columns(table) > 2)
        doubts_add(&o->doubts, (Place){o->path, 0},
                   "has no header, so the first two of its columns are read as %s; add a header "
                   "that names them",
                   deposit ? "x and h" : "t and front");
    return TALUS_OK;
}

TalusStatus observation_load(MPI_Comm comm, const char *path, ObservationKind kind, Observation *o,
                             TalusError *error)
{
    Table *table = NULL;
    *o = (Observation){0};
    TRY(table_load(comm, path, &table, error));
    const TalusStatus status = observation_from_table(table, kind, o, error);
    table_free(table);
    return error_agree(comm, status, error);
}

void observation_release(Observation *o)
{
    free(o->values);
    *o = (Observation){0};
}

TalusStatus observation_check(const Observation *o, double x_min, double x_max, double end,
                              TalusError *error)
{
    const bool history = o->kind == OBSERVED_FRONT;
    const double *x = history ? o->curve.y : o->curve.x, last = o->curve.x[o->curve.count - 1];
    double low = INFINITY, high = -INFINITY;
    for (int64_t i = 0; i < o->curve.count; i++) {
        low = fmin(low, x[i]);
        high = fmax(high, x[i]);
    }
    if (low > x_max || high < x_min)
        return error_input(error,
                           "%s lies from x = %g to %g m, outside the domain of %g to %g m; give it "
                           "in the terrain's frame, with its unit in the header, as in x (mm)",
                           o->path, low, high, x_min, x_max);
    if (history && last > end * (1 + 1e-9))
        return error_input(error,
                           "%s goes on to %g s, but the run ends at %g s; raise time.end, or "
                           "remove the later rows",
                           o->path, last, end);
    return TALUS_OK;
}

double observation_front_misfit(const Observation *o, Curve front)
{
    double sum = 0;
    for (int64_t i = 0; i < o->curve.count; i++) {
        const double computed = front.count > 1 ? curve_at(front, o->curve.x[i]) : front.y[0];
        sum += pow(computed - o->curve.y[i], 2);
    }
    return sqrt(sum / (double)o->curve.count);
}

static TalusStatus follow_front(MPI_Comm comm, const Observation *o, const Case *c, TalusRun *run,
                                double *misfit, double *computed, TalusError *error)
{
    const int64_t count = o->curve.count;
    double *front = calloc((size_t)count, sizeof *front);
    TalusStatus status = error_agree(comm, front ? TALUS_OK : error_memory(error), error);
    for (int64_t i = 0; front && status == TALUS_OK && i < count; i++) {
        const TalusSummary *summary = talus_run_summary(run);
        status = talus_run_advance(run, fmax(o->curve.x[i], summary->time), error);
        front[i] = case_terrain_x(c, summary->front);
        if (computed)
            computed[i] = front[i];
    }
    if (front && status == TALUS_OK)
        *misfit = observation_front_misfit(o, (Curve){count, o->curve.x, front});
    free(front);
    return status;
}

static TalusStatus await_deposit(MPI_Comm comm, const Observation *o, const Case *c, TalusRun *run,
                                 double *misfit, double *computed, TalusError *error)
{
    TRY(talus_run_advance(run, INFINITY, error));
    Layer layer;
    TalusStatus status = layer_gather(comm, c, run, c->terrain.frame == FRAME_WORLD, &layer, error);
    if (status == TALUS_OK)
        status = error_agree(comm, layer_curve_error(&layer, o->curve, misfit, error), error);
    for (int64_t i = 0; status == TALUS_OK && i < layer.cells; i++)
        layer.h[i] *= layer.stretch[i];
    for (int64_t i = 0; computed && status == TALUS_OK && i < o->curve.count; i++)
        computed[i] = layer.cells > 1
                          ? curve_at((Curve){layer.cells, layer.x, layer.h}, o->curve.x[i])
                          : layer.h[0];
    layer_release(&layer);
    return status;
}

TalusStatus observation_run(MPI_Comm comm, const Observation *o, const Case *c, double *misfit,
                            double *computed, TalusError *error)
{
    TRY(observation_check(o, c->domain.x_min, c->domain.x_max, c->time.end, error));
    TalusRun *run = NULL;
    TRY(run_create(comm, c, &run, error));
    const TalusStatus status = (o->kind == OBSERVED_DEPOSIT ? await_deposit : follow_front)(
        comm, o, c, run, misfit, computed, error);
    talus_run_free(run);
    return status;
}
