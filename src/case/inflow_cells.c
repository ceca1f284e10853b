/* From the place of a source to its cells. A profile counts as one row of a map. */
#include <stdlib.h>

#include "case/2d/map.h"
#include "case/path.h"

static const double ON_FACE = 1e-6; /* of a cell */

bool portions_add(Portions *p, int64_t cell, double weight)
{
    if (p->count == p->room) {
        void *grown = realloc(p->items, (size_t)(2 * p->room + 16) * sizeof *p->items);
        if (!grown)
            return false;
        p->items = grown;
        p->room = 2 * p->room + 16;
    }
    p->items[p->count++] = (struct Portion){cell, weight};
    return true;
}

static int64_t cell_at(double position, int64_t cells)
{
    return (int64_t)fmin(fmax(position, 0), (double)cells - 1);
}

/* Positions are in cells from here on. What lies on a face is shared by both sides. */
static bool add_point(const Case *c, Portions *p, Spot at, double weight)
{
    const int64_t columns = c->map ? c->map->columns : c->mesh.cells;
    bool whole = true;
    for (int k = 0; k < 4; k++) {
        const int64_t i = cell_at(at.x + (k % 2 ? ON_FACE : -ON_FACE), columns);
        const int64_t j = cell_at(at.y + (k / 2 ? ON_FACE : -ON_FACE), c->map ? c->map->rows : 1);
        whole &= portions_add(p, j * columns + i, weight / 4);
    }
    return whole;
}

/* The share of the way from a to b at which the first face after the share `done` is met. */
static double next_face(double a, double b, double done)
{
    const double here = a + done * (b - a);
    const double face = b > a ? floor(here + ON_FACE) + 1 : ceil(here - ON_FACE) - 1;
    return a == b ? 1 : fmin((face - a) / (b - a), 1);
}

static bool add_leg(const Case *c, Portions *p, Spot a, Spot b)
{
    const double length = hypot(b.x - a.x, b.y - a.y);
    bool whole = true;
    for (double from = 0; whole && from < 1 && length > 0;) {
        const double to = fmin(next_face(a.x, b.x, from), next_face(a.y, b.y, from));
        const double middle = (from + to) / 2;
        if (to - from > ON_FACE * fmin(1 / length, 1))
            whole = add_point(c, p, (Spot){a.x + middle * (b.x - a.x), a.y + middle * (b.y - a.y)},
                              (to - from) * length);
        from = to;
    }
    p->width += length * c->mesh.dx;
    return whole;
}

static TalusStatus locate(const Resolver *r, const json_t *vertex, Spot *in_cells)
{
    const Case *c = r->c;
    const double x = json_number_value(c->map ? json_array_get(vertex, 0) : vertex);
    const double y = json_number_value(json_array_get(vertex, 1));
    TRY(check_inside(r, x, y, ON_FACE * c->mesh.dx));
    *in_cells = (Spot){((c->map ? x : case_model_x(c, x)) - c->mesh.x0) / c->mesh.dx,
                       c->map ? (y - c->map->y0) / c->mesh.dx : 0.5};
    return TALUS_OK;
}

TalusStatus portions_trace(const Resolver *r, const json_t *at, Portions *p)
{
    const bool line = json_is_array(r->c->map ? json_array_get(at, 0) : at);
    const int64_t before = p->count;
    Spot last = {0}, next = {0};
    for (size_t k = 0; k < (line ? json_array_size(at) : 1); k++) {
        TRY(locate(r, line ? json_array_get(at, k) : at, &next));
        if (k > 0 && !add_leg(r->c, p, last, next))
            return error_memory(r->error);
        last = next;
    }
    if (p->count > before)
        return TALUS_OK;
    p->width += r->c->mesh.dx;
    return add_point(r->c, p, last, 1) ? TALUS_OK : error_memory(r->error);
}

static int by_cell(const void *one, const void *other)
{
    const struct Portion *a = one, *b = other;
    return a->cell != b->cell ? (a->cell > b->cell) - (a->cell < b->cell)
                              : (a->weight > b->weight) - (a->weight < b->weight);
}

static TalusStatus share_out(Inflow *inflow, Portions *p, TalusError *error)
{
    if (p->count == 0)
        return error_input(error, "lies in no cell; check where it is");
    inflow->cells = calloc((size_t)p->count, sizeof *inflow->cells);
    inflow->shares = calloc((size_t)p->count, sizeof *inflow->shares);
    if (!inflow->cells || !inflow->shares)
        return error_memory(error);
    qsort(p->items, (size_t)p->count, sizeof *p->items, by_cell);
    for (int64_t k = 0; k < p->count; k++) {
        inflow->count += k == 0 || p->items[k].cell != p->items[k - 1].cell;
        inflow->cells[inflow->count - 1] = p->items[k].cell;
        inflow->shares[inflow->count - 1] += p->items[k].weight;
    }
    long double total = 0;
    for (int64_t k = 0; k < inflow->count; k++)
        total += inflow->shares[k];
    for (int64_t k = 0; k < inflow->count; k++)
        inflow->shares[k] /= (double)total;
    return TALUS_OK;
}

TalusStatus inflow_settle(const Resolver *r, int index, Portions *p)
{
    Case *c = r->c;
    Inflow *inflow = &c->inflow.sources[index];
    TRY(share_out(inflow, p, r->error));
    const double q = inflow_peak(inflow, 0, INFINITY) / (c->map ? fmax(p->width, c->mesh.dx) : 1);
    c->largest_h = fmax(c->largest_h, cbrt(q * q / c->model.gravity)); /* the critical depth */
    const char *unit = c->map ? "m³" : "m²";
    Words line = inflow_name(index);
    words_append(&line, ": %.4g %s by %.4g s, at up to %.4g %s/s, in %lld cell%s",
                 inflow_volume(inflow, INFINITY), unit, inflow_end(inflow),
                 inflow_peak(inflow, 0, INFINITY), unit, (long long)inflow->count,
                 inflow->count > 1 ? "s" : "");
    path_describe(c, line);
    if (q == 0)
        case_warn(c, "inflow %d has no effect, its discharge being 0; correct it, or remove it",
                  index + 1);
    else if (inflow_volume(inflow, c->time.end) == 0)
        case_warn(c,
                  "inflow %d never starts, since the run ends at %g s; raise time.end, or count "
                  "its times from the start of the run",
                  index + 1, c->time.end);
    return TALUS_OK;
}
