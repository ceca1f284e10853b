#define _XOPEN_SOURCE 700 // NOLINT: for realpath

#include "case/1d/profile.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/digest.h"
#include "base/file.h"
#include "base/memory.h"

static size_t profile_size(int64_t count)
{
    return sizeof(Profile) + 2 * (size_t)count * sizeof(double);
}

static ColumnName abscissa(ProfileRules rules)
{
    return rules.timed ? (ColumnName){"t", DIMENSION_TIME, 0}
                       : (ColumnName){"x", DIMENSION_LENGTH, 0};
}

TalusStatus profile_check_moment(const double *t, const double *q, int64_t k, TalusError *error)
{
    if (t[k] < 0)
        return error_input(error, "the time %.10g s is negative; count from the start of the run",
                           t[k]);
    if (k > 0 && t[k] < t[k - 1])
        return error_input(
            error, "the time runs backwards, from %.10g to %.10g s; put the rows in order of time",
            t[k - 1], t[k]);
    if (k > 0 && t[k] == t[k - 1])
        return error_input(
            error,
            "the time %.10g s is repeated; remove a row, or for a jump make it a little later",
            t[k]);
    if (q[k] < 0)
        return error_input(error, "the discharge %.10g is negative; give one of 0 or more", q[k]);
    return TALUS_OK;
}

static TalusStatus check_rows(const Table *table, ProfileRules rules, const double *x,
                              const double *y, TalusError *error)
{
    const int64_t count = table_rows(table);
    int64_t rises = 0;
    for (int64_t i = 1; i < count; i++)
        rises += (x[i] > x[i - 1]) - (x[i] < x[i - 1]);
    for (int64_t i = 0; i < count; i++) {
        const Place place = table_place(table, i);
        if (rules.timed)
            TRY(place_blame(profile_check_moment(x, y, i, error), place, NULL, error));
        if (rules.range && !range_holds(*rules.range, y[i]))
            return error_at(error, place, rules.column.name, "%.10g is out of range; it must be %s",
                            y[i], range_text(*rules.range).text);
        if (rules.nonnegative && y[i] < 0)
            return error_at(error, place, rules.column.name,
                            "the thickness %g is negative; write 0 where there is no mass", y[i]);
        if (i > 0 && !rules.timed && (rises >= 0 ? x[i] < x[i - 1] : x[i] > x[i - 1]))
            return error_at(error, place, "x",
                            "doubles back from %.10g to %.10g; put the rows in order of x",
                            x[i - 1], x[i]);
        if (i > 0 && x[i] == x[i - 1] && y[i] != y[i - 1] && !rules.steps)
            return error_at(error, place, "x",
                            "%.10g is repeated with another value; remove a row, or move it along",
                            x[i]);
    }
    if (x[0] == x[count - 1])
        return error_at(error, table_place(table, 0), abscissa(rules).name,
                        "has one value only; give at least two rows, at different %s",
                        abscissa(rules).name);
    return TALUS_OK;
}

/* As it is with x in km and no unit to say so, or with the row's number for x. */
static void doubt_steepness(const Table *table, const double *x, const double *z, Doubts *doubts)
{
    enum { STEEPEST = 4 }; /* 76° from end to end */
    const int64_t last = table_rows(table) - 1;
    const double length = fabs(x[last] - x[0]), fall = fabs(z[last] - z[0]);
    if (fall > STEEPEST * length)
        doubts_add(doubts, (Place){table_place(table, 0).file, 0},
                   "the ground changes by %g m in height over only %g m of x; check which column "
                   "is x, and give its unit in the header, as in x (km)",
                   fall, length);
}

static void reverse(double *values, int64_t count)
{
    for (int64_t i = 0, j = count - 1; i < j; i++, j--) {
        const double kept = values[i];
        values[i] = values[j];
        values[j] = kept;
    }
}

static bool has_header(const Table *table, const char *name)
{
    for (int column = 0; table_header(table, 0) && column < table_columns(table); column++)
        if (strcmp(table_header(table, column), name) == 0)
            return true;
    return false;
}

/* A run does not need the map, so a fault in it is no reason to stop. `room` holds a column. */
static bool is_mapped(const Table *table, double *room, Doubts *doubts)
{
    if (!has_header(table, MAP_COLUMNS[0]) || !has_header(table, MAP_COLUMNS[1]))
        return false;
    for (int axis = 0; axis < 2; axis++)
        if (column_read(table, (ColumnName){MAP_COLUMNS[axis], DIMENSION_LENGTH, -1}, room,
                        &(TalusError){0}) != TALUS_OK) {
            doubts_add(doubts, table_place(table, -1),
                       "%s is not a number in every row, so the result has no map coordinates; "
                       "fill it in, or remove the column",
                       MAP_COLUMNS[axis]);
            return false;
        }
    return true;
}

/* Adds to the remedy the key that chooses a column. */
static TalusStatus offer(TalusStatus status, ProfileRules rules, const char *key, TalusError *error)
{
    if (status != TALUS_OK && rules.of_case) {
        const TalusError cause = *error;
        error_format(error, "%s, or choose the column with {file: ..., %s: NAME}", cause.message,
                     key);
    }
    return status;
}

