#include "run/warnings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/text.h"
#include "base/words.h"
#include "case/2d/map.h"

/* In cell widths. A slope of 79°, which no pile of grains stands at. */
static const double TALL_FACE = 5;

/* In degrees. */
static const double CLIFF = 75;

/* Shares of the volume that may pass unseen, as a thin layer: out of the domain, and the runout. */
static const double THIN_OUTFLOW = 1e-3, THIN_RUNOUT = 0.1;

/* In m, and as a share of the footprint. */
static const double USUAL_FRONT = 0.1, THIN_TRACK = 0.75;

/* In cells. docs/model.md, "Choosing a mesh", has the trials behind it. */
static const double NARROW = 3;

/* Writes its line and returns true if it applies. A sweep tells warnings apart by what follows the
 * semicolon, so that has no figure in it. */
typedef bool Warning(const Outcome *o, TalusError *line);

static double share_out(const Outcome *o)
{
    return o->measures->volume_out / volume_in_all(o->measures);
}

static bool released_at_open_end(const Outcome *o, TalusError *line)
{
    if (o->c->map)
        error_format(line, "the release reaches an open edge of the map or ground with no data, "
                           "so mass may leave there from the start; extend the terrain, or confine "
                           "initial.h to the release area");
    else
        error_format(line,
                     "the release reaches an open end, so the runout is not where a flow stopped; "
                     "confine initial.h to the release area, and vary its thickness with "
                     "initial.scale");
    return o->release->at_open_end;
}

static bool ran_off(const Outcome *o, TalusError *line)
{
    if (o->c->map)
        error_format(line,
                     "the flow reached an open edge of the map or ground with no data, and %.3g%% "
                     "of the volume left there, so the footprint and the runout are only lower "
                     "bounds; extend the terrain, or fill its gaps",
                     100 * share_out(o));
    else if (o->peaks->cut_short)
        error_format(line,
                     "the flow reached the right end, and %.3g%% of the volume left the domain, so "
                     "the runout is only a lower bound; extend the domain",
                     100 * share_out(o));
    else
        error_format(line,
                     "the flow reached the open left end, and %.3g%% of the volume left the "
                     "domain, and is missing from the figures; extend the domain to the left",
                     100 * share_out(o));
    return o->peaks->ran_off && o->progress->steps > 0 && (o->peaks->cut_short || share_out(o) > 0);
}

static bool passed_path(const Outcome *o, TalusError *line)
{
    error_format(line, "the flow goes on past the end of output.path, so the runout is only a "
                       "lower bound; extend that line, or draw it from the top down");
    return o->peaks->passed_path;
}

static bool left_path(const Outcome *o, TalusError *line)
{
    error_format(
        line, "the flow goes further from its release than output.path measures, so the runout and "
              "the reach of pressures are too short; draw that line along the flow, or remove it");
    return o->peaks->left_path && !o->peaks->passed_path;
}

static bool crossed_cliff(const Outcome *o, TalusError *line)
{
    const double degrees = atan(o->peaks->steepest) * 90 / acos(0);
    error_format(line,
                 "the flow crosses a cliff of %.0f°, where it would leap, but the model holds it "
                 "to the ground and brakes it at the foot, so the runout may be too short; check "
                 "it on smaller cells, and allow a margin",
                 degrees);
    return degrees > CLIFF;
}

/* Of a map's cell, counted row after row. */
static Words place_of(const Case *c, int64_t cell)
{
    if (!c->map)
        return (Words){""};
    const int64_t row = cell / c->map->columns;
    return words_format(" at x = %.10g, y = %.10g", map_x(c, (double)(cell % c->map->columns)),
                        map_y(c, (double)row));
}

static bool topped_dam(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the flow reaches the top of terrain.earthworks, up to %.3g m thick%s; whether "
                 "and how much passes is uncertain, since the model has no impact and no jet, so "
                 "judge the dam by design rules, and see docs/model.md, \"Limits\"",
                 o->crest.thickness, place_of(o->c, o->crest.cell).text);
    return o->crest.thickness > o->c->output.front_thickness;
}

