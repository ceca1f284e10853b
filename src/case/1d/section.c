#include "case/1d/section.h"

#include <math.h>
#include <stdlib.h>

#include "base/error.h"

/* Even seeds find the features of a formula, and halving then follows them. */
enum { SEEDS_PER_CELL = 4, LEAST_SEEDS = 1024, MOST_SEEDS = 1 << 20, MOST_HALVINGS = 1 << 21 };
static const double TOLERANCE = 1e-6, NARROWEST = 1e-14;

typedef struct {
    double x, z, h;
} Point;

typedef struct {
    const Case *c;
    Section *section;
    int64_t seeds, points, room, halvings; /* points are seeds and rows, before any halving */
    double z_tolerance, h_tolerance, narrowest;
    const char **key;
    TalusError *error;
} Tracer;

double section_model_x(const CaseFields *f, double world_x, double world_z)
{
    return f->pivot_x + (world_x - f->pivot_x) * f->cos_tilt - (world_z - f->pivot_z) * f->sin_tilt;
}

static const CaseField *mass_field(const CaseFields *f)
{
    return f->h.text ? &f->h : &f->surface;
}

static Point point_at(const Case *c, double x)
{
    const CaseFields *f = c->fields;
    Point p = {x, field_ground_at(f, x), field_at(mass_field(f), x)};
    if (f->surface.text)
        p.h = p.h < p.z ? 0 : p.h - p.z;
    p.h *= c->initial.scale;
    return p;
}

static double even_seed(const Tracer *t, int64_t k)
{
    const double x_min = t->c->domain.x_min, x_max = t->c->domain.x_max;
    return k >= t->seeds ? x_max : x_min + (x_max - x_min) * ((double)k / (double)t->seeds);
}

static double next_row(const CaseField *field, double x)
{
    if (!field->profile)
        return INFINITY;
    const Curve curve = profile_curve(field->profile);
    const double *row = curve.x + curve_segment(curve, x);
    return row[0] > x ? row[0] : row[1] > x ? row[1] : INFINITY;
}

/* The next even seed or row of a table after x. *k counts the seeds passed. */
static double next_seed(const Tracer *t, double x, int64_t *k)
{
    while (*k < t->seeds && even_seed(t, *k) <= x)
        ++*k;
    const CaseFields *f = t->c->fields;
    return fmin(even_seed(t, *k), fmin(fmin(next_row(&f->bed, x), next_row(&f->earthworks, x)),
                                       next_row(mass_field(f), x)));
}

static bool make_room(Tracer *t)
{
    Section *o = t->section;
    if (o->count < t->room)
        return true;
    t->room = t->room ? t->room + t->room / 2 : t->points + t->seeds + LEAST_SEEDS;
    double **arrays[SECTION_VALUES] = {&o->world_x, &o->h, &o->x, &o->bed};
    for (size_t i = 0; i < sizeof arrays / sizeof *arrays; i++) {
        double *grown = realloc(*arrays[i], (size_t)t->room * sizeof *grown);
        if (!grown)
            return false;
        *arrays[i] = grown;
    }
    return true;
}

