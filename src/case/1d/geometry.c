/* Where a case lies: its frame, ends, reference plane, mesh and gauges. */
#include <math.h>

#include "case/1d/section.h"
#include "case/resolver.h"
#include "text/bounds.h"

/* A table covers the domain if it falls short by no more than this share of it. */
static const double COVER_TOLERANCE = 1e-9;
/* Faces closer than this share of their x could not be told apart well. */
static const double FINEST_MESH = 1e-11;

static TalusStatus resolve_ends(const Resolver *r)
{
    Case *c = r->c;
    const Profile *bed = c->fields->bed.profile;
    const char *keys[] = {"domain.x_min", "domain.x_max"};
    double *ends[] = {&c->domain.x_min, &c->domain.x_max};
    for (int k = 0; k < 2; k++) {
        if (is_given(r, keys[k]))
            continue;
        if (!bed)
            return refuse(r, keys[k], "missing; add it, in m, or take the bed from a file");
        *ends[k] = profile_curve(bed).x[k * (bed->count - 1)];
    }
    if (c->domain.x_max <= c->domain.x_min)
        return refuse(r, keys[is_given(r, keys[1])],
                      "x_max (%.10g) is not above x_min (%.10g); swap or correct them",
                      c->domain.x_max, c->domain.x_min);
    return TALUS_OK;
}

/* Sets what a table is past its ends, which is `outside` where that lies in the domain. Returns
 * whether it covers the domain. */
static bool extend_table(const Case *c, CaseField *field, double outside)
{
    if (!field->profile)
        return true;
    const Curve curve = profile_curve(field->profile);
    const double slack = COVER_TOLERANCE * (c->domain.x_max - c->domain.x_min);
    const bool left = curve.x[0] <= c->domain.x_min + slack;
    const bool right = curve.x[curve.count - 1] >= c->domain.x_max - slack;
    field->before = left ? curve.y[0] : outside;
    field->after = right ? curve.y[curve.count - 1] : outside;
    return left && right;
}

static TalusStatus extend_tables(const Resolver *r)
{
    const Case *c = r->c;
    CaseFields *f = c->fields;
    (void)extend_table(c, &f->h, 0);
    (void)extend_table(c, &f->surface, -INFINITY);
    (void)extend_table(c, &f->u, 0);
    (void)extend_table(c, &f->w, 0);
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        CaseField *field = key_field(key, c);
        if (!key_is_of_path(key) && !key->table.ground)
            continue;
        const bool optional = key->kind == KEY_FIELD && !key->table.ground;
        const double outside = optional && isnan(field->elsewhere) ? 0 : field->elsewhere;
        field->elsewhere = outside;
        if (extend_table(c, field, outside) || !isnan(outside))
            continue;
        const Curve curve = profile_curve(field->profile);
        return refuse(
            r, key->name,
            "%.400s covers x from %.10g to %.10g, but the domain runs from %.10g to %.10g; "
            "%s, or extend the table",
            field->profile->path, curve.x[0], curve.x[curve.count - 1], c->domain.x_min,
            c->domain.x_max, key->table.ground ? "shorten the domain" : "add elsewhere: VALUE");
    }
    return TALUS_OK;
}

/* The least-squares line through the bed, from its means over strips that no mesh changes. The
 * earthworks are left out, so that runs with and without them share their axes. */
static TalusStatus fit_slope(const Resolver *r)
{
    enum { STRIPS = 256 };
    Case *c = r->c;
    const double x_min = c->domain.x_min, width = (c->domain.x_max - x_min) / STRIPS;
    double moment = 0, spread = 0, base = 0;
    for (int i = 0; i < STRIPS; i++) {
        const double a = x_min + i * width, offset = i - (STRIPS - 1) / 2.0;
        const double z = field_mean(&c->fields->bed, a, a + width);
        TRY(blame(r, "terrain.bed", field_check(z, false, a, r->error)));
        base = i == 0 ? z : base;
        moment += offset * (base - z);
        spread += offset * offset;
    }
    c->terrain.slope = atan(moment / spread / width) / (acos(-1) / 180) + 0.0;
    if (!(fabs(c->terrain.slope) < 90))
        return refuse(r, "terrain.bed", "is vertical; check its units and the domain");
    return TALUS_OK;
}

