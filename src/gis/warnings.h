/* Doubts about the input that do not stop the work. */
#ifndef TALUS_GIS_WARNINGS_H
#define TALUS_GIS_WARNINGS_H

typedef struct {
    char text[8192]; /* each on a line that ends in a newline */
} Warnings;

void warnings_add(Warnings *w, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
