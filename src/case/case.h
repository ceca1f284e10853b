/* A case: read from YAML, given its defaults, checked, and sampled on any range of cells.
 *
 * A CaseSource is what the user wrote, with any overrides. A Case is one resolution of it: plain
 * numbers that the solver can trust. One source resolves many times, as in a sweep, and reads each
 * file that it names once. */
#ifndef TALUS_CASE_CASE_H
#define TALUS_CASE_CASE_H

#include <mpi.h>
#include <stdbool.h>
#include <stdint.h>

#include "case/cover.h"
#include "case/inflow.h"
#include "physics/material.h"
#include "talus.h"

typedef enum { PRESSURE_NONHYDROSTATIC, PRESSURE_HYDROSTATIC } PressureModel;
typedef enum { COORDINATES_LOCAL, COORDINATES_CARTESIAN, COORDINATES_TERRAIN } Coordinates;
typedef enum { END_WALL, END_OPEN } EndKind;
typedef enum { FRAME_MODEL, FRAME_WORLD } TerrainFrame;
typedef enum { MEASURED_VERTICAL, MEASURED_NORMAL } Measured;
typedef enum { RECONSTRUCTION_LINEAR, RECONSTRUCTION_QUARTIC } Reconstruction;
typedef enum { PRECISION_DOUBLE, PRECISION_MIXED } Precision;
typedef enum { SOLVER_CYCLIC, SOLVER_PETSC, SOLVER_MULTIGRID } PressureSolverKind;

typedef struct {
    int count;
    double *values;
} Numbers;

typedef struct CaseSource CaseSource;
typedef struct CaseFields CaseFields;
typedef struct CaseMap CaseMap;

typedef struct {
    int format_version;
    char *name;
    struct {
        PressureModel pressure;
        bool damping; /* see case_is_damped */
        Coordinates coordinates;
        double gravity;
    } model;
    struct {
        double x_min, x_max; /* in the terrain's frame */
        double y_min, y_max; /* of a map */
        EndKind left, right, south, north;
    } domain;
    /* In the model's axes: cell i spans x0 + i dx to x0 + (i + 1) dx. */
    struct {
        double x0, dx;
        int64_t cells;
    } mesh;
    struct {
        TerrainFrame frame;
        double slope; /* degrees */
        double survey_spacing;
    } terrain;
    /* The angle in radians between the model's x and the horizontal: the slope when local, else 0.
     * Gravity normal to x is g cos(tilt), and the bed that it sees is z = b - x tan(tilt). */
    double tilt;
    Material material;
    struct {
        Measured measured;
        double scale;
    } initial;
    struct {
        double end, cfl, rest_fraction;
        bool stop_at_rest;
    } time;
    struct {
        int order, stages;
        Reconstruction reconstruction;
        PressureSolverKind solver;
        Precision precision;
        double dry_thickness;
    } numerics;
    struct {
        double every, front_thickness, speed_thickness;
        Numbers pressure_levels;
        Numbers gauges;         /* as given, in the terrain's frame */
        double *gauges_model_x; /* the same places along the model's x */
        double *gauges_y;       /* on a map */
    } output;
    bool covered[COVERS]; /* whether the case gives each */
    struct {
        int count;
        Inflow *sources;
    } inflow;
    uint8_t *crests;  /* see case_is_crest; null without earthworks */
    double largest_h; /* of the initial cell averages, or that an inflow may reach; positive */
    CaseMap *map;     /* null for a profile */
    CaseFields *fields;
    char warnings[1024]; /* about the case itself, one a line */
} Case;

/* Cell averages in the model's axes. Any pointer may be null, to leave that field out. */
typedef struct {
    double *bed; /* b: unless local, with the plane added */
    double *h;   /* in terrain-following coordinates, normal to the bed */
    double *u, *w;
} CaseCells;

/* Local. Asked before each row on which a map samples a formula, since a rough one can take
 * minutes. Any status but TALUS_OK ends case_resolve with it. */
typedef TalusStatus CaseHalt(TalusError *error);

