#ifndef TALUS_BASE_BOX_H
#define TALUS_BASE_BOX_H

#include "talus.h"

/* A rectangle of a field. Its values lie row after row. */
typedef TalusBox Box;

/* It has no columns or no rows if the two do not meet. */
static inline Box box_overlap(Box a, Box b)
{
    const int64_t x = a.x > b.x ? a.x : b.x, y = a.y > b.y ? a.y : b.y;
    const int64_t right = a.x + a.columns < b.x + b.columns ? a.x + a.columns : b.x + b.columns;
    const int64_t top = a.y + a.rows < b.y + b.rows ? a.y + a.rows : b.y + b.rows;
    return (Box){x, y, right > x ? right - x : 0, top > y ? top - y : 0};
}

#endif