static bool left_unseen(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "%.3g%% of the volume left by an open end in a layer thinner than %g m, which the "
                 "runout does not count; extend the domain, or lower output.front_thickness",
                 100 * share_out(o), o->c->output.front_thickness);
    return !o->peaks->ran_off && share_out(o) > THIN_OUTFLOW;
}

static bool passed_unseen(const Outcome *o, TalusError *line)
{
    const double share = o->peaks->volume_beyond / volume_in_all(o->measures);
    error_format(line,
                 "%.3g%% of the volume lies past the runout, in a layer thinner than %g m; lower "
                 "output.front_thickness to count it",
                 100 * share, o->c->output.front_thickness);
    return !isnan(o->peaks->reach) && share > THIN_RUNOUT;
}

/* A thin rim is usual, and so is a wide one beside a threshold that was chosen to be high. */
static bool struck_unseen(const Outcome *o, TalusError *line)
{
    const double thickness = o->c->output.front_thickness;
    error_format(
        line,
        "the flow strikes %.3g ha in a layer thinner than %g m, beside a footprint of %.3g ha, so "
        "the "
        "footprint and a probability of reach leave out much of its track; go by the impact "
        "pressure, or lower output.front_thickness",
        o->peaks->struck_outside / 1e4, thickness, o->peaks->area / 1e4);
    return thickness <= USUAL_FRONT && o->peaks->area > 0 &&
           o->peaks->struck_outside > THIN_TRACK * o->peaks->area;
}

static bool nothing_counts(const Outcome *o, TalusError *line)
{
    const bool front = o->peaks->thickness <= o->c->output.front_thickness;
    const bool speed = o->peaks->thickness <= o->c->output.speed_thickness;
    error_format(line,
                 "the flow is at most %.3g m thick, and never reaches the threshold of %g m, so "
                 "%s%s%s; lower output.%s_thickness",
                 o->peaks->thickness,
                 front ? o->c->output.front_thickness : o->c->output.speed_thickness,
                 front ? "there is no runout" : "", front && speed ? " and " : "",
                 speed ? "speeds and impact pressures count as 0" : "", front ? "front" : "speed");
    const bool all_waits = o->peaks->thickness == 0 && o->measures->volume_waiting > 0;
    return (front || speed) && !all_waits;
}

/* A late release starts the record of the bulk's speed afresh, so that misses an earlier one that
 * ran. But the mass has then lost height. */
static bool stayed_slow(const Outcome *o)
{
    const double head = o->c->model.gravity * o->c->largest_h;
    const double lost = o->release->measures.potential_energy - o->measures->potential_energy;
    return o->peaks->bulk_speed < 0.1 * sqrt(head) &&
           (!o->c->covered[COVER_DELAY] || fabs(lost) < 0.1 * head * o->measures->volume_initial);
}

/* An edge of the release may slump by a cell or two, while the bulk stays. */
static bool never_moved(const Outcome *o, TalusError *line)
{
    const Case *c = o->c;
    const bool stopped = o->progress->status == FLOW_AT_REST ||
                         (o->progress->status == FLOW_END_TIME && o->measures->kinetic_energy == 0);
    const bool advanced = o->peaks->reach - o->release->reach > 2 * c->mesh.dx;
    const Words cause = c->covered[COVER_MU] /* whose mean says nothing of the release's ground */
                            ? words_format("friction holds it")
                            : words_format("friction of mu_s = %.3g holds it on slopes up to %.0f°",
                                           c->material.mu_s, atan(c->material.mu_s) * 90 / acos(0));
    error_format(line,
                 "the mass never moved: %s, so the runout is only the edge of the release; check "
                 "material.mu_s, and the ground under the release",
                 cause.text);
    return c->material.friction != FRICTION_none && stopped && stayed_slow(o) && !advanced &&
           o->measures->volume_waiting == 0;
}

/* An edge that slumps is always narrow, and is no flow. Cells finer than the terrain model's only
 * interpolate a gully that it has blurred. */
