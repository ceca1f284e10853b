#include "case/column.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "case/bounds.h"

typedef enum { MATCH_NONE, MATCH_LOOSE, MATCH_SYNONYM, MATCH_NAME, MATCH_TEXT } Match;

static Words name_of(const Table *table, int column, Dimension dimension)
{
    return heading_parse(table_header(table, column), dimension).name;
}

/* The column that may be a map's second coordinate, or -1. */
static int find_northing(const Table *table)
{
    for (int column = 0; column < table_columns(table); column++)
        if (words_find("y northing north", name_of(table, column, DIMENSION_LENGTH).text) >= 0)
            return column;
    return -1;
}

static Match match(const Table *table, int column, ColumnName wanted)
{
    const Heading asked = heading_parse(wanted.name, wanted.dimension);
    const Words name = name_of(table, column, wanted.dimension);
    if (strcmp(name.text, asked.name.text) == 0) {
        if (asked.unit.text[0] && strcmp(table_header(table, column), wanted.name) == 0)
            return MATCH_TEXT;
        /* Beside y, x is a map coordinate, and a distance is the better abscissa. */
        return strcmp(name.text, "x") == 0 && find_northing(table) >= 0 ? MATCH_LOOSE : MATCH_NAME;
    }
    if (words_find(heading_synonyms(asked.name.text), name.text) >= 0)
        return MATCH_SYNONYM;
    const bool height = words_find("z h surface", asked.name.text) >= 0;
    return height && table_columns(table) == 2 && words_find("y height", name.text) >= 0
               ? MATCH_LOOSE
               : MATCH_NONE;
}

static TalusStatus no_such_column(const Table *table, const char *name, TalusError *error)
{
    Words all = {""};
    for (int column = 0; column < table_columns(table); column++)
        words_append(&all, "%s%.40s", column ? ", " : "", table_header(table, column));
    return error_at(
        error, table_place(table, -1), NULL,
        "no column is named %.60s, among %s; rename one (in a case, column: chooses one)", name,
        all.text);
}

static TalusStatus find_by_header(const Table *table, ColumnName name, int *column,
                                  TalusError *error)
{
    Match best = MATCH_NONE;
    int rival = -1;
    for (int i = 0; i < table_columns(table); i++) {
        const Match found = match(table, i, name);
        rival = found > best ? -1 : found == best ? i : rival;
        *column = found > best ? i : *column;
        best = found > best ? found : best;
    }
    if (best == MATCH_NONE)
        return no_such_column(table, name.name, error);
    if (rival >= 0)
        return error_at(error, table_place(table, -1), NULL,
                        "both %.40s and %.40s could be the column %.60s; rename one",
                        table_header(table, *column), table_header(table, rival), name.name);
    return TALUS_OK;
}

TalusStatus column_find(const Table *table, ColumnName name, int *column, TalusError *error)
{
    const int columns = table_columns(table);
    const Place place = table_place(table, -1);
    double number = 0;
    if (number_parse(name.name, 0, &number)) {
        if (number < 1 || number > columns || number != floor(number))
            return error_at(error, place, NULL, "has no column %.20s; count from 1 to %d",
                            name.name, columns);
        *column = (int)number - 1;
        return TALUS_OK;
    }
    if (table_header(table, 0))
        return find_by_header(table, name, column, error);
    if (name.position > 0 && columns == 1)
        return error_at(error, place, NULL, "has one column only; add one for %.60s", name.name);
    if (name.position < 0 || (name.position >= columns && columns > 2))
        return error_at(error, place, NULL,
                        "has no header to find %.60s in; add one, or give the column's number",
                        name.name);
    *column = name.position < columns ? name.position : columns - 1;
    return TALUS_OK;
}

static bool varies(const Table *table, int column)
{
    double low = INFINITY, high = -INFINITY, value = 0;
    TalusError ignored;
    for (int64_t row = 0; row < table_rows(table) && !(low < high); row++)
        if (table_number(table, row, column, 0, &value, &ignored) == TALUS_OK) {
            low = fmin(low, value);
            high = fmax(high, value);
        }
    return low < high;
}

TalusStatus column_check_not_map(const Table *table, int height, TalusError *error)
{
    int x = 0;
    TRY(column_find(table, (ColumnName){"x", DIMENSION_LENGTH, 0}, &x, error));
    const int y = table_header(table, 0) ? find_northing(table) : -1;
    if (y < 0 || y == height || strcmp(name_of(table, x, DIMENSION_LENGTH).text, "x") != 0 ||
        !varies(table, y))
        return TALUS_OK;
    return error_at(error, table_place(table, -1), NULL,
                    "%.40s and %.40s are map coordinates, not a distance along the path; cut a "
                    "profile with `talus profile`, or add a column named distance",
                    table_header(table, x), table_header(table, y));
}

static TalusStatus find_unit(const Table *table, int column, Dimension dimension, const Unit **unit,
                             TalusError *error)
{
    static const char *const usual[] = {"no unit", "m, km, cm, mm or ft", "s, ms or min",
                                        "m/s, cm/s or km/h", "deg"};
    const char *header = table_header(table, column);
    const Heading heading = heading_parse(header ? header : "", dimension);
    const char *spelling = heading.unit.text[0] ? heading.unit.text : table_unit(table, column);
    *unit = heading_unit(spelling, dimension);
    if (!*unit)
        return error_at(error, table_place(table, -1), header, "unknown unit %.40s; use %s",
                        spelling, usual[dimension]);
    return TALUS_OK;
}

/* Whether a value is one that programs write for "no data", with no real value near it. */
static bool is_no_data(const double *values, int64_t count, int64_t row, const Unit *unit)
{
    static const double codes[] = {-999,   -9999,  -99999, -999999, -9999999, -32768,
                                   -32767, -999.9, 9999,   32767,   65535,    99999};
    const double value = values[row], written = value / unit->factor * pow(10, -unit->shift);
    if (fabs(value) > LIMIT_MAGNITUDE)
        return true;
    bool code = false;
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++)
        code |= fabs(written - codes[i]) < 1e-6;
    for (int64_t next = row - 1; code && next <= row + 1; next += 2)
        if (next >= 0 && next < count && values[next] != value)
            code = fabs(values[next] - value) > fabs(value) / 5;
    return code;
}

TalusStatus column_read(const Table *table, ColumnName name, double *values, TalusError *error)
{
    int column = 0;
    const Unit *unit = NULL;
    TRY(column_find(table, name, &column, error));
    TRY(find_unit(table, column, name.dimension, &unit, error));
    const int64_t rows = table_rows(table);
    for (int64_t row = 0; row < rows; row++) {
        TRY(table_number(table, row, column, unit->shift, &values[row], error));
        values[row] *= unit->factor;
    }
    const double least_code = 998 * unit->factor * pow(10, unit->shift);
    for (int64_t row = 0; row < rows; row++)
        if (fabs(values[row]) > least_code && is_no_data(values, rows, row, unit))
            return error_at(error, table_place(table, row), name.name,
                            "%.40s is a no-data code; fill in the value, or remove the row",
                            table_cell(table, row, column));
    return TALUS_OK;
}
