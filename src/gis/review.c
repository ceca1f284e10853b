#include "gis/review.h"

#include <math.h>

#include "base/error.h"
#include "gis/fill.h"

static const double DEGREE = 0.017453292519943295;
static const double STEEP_END = 15, STEEPEST_PATH = 65; /* degrees */
static const double WIDEST_ANGLE = 45;                  /* degrees from the fall line */
static const double GENTLE = 5;                         /* degrees: ground with no fall line */
static const double MOST_DROPPED = 0.1;                 /* of the release, behind the start */
static const double LEAST_SHARE = 2.0 / 3; /* of the mass on a line through the middle */
enum { FEWEST_POINTS = 4, LONGEST_MARCH = 100000 };

/* A place or a step, in the terrain's coordinates. */
typedef struct {
    double x, y;
} Vector;

static Vector place(const Cut *cut, int64_t i)
{
    return (Vector){cut->stations[i].east, cut->stations[i].north};
}

static Vector moved(Vector from, double times, Vector step)
{
    return (Vector){from.x + times * step.x, from.y + times * step.y};
}

/* The mean step from one station to the next, between two of them. */
static Vector heading(const Cut *cut, int64_t from, int64_t to)
{
    return moved((Vector){0}, 1.0 / (to - from), moved(place(cut, to), -1, place(cut, from)));
}

/* A unit of the map's x over one of its y, on the ground. */
static double aspect(const Cut *cut)
{
    return cut->degrees ? cos(cut->stations[0].north * DEGREE) : 1;
}

static double size(const Cut *cut, Vector step)
{
    return hypot(step.x * aspect(cut), step.y);
}

static Vector leftwards(const Cut *cut, Vector step)
{
    return (Vector){-step.y / aspect(cut), step.x * aspect(cut)};
}

/* In degrees, positive downhill. */
static double slope(const Cut *cut, int64_t from, int64_t to)
{
    return atan2(cut->stations[from].z - cut->stations[to].z, (to - from) * cut->spacing) / DEGREE;
}

/* Walks the path in steps of half a cell or so, whatever the spacing, to meet every fill's edge. */
static TalusStatus check_fill(const Grid *g, OGRCoordinateTransformationH link, bool thickness,
                              Cut *cut, TalusError *error)
{
    const double last = cut->count - 1;
    const int64_t steps = (int64_t)ceil(2 * last * cut->spacing / cut->cell);
    for (int64_t k = 0; k <= steps; k++) {
        const double at = last * k / steps;
        const int64_t i = (int64_t)fmin(at, last - 1);
        const Vector here = moved(place(cut, i), at - i, heading(cut, i, i + 1));
        Vector p = here;
        Fill fill = {0};
        if (crs_apply(link, &p.x, &p.y) && grid_covers(g, p.x, p.y))
            TRY(fill_find(g, p.x, p.y, cut->cell, thickness, &fill, error));
        if (fill.cliff == 0)
            continue;
        const Words where =
            words_format("near x = %.0f m, at (%.9g, %.9g)", at * cut->spacing, here.x, here.y);
        fill_warn(fill, g, where.text, &cut->warnings);
        break;
    }
    return TALUS_OK;
}

/* A stretch of any length, from two cells up, whose ends are under half that length apart. */
static void check_course(Cut *cut)
{
    double step = 0;
    for (int64_t i = 1; i < cut->count; i++)
        step = fmax(step, size(cut, heading(cut, i - 1, i)));
    for (int64_t k = (int64_t)ceil(cut->cell / cut->spacing); 2 * k < cut->count; k += (k + 3) / 4)
        for (int64_t i = k; i + k < cut->count; i++)
            if (size(cut, heading(cut, i - k, i + k)) < step / 2) {
                warnings_add(&cut->warnings,
                             "the path doubles back near x = %.0f m, at (%.9g, %.9g) on the map; "
                             "check the order of its vertices, and that they are of one line",
                             i * cut->spacing, place(cut, i).x, place(cut, i).y);
                return;
            }
}