static bool too_narrow(const Outcome *o, TalusError *line)
{
    const Case *c = o->c;
    const double dx = c->mesh.dx, survey = c->terrain.survey_spacing;
    const double width = o->peaks->width * dx / fmax(dx, survey);
    const bool narrow = width > 0 && width < NARROW;
    if ((!narrow && !o->peaks->gully) || stayed_slow(o))
        return false;
    const Words where = narrow
                            ? words_format("only about %.1f cells wide%s", floor(10 * width) / 10,
                                           dx < survey ? " on the terrain model" : "")
                            : words_format("under %d cells wide%s", GULLY_WIDTH,
                                           place_of(c, o->peaks->gully - 1).text);
    error_format(line,
                 "the core of the flow is %s, so speeds, impact pressures and the runout may be "
                 "much too low; %s%s",
                 where.text,
                 dx < survey ? "smaller cells only interpolate the ground"
                             : "halve domain.dx until they settle, as `talus converge` does",
                 dx < 2 * survey ? ", and a gully needs a finer terrain model" : "");
    return true;
}

static bool passed_free_fall(const Outcome *o, TalusError *line)
{
    error_format(
        line,
        "the peak speed of %.4g m/s passes the %.4g m/s of free fall, so speeds and impact "
        "pressures are wrong where the ground is steep or bends sharply; see "
        "docs/model.md, \"Choosing a model\"",
        o->peaks->speed, o->peaks->free_fall);
    return o->peaks->speed > o->peaks->free_fall;
}

static bool still_moving(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the flow was still moving at time.end = %g s, so the runout may not be final; "
                 "raise time.end",
                 o->c->time.end);
    return o->progress->status == FLOW_END_TIME && o->c->time.stop_at_rest &&
           o->c->material.friction != FRICTION_none && o->measures->kinetic_energy > 0;
}

/* Twice as far, so that a heap that spreads both ways does not count. */
static bool ran_backwards(const Outcome *o, TalusError *line)
{
    const Measures *first = &o->release->measures;
    const double back = first->rear - o->measures->rear;
    error_format(line, "the flow ran towards -x, so `rear` says how far it went, and `runout` does "
                       "not; for reports, sweeps and calibration, turn the case round so that it "
                       "falls towards +x");
    return back > 2 * fmax(o->peaks->reach - first->front, o->c->mesh.dx) &&
           o->measures->volume_waiting == 0;
}

static bool tall_face(const Outcome *o, TalusError *line)
{
    error_format(line,
                 "the mass starts from a face %.0f times taller than a cell is wide, so the "
                 "non-hydrostatic runout depends on the mesh; set model.damping to true or smooth "
                 "the face, and see docs/model.md, \"Choosing a mesh\"",
                 o->release->face / o->c->mesh.dx);
    return o->release->face > TALL_FACE * o->c->mesh.dx;
}

/* Mass that lies against a step of the bed shows no face. */
static double face_between(double h_step, double bed_step)
{
    return fmin(fabs(h_step), fabs(h_step + bed_step));
}

/* Each rank looks at its own cells. */
static double find_face(const Case *c, Box own)
{
    enum { BLOCK = 512 };
    double face = 0;
    const int64_t end = own.x + own.columns - (own.x + own.columns == c->mesh.cells);
    for (int64_t first = own.x; first < end; first += BLOCK) {
        const int64_t faces = end - first < BLOCK ? end - first : BLOCK;
        double h[BLOCK + 1], bed[2];
        case_sample(c, first, faces + 1, (CaseCells){.h = h});
        for (int64_t i = 0; i < faces; i++) {
            if (fabs(h[i + 1] - h[i]) <= face)
                continue;
            case_sample(c, first + i, 2, (CaseCells){.bed = bed});
            face = fmax(face, face_between(h[i + 1] - h[i], bed[1] - bed[0]));
        }
    }
    return face;
}

/* Faces between tiles' rows are left out, so that the ranks' bands do not matter. */
static double find_map_face(const CaseMap *map)
{
    double face = 0;
    for (int64_t j = map->own.first; j < map->own.end; j++)
        for (int64_t i = 0; i < map->columns; i++) {
            const double *h = map->h + (j - map->own.first) * map->columns + i;
            const double *bed = map->bed + (j - map->held.first) * map->columns + i;
            const int64_t steps[] = {i > 0, j % MAP_TILE ? map->columns : 0};
            for (int d = 0; d < 2; d++)
                if (!isnan(bed[0] - bed[-steps[d]]))
                    face = fmax(face, face_between(h[0] - h[-steps[d]], bed[0] - bed[-steps[d]]));
        }
    return face;
}

