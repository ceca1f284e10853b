#include "run/warnings.h"

#include <math.h>
#include <stdio.h>

#include "base/error.h"
#include "base/text.h"

/* In cell widths. A slope of 79°, which no pile of grains stands at. */
static const double TALL_FACE = 5;

/* Writes its line and returns true if it applies. */
typedef bool Warning(const Outcome *o, TalusError *line);

static bool mass_left(const Outcome *o, TalusError *line)
{
    const double share = o->measures->volume_out / o->measures->volume_initial;
    error_format(line,
                 "%.3g%% of the volume left by an open end, so the runout is only a lower bound; "
                 "extend the domain",
                 100 * share);
    return share > 1e-9;
}

static bool still_moving(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the flow was still moving at time.end = %g s, so the front may not be final; "
                 "raise time.end",
                 o->c->time.end);
    return o->progress->status == FLOW_END_TIME && o->c->time.stop_at_rest &&
           o->c->material.friction != FRICTION_none && o->measures->kinetic_energy > 0;
}

/* Twice as far, so that a heap that spreads both ways does not count. */
static bool ran_backwards(const Outcome *o, TalusError *line)
{
    const double back = o->first->rear - o->measures->rear;
    error_format(line,
                 "the flow ran towards -x, so its runout is `rear` and not `front`; for reports, "
                 "sweeps and calibration, turn the case round so that it falls towards +x");
    return back > 2 * fmax(o->measures->front - o->first->front, o->c->mesh.dx);
}

static bool tall_face(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the mass starts from a face %.0f times taller than a cell is wide, so the "
                 "non-hydrostatic runout depends on the mesh; smooth the face, and see "
                 "docs/model.md, \"Choosing a mesh\"",
                 o->face / o->c->mesh.dx);
    return o->face > TALL_FACE * o->c->mesh.dx;
}

TalusStatus warnings_find_face(MPI_Comm comm, const Case *c, Span own, double *face,
                               TalusError *error)
{
    enum { BLOCK = 512 };
    *face = 0;
    if (c->model.pressure == PRESSURE_HYDROSTATIC)
        return TALUS_OK;
    const int64_t end = own.first + own.count - (own.first + own.count == own.total);
    for (int64_t first = own.first; first < end; first += BLOCK) {
        const int64_t faces = end - first < BLOCK ? end - first : BLOCK;
        double h[BLOCK + 1], bed[2];
        case_sample(c, first, faces + 1, (CaseCells){.h = h});
        for (int64_t i = 0; i < faces; i++) {
            const double step = h[i + 1] - h[i];
            if (fabs(step) <= *face)
                continue;
            /* Mass that lies against a step of the bed shows no face. */
            case_sample(c, first + i, 2, (CaseCells){.bed = bed});
            *face = fmax(*face, fmin(fabs(step), fabs(step + bed[1] - bed[0])));
        }
    }
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, face, 1, MPI_DOUBLE, MPI_MAX, comm), error);
}

static Warning *const warnings[] = {tall_face, mass_left, ran_backwards, still_moving};

void warnings_list(const Outcome *outcome, char *text, size_t size)
{
    (void)snprintf(text, size, "%s", outcome->c->warnings);
    for (size_t i = 0; i < sizeof warnings / sizeof *warnings; i++) {
        TalusError line;
        if (warnings[i](outcome, &line))
            text_add_line(text, size, line.message);
    }
}
