/* What lies in the path of a profile, cell by cell. */
#include "case/path.h"

#include <stdlib.h>

/* A cell's ends, in the terrain's frame. */
typedef struct {
    double a, b;
} Span;

static Span span_of(const Case *c, int64_t i)
{
    return (Span){case_terrain_x(c, c->mesh.x0 + (double)i * c->mesh.dx),
                  case_terrain_x(c, c->mesh.x0 + (double)(i + 1) * c->mesh.dx)};
}

static Spot spot_of(Span s)
{
    return (Spot){(s.a + s.b) / 2, NAN};
}

/* A table gives the latest that it has in the cell. A formula is taken at the centre, or where that
 * has no release, at the thickest point, so that the rim of a release starts with the rest. */
static double delay_in(const CaseFields *f, Span s)
{
    const CaseField *delay = &f->cover[COVER_DELAY];
    double x = spot_of(s).x;
    if (delay->profile) {
        const Curve curve = profile_curve(delay->profile);
        const Span met = {fmax(s.a, curve.x[0]), fmin(s.b, curve.x[curve.count - 1])};
        double latest = 0;
        for (int k = 0; k < FIELD_POINTS; k++)
            latest = fmax(latest, curve_at(curve, field_point(met.a, met.b, k)));
        return met.b - met.a > 1e-9 * (s.b - s.a) ? latest : field_at(delay, x);
    }
    if (f->h.text && field_at(&f->h, x) <= 0)
        for (int k = 0; k < FIELD_POINTS; k++)
            if (field_at(&f->h, field_point(s.a, s.b, k)) > field_at(&f->h, x))
                x = field_point(s.a, s.b, k);
    return field_at(delay, x);
}

/* A value out of range is given as it is, for case_resolve to refuse. */
static double cover_in(const Case *c, Cover cover, Range range, Span s)
{
    const CaseField *field = &c->fields->cover[cover];
    if (cover == COVER_DELAY)
        return delay_in(c->fields, s);
    double values[FIELD_POINTS], drags[FIELD_POINTS];
    field_at_points(field, s.a, s.b, values);
    for (int k = 0; k < FIELD_POINTS; k++) {
        values[k] = field_rounded(values[k]);
        if (!range_holds(range, values[k]))
            return values[k];
        drags[k] = cover == COVER_XI ? values[0] / values[k] : 1;
    }
    if (cover == COVER_XI)
        return values[0] / field_rule(drags);
    return field->profile ? fmax(field_mean(field, s.a, s.b), 0) : field_rule(values);
}

void case_sample_cover(const Case *c, Cover cover, int64_t first, int64_t count, double *values)
{
    const Range range = cover_key(cover)->range;
    for (int64_t i = 0; i < count; i++) {
        values[i] = cover_in(c, cover, range, span_of(c, first + i));
        if (cover == COVER_DELAY && !range_holds(range, values[i]))
            values[i] = 0; /* which is where there is no release */
    }
}

static double release_in(const Case *c, int64_t i)
{
    double h = 0;
    case_sample(c, i, 1, (CaseCells){.h = &h});
    return h;
}

static TalusStatus check_cover(const Resolver *r, Cover cover, int64_t first, int64_t end,
                               CoverTally *tally)
{
    const Key *key = cover_key(cover);
    for (int64_t i = first; i < end; i++) {
        if (cover == COVER_DELAY && release_in(r->c, i) == 0)
            continue;
        const Span s = span_of(r->c, i);
        const double value = cover_in(r->c, cover, key->range, s);
        if (!(value <= tally->largest && value >= tally->least))
            TRY(path_check(r, key, value, spot_of(s)));
        cover_count(tally, value);
    }
    return TALUS_OK;
}

static double crest_in(const CaseField *field, Span s)
{
    double crest = 0;
    for (int k = 0; k < FIELD_POINTS; k++)
        crest = crest_of(crest, field_at(field, field_point(s.a, s.b, k)));
    if (!field->profile)
        return crest;
    const Curve curve = profile_curve(field->profile);
    for (int64_t k = curve_segment(curve, s.a); k < curve.count && curve.x[k] < s.b; k++)
        crest = curve.x[k] > s.a ? crest_of(crest, curve.y[k]) : crest;
    return crest;
}

static TalusStatus review_earthworks(const Resolver *r, int64_t first, int64_t end)
{
    const Case *c = r->c;
    const CaseField *field = &c->fields->earthworks;
    Earthworks e = {0};
    for (int64_t i = first; i < end; i++) {
        const Span s = span_of(c, i);
        const double crest = crest_in(field, s);
        if (crest == 0)
            continue;
        double kept = 0, means[2 * CREST_REACH + 1] = {0};
        for (int n = 0; n <= 2 * CREST_REACH; n++) {
            const int64_t k = i + n - CREST_REACH;
            if (k >= 0 && k < c->mesh.cells)
                means[n] = field_mean(field, span_of(c, k).a, span_of(c, k).b);
            kept = fmax(kept, means[n] / crest);
        }
        earthworks_count(&e, release_in(c, i), means[CREST_REACH], crest, kept, spot_of(s));
        earthworks_seek_top(&e, i, means + CREST_REACH - 1, 0);
    }
    return earthworks_conclude(r, &e);
}

static TalusStatus place_inflows(const Resolver *r)
{
    for (int i = 0; i < r->c->inflow.count; i++) {
        Portions portions = {0};
        const json_t *at = json_object_get(json_array_get(r->c->fields->inflow, (size_t)i), "at");
        TalusStatus status = portions_trace(r, at, &portions);
        if (status == TALUS_OK)
            status = inflow_settle(r, i, &portions);
        free(portions.items);
        TRY(inflow_blame(r, i, status));
    }
    return TALUS_OK;
}

TalusStatus resolve_profile_path(const Resolver *r)
{
    const Case *c = r->c;
    const int64_t first = c->mesh.cells * r->rank / r->ranks,
                  end = c->mesh.cells * (r->rank + 1) / r->ranks;
    for (Cover cover = 0; cover < COVERS; cover++) {
        if (!c->fields->cover[cover].text)
            continue;
        CoverTally tally = NO_CELLS;
        TRY(error_agree(r->comm, check_cover(r, cover, first, end, &tally), r->error));
        TRY(cover_conclude(r, cover, &tally));
    }
    if (c->fields->earthworks.text)
        TRY(review_earthworks(r, first, end));
    return c->inflow.count ? error_agree(r->comm, place_inflows(r), r->error) : TALUS_OK;
}
