/* The lowest layer of the table reader: from lines to cells, and from cells to numbers. */
#ifndef TALUS_TEXT_CELLS_H
#define TALUS_TEXT_CELLS_H

#include <stdbool.h>
#include <stddef.h>

/* What separates the cells of the first lines of `text`: one of ; | , and tab, or ' ' for runs of
 * spaces and tabs. */
char cells_delimiter(const char *text, int lines);

/* Whether a line is a comment, rather than data or a spreadsheet's #N/A. */
bool cells_is_comment(const char *line);

typedef enum { CELL_MORE, CELL_LAST, CELL_UNCLOSED } CellEnd;

/* Makes a string, in place, of the cell at *cursor, and moves on to the next cell or line. Adds
 * the line ends that it passes to *lines. */
CellEnd cells_next(char **cursor, char delimiter, char **cell, int *lines);

/* What the cells of a table show about its way of writing numbers. */
typedef struct {
    bool point, comma; /* is a decimal mark somewhere */
    bool both;         /* in one number, so that the other marks thousands */
    bool semicolons;   /* between cells, which goes with decimal commas */
} Marks;

void cells_note_marks(const char *cell, Marks *marks);

typedef enum { CELL_NUMBER, CELL_TEXT, CELL_AMBIGUOUS } CellKind;

/* Ambiguous is such as 1,234 where nothing shows which of its two senses is meant. */
CellKind cells_number(const char *cell, Marks marks, int shift, double *value);

/* Reads a surveyor's station, such as 1+250.5 or 12+50, and returns how many digits follow the +.
 * Returns 0 for any other cell. */
int cells_station(const char *cell, double *value);

#endif
