/* The checks of covers and earthworks, and the doubts about them. */
#include <stdlib.h>

#include "base/text.h"
#include "case/path.h"

static const double CREST_KEPT = 0.9;      /* of its height, without a word */
static const double SLIGHTEST_LOSS = 0.05; /* of the tallest crest: any less is a survey's noise */
static const double OVERRIDDEN = 0.1;      /* of the release's thickness */
static const double THICKEST_LAYER = 10;   /* m, without a word */

const Key *cover_key(Cover cover)
{
    static const char *const names[] = {[COVER_MU] = "material.mu_s",
                                        [COVER_XI] = "material.xi",
                                        [COVER_FOREST] = "terrain.forest",
                                        [COVER_ERODIBLE] = "terrain.erodible",
                                        [COVER_DELAY] = "initial.delay"};
    return key_find(names[cover]);
}

TalusStatus path_check(const Resolver *r, const Key *key, double value, Spot spot)
{
    const Material *m = &r->c->material;
    TRY(blame(r, key->name, field_check_point(value, false, spot.x, spot.y, r->error)));
    if (!range_holds(key->range, value))
        return refuse(r, key->name, "%.6g near %s is out of range; it must be %s", value,
                      field_place(spot.x, spot.y).text, range_text(key->range).text);
    if (key->kind == KEY_COEFFICIENT && value > m->mu_2 &&
        key_applies(key_find("material.mu_2"), m->friction))
        return refuse(r, key->name, "%.4g near %s is above mu_2 (%.4g%s); raise mu_2 or lower mu_s",
                      value, field_place(spot.x, spot.y).text, m->mu_2,
                      is_given(r, "material.mu_2") ? "" : " by default");
    return TALUS_OK;
}

void path_describe(Case *c, Words line)
{
    char *before = c->fields->contents;
    c->fields->contents = text_format("%s# %s\n", before ? before : "", line.text);
    free(before);
}

static void doubt_cover(Case *c, Cover cover, CoverTally t)
{
    const Key *key = cover_key(cover);
    const CaseField *field = &c->fields->cover[cover];
    if (!c->covered[cover] && !field_is_constant(field))
        case_warn(c, "%s has no effect, being 0 in every cell%s; check where it lies, or remove it",
                  key->name, cover == COVER_DELAY ? " of the release" : "");
    if (cover == COVER_MU && t.least == 0 && field_is_file(field))
        case_warn(c, "material.mu_s is 0 in places, so that nothing stops there; if 0 stands for "
                     "no data in its file, say so with no_data and elsewhere");
    if (cover == COVER_XI)
        doubt_thousands(c, key->name, t.least);
    if (cover == COVER_FOREST && t.largest > 1)
        case_warn(c,
                  "terrain.forest reaches %g/m, which is denser than any forest; give stems per m² "
                  "times their diameter in m, such as 0.01",
                  t.largest);
    if (cover == COVER_ERODIBLE && t.largest >= THICKEST_LAYER)
        case_warn(c,
                  "terrain.erodible reaches %g m, as if centimetres were meant; give it in metres",
                  t.largest);
    if (cover == COVER_DELAY && t.largest >= c->time.end)
        case_warn(c,
                  "%s release never starts, since initial.delay reaches %g s and the run ends at "
                  "%g s; raise time.end",
                  t.least >= c->time.end ? "the" : "part of the", t.largest, c->time.end);
}

