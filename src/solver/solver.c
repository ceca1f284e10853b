/* Making and freeing a solver, and passing calls on to its kind. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "kernels/dispatch.h"
#include "physics/ground.h"
#include "solver/checks.h"
#include "solver/ops.h"

/* The widest kernels that this CPU runs, or those that TALUS_SIMD names. */
static TalusStatus choose_kernels(int *isa, TalusError *error)
{
    const char *wanted = getenv("TALUS_SIMD");
    char usable[64] = "";
    for (*isa = 0; kernels_built(*isa); ++*isa) {
        const Kernels *kernels = kernels_built(*isa);
        if (!kernels_supported(kernels))
            continue;
        if (!wanted || !wanted[0] || strcasecmp(wanted, kernels_name(kernels)) == 0)
            return TALUS_OK;
        const size_t used = strlen(usable);
        (void)snprintf(usable + used, sizeof usable - used, "%s%s", used ? " or " : "",
                       kernels_name(kernels));
    }
    return error_input(
        error, "TALUS_SIMD: '%s' names no kernels that this processor runs; use %s, or unset it",
        wanted, usable);
}

/* Ranks on unlike processors must still write one and the same summary. */
static TalusStatus name_narrowest_kernels(Solver *s, TalusError *error)
{
    if (s->scheme.mixed && !map_kernels_built(s->isa, true))
        s->isa++;
    int index = s->isa;
    TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, &index, 1, MPI_INT, MPI_MAX, s->comm));
    s->simd = kernels_name(kernels_built(index));
    return TALUS_OK;
}

static Scheme scheme_of(const Case *c)
{
    return (Scheme){.gravity = c->model.gravity,
                    .g = c->model.gravity * cos(c->tilt),
                    .dx = c->mesh.dx,
                    .dry = c->numerics.dry_thickness,
                    .thick = c->output.front_thickness,
                    .speed_thick = c->output.speed_thickness,
                    .material = c->material,
                    .law = path_has_surfaces(c) ? FRICTION_IN_PATH : c->material.friction,
                    .order = c->numerics.order,
                    .quartic = c->numerics.reconstruction == RECONSTRUCTION_QUARTIC,
                    .half_step = c->numerics.order == 2 && c->numerics.stages == 1,
                    .nonhydrostatic = c->model.pressure == PRESSURE_NONHYDROSTATIC,
                    .damped = case_is_damped(c),
                    .terrain = c->model.coordinates == COORDINATES_TERRAIN,
                    .mixed = c->numerics.precision == PRECISION_MIXED};
}

static TalusStatus set_up(Solver *s, TalusError *error)
{
    TRY(error_agree(s->comm, choose_kernels(&s->isa, error), error));
    TRY(name_narrowest_kernels(s, error));
    TRY(phases_create(&s->phases, error));
    TRY(tallier_create(s->comm, &s->tallier, error));
    s->progress = (Progress){.status = FLOW_RUNNING, .frame_due = true, .sample_due = true};
    return s->ops->start(s, error);
}

TalusStatus solver_renew(MPI_Comm comm, const Case *c, Solver **solver, TalusError *error)
{
    const SolverOps *ops = c->map ? &MAP_OPS : &PROFILE_OPS;
    Solver *s = calloc(1, ops->size), *spent = *solver;
    if (s) {
        *s = (Solver){.ops = ops, .comm = comm, .c = c, .scheme = scheme_of(c)};
        ops->inherit(s, spent && spent->ops == ops ? spent : NULL);
    }
    solver_free(spent);
    TalusStatus status = s ? TALUS_OK : error_failure(error, "not enough memory for the solver");
    status = error_agree(comm, status, error);
    if (s && status == TALUS_OK)
        status = set_up(s, error);
    if (status != TALUS_OK) {
        solver_free(s);
        s = NULL;
    }
    *solver = s;
    return status;
}

TalusStatus solver_create(MPI_Comm comm, const Case *c, Solver **created, TalusError *error)
{
    *created = NULL;
    return solver_renew(comm, c, created, error);
}

void solver_free(Solver *s)
{
    if (!s)
        return;
    s->ops->clear(s);
    tallier_free(&s->tallier);
    free(s);
}

const Progress *solver_progress(const Solver *s)
{
    return &s->progress;
}

Phases *solver_phases(Solver *s)
{
    return &s->phases;
}

const char *solver_simd(const Solver *s)
{
    return s->simd;
}

TalusStatus solver_measure(Solver *s, Measures *measures, TalusError *error)
{
    TRY(s->ops->measure(s, measures, error));
    measures->volume_initial = s->history.volume_initial;
    measures->volume_out = s->history.volume_out;
    return path_measure(s, measures, error);
}

TalusStatus solver_measure_peaks(Solver *s, Peaks *peaks, TalusError *error)
{
    const Case *c = s->c;
    TRY(s->ops->measure_peaks(s, peaks, error));
    peaks->impact_pressure = impact_pressure(c->material.density, peaks->speed);
    peaks->free_fall = s->history.free_fall;
    if (c->inflow.count > 0) /* which heaps up a pile of its own */
        peaks->free_fall = hypot(peaks->free_fall, 2 * sqrt(s->scheme.g * peaks->thickness));
    peaks->bulk_speed = sqrt(s->history.peak_kinetic * cell_size(c) / s->history.volume_initial);
    return TALUS_OK;
}

TalusStatus solver_read_gauges(Solver *s, GaugeReading *readings, TalusError *error)
{
    return s->ops->read_gauges(s, readings, error);
}

int64_t solver_parts(const Solver *s, Field field)
{
    return s->ops->parts(s, field);
}

Box solver_part(const Solver *s, Field field, int64_t part)
{
    return s->ops->part(s, field, part);
}

void solver_read_part(const Solver *s, Field field, int64_t part, double *values)
{
    s->ops->read(s, field, part, values);
}

double solver_background(Field field)
{
    return field == FIELD_ARRIVAL_TIME || field == FIELD_BED ? NAN : 0;
}
