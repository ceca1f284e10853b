/* World terrain and the mass on it, as polygons in the model's axes.
 *
 * With the plane at θ and the pivot at (x₀, z₀), the world's point (x, z) is at
 *     X = x₀ + (x − x₀) cos θ − (z − z₀) sin θ,    b = (x − x₀) sin θ + (z − z₀) cos θ.
 * A cell's thickness is the area of the mass between its faces, over its width. That keeps the
 * volume whatever the shape, even where a vertical face comes to overhang. */
#ifndef TALUS_CASE_1D_SECTION_H
#define TALUS_CASE_1D_SECTION_H

#include "case/field.h"

enum { SECTION_VALUES = 4 }; /* for each point */

struct Section {
    int64_t count;
    double *world_x, *h; /* as given */
    double *x, *bed;     /* in the model's axes */
    double reach;        /* the furthest that the surface lies from its bed along the model's x */
};

/* Traces the fields of a case whose mesh and pivot are known, into c->fields->section. Tables are
 * followed exactly, and formulas to a millionth. After an error, *key names the key at fault. */
TalusStatus section_trace(const Case *c, const char **key, TalusError *error);
void section_free(Section *section);

/* The mean thickness of cells first to first + count - 1. Mass that the rotation puts past an end
 * is mirrored back in. */
void section_thickness(const Case *c, int64_t first, int64_t count, double *h);

/* The model's x of a point of the world. */
double section_model_x(const CaseFields *fields, double world_x, double world_z);

#endif
