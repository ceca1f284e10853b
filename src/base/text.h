/* Strings. Inside Talus they are UTF-8, with \n between lines. */
#ifndef TALUS_BASE_TEXT_H
#define TALUS_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "talus.h"

/* A new string, or null without memory. Free it. */
char *text_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Closes a stream from open_memstream, and returns its text, or null if any of it was lost. */
char *text_close(FILE *stream, char **text);

/* Adds a line to those in `text`, unless it is empty. If it does not fit, a last line says so. */
void text_add_warning(char *text, size_t size, const char *line);

enum { TEXT_INVALID = -1 };

/* The code point at *cursor, which moves past it. A byte that is not UTF-8 is TEXT_INVALID. */
int32_t text_next(const char **cursor);

/* Makes a new string from `size` bytes, followed by a NUL, of UTF-8, UTF-16, UTF-32 or
 * Windows-1252, with any line ends. Typographic spaces and minus signs become plain ones. */
TalusStatus text_decode(const char *bytes, size_t size, char **text, TalusError *error);

/* ASCII alone, whatever the locale. */
static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline char to_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

#endif