static void take_in_inflows(const Case *c, Measures *m)
{
    for (int k = 0; k < c->inflow.count && !c->map; k++) {
        const Inflow *inflow = &c->inflow.sources[k];
        m->rear = fmin(m->rear, c->mesh.x0 + (double)inflow->cells[0] * c->mesh.dx);
        m->front = fmax(m->front,
                        c->mesh.x0 + (double)(inflow->cells[inflow->count - 1] + 1) * c->mesh.dx);
    }
}

TalusStatus warnings_study_release(MPI_Comm comm, const Case *c, Solver *solver, Release *release,
                                   TalusError *error)
{
    Peaks peaks;
    TRY(solver_measure_peaks(solver, &peaks, error));
    release->at_open_end = peaks.ran_off;
    release->reach = peaks.reach;
    TRY(solver_measure(solver, &release->measures, error));
    take_in_inflows(c, &release->measures);
    release->face = 0;
    if (c->model.pressure == PRESSURE_HYDROSTATIC || case_is_damped(c))
        return TALUS_OK;
    release->face = c->map ? find_map_face(c->map) : find_face(c, solver_part(solver, FIELD_H, 0));
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &release->face, 1, MPI_DOUBLE, MPI_MAX, comm),
                          error);
}

static TalusStatus search_part(const Case *c, const Solver *solver, int64_t part, Crest *crest,
                               TalusError *error)
{
    const Box box = solver_part(solver, FIELD_PEAK_H, part);
    const int64_t cells = box.columns * box.rows, columns = c->map ? c->map->columns : 0;
    double *h = malloc(((size_t)cells + 1) * sizeof *h);
    if (!h)
        return error_memory(error);
    solver_read_part(solver, FIELD_PEAK_H, part, h);
    for (int64_t k = 0; k < cells; k++) { /* those past a map's edge are dry */
        const int64_t cell = (box.y + k / box.columns) * columns + box.x + k % box.columns;
        const bool worse =
            h[k] > crest->thickness || (h[k] == crest->thickness && cell < crest->cell);
        if (h[k] > 0 && worse && case_is_crest(c, cell))
            *crest = (Crest){h[k], cell};
    }
    free(h);
    return TALUS_OK;
}

TalusStatus warnings_study_crests(MPI_Comm comm, const Case *c, const Solver *solver, Crest *crest,
                                  TalusError *error)
{
    *crest = (Crest){0};
    if (!c->crests)
        return TALUS_OK;
    TalusStatus status = TALUS_OK;
    for (int64_t part = 0; status == TALUS_OK && part < solver_parts(solver, FIELD_PEAK_H); part++)
        status = search_part(c, solver, part, crest, error);
    TRY(error_agree(comm, status, error));
    const Crest own = *crest;
    TRY(error_from_mpi(
        MPI_Allreduce(&own.thickness, &crest->thickness, 1, MPI_DOUBLE, MPI_MAX, comm), error));
    const int64_t cell = own.thickness == crest->thickness ? own.cell : INT64_MAX;
    return error_from_mpi(MPI_Allreduce(&cell, &crest->cell, 1, MPI_INT64_T, MPI_MIN, comm), error);
}

static Warning *const warnings[] = {
    tall_face,   released_at_open_end, never_moved,   nothing_counts, passed_free_fall,
    ran_off,     passed_path,          left_path,     crossed_cliff,  topped_dam,
    left_unseen, passed_unseen,        struck_unseen, ran_backwards,  too_narrow,
    still_moving};

void warnings_list(const Outcome *outcome, char *text, size_t size)
{
    (void)snprintf(text, size, "%s", outcome->c->warnings);
    for (size_t i = 0; i < sizeof warnings / sizeof *warnings; i++) {
        TalusError line;
        if (warnings[i](outcome, &line))
            text_add_warning(text, size, line.message);
    }
}
