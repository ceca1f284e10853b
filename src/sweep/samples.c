/* Inputs from the columns of a table. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sweep/input.h"
#include "text/bounds.h"
#include "text/column.h"
#include "text/formula.h"

static bool heads(const char *header, const char *name, Dimension dimension)
{
    return strcmp(heading_parse(header, dimension).name.text,
                  heading_parse(name, DIMENSION_NONE).name.text) == 0;
}

static Words unit_of(const Input *input, Dimension dimension)
{
    Words unit = heading_parse(table_header(input->table, input->column), dimension).unit;
    if (!unit.text[0])
        words_append(&unit, "%s", table_unit(input->table, input->column));
    return unit;
}

/* That of the key. A parameter's is that of the unit in its header. */
static Dimension dimension_of(const Input *input)
{
    if (input->key) {
        const int unit = input->key->unit ? words_find("m s m/s degrees", input->key->unit) : -1;
        return unit < 0 ? DIMENSION_NONE : (Dimension)(DIMENSION_LENGTH + unit);
    }
    /* Without their punctuation, m/s and ms are spelled alike. */
    const bool per = strchr(table_header(input->table, input->column), '/') ||
                     strchr(table_unit(input->table, input->column), '/');
    for (Dimension d = DIMENSION_LENGTH; d <= DIMENSION_ANGLE; d++)
        if (!(per && d == DIMENSION_TIME) && unit_of(input, d).text[0] &&
            heading_unit(unit_of(input, d).text, d))
            return d;
    return DIMENSION_NONE;
}

/* A parameter may go without its section. An exact name wins over one in another spelling. */
static Dimension find_name(Input *input, const CaseSource *source, const char *header)
{
    for (input->key = KEYS; input->key < KEYS + KEY_TOTAL; input->key++)
        if (heads(header, input->key->name, dimension_of(input))) {
            words_append(&input->name, "%s", input->key->name);
            return dimension_of(input);
        }
    input->key = NULL;
    const Dimension dimension = dimension_of(input);
    for (int i = 0; i < source->parameter_count; i++) {
        const char *bare = source->parameters[i].name;
        Words full = {""};
        words_append(&full, "parameters.%s", bare);
        if (strcmp(header, full.text) == 0 || strcmp(header, bare) == 0) {
            input->name = full;
            /* The end of a name such as mu_s is not a unit. */
            return table_unit(input->table, input->column)[0] ? dimension : DIMENSION_NONE;
        }
        if (heads(header, full.text, dimension) || heads(header, bare, dimension))
            input->name = !input->name.text[0] || strstr(header, bare) ? full : input->name;
    }
    return dimension;
}

/* Another column is passed over, unless it was surely meant as a key. */
static TalusStatus check_other(Input *input, const char *header, TalusError *error)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (heads(header, key_leaf(key), DIMENSION_NONE))
            return error_at(error, input->place, header, "not a whole key; write %s", key->name);
    const char *dot = strchr(header, '.');
    if (dot && is_letter(dot[1]) && (size_t)(dot - header) < strcspn(header, " (["))
        words_append(&input->name, "%s", header); /* for the case to refuse, with a suggestion */
    return TALUS_OK;
}

/* A spreadsheet may write -2.5 as (2.5), and make a date such as 1/5/2024 of 1.5. */
static bool is_spreadsheet_form(const char *text)
{
    if (text[0] == '(')
        return !text[strspn(text, "(0123456789., )")];
    const char *mark = text + strspn(text, "0123456789");
    if (mark == text || (*mark != '/' && *mark != '-'))
        return false;
    const char *second = mark + 1 + strspn(mark + 1, "0123456789");
    return *second == *mark && !second[1 + strspn(second + 1, "0123456789")];
}

static bool is_formula(const char *text, const CaseSource *source)
{
    if (is_spreadsheet_form(text))
        return false;
    char *names[LIMIT_YAML_NAMES];
    double values[LIMIT_YAML_NAMES] = {0};
    for (int i = 0; i < source->parameter_count; i++)
        names[i] = (char *)source->parameters[i].name;
    Formula *formula = NULL;
    const TalusStatus status =
        formula_compile(text, &(Parameters){source->parameter_count, names, values, false},
                        &formula, &(TalusError){0});
    formula_free(formula);
    return status == TALUS_OK;
}

static TalusStatus read_cells(Input *input, const CaseSource *source, Dimension dimension,
                              TalusError *error)
{
    const bool field = input->key && input->key->kind == KEY_FIELD;
    const bool list = input->key && input->key->kind == KEY_LIST;
    const bool numeric = field || input_is_number(input);
    int64_t texts = 0;
    for (int64_t row = 0; row < input->levels; row++) {
        const char *cell = table_cell(input->table, row, input->column);
        const TalusStatus status =
            table_number(input->table, row, input->column, 0, &input->numbers[row], error);
        if (numeric && status == TALUS_OK)
            continue;
        /* A number that the table leaves in doubt must not pass for a formula. */
        const bool doubtful =
            status != TALUS_OK && number_parse(cell, 0, &(double){0}) && (numeric || list);
        if (!cell[0] || doubtful ||
            (numeric && words_find("null", cell) < 0 && !(field && cell[0] == '{') &&
             !is_formula(cell, source)))
            return status;
        input->numbers[row] = NAN;
        texts++;
    }
    const Unit *unit = heading_unit(unit_of(input, dimension).text, dimension);
    if (!numeric || (texts > 0 && unit && unit->shift == 0 && unit->factor == 1))
        return TALUS_OK;
    const NumberText position = number_format(input->column + 1);
    return column_read(input->table, (ColumnName){position.text, dimension, 0}, input->numbers,
                       error);
}

TalusStatus input_from_column(const Table *table, int column, const CaseSource *source,
                              Input *input, TalusError *error)
{
    *input = (Input){
        .kind = INPUT_COLUMN, .place = table_place(table, -1), .table = table, .column = column};
    const char *header = table_header(table, column);
    if (!header)
        return error_at(error, input->place, NULL,
                        "has no header; name a key above each column, such as terrain.slope");
    const Dimension dimension = find_name(input, source, header);
    if (!input->name.text[0] && key_of_option(header))
        words_append(&input->name, "%s", header);
    if (!input->name.text[0])
        return check_other(input, header, error);
    input->levels = table_rows(table);
    input->numbers = calloc((size_t)input->levels, sizeof *input->numbers);
    return input->numbers ? read_cells(input, source, dimension, error) : error_memory(error);
}
