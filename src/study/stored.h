/* An open result, read along the model's x or the horizontal. On one process, and without MPI. */
#ifndef TALUS_STUDY_STORED_H
#define TALUS_STUDY_STORED_H

#include "case/2d/map_writer.h"
#include "output/reader.h"
#include "study/layer.h"
#include "text/doubts.h"

/* Its case is read but not resolved, since its tables may have moved. */
typedef struct {
    Reader reader;
    bool world, local, follows; /* the last: its coordinates follow the terrain */
    double slope, front_thickness;
    Layer layer;     /* of a profile */
    Lattice lattice; /* of a map */
} Stored;

TalusStatus stored_open(Stored *r, const char *path, TalusError *error);
/* A sweep.h5, with the reference case as its case. */
TalusStatus stored_open_sweep(Stored *r, const char *path, TalusError *error);
void stored_close(Stored *r);
bool stored_is_result(const char *path);

static inline bool stored_is_tilted(const Stored *r)
{
    return r->local && r->slope != 0;
}

/* Whether a map's result can be laid on the cells of another map, which messages call `name`. */
TalusStatus stored_check_axes(const Stored *r, bool tilted, const char *name, TalusError *error);
TalusStatus stored_check_ground(const Stored *r, Lattice lattice, const char *name, Doubts *doubts,
                                TalusError *error);

/* Doubts a map's footprint if its run stopped early or ran off. */
void stored_doubt_footprint(const Stored *r, Doubts *doubts);

/* Fills the layer from the frame nearest to `wanted`. */
TalusStatus stored_read_layer(Stored *r, double wanted, bool horizontal, double *time,
                              TalusError *error);

/* The front at each sample of the series. */
TalusStatus stored_read_fronts(const Stored *r, bool horizontal, double *front, TalusError *error);

#endif