static bool runs_uphill(const Cut *cut)
{
    return slope(cut, 0, cut->count - 1) < -1e-4;
}

static void check_heights(const Request *r, Cut *cut)
{
    const Station *s = cut->stations;
    const int64_t last = cut->count - 1;
    const int64_t tail = (int64_t)ceil(fmin(last / 10.0, 100 / cut->spacing));
    int64_t level = 0;
    while (level < last && fabs(s[level + 1].z - s[0].z) < 1e-9)
        level++;
    if (level == last)
        warnings_add(&cut->warnings,
                     "the ground is level at z = %.6g m all along the path; check that the path "
                     "lies on the slope, and not on water or no-data",
                     s[0].z);
    else if (runs_uphill(cut))
        warnings_add(&cut->warnings,
                     "the path runs uphill: it ends %.4g m above its start, and Talus expects flow "
                     "towards +x; %s --reverse to turn it round",
                     s[last].z - s[0].z, r->reverse ? "leave out" : "give");
    else if (slope(cut, 0, last) > STEEPEST_PATH)
        warnings_add(&cut->warnings,
                     "the path falls at %.0f° from end to end; check the units of the terrain, and "
                     "give --height-unit if its heights are not in metres",
                     slope(cut, 0, last));
    else if (slope(cut, last - tail, last) > STEEP_END)
        warnings_add(&cut->warnings,
                     "the path ends on steep ground, at %.0f° over its last %.4g m, so a flow may "
                     "run off its end; draw it on to flat ground",
                     slope(cut, last - tail, last), tail * cut->spacing);
}

TalusStatus review_path(const Request *r, const Grid *terrain, Cut *cut, TalusError *error)
{
    TRY(check_fill(terrain, NULL, false, cut, error));
    check_course(cut);
    check_heights(r, cut);
    return TALUS_OK;
}

/* The release along a straight line, up to its edge. */
typedef struct {
    int steps;
    double sum; /* of h */
} Reach;

/* From the step after `from`. */
static TalusStatus march(const Release *release, Vector from, Vector step, Reach *reach,
                         TalusError *error)
{
    for (*reach = (Reach){0}; reach->steps < LONGEST_MARCH; reach->steps++) {
        const Vector p = moved(from, reach->steps + 1, step);
        Depth depth;
        TRY(release_at(release, p.x, p.y, &depth, error));
        if (!(depth.h > 0))
            break;
        reach->sum += depth.h;
    }
    return TALUS_OK;
}

/* The same in both directions, with `from` itself. `middle` is halfway between the edges. */
static TalusStatus traverse(const Release *release, Vector from, Vector step, Vector *middle,
                            double *sum, TalusError *error)
{
    Reach ahead, behind;
    TRY(march(release, moved(from, -1, step), step, &ahead, error));
    TRY(march(release, from, moved((Vector){0}, -1, step), &behind, error));
    *middle = moved(from, (ahead.steps - 1 - behind.steps) / 2.0, step);
    *sum = ahead.sum + behind.sum;
    return TALUS_OK;
}

/* The stations that lie in the release. */
typedef struct {
    int64_t first, last, count;
    int64_t centre;   /* of their mass */
    int64_t from, to; /* one wider on each side, so never the same */
    double sum;       /* of h */
} Crossing;

static Crossing find_crossing(const Cut *cut)
{
    Crossing c = {0};
    for (int64_t i = 0; i < cut->count; i++)
        if (cut->stations[i].h > 0) {
            c.first = c.count++ ? c.first : i;
            c.last = i;
            c.sum += cut->stations[i].h;
        }
    double before = 0;
    for (c.centre = c.first; c.centre < c.last; c.centre++)
        if ((before += cut->stations[c.centre].h) >= c.sum / 2)
            break;
    c.from = c.first - (c.first > 0);
    c.to = c.last + (c.last < cut->count - 1);
    return c;
}

