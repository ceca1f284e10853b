#include "support/map.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "case/2d/map.h"

static void make_holes(const Map *m, bool (*hole)(double x, double y))
{
    const CaseMap *map = m->c->map;
    for (int k = (int)map->held.first * m->columns; k < map->held.end * m->columns; k++)
        if (hole(cell_x(m, k), cell_y(m, k)))
            map->bed[k - map->held.first * m->columns] = NAN;
}

Map map_start_with_holes(MPI_Comm comm, bool (*hole)(double x, double y), const char *text)
{
    Map m = {.comm = comm};
    TalusError error;
    CaseSource *source = NULL;
    assert_ok(case_source_parse("test", text, &source, &error), &error);
    assert_ok(case_resolve(comm, source, &m.c, &error), &error);
    case_source_free(source);
    m.columns = (int)m.c->map->columns;
    m.rows = (int)m.c->map->rows;
    m.cells = m.columns * m.rows;
    m.dx = m.c->mesh.dx;
    if (hole)
        make_holes(&m, hole);
    assert_ok(solver_create(comm, m.c, &m.solver, &error), &error);
    m.progress = solver_progress(m.solver);
    double **fields[] = {&m.h, &m.u, &m.v, &m.spare};
    for (int k = 0; k < COUNT(fields); k++)
        *fields[k] = calloc(m.cells, sizeof(double));
    map_read(&m);
    return m;
}

Map map_start(MPI_Comm comm, const char *format, ...)
{
    char text[8192];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    assert_in_range(length, 1, sizeof text - 1);
    return map_start_with_holes(comm, NULL, text);
}

bool map_step(Map *m)
{
    if (m->progress->status != FLOW_RUNNING)
        return false;
    TalusError error;
    assert_ok(solver_step(m->solver, INFINITY, 0, &error), &error);
    return true;
}

/* A cell that the flow has not reached gives 0, whatever the field's background. */
void map_gather(const Map *m, Field field, double *whole)
{
    memset(whole, 0, m->cells * sizeof *whole);
    for (int64_t part = 0; part < solver_parts(m->solver, field); part++) {
        double values[MAP_TILE * MAP_TILE];
        const Box box = solver_part(m->solver, field, part);
        solver_read_part(m->solver, field, part, values);
        for (int k = 0; k < COUNT(values); k++) {
            const int64_t i = box.x + k % MAP_TILE, j = box.y + k / MAP_TILE;
            if (i < m->columns && j < m->rows && !(field == FIELD_ARRIVAL_TIME && isnan(values[k])))
                whole[j * m->columns + i] = values[k];
        }
    }
    MPI_Allreduce(MPI_IN_PLACE, (void *)whole, m->cells, MPI_UINT64_T, MPI_BOR, m->comm);
}

void map_read(Map *m)
{
    map_gather(m, FIELD_H, m->h);
    map_gather(m, FIELD_U, m->u);
    map_gather(m, FIELD_V, m->v);
    TalusError error;
    assert_ok(solver_measure(m->solver, &m->measures, &error), &error);
    assert_ok(solver_measure_peaks(m->solver, &m->peaks, &error), &error);
}

void map_finish(Map *m)
{
    while (map_step(m))
        continue;
    map_read(m);
}

double cell_x(const Map *m, int cell)
{
    return m->c->map->x0 + (cell % m->columns + 0.5) * m->dx;
}

double cell_y(const Map *m, int cell)
{
    const int row = cell / m->columns;
    return m->c->map->y0 + (row + 0.5) * m->dx;
}

double map_fastest(const Map *m)
{
    double fastest = 0;
    for (int k = 0; k < m->cells; k++)
        fastest = fmax(fastest, hypot(m->u[k], m->v[k]));
    return fastest;
}

void map_close(Map *m)
{
    solver_free(m->solver);
    case_free(m->c);
    free(m->h);
    free(m->u);
    free(m->v);
    free(m->spare);
}
