#include "text/cells.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

static const char DELIMITERS[] = ";\t|, "; /* in order of precedence */
static const char DIGITS[] = "0123456789";

bool cells_is_comment(const char *line)
{
    static const char *const faults[] = {"#N/A",  "#NV",    "#DIV/0!", "#VALUE!",
                                         "#REF!", "#NAME?", "#NUM!",   "#NULL!"};
    line += strspn(line, " \t");
    for (size_t i = 0; *line == '#' && i < sizeof faults / sizeof *faults; i++)
        if (strncmp(line, faults[i], strlen(faults[i])) == 0)
            return false;
    line += line[0] == '"'; /* a spreadsheet quotes a comment that has a comma */
    return *line == '#' || *line == '%' || *line == '!' || (line[0] == '/' && line[1] == '/');
}

/* The position in DELIMITERS of the one that a line by itself suggests. */
static size_t line_delimiter(const char *line)
{
    bool seen[sizeof DELIMITERS] = {false}, quoted = false;
    bool spaced = false, decimal = true; /* as in 0,5 1,5 */
    int commas = 0;
    char last = '\0'; /* that is not blank */
    for (const char *p = line; *p && *p != '\n'; p++) {
        quoted ^= *p == '"';
        if (quoted || *p == ' ' || *p == '\t')
            continue;
        const bool gap = last && (p[-1] == ' ' || p[-1] == '\t');
        if (gap && *p == '#')
            break;
        commas = (gap ? 0 : commas) + (*p == ',');
        spaced |= gap;
        if (*p == ',')
            decimal &= commas == 1 && !gap && is_digit(last) && is_digit(p[1]);
        if (strchr(DELIMITERS, *p))
            seen[strchr(DELIMITERS, *p) - DELIMITERS] = true;
        for (const char *blank = p - 1; gap && (*blank == ' ' || *blank == '\t'); blank--)
            seen[1] |= *blank == '\t' && last != ',' && *p != ',';
        last = *p;
    }
    seen[3] &= !(spaced && decimal);
    size_t first = 0;
    while (DELIMITERS[first] != ' ' && !seen[first])
        first++;
    return first;
}

char cells_delimiter(const char *text, int lines)
{
    int votes[sizeof DELIMITERS] = {0};
    const int weight = lines; /* of a line that begins with a number, against a title's 1 */
    for (; *text && lines > 0; text += *text == '\n') {
        const char first = text[strspn(text, " \t\"+-.,;|")];
        if (first && first != '\n' && !cells_is_comment(text)) {
            votes[line_delimiter(text)] += is_digit(first) ? weight : 1;
            lines--;
        }
        text += strcspn(text, "\n");
    }
    size_t best = 0;
    for (size_t i = 1; DELIMITERS[i]; i++)
        best = votes[i] > votes[best] ? i : best;
    return DELIMITERS[best];
}

static bool is_padding(char c, char delimiter)
{
    return c == ' ' || (c == '\t' && delimiter != '\t');
}

/* Copies what is between the quotes at *from to *to, and moves both on. */
static bool unquote(char **from, char **to, int *lines)
{
    const char quote = *(*from)++;
    for (; **from; ++*from) {
        if (**from == quote && *++*from != quote)
            return true;
        *lines += **from == '\n';
        *(*to)++ = **from;
    }
    return false;
}

/* Whether the space at `p` lies within a name, as in "Distance (m)". */
static bool precedes_unit(const char *p)
{
    return p[1] == '(' || p[1] == '[';
}

