/* Where the inflows of a map enter. */
#include <stdlib.h>

#include "base/file.h"
#include "case/2d/stages.h"
#include "case/path.h"

static TalusStatus find_shares(const Resolver *r, const PreparedMap *prepared, const char *name,
                               Portions *p)
{
    enum { PIECE = 4096 };
    double shares[PIECE];
    for (int64_t first = 0, cells = r->c->mesh.cells; first < cells; first += PIECE) {
        const int64_t count = cells - first < PIECE ? cells - first : PIECE;
        TRY(prepared_values(prepared, name, first, count, shares, r->error));
        for (int64_t k = 0; k < count; k++)
            if (shares[k] > 0 && !portions_add(p, first + k, shares[k]))
                return error_memory(r->error);
    }
    return TALUS_OK;
}

/* Collective. Polygons count as wide as a square of their area. */
static TalusStatus read_polygons(const Resolver *r, const PreparedMap *prepared, const char *name,
                                 Portions *p)
{
    const TalusStatus own = prepared->file >= 0 ? find_shares(r, prepared, name, p) : TALUS_OK;
    void *data = p->items;
    size_t size = (size_t)p->count * sizeof *p->items;
    const TalusStatus status = file_share(r->comm, own, &data, &size, r->error);
    p->items = data;
    TRY(status);
    p->count = p->room = (int64_t)(size / sizeof *p->items);
    double area = 0;
    for (int64_t k = 0; k < p->count; k++)
        area += p->items[k].weight;
    p->width = sqrt(area) * r->c->mesh.dx;
    return TALUS_OK;
}

static TalusStatus check_ground(const Resolver *r, const Inflow *inflow)
{
    const CaseMap *map = r->c->map;
    for (int64_t k = 0; k < inflow->count; k++) {
        const int64_t i = inflow->cells[k] % map->columns, j = inflow->cells[k] / map->columns;
        if (map_owns_gap(map, i, j))
            return error_input(r->error, "the terrain has no data at %s; move the source onto it",
                               field_place(map_x(r->c, (double)i), map_y(r->c, (double)j)).text);
    }
    return TALUS_OK;
}

static TalusStatus place(const Resolver *r, const PreparedMap *prepared, int index, Portions *p)
{
    const Words name = inflow_name(index);
    const json_t *marks = json_object_get(prepared_entry(prepared, name.text), "marks");
    const json_t *source = json_array_get(r->c->fields->inflow, (size_t)index);
    if (!map_file(r->c, name.text))
        TRY(portions_trace(r, json_object_get(source, "at"), p));
    else if (!marks)
        TRY(read_polygons(r, prepared, name.text, p));
    else
        for (size_t k = 0; k < json_array_size(marks); k++)
            TRY(portions_trace(r, json_array_get(marks, k), p));
    TRY(inflow_settle(r, index, p));
    return check_ground(r, &r->c->inflow.sources[index]);
}

TalusStatus resolve_inflows(const Resolver *r, const PreparedMap *prepared)
{
    for (int i = 0; i < r->c->inflow.count; i++) {
        Portions portions = {0};
        const TalusStatus status = error_agree(r->comm, place(r, prepared, i, &portions), r->error);
        const char *file = map_file(r->c, inflow_name(i).text);
        free(portions.items);
        if (status != TALUS_OK && file)
            error_prefix(r->error, "%.400s: ", file);
        TRY(inflow_blame(r, i, status));
    }
    return TALUS_OK;
}
