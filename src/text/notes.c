#include "text/notes.h"

#include <string.h>

#include "base/text.h"

static const char FILLERS[] =
    "unit units all values lengths coordinates data are is in and the of given measured us survey "
    "columns einheit einheiten alle angaben werte maße masse und unité unités valeurs en et";
/* Spellings of units that prose has other uses for. */
static const char HOMONYMS[] = "in h um mi dm foot pied fuss fuß yard min second minute hour";

static bool is_in_word(char c)
{
    return is_letter(c) || is_digit(c) || (unsigned char)c >= 0x80;
}

/* Moves past the next word, which it gives. m/s is one word, and ElevFt and 5km are two each. */
static bool next_word(const char **cursor, Words *word)
{
    const char *start = *cursor;
    while (*start && !is_in_word(*start))
        start++;
    const char *end = start + (*start != '\0');
    while (*start && is_in_word(*end) && !(is_digit(end[-1]) && !is_digit(*end)) &&
           !(*end != to_lower(*end) && end[-1] == to_lower(end[-1]) && strcmp(end, "US") != 0))
        end++;
    if (end[0] == '/' && (end[1] == 's' || end[1] == 'h') && !is_in_word(end[2]))
        end += 2;
    else if (strncmp(end, "/min", 4) == 0 && !is_in_word(end[4]))
        end += 4;
    *word = words_format("%.*s", (int)(end - start), start);
    *cursor = end;
    return end > start;
}

/* Without its stroke, m/s would be a time. */
static const Unit *unit_of(const char *word)
{
    const Unit *unit = NULL;
    for (Dimension d = strchr(word, '/') ? DIMENSION_SPEED : DIMENSION_LENGTH;
         !unit && d < DIMENSIONS; d++)
        unit = d == DIMENSION_ANGLE ? NULL : heading_unit(word, d);
    return unit;
}

void notes_add(Notes *notes, int line, const char *text, size_t length)
{
    Note note = {.line = line};
    Words word;
    words_append(&note.text, "%.*s", (int)(length < sizeof word ? length : sizeof word), text);
    for (const char *p = note.text.text; notes->count < MOST_NOTES && next_word(&p, &word);)
        if (unit_of(word.text)) {
            notes->notes[notes->count++] = note;
            return;
        }
}

/* Whether a column of this dimension would be misread if the unit were that of the table. */
static bool bears_on(const Unit *unit, Dimension dimension)
{
    return !heading_is_si(unit) &&
           (unit->dimension == dimension ||
            (unit->dimension == DIMENSION_LENGTH && dimension == DIMENSION_SPEED) ||
            (unit->dimension == DIMENSION_DISCHARGE && dimension == DIMENSION_DISCHARGE_PER_WIDTH));
}

const Unit *notes_stray_unit(const char *text, Dimension dimension)
{
    Words word;
    for (bool counted = false; next_word(&text, &word); counted = is_digit(word.text[0])) {
        const Unit *unit = words_find(HOMONYMS, word.text) < 0 ? unit_of(word.text) : NULL;
        /* "3 km from the road" says nothing of the table, whereas "every 10 ft" does. */
        if (unit && bears_on(unit, dimension) && (!counted || heading_is_imperial(unit)))
            return unit;
    }
    return NULL;
}

typedef enum { NAMES_NOTHING, NAMES_OTHER, NAMES_THIS } Naming;

static Naming naming(const char *word, const Subject *s)
{
    Words name = heading_parse(word, DIMENSION_NONE).name;
    const size_t length = strlen(name.text);
    if (length > 3 && name.text[length - 1] == 's' && !heading_is_quantity(name.text))
        name.text[length - 1] = '\0'; /* a plural */
    const bool along = words_find("x front", s->quantity) >= 0;
    if (strcmp(name.text, s->name.text) == 0 || heading_likeness(s->quantity, name.text))
        return NAMES_THIS;
    if (strcmp(name.text, "horizontal") == 0)
        return along ? NAMES_THIS : NAMES_OTHER;
    if (strcmp(name.text, "vertical") == 0 ||
        (s->columns == 2 && words_find("y z height", name.text) >= 0))
        return !along && s->dimension == DIMENSION_LENGTH ? NAMES_THIS : NAMES_OTHER;
    return heading_is_quantity(name.text) ? NAMES_OTHER : NAMES_NOTHING;
}

/* What one note states. */
typedef struct {
    const Unit *own, *other; /* the column's unit, and one that casts doubt on it */
    const Unit *listed;      /* at the column's place, in a row of units */
    int bare;                /* units that follow no name */
    bool conflict;
} Statement;

static void state(Statement *said, const Unit *unit, Naming named, const Subject *s)
{
    if (named == NAMES_NOTHING && said->bare++ == s->column)
        said->listed = unit;
    if (named != NAMES_OTHER && unit->dimension == s->dimension) {
        said->conflict |= said->own && said->own != unit;
        said->own = unit;
    }
    if (bears_on(unit, s->dimension) && (named != NAMES_OTHER || heading_is_imperial(unit)))
        said->other = unit;
}

/* False if the note is prose. */
static bool read_statement(const char *text, const Subject *s, Statement *said)
{
    Naming named = NAMES_NOTHING;
    bool survey = false;
    int words = 0;
    for (Words word; next_word(&text, &word); words++) {
        const Naming names = naming(word.text, s);
        const bool feet = survey && words_find("ft foot feet", word.text) >= 0;
        const Unit *unit = unit_of(feet ? "ftUS" : word.text);
        const bool last = !next_word(&(const char *){text}, &(Words){""});
        survey = words_find("us survey", word.text) >= 0;
        /* h and s are names, unless they follow that of a time. */
        const bool timed = named == NAMES_THIS && s->dimension == DIMENSION_TIME;
        if (words_find(FILLERS, word.text) >= 0 && !(unit && last))
            continue;
        if (unit && (names == NAMES_NOTHING || timed || last)) {
            state(said, unit, named, s);
            named = NAMES_NOTHING;
        } else if (names == NAMES_NOTHING) {
            return false;
        } else if (names > named) {
            named = names;
        }
    }
    if (said->bare == s->columns && said->listed && said->listed->dimension == s->dimension)
        *said = (Statement){.own = said->listed};
    return words > 1; /* MM may be initials, and Foot a place */
}

Mention notes_unit(const Notes *notes, int header, const Subject *subject)
{
    Mention stated = {0}, doubt = {0};
    bool conflict = false;
    for (const Note *note = notes->notes; note < notes->notes + notes->count; note++) {
        Statement said = {0};
        if (note->line == header)
            continue;
        if (!read_statement(note->text.text, subject, &said))
            said = (Statement){.other = notes_stray_unit(note->text.text, subject->dimension)};
        conflict |= said.conflict || (said.own && stated.unit && said.own != stated.unit);
        if (said.own)
            stated = (Mention){said.own, true, note->line};
        if (said.own && !heading_is_si(said.own))
            said.other = said.own;
        if (said.other && !doubt.unit)
            doubt = (Mention){said.other, false, note->line};
    }
    return stated.unit && !conflict ? stated : doubt;
}