TalusStatus cover_conclude(const Resolver *r, Cover cover, CoverTally *t)
{
    double sums[] = {t->sum, t->cells}, ends[] = {-t->least, t->largest};
    TRY(combine(r, sums, 2, MPI_SUM));
    TRY(combine(r, ends, 2, MPI_MAX));
    *t = (CoverTally){sums[0], sums[1], -ends[0], ends[1]};
    const Key *key = cover_key(cover);
    if (key->kind != KEY_FIELD)
        *(double *)key_slot(key, r->c) = t->sum / t->cells;
    r->c->covered[cover] = key->kind != KEY_FIELD || t->largest > 0;
    doubt_cover(r->c, cover, *t);
    const Words line =
        words_format("%s: from %.4g to %.4g%s%s, with a mean of %.4g over the %s", key->name,
                     t->least, t->largest, key->unit ? " " : "", key->unit ? key->unit : "",
                     t->sum / t->cells, cover == COVER_DELAY ? "release" : "ground");
    if (t->cells > 0)
        path_describe(r->c, line);
    return TALUS_OK;
}

void earthworks_count(Earthworks *e, double h, double mean, double crest, double kept, Spot spot)
{
    const double loss = (1 - kept) * fabs(crest);
    e->tallest = fmax(e->tallest, fabs(crest));
    if (h > 0 && fabs(mean) > OVERRIDDEN * h)
        e->overridden = 1;
    if (kept < CREST_KEPT && loss > e->worst.loss)
        e->worst.loss = loss, e->worst.crest = crest, e->worst.spot = spot;
}

void earthworks_seek_top(Earthworks *e, int64_t cell, const double means[3], double rise)
{
    const double before = means[1] - means[0], after = means[1] - means[2];
    if (before >= 0 && after >= 0 && before + after >= fabs(rise))
        e->out_of_memory |= !portions_add(&e->tops, cell, means[1]);
}

static TalusStatus mark_crests(const Resolver *r, Earthworks *e, double least)
{
    const int bytes = (int)(r->c->mesh.cells / 8 + 1);
    uint8_t *crests = r->c->crests = calloc((size_t)bytes, 1);
    for (int64_t k = 0; crests && k < e->tops.count; k++) {
        const struct Portion top = e->tops.items[k];
        crests[top.cell / 8] |= (uint8_t)((top.weight > least) << top.cell % 8);
    }
    TRY(error_agree(r->comm, crests && !e->out_of_memory ? TALUS_OK : error_memory(r->error),
                    r->error));
    return error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, crests, bytes, MPI_UINT8_T, MPI_BOR, r->comm),
                          r->error);
}

TalusStatus earthworks_conclude(const Resolver *r, Earthworks *e)
{
    Case *c = r->c;
    double most[] = {e->tallest, e->overridden};
    struct {
        double loss;
        int rank;
    } worst = {e->worst.loss, r->rank};
    TalusStatus status = combine(r, most, 2, MPI_MAX);
    if (status == TALUS_OK)
        status = mark_crests(r, e, SLIGHTEST_LOSS * most[0]);
    free(e->tops.items);
    TRY(status);
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &worst, 1, MPI_DOUBLE_INT, MPI_MAXLOC, r->comm),
                       r->error));
    TRY(error_from_mpi(MPI_Bcast(&e->worst, sizeof e->worst, MPI_BYTE, worst.rank, r->comm),
                       r->error));
    const Words line = words_format("terrain.earthworks: up to %.4g m from the bed", most[0]);
    path_describe(c, line);
    if (most[0] == 0 && !field_is_constant(&c->fields->earthworks))
        case_warn(c, "terrain.earthworks has no effect, being 0 in every cell; check where it "
                     "lies, and that it is wider than a cell");
    if (worst.loss > SLIGHTEST_LOSS * most[0])
        case_warn(c,
                  "terrain.earthworks is too narrow for the cells, which keep only %.3g m of its "
                  "%.3g m near %s; make domain.dx smaller, or its crest two cells wide",
                  e->worst.crest - copysign(worst.loss, e->worst.crest), e->worst.crest,
                  field_place(e->worst.spot.x, e->worst.spot.y).text);
    if (most[1] > 0 && c->fields->h.text)
        case_warn(c, "part of the release lies on terrain.earthworks, and keeps its whole "
                     "thickness on top of them; cut the release to the ground beside them");
    return TALUS_OK;
}
