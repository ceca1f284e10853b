#ifndef TALUS_BASE_BOX_H
#define TALUS_BASE_BOX_H

#include <stdint.h>

/* A rectangle of a field, from column x and row y on. Its values lie row after row. A profile has
 * one row. */
typedef struct {
    int64_t x, y, columns, rows;
} Box;

#endif
