/* The path: fixed stretches of the terrain, on which members with any mesh are compared. On a map
 * its cells serve.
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

/* The cells of a map, which all members share. A profile has no columns. */
typedef struct {
    int64_t columns, rows;
    double x0, y0, dx;
} Mesh;

typedef struct {
    Mesh raster;
    int points;                    /* none on a map */
    double edges[PATH_POINTS + 1]; /* in the terrain's frame */
    Levels levels;
} Path;

/* The cells of a case, merged if there are too many. */
void path_create(const Case *c, Path *path);

/* Bad input unless the case is of the path's kind, and on a map has its very cells. */
TalusStatus path_admit(const Path *path, const Case *c, TalusError *error);

/* The terrain along that path, as arrays under their names in sweep.h5, or what places a map. Null
 * without memory. */
json_t *path_terrain(const Case *c);

/* The marks of these peaks, and the value in the middle of a mark's class. */
Marking path_marking(const double peaks[PEAK_KINDS], bool reached, const Levels *levels);
double path_value(uint16_t mark);

/* Collective. Marks each point with the largest peaks of a run's cells there. */
TalusStatus path_mark(MPI_Comm comm, const Path *path, const Case *c, const TalusRun *run,
                      Marking *markings, TalusError *error);

/* What the members came to at one point. Those with the mark 0 need not be counted. */
typedef struct {
    uint32_t reached, levels[TALUS_MOST_LEVELS];
    uint16_t lowest[PEAK_KINDS], highest[PEAK_KINDS]; /* of the classes above 0 that have any */
    uint32_t classes[PEAK_KINDS][PATH_CLASSES];
} PointCounts;

void path_count(PointCounts *counts, Marking marking);
/* Sets them to zero again. */
void path_forget(PointCounts *counts);

/* For each of `count` rising whole percents, the least value that so many of `members` do not
 * exceed. NaN if there are none. */
void path_percentiles(const PointCounts *counts, Peak peak, int64_t members, int count,
                      const double *percents, double *values);

#endif
