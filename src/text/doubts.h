/* Warnings about input that was read one way, and may have been meant another. */
#ifndef TALUS_TEXT_DOUBTS_H
#define TALUS_TEXT_DOUBTS_H

#include "text/document.h"

typedef struct {
    char text[1024]; /* one a line */
} Doubts;

/* Adds "file:line: cause; remedy", unless it is there already. */
void doubts_add(Doubts *doubts, Place place, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
