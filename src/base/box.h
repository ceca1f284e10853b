#ifndef TALUS_BASE_BOX_H
#define TALUS_BASE_BOX_H

#include "talus.h"

/* A rectangle of a field. Its values lie row after row. */
typedef TalusBox Box;

#endif
