/* What lies in the path, cell by cell. A run pays only for what its case gives. */
#ifndef TALUS_CASE_COVER_H
#define TALUS_CASE_COVER_H

typedef enum {
    COVER_MU,       /* material.mu_s, if it varies; material's own member is then its mean */
    COVER_XI,       /* material.xi, likewise */
    COVER_FOREST,   /* terrain.forest */
    COVER_ERODIBLE, /* terrain.erodible, normal to the bed */
    COVER_DELAY,    /* initial.delay */
    COVERS,
} Cover;

#endif