CellEnd cells_next(char **cursor, char delimiter, char **cell, int *lines)
{
    char *from = *cursor;
    while (is_padding(*from, delimiter))
        from++;
    char *start = from, *to = from;
    if (*from == '"' && !unquote(&from, &to, lines))
        return CELL_UNCLOSED;
    const bool name = is_letter(*start);
    for (int depth = 0; *from && *from != '\n'; *to++ = *from++) {
        depth += (*from == '(' || *from == '[') - (*from == ')' || *from == ']');
        if (*from == ' ' && from[1] == '#' && from[2] == ' ') {
            from += strcspn(from, "\n");
            break;
        }
        if (delimiter == ' '
                ? is_padding(*from, ' ') && depth <= 0 && !(name && precedes_unit(from))
                : *from == delimiter)
            break;
    }
    const size_t blanks = delimiter == ' ' ? strspn(from, " \t") : 0;
    if (blanks && (from[blanks] == '#' || from[blanks] == '\n' || !from[blanks]) &&
        !is_letter(from[blanks + (from[blanks] == '#')]))
        from += strcspn(from, "\n");
    const char end = *from;
    *cursor = from + (end != '\0');
    *lines += end == '\n';
    while (to > start && is_padding(to[-1], ' '))
        to--;
    *to = '\0';
    *cell = start + strspn(start, " ");
    return end && end != '\n' ? CELL_MORE : CELL_LAST;
}

/* Whether the whole part of a number is in groups of three with `mark` between them. */
static bool is_grouped(const char *cell, char mark)
{
    cell += *cell == '-' || *cell == '+';
    const size_t lead = strspn(cell, DIGITS);
    if (lead < 1 || lead > 3 || *cell == '0' || cell[lead] != mark)
        return false;
    for (cell += lead; *cell == mark; cell += 4)
        if (strspn(cell + 1, DIGITS) != 3)
            return false;
    return !*cell || *cell == '.' || *cell == ',';
}

/* Reads a number without its marks for thousands. */
static bool parse_with(const char *cell, char decimal, char thousands, int shift, double *value)
{
    char plain[128];
    size_t length = 0;
    for (; *cell && length < sizeof plain - 1; cell++)
        if (*cell != thousands)
            plain[length++] = (char)(*cell == decimal ? '.' : *cell);
    plain[length] = '\0';
    return !*cell && number_parse(plain, shift, value);
}

void cells_note_marks(const char *cell, Marks *marks)
{
    const char *point = strchr(cell, '.'), *comma = strchr(cell, ',');
    const bool last_is_comma = comma && (!point || comma > point);
    bool *known = last_is_comma ? &marks->comma : &marks->point;
    double value = 0;
    if (point && comma) {
        if (cells_number(cell, *marks, 0, &value) == CELL_NUMBER)
            *known = marks->both = true;
    } else if ((point || comma) && !*known && !is_grouped(cell, comma ? ',' : '.')) {
        *known = cells_number(cell, *marks, 0, &value) == CELL_NUMBER;
    }
}

int cells_station(const char *cell, double *value)
{
    const size_t sign = *cell == '-', lead = strspn(cell + sign, DIGITS);
    const char *rest = cell + sign + lead;
    const size_t digits = lead > 0 && *rest == '+' ? strspn(rest + 1, DIGITS) : 0;
    if ((digits != 2 && digits != 3) || !strchr(".,", rest[1 + digits]))
        return 0;
    return parse_with(cell, ',', '+', 0, value) ? (int)digits : 0;
}

CellKind cells_number(const char *cell, Marks marks, int shift, double *value)
{
    const char *point = strchr(cell, '.'), *comma = strchr(cell, ',');
    char decimal = comma && (!point || comma > point) ? ',' : '.', thousands = '\0';
    const char other = decimal == ',' ? '.' : ',';
    const bool is_decimal = decimal == ',' ? marks.comma : marks.point;
    const bool other_is_decimal = decimal == ',' ? marks.point : marks.comma;
    if (point && comma) {
        if (!is_grouped(cell, other))
            return CELL_TEXT;
        thousands = other;
    } else if ((point || comma) && !(is_decimal && !other_is_decimal) &&
               is_grouped(cell, decimal)) {
        const bool usual = decimal == (marks.semicolons ? ',' : '.');
        if (marks.both && !is_decimal) {
            thousands = decimal;
            decimal = other;
        } else if (other_is_decimal || !usual) {
            return CELL_AMBIGUOUS;
        }
    } else if (strpbrk(cell, " '")) {
        thousands = *strpbrk(cell, " '");
        if (!is_grouped(cell, thousands))
            return CELL_TEXT;
    }
    return parse_with(cell, decimal, thousands, shift, value) ? CELL_NUMBER : CELL_TEXT;
}
