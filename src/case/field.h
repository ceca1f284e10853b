/* The fields of a case: functions of the terrain's x, and their averages over an interval. */
#ifndef TALUS_CASE_FIELD_H
#define TALUS_CASE_FIELD_H

#include <jansson.h>

#include "case/1d/profile.h"
#include "case/case.h"
#include "text/formula.h"

/* A formula, a table, or on a map a file. Without its text, the field is not given. */
typedef struct {
    char *text; /* the formula, or the name of the column */
    Formula *formula;
    Profile *profile;
    double elsewhere;     /* as given with a table of the path, or NaN */
    double before, after; /* the values past the ends of a table */
} CaseField;

typedef struct Section Section;

struct CaseFields {
    bool *given;   /* whether each of KEYS was, rather than left to its default */
    bool *radians; /* whether each parameter was written as an angle in radians */
    Parameters parameters;
    CaseField bed, h, surface, u, v, w;
    CaseField earthworks, cover[COVERS];
    json_t *inflow;  /* each source as case_to_json has it, but for a place that is among `files` */
    json_t *files;   /* of a map: for each key that names any, their paths, options and digest */
    char *contents;  /* lines that say what the cells of the path hold, or null */
    Profile *map[2]; /* the bed's MAP_COLUMNS, if it has them */
    double pivot_x, pivot_z; /* the world's point that is (pivot_x, 0) in the model's axes */
    double cos_tilt, sin_tilt;
    double plane;     /* tan θ if the plane is to be added to the bed, else 0 */
    Section *section; /* if world terrain is rotated, or h is normal to it */
    /* The cells that case_resolve checked last, which spare a small case a second sampling. */
    struct {
        int64_t first, count;
        CaseCells cells; /* one allocation, which begins at the bed */
    } kept;
};

/* Two Gauss points in each quarter of a cell. They are exact for cubics, leave a step on a face
 * exact, and place one inside a cell to within 7.3% of its width. */
enum { FIELD_POINTS = 8 };

/* One of those points in the interval from a to b. */
double field_point(double a, double b, int k);

/* The mean of values at those points, which for equal values is that value to the bit. */
double field_rule(const double values[FIELD_POINTS]);

double field_at(const CaseField *field, double x);
void field_at_points(const CaseField *field, double a, double b, double values[FIELD_POINTS]);

/* The mean from a to b: exact for a table, and by the rule for a formula. */
double field_mean(const CaseField *field, double a, double b);

/* The bed with its earthworks. */
double field_ground_at(const CaseFields *f, double x);

/* The mean of that between two x of the model. */
double case_bed_mean(const Case *c, double a, double b);

static inline bool field_is_file(const CaseField *field)
{
    return field->text && !field->formula;
}

bool field_is_constant(const CaseField *field);
void field_clear(CaseField *field);

/* A thickness this far below zero is round-off, and counts as zero. */
#define FIELD_ROUND_OFF 1e-12

static inline double field_rounded(double value)
{
    return value <= 0 && value >= -FIELD_ROUND_OFF ? 0 : value;
}

/* "x = 1, y = 2", without a y that is NaN. */
Words field_place(double x, double y);

/* Whether a field may take this value, which it does at the terrain's x, and on a map at y. */
TalusStatus field_check_point(double value, bool thickness, double x, double y, TalusError *error);
TalusStatus field_check(double value, bool thickness, double x, TalusError *error);

#endif
