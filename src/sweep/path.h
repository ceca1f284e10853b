/* The path: fixed stretches of the terrain, on which members with any mesh are compared.
 *
 * A member's peaks there are kept as marks: the numbers of classes that each span 2%, so that the
 * middle of a class is within 1% of all its values. Counting marks gives percentiles in memory that
 * does not grow with the members, and whatever their order. */
#ifndef TALUS_SWEEP_PATH_H
#define TALUS_SWEEP_PATH_H

#include <jansson.h>

#include "case/case.h"

enum { PATH_POINTS = 1000, PATH_CLASSES = 2048 };
typedef enum { PEAK_H, PEAK_SPEED, PEAK_IMPACT, PEAK_KINDS } Peak;

/* Added to the mark of a thickness that is above output.front_thickness. */
enum { MARK_REACHED = PATH_CLASSES };

typedef struct {
    uint16_t peak[PEAK_KINDS];
    uint16_t levels; /* a bit for each of the path's levels that the impact pressure exceeds */
} Marking;
_Static_assert(TALUS_MOST_LEVELS <= 16, "each level has a bit");

/* Of impact pressure, in Pa. */
typedef struct {
    int count;
    double values[TALUS_MOST_LEVELS];
} Levels;

typedef struct {
    int points;
    double edges[PATH_POINTS + 1]; /* in the terrain's frame */
    Levels levels;
} Path;

/* The cells of a case, merged if there are too many. */
void path_create(const Case *c, Path *path);

/* The terrain along that path, as arrays under their names in sweep.h5. Null without memory. */
json_t *path_terrain(const Case *c);

/* The marks of these peaks, and the value in the middle of a mark's class. */
Marking path_marking(const double peaks[PEAK_KINDS], bool reached, const Levels *levels);
double path_value(uint16_t mark);

/* Collective. Marks each point with the largest peaks of a run's cells there. */
TalusStatus path_mark(MPI_Comm comm, const Path *path, const Case *c, const TalusRun *run,
                      Marking *markings, TalusError *error);

/* What the members came to at one point. Those with the mark 0 need not be counted. */
typedef struct {
    uint32_t reached, levels[TALUS_MOST_LEVELS], classes[PEAK_KINDS][PATH_CLASSES];
} PointCounts;

void path_count(PointCounts *counts, Marking marking);

/* The least value that `percent` of `members` do not exceed. NaN if there are none. */
double path_percentile(const PointCounts *counts, Peak peak, int64_t members, int percent);

#endif
