#include "text/column.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

typedef enum {
    MATCH_NONE,
    MATCH_LETTER,
    MATCH_LOOSE,
    MATCH_FOREIGN,
    MATCH_SYNONYM,
    MATCH_NAME,
    MATCH_TEXT
} Match;

/* In m. No summit is higher, even in feet, and few releases are thicker. */
static const double HIGHEST_GROUND = 30e3, THICKEST_RELEASE = 50;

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
    static const Match matches[] = {MATCH_NONE, MATCH_LETTER, MATCH_FOREIGN, MATCH_SYNONYM,
                                    MATCH_NAME};
    const Likeness likeness = heading_likeness(asked.name.text, name.text);
    if (likeness != LIKENESS_NONE)
        return matches[likeness];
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
    return error_at(error, table_place(table, -1), NULL,
                    "no column is named %.60s, among %s; rename one", name, all.text);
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

TalusStatus column_find_x(const Table *table, const char *chosen, int *column, TalusError *error)
{
    /* Chosen, x itself comes before a distance even on a map. */
    for (*column = 0; chosen && table_header(table, 0) && *column < table_columns(table); ++*column)
        if (strcmp(table_header(table, *column), chosen) == 0 && words_find("x", chosen) == 0)
            return TALUS_OK;
    return column_find(table,
                       (ColumnName){chosen ? chosen : "x", DIMENSION_LENGTH, chosen ? -1 : 0},
                       column, error);
}

typedef struct {
    double low, high, span, largest; /* the last in magnitude */
} Extent;

/* Of the cells that are numbers, as they are written. With none, the span is negative. */
static Extent extent(const Table *table, int column)
{
    double low = INFINITY, high = -INFINITY, value = 0;
    TalusError ignored;
    for (int64_t row = 0; row < table_rows(table); row++)
        if (table_cell(table, row, column)[0] &&
            table_number(table, row, column, 0, &value, &ignored) == TALUS_OK) {
            low = fmin(low, value);
            high = fmax(high, value);
        }
    return (Extent){low, high, high - low, fmax(-low, high)};
}

TalusStatus column_check_not_map(const Table *table, int height, TalusError *error)
{
    int x = 0;
    TRY(column_find(table, (ColumnName){"x", DIMENSION_LENGTH, 0}, &x, error));
    const int y = table_header(table, 0) ? find_northing(table) : -1;
    if (y < 0 || y == height || strcmp(name_of(table, x, DIMENSION_LENGTH).text, "x") != 0 ||
        extent(table, y).span <= 0)
        return TALUS_OK;
    return error_at(error, table_place(table, -1), NULL,
                    "%.40s and %.40s are map coordinates, not a distance along the path; cut a "
                    "profile with `talus profile`, or add a column named distance",
                    table_header(table, x), table_header(table, y));
}

TalusStatus column_check_unnamed(const Table *table, int height, Doubts *doubts, TalusError *error)
{
    const bool named = table_header(table, 0);
    if (named ? height != find_northing(table) : table_columns(table) < 2)
        return TALUS_OK;
    const int north = named ? height : 1;
    const Mention unit = column_mention(table, north, (ColumnName){"z", DIMENSION_LENGTH, 1});
    if (unit.stated && unit.unit && unit.unit->shift < 0)
        return TALUS_OK; /* no map is in mm */
    const Extent x = extent(table, 0), y = extent(table, north);
    const Extent third = named ? (Extent){.span = -1} : extent(table, 2);
    /* A no-data code is no coordinate, so all of the values must be large. */
    const bool projected = (y.low > HIGHEST_GROUND || y.high < -HIGHEST_GROUND) &&
                           (height == north || x.largest > HIGHEST_GROUND);
    const bool degrees = fmax(x.largest, y.largest) <= 360 && fmax(x.span, y.span) < 1 &&
                         third.span > 100 * fmax(x.span, y.span);
    if (projected || degrees)
        return error_at(
            error, table_place(table, 0), NULL,
            "%.40s looks like a map coordinate, not a height; cut a profile with `talus "
            "profile`, or add a header that names the distance x and the height z",
            table_cell(table, 0, north));
    if (height == north && third.span > 0 && (third.low != 0 || third.high > THICKEST_RELEASE))
        doubts_add(doubts, (Place){table_place(table, 0).file, 0},
                   "has no header, so columns 1 and 2 are read as distance and height, though "
                   "column 3 looks more like a height than a thickness; add a header, such as "
                   "x,z,h or x,y,z");
    return TALUS_OK;
}