/* Collective: one rank reads the file. */
TalusStatus case_source_load(MPI_Comm comm, const char *path, CaseSource **source,
                             TalusError *error);
/* A source from YAML in memory. `label` stands for the file in messages and gives the name. */
TalusStatus case_source_parse(const char *label, const char *text, CaseSource **source,
                              TalusError *error);
/* Overrides one key, one option of a key's file, or one of the case's parameters, as --set does.
 * The value is YAML, in which a formula needs no quotes, and null takes the key away. A path is
 * relative to the working folder.
 */
TalusStatus case_source_set(CaseSource *source, const char *key, const char *value,
                            TalusError *error);
/* The same for a value that a line of another file gives, such as a sweep: messages name that line,
 * and a path is relative to that file. */
TalusStatus case_source_set_from(CaseSource *source, const char *file, int line, const char *key,
                                 const char *value, TalusError *error);
/* Whether the key is given, rather than left to its default. */
bool case_source_has(const CaseSource *source, const char *key);
/* Collective. Whether it resolves to a map, for which rank 0 may look into the bed's file. */
TalusStatus case_source_is_map(MPI_Comm comm, CaseSource *source, bool *map, TalusError *error);
/* Collective. Gives the other ranks the map that GDAL last prepared for rank 0, if any. */
TalusStatus case_source_share_map(MPI_Comm comm, CaseSource *source, TalusError *error);
void case_source_free(CaseSource *source);

/* Collective. Fills in defaults and checks everything, each cell of each field included, with the
 * cells shared among the ranks. The case does not depend on the source afterwards. Rank 0 reads the
 * tables that the source has not read yet, so resolve once on all ranks before each goes its way.
 * A map's files stay with the rank that read them, which need not start GDAL for them again. */
TalusStatus case_resolve(MPI_Comm comm, CaseSource *source, Case **resolved, TalusError *error);
void case_free(Case *c);

/* Adds a line to the case's warnings: a cause, then a semicolon and a remedy that has no figure of
 * this case in it. Every rank must add the same. */
void case_warn(Case *c, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The fields on cells first to first + count - 1. A cell's values depend on its index alone, to the
 * bit. It cannot fail, since case_resolve has checked every cell. */
void case_sample(const Case *c, int64_t first, int64_t count, CaseCells cells);

/* Likewise ∂x b, and its own slope, smoothed over the survey's spacing. */
void case_sample_slopes(const Case *c, int64_t first, int64_t count, double *slopes);
void case_sample_bends(const Case *c, int64_t first, int64_t count, double *curvatures);

/* Likewise a cover that the case gives. */
void case_sample_cover(const Case *c, Cover cover, int64_t first, int64_t count, double *values);

/* Whether a cell, counted row after row, is on top of raised earthworks. Every rank knows
 * that of all cells. */
static inline bool case_is_crest(const Case *c, int64_t cell)
{
    return c->crests[cell / 8] >> cell % 8 & 1;
}

/* The hydrostatic model has nothing to damp. */
static inline bool case_is_damped(const Case *c)
{
    return c->model.damping && c->model.pressure == PRESSURE_NONHYDROSTATIC;
}

/* The horizontal position and true height of the point at model x and model height `height`. */
void case_to_world(const Case *c, double x, double height, double *world_x, double *world_z);

/* From the x of a place on the bed in the terrain's frame to its model x, and back. They differ
 * only when world terrain is rotated into local coordinates. Past its ends the bed is the plane. */
double case_model_x(const Case *c, double terrain_x);
double case_terrain_x(const Case *c, double model_x);

/* Whether the bed's table says where it lies on a map, in the columns map_x and map_y. */
bool case_has_map_line(const Case *c);
/* Then the east (axis 0) or north (1) coordinate of the bed at a model x. */
double case_map_position(const Case *c, double model_x, int axis);

/* The case as YAML with every default filled in, which loads again to the same case from any
 * folder. Null without memory. Free it. Other forms are in describe.h. */
char *case_to_yaml(const Case *c);

#endif
