/* One column of a table as a function of its x column. */
#ifndef TALUS_CASE_1D_PROFILE_H
#define TALUS_CASE_1D_PROFILE_H

#include <mpi.h>
#include <stdbool.h>

#include "case/1d/curve.h"
#include "text/column.h"
#include "text/range.h"

typedef struct {
    ColumnName column;
    bool steps;         /* two rows may share an x */
    bool nonnegative;   /* as an initial thickness is, where a blank is 0 */
    bool ground;        /* so another column y is no height, but a map coordinate */
    bool timed;         /* a hydrograph: its x is the time, which must rise */
    const Range *range; /* of its values, or null */
    /* Set for a field of a case, with the columns that its mapping chooses, or null. */
    bool of_case;
    const char *chosen, *chosen_x;
} ProfileRules;

enum { PROFILE_PATH_SIZE = 4096 };

/* Beside the ground, where each row lies on the map that it was cut from: east, then north. */
static const char *const MAP_COLUMNS[] = {"map_x", "map_y"};

/* One block of memory, shared by counting its references. */
typedef struct Profile Profile;
struct Profile {
    Profile *lender; /* of its x, or null */
    int references, column, x_column;
    bool mapped;                  /* the table has the MAP_COLUMNS, with no gaps */
    char path[PROFILE_PATH_SIZE]; /* absolute */
    char digest[17];              /* of the values, so the same for any form of the file */
    double survey_spacing;        /* as a comment gives it, or 0 */
    Doubts doubts;
    char chosen_x[256]; /* as the case gave it, or empty */
    int64_t count;
    double values[]; /* x, rising, unless that is borrowed, and then y */
};

/* Local. Rows may come in either order, but must not double back. */
TalusStatus profile_from_table(const Table *table, ProfileRules rules, Profile **made,
                               TalusError *error);

/* Whether row k of a hydrograph may follow those before it. */
TalusStatus profile_check_moment(const double *t, const double *q, int64_t k, TalusError *error);

/* Collective. Rank 0 reads the file into *table, unless that holds it already, and all ranks get
 * the profile. The caller frees the table when it wants no more of its columns. The check of
 * memory counts `held` bytes of other profiles. */
TalusStatus profile_load(MPI_Comm comm, const char *path, ProfileRules rules, double held,
                         Table **table, Profile **profile, TalusError *error);

/* Halves a profile that nothing else refers to yet, if the lender has the same x. It may move. */
void profile_borrow_x(Profile **profile, Profile *lender);
double profile_bytes(const Profile *profile);

Curve profile_curve(const Profile *profile);
void profile_release(Profile *profile);

#endif