/* Whether the path has the mass that a straight line down the release's middle would have. */
static TalusStatus check_share(const Release *release, Crossing c, Cut *cut, TalusError *error)
{
    Reach behind = {0};
    if (c.first == 0)
        TRY(march(release, place(cut, 0), moved((Vector){0}, -1, heading(cut, 0, c.to)), &behind,
                  error));
    const Vector along = heading(cut, c.from, c.to);
    Vector middle;
    double whole = 0;
    TRY(traverse(release, place(cut, c.centre), leftwards(cut, along), &middle, &whole, error));
    TRY(traverse(release, middle, along, &middle, &whole, error));
    const double dropped = behind.sum / (behind.sum + c.sum);
    if (dropped > MOST_DROPPED)
        warnings_add(&cut->warnings,
                     "the path starts inside the release, which goes on for %.4g m behind it, so "
                     "%.0f%% of the mass is left out; start the path above the release",
                     behind.steps * cut->spacing, 100 * dropped);
    else if (c.last == cut->count - 1)
        return TALUS_OK; /* which check_extent reports */
    else if (c.sum < LEAST_SHARE * whole)
        warnings_add(&cut->warnings,
                     "the path only grazes the release: it has %.0f%% of the mass of a line "
                     "through the middle, at (%.9g, %.9g) on the map; draw it through there",
                     100 * c.sum / whole, middle.x, middle.y);
    else if (c.count < FEWEST_POINTS)
        warnings_add(&cut->warnings,
                     "the release covers only %d of the profile's points, too few to give its "
                     "mass; give a --spacing below %.4g m",
                     (int)c.count, c.count * cut->spacing / FEWEST_POINTS);
    return TALUS_OK;
}

static void check_extent(Crossing c, Cut *cut)
{
    if (c.last == cut->count - 1)
        warnings_add(&cut->warnings, "%s",
                     c.count == cut->count
                         ? "the release covers the whole path; check that it is the starting mass "
                           "alone, and draw the path on past the runout"
                         : "the path ends inside the release; draw it from above the release to "
                           "past the runout");
    if (2 * c.count < c.last - c.first)
        warnings_add(&cut->warnings,
                     "the path crosses separate releases between x = %.6g m and %.6g m, and all "
                     "will start at once; keep only those that are meant to",
                     c.first * cut->spacing, c.last * cut->spacing);
}

/* Compares the path's direction with the mean fall line of the ground under the release. */
static TalusStatus check_fall_line(const Grid *terrain, Crossing c, Cut *cut, TalusError *error)
{
    double sideways = 0, samples = 0;
    for (int64_t i = c.from; i < c.to; i++) {
        const Vector left = leftwards(cut, heading(cut, i, i + 1));
        double z[2] = {NAN, NAN};
        for (int side = 0; side < 2; side++) {
            const Vector p = moved(place(cut, i), side - 0.5, left);
            if (grid_covers(terrain, p.x, p.y))
                TRY(grid_sample(terrain, p.x, p.y, NAN, &z[side], error));
        }
        if (!isnan(z[1] - z[0]))
            sideways += (z[1] - z[0]) * terrain->unit / cut->spacing, samples++;
    }
    const double along = tan(slope(cut, c.from, c.to) * DEGREE);
    const double across = fabs(sideways) / fmax(samples, 1);
    const double angle = atan2(across, along) / DEGREE;
    if (hypot(along, across) > tan(GENTLE * DEGREE) && angle > WIDEST_ANGLE)
        warnings_add(&cut->warnings,
                     "the path crosses the release %.0f° off the fall line, so the mass would not "
                     "move along it; %s",
                     angle,
                     angle > 180 - WIDEST_ANGLE ? "it climbs there, so try turning it round"
                                                : "draw it straight down the slope");
    return TALUS_OK;
}

TalusStatus review_release(const Release *release, const Grid *terrain, Cut *cut, TalusError *error)
{
    if (release->source.kind == SOURCE_GRID)
        TRY(check_fill(&release->grid, release->link, true, cut, error));
    if (runs_uphill(cut))
        return TALUS_OK; /* and all else follows from that */
    const Crossing c = find_crossing(cut);
    TRY(check_share(release, c, cut, error));
    check_extent(c, cut);
    return check_fall_line(terrain, c, cut, error);
}
