/* From the fields of a case to its cells, and between the model's axes and the terrain's. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "case/1d/section.h"
#include "case/case.h"
#include "physics/ground.h"

/* The surface of a lake is level to this share of its height. */
static const double LEVEL = 1e-13;

static bool is_rotated(const Case *c)
{
    return c->terrain.frame == FRAME_WORLD && c->model.coordinates == COORDINATES_LOCAL;
}

static double face(const Case *c, int64_t i)
{
    return c->mesh.x0 + (double)i * c->mesh.dx;
}

double case_bed_mean(const Case *c, double a, double b)
{
    const Section *o = c->fields->section;
    if (is_rotated(c))
        return curve_mean((Curve){o->count, o->x, o->bed}, a, b, o->bed[0], o->bed[o->count - 1]);
    const CaseFields *f = c->fields;
    const double bed = field_mean(&f->bed, a, b) - f->plane * (a + b) / 2;
    return f->earthworks.text ? bed + field_mean(&f->earthworks, a, b) : bed;
}

/* A formula that dips below zero gives its lowest value, for case_resolve to refuse. */
static double thickness_mean(const CaseField *h, double a, double b)
{
    if (h->profile)
        return fmax(field_mean(h, a, b), 0);
    double values[FIELD_POINTS], lowest = 0;
    field_at_points(h, a, b, values);
    for (int k = 0; k < FIELD_POINTS; k++)
        lowest = values[k] < lowest ? values[k] : lowest;
    const double mean = field_rule(values);
    return lowest < -FIELD_ROUND_OFF ? lowest : mean <= 0 ? 0 : mean;
}

/* Where a level surface meets the shore, the mean of the depth would raise it in that cell and set
 * the lake moving. So there, as where all is wet, h is the mean surface less the mean bed. */
static double depth_mean(const Case *c, double a, double b)
{
    const CaseFields *f = c->fields;
    const double tan_tilt = f->sin_tilt / f->cos_tilt;
    double surface[FIELD_POINTS], depth[FIELD_POINTS];
    field_at_points(&f->surface, a, b, surface);
    bool wet = true, level = true;
    for (int k = 0; k < FIELD_POINTS; k++) {
        const double x = field_point(a, b, k), run = x - field_point(a, b, 0);
        const double gap = surface[k] - (field_ground_at(f, x) - f->plane * x);
        depth[k] = gap <= 0 ? 0 : gap;
        wet &= gap > 0;
        level &= fabs(surface[k] - surface[0] - run * tan_tilt) <=
                 LEVEL * (fabs(surface[0]) + fabs(x * tan_tilt));
    }
    const double mean = f->surface.profile ? field_mean(&f->surface, a, b) : field_rule(surface);
    return (wet || level) && isfinite(mean) ? fmax(mean - case_bed_mean(c, a, b), 0)
                                            : field_rule(depth);
}

/* The same for a constant surface in the world, over a rotated bed. */
static double lake_mean(const Case *c, double a, double b)
{
    const CaseFields *f = c->fields;
    const double rise = field_at(&f->surface, a) - f->pivot_z;
    const double surface = (rise + ((a + b) / 2 - f->pivot_x) * f->sin_tilt) / f->cos_tilt;
    return fmax(surface - case_bed_mean(c, a, b), 0);
}

/* The means of a formula for h that were last asked for. They depend on the mesh alone. */
typedef struct {
    double x0, dx;
    int64_t first, count;
    double h[];
} Means;

static void formula_thickness(const Case *c, int64_t first, int64_t count, double *h)
{
    enum { MOST_KEPT = 4096 };
    void **memo = formula_memo(c->fields->h.formula);
    Means *m = *memo;
    if (m && m->x0 == c->mesh.x0 && m->dx == c->mesh.dx && m->first == first && m->count == count) {
        memcpy(h, m->h, (size_t)count * sizeof *h);
        return;
    }
    for (int64_t i = 0; i < count; i++)
        h[i] = thickness_mean(&c->fields->h, face(c, first + i), face(c, first + i + 1));
    if (count > MOST_KEPT || !(m = realloc(m, sizeof *m + (size_t)count * sizeof *h)))
        return;
    *m = (Means){c->mesh.x0, c->mesh.dx, first, count};
    memcpy(m->h, h, (size_t)count * sizeof *h);
    *memo = m;
}

