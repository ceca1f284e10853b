#include "gis/ascii.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "base/words.h"
#include "text/document.h"

#define KEYS "ncols nrows xllcorner yllcorner xllcenter yllcenter cellsize dx dy nodata_value"
enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTRE, Y_CENTRE, SIZE, DX, DY, NO_DATA, KEY_COUNT };

typedef struct {
    const char *from;
    char *to; /* never past `from` */
    Place place;
    char word[64];
} Scanner;

/* Moves to the next word, which is empty at the end. */
static void advance(Scanner *s)
{
    while (*s->from && strchr(" \t\n#\x1a", *s->from)) {
        s->place.line += *s->from == '\n';
        s->from += *s->from == '#' ? strcspn(s->from, "\n") : 1;
    }
    const size_t length = strcspn(s->from, " \t\n\x1a");
    const size_t kept = length < sizeof s->word ? length : sizeof s->word - 1;
    memcpy(s->word, s->from, kept);
    s->word[kept] = '\0';
    s->from += length;
}

/* Writes the word back, after a separator unless it is the first. */
static void keep(Scanner *s, char separator)
{
    if (separator)
        *s->to++ = separator;
    for (const char *c = s->word; *c; c++)
        *s->to++ = *c;
}

static TalusStatus read_number(Scanner *s, double *value, TalusError *error)
{
    if (number_parse(s->word, 0, value) && isfinite(*value) && !strpbrk(s->word, "dD"))
        return TALUS_OK;
    const Words written = words_format("%s", s->word);
    for (char *c = s->word; *c; c++)
        *c = (char)(*c == ',' ? '.' : to_lower(*c) == 'd' ? 'e' : to_lower(*c));
    if (number_parse(s->word, 0, value) && isfinite(*value))
        return TALUS_OK;
    *value = NAN;
    if (words_find("nan -nan", s->word) >= 0) {
        /* For the header. This is no-data too, and as short. */
        (void)snprintf(s->word, sizeof s->word, "9e9");
        return TALUS_OK;
    }
    return error_at(error, s->place, NULL,
                    "'%s' is not a number; write one, or the grid's nodata_value", written.text);
}

bool ascii_is_grid(const char *text)
{
    Scanner s = {.from = text};
    advance(&s);
    return words_find("ncols nrows", s.word) >= 0;
}

static TalusStatus read_header(Scanner *s, double *header, TalusError *error)
{
    bool given[KEY_COUNT] = {false};
    advance(s);
    for (char separator = 0; is_letter(s->word[0]) && strcasecmp(s->word, "nan") != 0; advance(s)) {
        const int key = words_find(KEYS, s->word);
        if (key < 0 || given[key])
            return error_at(error, s->place, NULL, "'%s' %s; %s", s->word,
                            key < 0 ? "is neither a number nor part of a header" : "comes twice",
                            key < 0 ? words_suggest(KEYS, s->word).text : "keep one");
        keep(s, separator);
        advance(s);
        TRY(read_number(s, &header[key], error));
        if (key != NO_DATA && isnan(header[key]))
            return error_at(error, s->place, NULL, "nan has no place here; give a number");
        keep(s, ' ');
        given[key] = true;
        separator = '\n';
    }
    const Place file = {s->place.file, 0};
    if (!(given[X_CORNER] && given[Y_CORNER]) == !(given[X_CENTRE] && given[Y_CENTRE]))
        return error_at(error, file, NULL,
                        "the grid has no clear origin; give either xllcorner and yllcorner, or "
                        "xllcenter and yllcenter");
    if (!(header[SIZE] > 0 || (header[DX] > 0 && header[DY] > 0)))
        return error_at(error, file, NULL, "the grid has no cell size; give a cellsize above 0");
    for (int key = COLUMNS; key <= ROWS; key++)
        if (header[key] < 1 || header[key] != floor(header[key]))
            return error_at(error, file, NULL, "the grid has no size; give %s as a whole number",
                            words_at(KEYS, key).text);
    return TALUS_OK;
}

/* Takes the plain decimals that follow on the line, which is nearly all that a grid holds. */
static void take_plain(Scanner *s, double *values, size_t room, size_t *count)
{
    for (const char *c = s->from; *c == ' ' && *count < room; s->from = c, ++*count) {
        while (*c == ' ')
            c++;
        c = number_scan(c, &values[*count]);
        if (!c || (*c != ' ' && *c != '\n'))
            return;
    }
}

TalusStatus ascii_read(const char *name, char *text, double **values, TalusError *error)
{
    Scanner s = {.from = text, .place = {name, 1}};
    s.to = text;
    const size_t most = strlen(text) / 2 + 1;
    double header[KEY_COUNT] = {0}, spare = 0;
    TRY(read_header(&s, header, error));
    const size_t room = (size_t)fmin(header[COLUMNS] * header[ROWS], (double)most);
    TRY(memory_check(MPI_COMM_NULL, (double)room * sizeof **values, "reading the grid", error));
    if (!(*values = malloc(room * sizeof **values)))
        return error_memory(error);
    /* Rows may be wrapped, so one of the wrong length is only a clue once the total is wrong. */
    Place odd = {name, 0};
    size_t count = 0;
    while (s.word[0]) {
        const Place row = s.place;
        const size_t before = count;
        for (; s.word[0] && s.place.line == row.line; advance(&s)) {
            TRY(read_number(&s, count < room ? &(*values)[count] : &spare, error));
            count++;
            take_plain(&s, *values, room, &count);
        }
        if (!odd.line && (double)(count - before) != header[COLUMNS])
            odd = row;
    }
    if ((double)count != header[COLUMNS] * header[ROWS])
        return error_at(error, odd, NULL,
                        "the grid has %zu values, not the %.0f columns by %.0f rows of its header; "
                        "export it again",
                        count, header[COLUMNS], header[ROWS]);
    memcpy(s.to, "\n0", sizeof "\n0");
    return TALUS_OK;
}
