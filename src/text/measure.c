/* The values of a column, in SI units. */
#include <math.h>

#include "text/bounds.h"
#include "text/cells.h"
#include "text/column.h"

typedef struct {
    const Table *table;
    int column;
    const char *name; /* for messages */
    const Unit *unit;
    bool blanks, stations; /* may stand for numbers */
} Reading;

static Words spelled_unit(const Table *table, int column, Dimension dimension)
{
    const char *header = table_header(table, column);
    Words unit = heading_parse(header ? header : "", dimension).unit;
    if (!unit.text[0])
        words_append(&unit, "%s", table_unit(table, column));
    return unit;
}

static TalusStatus find_unit(Reading *r, Dimension dimension, TalusError *error)
{
    static const char *const usual[] = {
        "no unit",
        "m, km, cm, mm or ft",
        "s, ms, min or h",
        "m/s, cm/s or km/h",
        "deg",
        "m³/s, l/s or cfs",
        "m²/s, since a profile takes the discharge per metre of width"};
    const Words spelling = spelled_unit(r->table, r->column, dimension);
    r->unit = heading_unit(spelling.text, dimension);
    if (!r->unit)
        return error_at(error, table_place(r->table, -1), table_header(r->table, r->column),
                        "unknown unit %.40s; use %s", spelling.text, usual[dimension]);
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

/* `digits` is how many followed the + in the stations above, or 0. */
static TalusStatus read_cell(const Reading *r, int64_t row, int *digits, double *value,
                             TalusError *error)
{
    const char *cell = table_cell(r->table, row, r->column);
    const int own = r->stations ? cells_station(cell, value) : 0;
    if (own && *digits && own != *digits)
        return error_at(error, table_place(r->table, row), r->name,
                        "the station %.40s has %d digits after the +, and those above have %d; "
                        "write all alike, as in 0+050",
                        cell, own, *digits);
    if (own)
        *digits = own;
    else if (r->blanks && !cell[0])
        *value = 0;
    else
        TRY(table_number(r->table, row, r->column, r->unit->shift, value, error));
    *value *= r->unit->factor; /* a station under "km" still counts metres */
    return TALUS_OK;
}

static TalusStatus read_values(const Reading *r, double *values, TalusError *error)
{
    const int64_t rows = table_rows(r->table);
    int digits = 0;
    for (int64_t row = 0; row < rows; row++)
        TRY(read_cell(r, row, &digits, &values[row], error));
    const double least_code = 998 * r->unit->factor * pow(10, r->unit->shift);
    for (int64_t row = 0; row < rows; row++)
        if (fabs(values[row]) > least_code && is_no_data(values, rows, row, r->unit))
            return error_at(error, table_place(r->table, row), r->name,
                            "%.40s is a no-data code; fill in the value, or remove the row",
                            table_cell(r->table, row, r->column));
    return TALUS_OK;
}

TalusStatus column_read(const Table *table, ColumnName name, double *values, TalusError *error)
{
    Reading r = {.table = table, .name = name.name};
    TRY(column_find(table, name, &r.column, error));
    TRY(find_unit(&r, name.dimension, error));
    return read_values(&r, values, error);
}

/* A unit in the column's own name, or feet elsewhere in the header or in a column of units. */
static const Unit *unit_in_header(const Table *table, int column, Dimension dimension)
{
    const Unit *unit = notes_stray_unit(table_header(table, column), dimension);
    for (int other = 0; !unit && other < table_columns(table); other++) {
        const char *header = table_header(table, other);
        if (words_find("unit units einheit unité", header) >= 0) {
            unit = notes_stray_unit(table_cell(table, 0, other), dimension);
            continue;
        }
        unit = heading_unit(spelled_unit(table, other, DIMENSION_LENGTH).text, DIMENSION_LENGTH);
        unit = unit && heading_is_imperial(unit) && dimension != DIMENSION_TIME ? unit : NULL;
    }
    return unit;
}

Mention column_mention(const Table *table, int column, ColumnName quantity)
{
    const Dimension dimension = quantity.dimension;
    const char *header = table_header(table, column);
    const int line = table_place(table, -1).line;
    if (spelled_unit(table, column, dimension).text[0])
        return (Mention){heading_unit(spelled_unit(table, column, dimension).text, dimension), true,
                         line};
    const Subject subject = {quantity.name, heading_parse(header ? header : "", dimension).name,
                             dimension, column, table_columns(table)};
    const Mention noted = notes_unit(table_notes(table), line, &subject);
    return noted.unit || !header ? noted
                                 : (Mention){unit_in_header(table, column, dimension), false, line};
}

static void doubt_unit(const Table *table, Mention mention, Doubts *doubts)
{
    doubts_add(doubts, (Place){table_place(table, 0).file, mention.line},
               "names the unit %s, but a column with no unit of its own is read in SI units; "
               "give each its unit in the header, as in x (m) or z (ft)",
               words_at(mention.unit->spellings, 0).text);
}

/* A blank outside the mass is plainly no mass, but one within it may be a value left out. */
static void doubt_gaps(const Reading *r, const double *values, Doubts *doubts)
{
    int64_t last = -1; /* row with a value */
    for (int64_t row = 0; row < table_rows(r->table); row++) {
        if (!table_cell(r->table, row, r->column)[0])
            continue;
        if (last >= 0 && last < row - 1 && values[last] > 0 && values[row] > 0) {
            doubts_add(doubts, table_place(r->table, last + 1),
                       "a blank between two thicknesses is read as 0; write 0 there, or the "
                       "thickness");
            return;
        }
        last = row;
    }
}

TalusStatus column_measure(const Table *table, int column, ColumnName quantity, bool blanks,
                           double *values, Doubts *doubts, TalusError *error)
{
    Reading r = {.table = table,
                 .column = column,
                 .name = quantity.name,
                 .blanks = blanks,
                 .stations = words_find("x front", quantity.name) >= 0};
    TRY(find_unit(&r, quantity.dimension, error));
    const Mention mention =
        heading_is_quantity(quantity.name) ? column_mention(table, column, quantity) : (Mention){0};
    if (mention.stated)
        r.unit = mention.unit;
    else if (mention.unit)
        doubt_unit(table, mention, doubts);
    else if (r.stations && cells_station(table_cell(table, 0, column), &(double){0}) == 2)
        doubts_add(doubts, table_place(table, 0),
                   "stations such as 12+50 are usually in feet, but are read as metres; give each "
                   "column its unit in the header, as in station (ft)");
    TRY(read_values(&r, values, error));
    if (r.blanks)
        doubt_gaps(&r, values, doubts);
    return TALUS_OK;
}
