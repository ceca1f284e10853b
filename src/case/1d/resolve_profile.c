/* The stages that resolve a profile, and the checks of every cell. */
#include <stdlib.h>

#include "base/memory.h"
#include "case/path.h"
#include "text/bounds.h"

enum { CHUNK = 4096 };
static const double BYTES_PER_CELL = 200; /* that a run needs, at the least */

static TalusStatus check_field(const Resolver *r, const char *key, const double *values,
                               bool thickness)
{
    const Case *c = r->c;
    const double least = thickness ? 0 : -LIMIT_MAGNITUDE;
    for (int64_t i = 0; i < c->fields->kept.count; i++)
        if (!(values[i] >= least && values[i] <= LIMIT_MAGNITUDE)) {
            const double x = c->mesh.x0 + ((double)(c->fields->kept.first + i) + 0.5) * c->mesh.dx;
            return blame(r, key, field_check(values[i], thickness, case_terrain_x(c, x), r->error));
        }
    return TALUS_OK;
}

static TalusStatus check_earthworks(const Resolver *r, int64_t first, int64_t count)
{
    const Case *c = r->c;
    const Key *key = c->fields->earthworks.formula ? key_find("terrain.earthworks") : NULL;
    for (int64_t i = first; key && i < first + count; i++) {
        const double x = case_terrain_x(c, c->mesh.x0 + ((double)i + 0.5) * c->mesh.dx);
        TRY(path_check(r, key, field_at(&c->fields->earthworks, x), (Spot){x, NAN}));
    }
    return TALUS_OK;
}

/* Checks cells first to end - 1, and raises largest_h to theirs. */
static TalusStatus check_cells(const Resolver *r, int64_t first, int64_t end)
{
    Case *c = r->c;
    CaseFields *f = c->fields;
    const int64_t room = end - first < CHUNK ? end - first + 1 : CHUNK;
    double *block = malloc(4 * (size_t)room * sizeof *block);
    if (!block)
        return error_memory(r->error);
    const CaseCells cells = {block, block + room, block + 2 * room, block + 3 * room};
    f->kept.cells = cells;
    for (; first < end; first += room) {
        const int64_t count = end - first < room ? end - first : room;
        case_sample(c, first, count, cells);
        f->kept.first = first;
        f->kept.count = count;
        TRY(check_earthworks(r, first, count));
        TRY(check_field(r, "terrain.bed", cells.bed, false));
        TRY(check_field(r, mass_key(c), cells.h, true));
        TRY(check_field(r, "initial.u", cells.u, false));
        TRY(check_field(r, "initial.w", cells.w, false));
        for (int64_t i = 0; i < count; i++)
            c->largest_h = cells.h[i] > c->largest_h ? cells.h[i] : c->largest_h;
    }
    return TALUS_OK;
}

static TalusStatus resolve_cells(const Resolver *r)
{
    Case *c = r->c;
    const int64_t cells = c->mesh.cells;
    TRY(blame(r, is_given(r, "domain.dx") ? "domain.dx" : "domain.cells",
              memory_check(r->comm, BYTES_PER_CELL * (double)cells / r->ranks,
                           "a mesh of so many cells", r->error)));
    TRY(error_agree(r->comm,
                    check_cells(r, cells * r->rank / r->ranks, cells * (r->rank + 1) / r->ranks),
                    r->error));
    return resolve_largest(r);
}

TalusStatus resolve_profile(const Resolver *r)
{
    TRY(resolve_tables(r));
    TRY(error_agree(r->comm, resolve_geometry(r), r->error));
    TRY(resolve_cells(r));
    return resolve_profile_path(r);
}
