#define _XOPEN_SOURCE 700 // NOLINT: for realpath

#include "case/profile.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

static size_t profile_size(int64_t count)
{
    return sizeof(Profile) + 2 * (size_t)count * sizeof(double);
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
        if (rules.nonnegative && y[i] < 0)
            return error_at(error, place, rules.column.name,
                            "the thickness %g is negative; write 0 where there is no mass", y[i]);
        if (i > 0 && (rises >= 0 ? x[i] < x[i - 1] : x[i] > x[i - 1]))
            return error_at(error, place, "x",
                            "doubles back from %.10g to %.10g; put the rows in order of x",
                            x[i - 1], x[i]);
        if (i > 0 && x[i] == x[i - 1] && y[i] != y[i - 1] && !rules.steps)
            return error_at(error, place, "x",
                            "%.10g is repeated with another value; remove a row, or move it along",
                            x[i]);
    }
    if (x[0] == x[count - 1])
        return error_at(error, table_place(table, 0), "x",
                        "has one value only; give at least two rows, at different x");
    return TALUS_OK;
}

static void reverse(double *values, int64_t count)
{
    for (int64_t i = 0, j = count - 1; i < j; i++, j--) {
        const double kept = values[i];
        values[i] = values[j];
        values[j] = kept;
    }
}

/* FNV-1a on whole words, folded so that their high bits reach the low ones. */
static uint64_t digest(const double *values, int64_t count)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (int64_t i = 0; i < count; i++) {
        const double value = values[i] + 0.0; /* -0 is 0 */
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits) * 0x100000001B3;
        hash ^= hash >> 32;
    }
    return hash;
}

static bool has_column(const Table *table, const char *name)
{
    const ColumnName column = {name, DIMENSION_LENGTH, -1};
    return column_find(table, column, &(int){0}, &(TalusError){0}) == TALUS_OK;
}

static TalusStatus fill(const Table *table, ProfileRules rules, Profile *profile, TalusError *error)
{
    const int64_t count = profile->count;
    double *x = profile->values, *y = x + count;
    TRY(column_read(table, (ColumnName){"x", DIMENSION_LENGTH, 0}, x, error));
    TRY(column_find(table, rules.column, &profile->column, error));
    if (rules.ground)
        TRY(column_check_not_map(table, profile->column, error));
    profile->mapped = has_column(table, MAP_COLUMNS[0]) && has_column(table, MAP_COLUMNS[1]);
    TRY(column_read(table, rules.column, y, error));
    TRY(check_rows(table, rules, x, y, error));
    if (x[0] > x[count - 1]) {
        reverse(x, count);
        reverse(y, count);
    }
    (void)snprintf(profile->digest, sizeof profile->digest, "%016" PRIx64, digest(x, 2 * count));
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

TalusStatus profile_load(MPI_Comm comm, const char *path, ProfileRules rules, Table **table,
                         Profile **profile, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    Profile *own = NULL;
    TalusStatus status = rank == 0 ? read_profile(path, rules, table, &own, error) : TALUS_OK;
    void *data = own;
    size_t size = own ? profile_size(own->count) : 0;
    status = file_share(comm, status, &data, &size, error);
    *profile = data;
    return status;
}

Curve profile_curve(const Profile *profile)
{
    return (Curve){profile->count, profile->values, profile->values + profile->count};
}

void profile_release(Profile *profile)
{
    if (profile && --profile->references == 0)
        free(profile);
}
