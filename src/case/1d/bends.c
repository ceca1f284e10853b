/* The slope and the curvature of the bed, for coordinates that follow it.
 *
 * Both are centred differences, and one-sided at an end. The basal pressure cannot fall below zero,
 * so raw curvature would turn a survey's noise into friction. It is therefore smoothed by passes of
 * (¼, ½, ¼): four of them on cells as wide as the survey's spacing, and as many on finer cells as
 * spread it equally far. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "case/resolver.h"

enum {
    LEAST_PASSES = 4,
    /* Curvature is found on a mesh of its own, with under twice this many cells to the spacing. */
    RESOLUTION = 4,
    MOST_PASSES = LEAST_PASSES * (2 * RESOLUTION) * (2 * RESOLUTION),
    BLOCK = 256,
    WINDOW = BLOCK + 2 * (MOST_PASSES + 4),
    /* A table with fewer rows is a drawing, whose corners are meant. */
    SURVEY_ROWS = 50,
};

/* Cells `first` to `end` − 1 of a mesh over the domain. */
typedef struct {
    int64_t cells;
    double dx;
    int64_t first, end;
} Window;

static Window widened(Window r, int64_t by)
{
    r.first = r.first > by ? r.first - by : 0;
    r.end = r.end + by < r.cells ? r.end + by : r.cells;
    return r;
}

/* A window's outer slopes are right only at an end of the mesh, so callers take a wider one. */
static void find_slopes(const Case *c, Window r, double slopes[WINDOW])
{
    double bed[WINDOW] = {0};
    for (int64_t i = r.first; i < r.end; i++)
        bed[i - r.first] =
            case_bed_mean(c, c->mesh.x0 + (double)i * r.dx, c->mesh.x0 + (double)(i + 1) * r.dx);
    curve_slopes(bed, r.end - r.first, r.dx, slopes);
}

void case_sample_slopes(const Case *c, int64_t first, int64_t count, double *slopes)
{
    double found[WINDOW] = {0};
    Window wide = {0};
    for (int64_t i = 0; i < count; i++) {
        if (i % BLOCK == 0) {
            const int64_t end = first + (i + BLOCK < count ? i + BLOCK : count);
            wide = widened((Window){c->mesh.cells, c->mesh.dx, first + i, end}, 1);
            find_slopes(c, wide, found);
        }
        slopes[i] = found[first + i - wide.first];
    }
}

/* All the passes at once, as binomial weights, with the ends as mirrors. */
static void find_curvatures(const Case *c, Window r, int passes, double *smooth)
{
    double slopes[WINDOW] = {0}, raw[WINDOW] = {0};
    const Window wide = widened(r, passes + 2);
    find_slopes(c, wide, slopes);
    curve_slopes(slopes, wide.end - wide.first, r.dx, raw);
    for (int64_t i = r.first; i < r.end; i++)
        smooth[i - r.first] = 0;
    double weight = pow(0.25, passes);
    for (int k = -passes; k <= passes; k++) {
        for (int64_t i = r.first; i < r.end; i++) {
            int64_t from = i + k;
            while (from < 0 || from >= r.cells)
                from = from < 0 ? -1 - from : 2 * r.cells - 1 - from;
            smooth[i - r.first] += weight * raw[from - wide.first];
        }
        weight *= (double)(passes - k) / (passes + k + 1);
    }
}

/* Where the centre of a cell of the case lies among those of a coarser mesh. */
static double place_on(const Case *c, int64_t cells, int64_t cell)
{
    const double place = ((double)cell + 0.5) * ((double)cells / (double)c->mesh.cells) - 0.5;
    return fmin(fmax(place, 0), (double)cells - 1);
}

void case_sample_bends(const Case *c, int64_t first, int64_t count, double *curvatures)
{
    const double length = (double)c->mesh.cells * c->mesh.dx;
    const double spacing = fmin(c->terrain.survey_spacing, length);
    const double merged = fmax(floor(spacing / (RESOLUTION * c->mesh.dx)), 1);
    Window coarse = {.cells = (int64_t)((double)c->mesh.cells / merged)};
    coarse.dx = length / (double)coarse.cells;
    const int passes = (int)lround(LEAST_PASSES * pow(fmax(spacing / coarse.dx, 1), 2));
    double smooth[BLOCK + 2] = {0};
    for (int64_t i = 0; i < count; i++) {
        const double place = place_on(c, coarse.cells, first + i), part = place - floor(place);
        if (i % BLOCK == 0) {
            const int64_t last = first + (i + BLOCK < count ? i + BLOCK : count) - 1;
            coarse.first = (int64_t)place;
            coarse.end = (int64_t)ceil(place_on(c, coarse.cells, last)) + 1;
            find_curvatures(c, coarse, passes, smooth);
        }
        const double *pair = smooth + ((int64_t)place - coarse.first);
        curvatures[i] = part > 0 ? pair[0] + part * (pair[1] - pair[0]) : pair[0];
    }
}

TalusStatus resolve_survey(const Resolver *r)
{
    Case *c = r->c;
    const Profile *table = c->fields->bed.profile;
    const bool given = is_given(r, "terrain.survey_spacing");
    if (c->model.coordinates != COORDINATES_TERRAIN || given || !table)
        return TALUS_OK;
    c->terrain.survey_spacing = table->survey_spacing;
    if (table->count < SURVEY_ROWS)
        return TALUS_OK;
    const Curve bed = profile_curve(table);
    double *gaps = malloc((size_t)bed.count * sizeof *gaps);
    if (!gaps)
        return error_memory(r->error);
    for (int64_t i = 1; i < bed.count; i++)
        gaps[i - 1] = bed.x[i] - bed.x[i - 1];
    c->terrain.survey_spacing =
        fmax(table->survey_spacing, gsl_stats_median(gaps, 1, (size_t)bed.count - 1));
    free(gaps);
    return TALUS_OK;
}