static TalusStatus add_point(Tracer *t, Point p)
{
    const CaseFields *f = t->c->fields;
    Section *o = t->section;
    const double raised = f->earthworks.text ? field_at(&f->earthworks, p.x) : 0;
    *t->key = isfinite(raised) ? "terrain.bed" : "terrain.earthworks";
    TRY(field_check(p.z, false, p.x, t->error));
    *t->key = f->h.text ? "initial.h" : "initial.surface";
    TRY(field_check(p.h, true, p.x, t->error));
    if (!make_room(t))
        return error_memory(t->error);
    const int64_t i = o->count++;
    o->world_x[i] = p.x;
    o->h[i] = fmax(p.h, 0);
    o->x[i] = section_model_x(f, p.x, p.z);
    o->bed[i] = (p.x - f->pivot_x) * f->sin_tilt + (p.z - f->pivot_z) * f->cos_tilt;
    if (t->c->initial.measured == MEASURED_VERTICAL)
        o->reach = fmax(o->reach, p.h * fabs(f->sin_tilt));
    if (i == 0 || o->x[i] >= o->x[i - 1])
        return TALUS_OK;
    *t->key = "terrain.slope";
    const bool overhangs = o->x[i - 1] - o->x[i] > t->narrowest + NARROWEST * fabs(p.z);
    if (overhangs && f->earthworks.text && raised != field_at(&f->earthworks, o->world_x[i - 1])) {
        *t->key = "terrain.earthworks";
        return error_input(t->error,
                           "its face at x = %.6g would overhang a plane at %.4g°; slope that face, "
                           "or set model.coordinates to terrain or cartesian",
                           o->world_x[i - 1], t->c->terrain.slope);
    }
    if (overhangs)
        return error_input(t->error,
                           "the ground at x = %.6g would overhang a plane at %.4g°; choose a slope "
                           "nearer 0, smooth the bed, or set model.coordinates: cartesian",
                           o->world_x[i - 1], t->c->terrain.slope);
    o->x[i] = o->x[i - 1];
    return TALUS_OK;
}

/* Adds the points after a, up to and including b. */
static TalusStatus follow(Tracer *t, Point a, Point b)
{
    if (b.x - a.x > t->narrowest && t->halvings < MOST_HALVINGS) {
        const Point middle = point_at(t->c, (a.x + b.x) / 2);
        const bool straight = fabs(middle.z - (a.z + b.z) / 2) <= t->z_tolerance &&
                              fabs(middle.h - (a.h + b.h) / 2) <= t->h_tolerance;
        if (!straight) {
            t->halvings++;
            TRY(follow(t, a, middle));
            return follow(t, middle, b);
        }
    }
    return add_point(t, b);
}

static void set_tolerances(Tracer *t)
{
    const double x_min = t->c->domain.x_min, x_max = t->c->domain.x_max;
    double largest_h = 0, largest_z = 0;
    int64_t k = 0;
    for (double x = x_min; x < x_max; t->points++) {
        const Point p = point_at(t->c, x);
        largest_h = fmax(largest_h, p.h);
        largest_z = fmax(largest_z, fabs(p.z));
        x = next_seed(t, x, &k);
    }
    t->z_tolerance = TOLERANCE * (x_max - x_min) + NARROWEST * largest_z;
    t->h_tolerance = TOLERANCE * largest_h + NARROWEST * largest_z;
    t->narrowest = NARROWEST * (fabs(x_min) + fabs(x_max));
}

TalusStatus section_trace(const Case *c, const char **key, TalusError *error)
{
    CaseFields *f = c->fields;
    *key = "terrain.frame";
    f->section = calloc(1, sizeof *f->section);
    if (!f->section)
        return error_memory(error);
    Tracer t = {.c = c, .section = f->section, .seeds = 1, .key = key, .error = error};
    if (f->bed.formula || f->earthworks.formula || mass_field(f)->formula)
        t.seeds =
            (int64_t)fmin(fmax(SEEDS_PER_CELL * (double)c->mesh.cells, LEAST_SEEDS), MOST_SEEDS);
    set_tolerances(&t);
    Point last = point_at(c, c->domain.x_min);
    TRY(add_point(&t, last));
    for (int64_t k = 0; last.x < c->domain.x_max;) {
        const Point next = point_at(c, next_seed(&t, last.x, &k));
        TRY(follow(&t, last, next));
        last = next;
    }
    *key = "terrain.slope";
    if (f->section->reach > (double)c->mesh.cells * c->mesh.dx)
        return error_input(error, "rotated into the plane, the mass is longer than the domain; "
                                  "lengthen the domain, or set model.coordinates: cartesian");
    return TALUS_OK;
}

void section_free(Section *section)
{
    if (!section)
        return;
    free(section->world_x);
    free(section->h);
    free(section->x);
    free(section->bed);
    free(section);
}