/* Places the model's axes, and finds the right end in them. */
static TalusStatus resolve_axes(const Resolver *r, double *x1)
{
    Case *c = r->c;
    CaseFields *f = c->fields;
    const bool world = c->terrain.frame == FRAME_WORLD;
    const bool local = c->model.coordinates == COORDINATES_LOCAL;
    if (world && !is_given(r, "terrain.slope"))
        TRY(fit_slope(r));
    resolve_tilt(c);
    c->mesh.x0 = c->domain.x_min;
    *x1 = c->domain.x_max;
    if (!world || !local)
        return TALUS_OK;
    const double z1 = field_ground_at(f, *x1);
    f->pivot_x = c->domain.x_min;
    f->pivot_z = field_ground_at(f, f->pivot_x);
    TRY(blame(r, "terrain.bed", field_check(f->pivot_z, false, f->pivot_x, r->error)));
    TRY(blame(r, "terrain.bed", field_check(z1, false, *x1, r->error)));
    *x1 = section_model_x(f, *x1, z1);
    return TALUS_OK;
}

static TalusStatus resolve_mesh(const Resolver *r, double x1)
{
    Case *c = r->c;
    const double length = x1 - c->mesh.x0;
    const char *key = is_given(r, "domain.dx") ? "domain.dx" : "domain.cells";
    if (is_given(r, "domain.dx")) {
        const double cells = round(length / c->mesh.dx);
        if (c->mesh.dx > length * (1 + COVER_TOLERANCE))
            return refuse(r, key, "%g is longer than the domain, of %g m; give it in metres",
                          c->mesh.dx, length);
        if (cells > LIMIT_CELLS)
            return refuse(r, key, "%g makes %.3g cells, past the limit of %d; use larger cells",
                          c->mesh.dx, cells, LIMIT_CELLS);
        c->mesh.cells = (int64_t)cells;
    }
    c->mesh.dx = length / (double)c->mesh.cells;
    if (c->mesh.dx < FINEST_MESH * fmax(fmax(fabs(c->mesh.x0), fabs(x1)), 1e-3))
        return refuse(r, key,
                      "cells of %.3g m are too small to tell apart at x = %g; use larger cells, or "
                      "move the origin nearer",
                      c->mesh.dx, x1);
    return TALUS_OK;
}

TalusStatus resolve_geometry(const Resolver *r)
{
    Case *c = r->c;
    if (!is_given(r, "terrain.frame"))
        c->terrain.frame = c->fields->bed.profile ? FRAME_WORLD : FRAME_MODEL;
    const bool world = c->terrain.frame == FRAME_WORLD;
    const bool normal = c->initial.measured == MEASURED_NORMAL;
    const bool follows = c->model.coordinates == COORDINATES_TERRAIN;
    if (normal && !((world || follows) && c->fields->h.text))
        return refuse(r, "initial.measured", "normal applies only to %s; remove it, or give that",
                      world || follows ? "initial.h" : "terrain.frame: world");
    TRY(resolve_ends(r));
    TRY(extend_tables(r));
    TRY(resolve_survey(r));
    double x1 = 0;
    TRY(resolve_axes(r, &x1));
    /* Ends that the rotation swaps have an overhang between them, which tracing finds. */
    if (x1 > c->mesh.x0)
        TRY(resolve_mesh(r, x1));
    if (world && !follows && (normal || c->model.coordinates == COORDINATES_LOCAL)) {
        const char *key = NULL;
        const TalusStatus status = section_trace(c, &key, r->error);
        TRY(blame(r, key, status));
    }
    if (x1 <= c->mesh.x0)
        return refuse(r, "terrain.slope", "the bed has no length along this plane; choose another");
    return resolve_gauges(r);
}
