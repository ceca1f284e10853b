/* What profiles and maps share in resolving the path: its covers, earthworks and inflows. */
#ifndef TALUS_CASE_PATH_H
#define TALUS_CASE_PATH_H

#include <math.h>

#include "case/resolver.h"

const Key *cover_key(Cover cover);

/* A place in the terrain's frame. On a profile y is NaN. */
typedef struct {
    double x, y;
} Spot;

/* Whether a field of the path may take this value there. */
TalusStatus path_check(const Resolver *r, const Key *key, double value, Spot spot);

/* Adds a line to CaseFields.contents, as far as there is memory. */
void path_describe(Case *c, Words line);

/* Of the cells in which a cover counts: those with ground, or for a delay those with a release. */
typedef struct {
    double sum, cells, least, largest;
} CoverTally;
#define NO_CELLS ((CoverTally){0, 0, INFINITY, 0})

static inline void cover_count(CoverTally *t, double value)
{
    t->sum += value;
    t->cells++;
    t->least = value < t->least ? value : t->least;
    t->largest = value > t->largest ? value : t->largest;
}

/* Collective. Makes the tally that of all ranks, settles Case.covered, and warns. */
TalusStatus cover_conclude(const Resolver *r, Cover cover, CoverTally *tally);

/* Cells with weights, in any order, and some more than once. */
typedef struct {
    struct Portion {
        int64_t cell;
        double weight;
    } * items;
    int64_t count, room;
    double width; /* in m, across which the discharge enters a map */
} Portions;

/* False without memory. */
bool portions_add(Portions *p, int64_t cell, double weight);

/* How the cells bear out the earthworks. Heights are negative in a basin. */
typedef struct {
    double tallest;    /* in magnitude */
    double overridden; /* 1 if the release lies on them anywhere */
    struct {
        double loss, crest;
        Spot spot;
    } worst;
    Portions tops; /* each with its height */
    bool out_of_memory;
} Earthworks;

/* Cells on each side within which a crest must be reached. */
enum { CREST_REACH = 2 };

/* Of two heights, the one further from 0. */
static inline double crest_of(double a, double b)
{
    return fabs(b) > fabs(a) ? b : a;
}

/* Counts a cell with that thickness of release, and that crest within it. `kept` is the greatest
 * share of the crest that a mean within CREST_REACH has. */
void earthworks_count(Earthworks *e, double h, double mean, double crest, double kept, Spot spot);
/* Notes a cell that is on top: its mean, the middle of three along an axis, is the highest of them,
 * and they bend by more than the earthworks rise in a cell along the other axis. */
void earthworks_seek_top(Earthworks *e, int64_t cell, const double means[3], double rise);
/* Collective. Settles Case.crests, frees the tops, and warns. */
TalusStatus earthworks_conclude(const Resolver *r, Earthworks *e);

/* Local. From what was written to CaseFields.inflow, and the hydrographs that it spells out. */
TalusStatus read_inflow(const Resolver *r, const Key *key, const Node *node);
/* Collective. Reads the other hydrographs. */
TalusStatus resolve_hydrographs(const Resolver *r);

/* Local. Adds a place as CaseFields.inflow has it. */
TalusStatus portions_trace(const Resolver *r, const json_t *at, Portions *p);
/* Local. Gives a source its cells, raises largest_h, and warns. The caller frees the portions. */
TalusStatus inflow_settle(const Resolver *r, int index, Portions *p);
/* Puts the file, line and number of a source before the message, unless the status is TALUS_OK. */
TalusStatus inflow_blame(const Resolver *r, int index, TalusStatus status);

/* Collective. All of the path that is left once the release is known. */
TalusStatus resolve_profile_path(const Resolver *r);

#endif