static void sample_thickness(const Case *c, int64_t first, int64_t count, double *h)
{
    const CaseFields *f = c->fields;
    if (f->section && !field_is_constant(&f->surface)) {
        section_thickness(c, first, count, h);
        return;
    }
    if (f->h.formula)
        formula_thickness(c, first, count, h);
    for (int64_t i = 0; i < count; i++) {
        const double a = face(c, first + i), b = face(c, first + i + 1);
        if (f->h.profile)
            h[i] = thickness_mean(&f->h, a, b);
        else if (f->surface.text)
            h[i] = f->section ? lake_mean(c, a, b) : depth_mean(c, a, b);
        h[i] *= c->initial.scale;
    }
}

/* From a vertical thickness to the one normal to the bed. The volume is kept, but for a lake:
 * its level becomes η = z + κ h, so that it stays still. */
static void turn_normal(const Case *c, int64_t first, int64_t count, double *h)
{
    enum { BLOCK = 256 };
    double slopes[BLOCK];
    for (int64_t i = 0; i < count; i++) {
        if (i % BLOCK == 0)
            case_sample_slopes(c, first + i, count - i < BLOCK ? count - i : BLOCK, slopes);
        const double gamma = stretch(slopes[i % BLOCK] * slopes[i % BLOCK]);
        h[i] = field_is_constant(&c->fields->surface) ? h[i] * gamma : h[i] / gamma;
    }
}

static void sample_velocity(const Case *c, const CaseField *field, int64_t first, int64_t count,
                            double *values)
{
    const bool constant = field_is_constant(field);
    for (int64_t i = 0; i < count; i++)
        values[i] = constant && i > 0 ? values[0]
                                      : field_mean(field, case_terrain_x(c, face(c, first + i)),
                                                   case_terrain_x(c, face(c, first + i + 1)));
}

static bool copy_kept(const CaseFields *f, int64_t first, int64_t count, CaseCells cells)
{
    if (count <= 0 || first < f->kept.first || first + count > f->kept.first + f->kept.count)
        return false;
    const CaseCells kept = f->kept.cells;
    const double *from[] = {kept.bed, kept.h, kept.u, kept.w};
    double *to[] = {cells.bed, cells.h, cells.u, cells.w};
    for (size_t k = 0; k < sizeof to / sizeof *to; k++)
        if (to[k])
            memcpy(to[k], from[k] + (first - f->kept.first), (size_t)count * sizeof(double));
    return true;
}

void case_sample(const Case *c, int64_t first, int64_t count, CaseCells cells)
{
    if (copy_kept(c->fields, first, count, cells))
        return;
    for (int64_t i = 0; cells.bed && i < count; i++)
        cells.bed[i] = case_bed_mean(c, face(c, first + i), face(c, first + i + 1));
    if (cells.h)
        sample_thickness(c, first, count, cells.h);
    if (cells.h && c->model.coordinates == COORDINATES_TERRAIN &&
        c->initial.measured == MEASURED_VERTICAL)
        turn_normal(c, first, count, cells.h);
    if (cells.u)
        sample_velocity(c, &c->fields->u, first, count, cells.u);
    if (cells.w)
        sample_velocity(c, &c->fields->w, first, count, cells.w);
}

void case_to_world(const Case *c, double x, double height, double *world_x, double *world_z)
{
    const CaseFields *f = c->fields;
    *world_x = f->pivot_x + (x - f->pivot_x) * f->cos_tilt + height * f->sin_tilt;
    *world_z = f->pivot_z - (x - f->pivot_x) * f->sin_tilt + height * f->cos_tilt;
}

/* A curve, continued past its ends at `slope`. */
static double continued(Curve curve, double at, double slope)
{
    if (isnan(at))
        return at;
    const double inside = fmin(fmax(at, curve.x[0]), curve.x[curve.count - 1]);
    return curve_at(curve, inside) + (at - inside) * slope;
}

double case_model_x(const Case *c, double terrain_x)
{
    const Section *o = c->fields->section;
    return is_rotated(c)
               ? continued((Curve){o->count, o->world_x, o->x}, terrain_x, 1 / c->fields->cos_tilt)
               : terrain_x;
}

double case_terrain_x(const Case *c, double model_x)
{
    const Section *o = c->fields->section;
    return is_rotated(c)
               ? continued((Curve){o->count, o->x, o->world_x}, model_x, c->fields->cos_tilt)
               : model_x;
}

bool case_has_map_line(const Case *c)
{
    return c->fields->map[0] != NULL;
}

double case_map_position(const Case *c, double model_x, int axis)
{
    return continued(profile_curve(c->fields->map[axis]), case_terrain_x(c, model_x), 0);
}