static TalusStatus find_columns(const Table *table, ProfileRules rules, Profile *profile,
                                TalusError *error)
{
    const ColumnName wanted =
        rules.chosen ? (ColumnName){rules.chosen, rules.column.dimension, -1} : rules.column;
    const ColumnName time =
        rules.chosen_x ? (ColumnName){rules.chosen_x, DIMENSION_TIME, -1} : abscissa(rules);
    TRY(offer(rules.timed ? column_find(table, time, &profile->x_column, error)
                          : column_find_x(table, rules.chosen_x, &profile->x_column, error),
              rules, abscissa(rules).name, error));
    TRY(offer(column_find(table, wanted, &profile->column, error), rules, "column", error));
    if (rules.chosen_x && !rules.chosen && profile->column == profile->x_column)
        return error_at(error, table_place(table, -1), NULL,
                        "column %d would be both %s and %s; choose the other with column: NAME",
                        profile->column + 1, abscissa(rules).name, rules.column.name);
    if (!rules.ground || rules.chosen_x)
        return TALUS_OK;
    TRY(offer(column_check_not_map(table, profile->column, error), rules, "x", error));
    return column_check_unnamed(table, profile->column, &profile->doubts, error);
}

static TalusStatus fill(const Table *table, ProfileRules rules, Profile *profile, TalusError *error)
{
    const int64_t count = profile->count;
    double *x = profile->values, *y = x + count;
    Doubts *doubts = &profile->doubts;
    TRY(find_columns(table, rules, profile, error));
    profile->mapped = rules.ground && is_mapped(table, y, doubts);
    TRY(column_measure(table, profile->x_column, abscissa(rules), false, x, doubts, error));
    TRY(column_measure(table, profile->column, rules.column, rules.nonnegative, y, doubts, error));
    TRY(check_rows(table, rules, x, y, error));
    if (rules.ground)
        doubt_steepness(table, x, y, doubts);
    if (x[0] > x[count - 1]) {
        reverse(x, count);
        reverse(y, count);
    }
    (void)snprintf(profile->digest, sizeof profile->digest, "%s",
                   digest_text(digest_add(DIGEST_START, x, 2 * count)).text);
    (void)snprintf(profile->chosen_x, sizeof profile->chosen_x, "%s",
                   rules.chosen_x ? rules.chosen_x : "");
    const char *path = table_place(table, 0).file;
    char *absolute = realpath(path, NULL);
    (void)snprintf(profile->path, sizeof profile->path, "%s", absolute ? absolute : path);
    free(absolute);
    return TALUS_OK;
}

TalusStatus profile_from_table(const Table *table, ProfileRules rules, Profile **made,
                               TalusError *error)
{
    Profile *profile = calloc(1, profile_size(table_rows(table)));
    if (!profile)
        return error_memory(error);
    profile->references = 1;
    profile->count = table_rows(table);
    profile->survey_spacing = table_survey_spacing(table);
    const TalusStatus status = fill(table, rules, profile, error);
    if (status == TALUS_OK)
        *made = profile;
    else
        free(profile);
    return status;
}

static TalusStatus read_profile(const char *path, ProfileRules rules, Table **table,
                                Profile **profile, TalusError *error)
{
    if (!*table || strcmp(table_place(*table, 0).file, path) != 0) {
        table_free(*table);
        *table = NULL;
        TRY(table_read(path, table, error));
    }
    return profile_from_table(*table, rules, profile, error);
}

/* Collective. `own` is the profile on the rank that read it. Ranks that have been apart hold
 * different amounts, and must check the same. */
static TalusStatus check_memory(MPI_Comm comm, const char *path, const Profile *own, double held,
                                TalusError *error)
{
    double bytes[] = {held, own ? (double)profile_size(own->count) : 0};
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, bytes, 2, MPI_DOUBLE, MPI_MAX, comm), error));
    return memory_check(comm, bytes[0] + bytes[1], path, error);
}

TalusStatus profile_load(MPI_Comm comm, const char *path, ProfileRules rules, double held,
                         Table **table, Profile **profile, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    Profile *own = NULL;
    TalusStatus status = rank == 0 ? read_profile(path, rules, table, &own, error) : TALUS_OK;
    status = error_agree(comm, status, error);
    if (status == TALUS_OK)
        status = check_memory(comm, path, own, held, error);
    void *data = own;
    size_t size = own ? profile_size(own->count) : 0;
    status = file_share(comm, status, &data, &size, error);
    *profile = data;
    return status;
}

void profile_borrow_x(Profile **profile, Profile *lender)
{
    Profile *own = *profile;
    const size_t size = (size_t)own->count * sizeof(double);
    if (own == lender || own->lender || lender->lender || own->count != lender->count ||
        memcmp(own->values, lender->values, size) != 0)
        return;
    memcpy(own->values, own->values + own->count, size);
    own->lender = lender;
    lender->references++;
    Profile *smaller = realloc(own, sizeof *own + size);
    *profile = smaller ? smaller : own;
}

double profile_bytes(const Profile *profile)
{
    return (double)profile->count * sizeof(double) * (profile->lender ? 1 : 2);
}

Curve profile_curve(const Profile *profile)
{
    if (profile->lender)
        return (Curve){profile->count, profile->lender->values, profile->values};
    return (Curve){profile->count, profile->values, profile->values + profile->count};
}

void profile_release(Profile *profile)
{
    while (profile && --profile->references == 0) {
        Profile *lender = profile->lender;
        free(profile);
        profile = lender;
    }
}
