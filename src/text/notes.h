/* What the comments and titles of a table say about units. */
#ifndef TALUS_TEXT_NOTES_H
#define TALUS_TEXT_NOTES_H

#include <stddef.h>

#include "text/heading.h"

enum { MOST_NOTES = 64 };

typedef struct {
    int line;
    Words text;
} Note;

typedef struct {
    int count;
    Note notes[MOST_NOTES];
} Notes;

/* Keeps a line of text if it names a unit. */
void notes_add(Notes *notes, int line, const char *text, size_t length);

/* A column whose header gives no unit. */
typedef struct {
    const char *quantity; /* x, z, h and so on, or empty */
    Words name;           /* in the header, as heading_parse gives it */
    Dimension dimension;
    int column, columns;
} Subject;

/* A unit that the notes state for the column, or else one that they mention and that it may be in.
 * With neither, `unit` is null. */
typedef struct {
    const Unit *unit;
    bool stated;
    int line;
} Mention;

/* A note states units if it says nothing else, as "units: ft" and "x in km, z in m" do. The note on
 * line `header` is passed over. */
Mention notes_unit(const Notes *notes, int header, const Subject *subject);

/* A unit other than SI among the words of a text, such as ElevFt, or null. */
const Unit *notes_stray_unit(const char *text, Dimension dimension);

#endif
