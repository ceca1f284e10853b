/* A solver on a map written in the test, with its whole fields at hand on every rank. */
#ifndef TALUS_TESTS_MAP_H
#define TALUS_TESTS_MAP_H

#include "support/flow.h"

typedef struct {
    MPI_Comm comm;
    Case *c;
    Solver *solver;
    const Progress *progress;
    int columns, rows, cells;
    double dx;
    double *h, *u, *v; /* row after row; these, and the figures, as of the last map_read */
    double *spare;     /* room for one more field */
    Measures measures;
    Peaks peaks;
} Map;

Map map_start(MPI_Comm comm, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The same with no data in the cells where `hole` says so. */
Map map_start_with_holes(MPI_Comm comm, bool (*hole)(double x, double y), const char *text);
/* One step. False, with no step, once the run is over. */
bool map_step(Map *m);
void map_read(Map *m);
/* Runs to the end, and reads. */
void map_finish(Map *m);
void map_gather(const Map *m, Field field, double *whole);
/* The centre of a cell. */
double cell_x(const Map *m, int cell);
double cell_y(const Map *m, int cell);
double map_fastest(const Map *m);
void map_close(Map *m);

#endif