typedef struct {
    double x, y;
} Vertex;

/* Cells first to end - 1, and the areas gathered in them. */
typedef struct {
    double x0, dx, x1;
    int64_t first, end;
    double *area;
} Bins;

/* Adds `sign` times the integral of y dx from a to b to each cell, for its own part of the edge. */
static void add_part(const Bins *bins, Vertex a, Vertex b, double sign)
{
    const double low = fmin(a.x, b.x), high = fmax(a.x, b.x);
    const double from = fmax(floor((low - bins->x0) / bins->dx) - 1, (double)bins->first);
    const double to = fmin(floor((high - bins->x0) / bins->dx) + 2, (double)bins->end);
    for (int64_t i = (int64_t)fmin(from, (double)bins->end); (double)i < to; i++) {
        const double left = fmax(low, bins->x0 + (double)i * bins->dx);
        const double right = fmin(high, bins->x0 + (double)(i + 1) * bins->dx);
        if (left < right) {
            const double y = a.y + (b.y - a.y) * (((left + right) / 2 - a.x) / (b.x - a.x));
            bins->area[i - bins->first] += (a.x < b.x ? sign : -sign) * (right - left) * y;
        }
    }
}

static void add_edge(const Bins *bins, Vertex a, Vertex b)
{
    add_part(bins, a, b, 1);
    const double ends[] = {bins->x0, bins->x1};
    const bool past[] = {fmin(a.x, b.x) < bins->x0, fmax(a.x, b.x) > bins->x1};
    for (int k = 0; k < 2; k++)
        if (past[k])
            add_part(bins, (Vertex){2 * ends[k] - a.x, a.y}, (Vertex){2 * ends[k] - b.x, b.y}, -1);
}

/* Adds the mass between points j and j + 1. The sides that it shares with its neighbours cancel. */
static void add_segment(const Case *c, const Bins *bins, int64_t j)
{
    const CaseFields *f = c->fields;
    const Section *o = f->section;
    const Vertex a = {o->x[j], o->bed[j]}, b = {o->x[j + 1], o->bed[j + 1]};
    const double h_a = o->h[j], h_b = o->h[j + 1];
    if (c->initial.measured ==
        MEASURED_NORMAL) { /* h along the arc of the bed, left in its place */
        const double stretch = a.x < b.x ? hypot(b.x - a.x, b.y - a.y) / (b.x - a.x) : 0;
        add_edge(bins, (Vertex){a.x, h_a * stretch}, (Vertex){b.x, h_b * stretch});
        return;
    }
    const Vertex top_a = {a.x - h_a * f->sin_tilt, a.y + h_a * f->cos_tilt};
    const Vertex top_b = {b.x - h_b * f->sin_tilt, b.y + h_b * f->cos_tilt};
    add_edge(bins, top_a, top_b);
    add_edge(bins, b, a);
    if (j == 0)
        add_edge(bins, a, top_a);
    if (j == o->count - 2)
        add_edge(bins, top_b, b);
}

void section_thickness(const Case *c, int64_t first, int64_t count, double *h)
{
    const Section *o = c->fields->section;
    const double x0 = c->mesh.x0, dx = c->mesh.dx, margin = o->reach + 2 * dx;
    const Bins bins = {x0, dx, x0 + (double)c->mesh.cells * dx, first, first + count, h};
    for (int64_t i = 0; i < count; i++)
        h[i] = 0;
    /* Each cell adds its segments in their order, so its bits do not depend on the range. */
    const Curve bed = {o->count, o->x, o->bed};
    const int64_t last = curve_segment(bed, x0 + (double)bins.end * dx + margin);
    for (int64_t j = curve_segment(bed, x0 + (double)first * dx - margin); j <= last; j++)
        if (o->h[j] > 0 || o->h[j + 1] > 0)
            add_segment(c, &bins, j);
    for (int64_t i = 0; i < count; i++)
        h[i] = fmax(h[i] / dx, 0);
}
