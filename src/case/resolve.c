/* case_resolve: its stages in order, and the checks of every cell. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "case/1d/outline.h"
#include "case/resolver.h"
#include "text/bounds.h"

enum { DEFAULT_FRAMES = 100, CHUNK = 4096 };
static const double DEFAULT_FRONT_SHARE = 0.01;
static const double BYTES_PER_CELL = 200; /* that a run needs, at the least */

static TalusStatus name_after_file(const Resolver *r)
{
    const char *path = document_root(r->source->document)->place.file;
    const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(base, '.');
    r->c->name = strndup(base, dot && dot > base ? (size_t)(dot - base) : strlen(base));
    return r->c->name ? TALUS_OK : error_memory(r->error);
}

static TalusStatus resolve_keys(const Resolver *r)
{
    Case *c = r->c;
    if (!c || !(c->fields = calloc(1, sizeof *c->fields)) ||
        !(c->fields->given = calloc((size_t)KEY_TOTAL, sizeof(bool))))
        return error_memory(r->error);
    for (int k = 0; k < KEY_TOTAL; k++)
        c->fields->given[k] = source_setting(r->source, &KEYS[k])->value != NULL;
    TRY(resolve_values(r));
    c->format_version = CASE_FORMAT_VERSION; /* now that it has every key of this one */
    TRY(resolve_model(r));
    if (!is_given(r, "output.every"))
        c->output.every = c->time.end / DEFAULT_FRAMES;
    if (!(c->time.end / c->output.every <= LIMIT_FRAMES))
        return refuse(r, "output.every",
                      "%g s makes %.3g frames, past the limit of %d; write frames less often",
                      c->output.every, c->time.end / c->output.every, LIMIT_FRAMES);
    return c->name ? TALUS_OK : name_after_file(r);
}

static const char *mass_key(const Case *c)
{
    return c->fields->h.text ? "initial.h" : "initial.surface";
}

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
    int rank = 0, ranks = 1;
    TRY(error_from_mpi(MPI_Comm_rank(r->comm, &rank), r->error));
    TRY(error_from_mpi(MPI_Comm_size(r->comm, &ranks), r->error));
    const int64_t cells = c->mesh.cells;
    TRY(blame(r, is_given(r, "domain.dx") ? "domain.dx" : "domain.cells",
              memory_check(r->comm, BYTES_PER_CELL * (double)cells / ranks,
                           "a mesh of so many cells", r->error)));
    TRY(error_agree(r->comm, check_cells(r, cells * rank / ranks, cells * (rank + 1) / ranks),
                    r->error));
    TRY(error_from_mpi(MPI_Allreduce(MPI_IN_PLACE, &c->largest_h, 1, MPI_DOUBLE, MPI_MAX, r->comm),
                       r->error));
    if (c->largest_h <= FIELD_ROUND_OFF)
        return refuse(
            r, mass_key(c),
            "there is no mass in any cell from x = %.10g to %.10g; %s, or refine the mesh",
            c->domain.x_min, c->domain.x_max,
            c->fields->h.text ? "make h positive somewhere in the domain"
                              : "raise the surface above the bed somewhere");
    if (!is_given(r, "output.front_thickness"))
        c->output.front_thickness = DEFAULT_FRONT_SHARE * c->largest_h;
    return TALUS_OK;
}

static TalusStatus resolve(const Resolver *r)
{
    const TalusStatus own = resolve_keys(r);
    TRY(error_agree(r->comm, own, r->error));
    TRY(own);
    TRY(resolve_tables(r));
    TRY(error_agree(r->comm, resolve_geometry(r), r->error));
    TRY(resolve_cells(r));
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (key->follows && !is_given(r, key->name))
            *(double *)key_slot(key, r->c) = *(double *)key_slot(key_find(key->follows), r->c);
    return TALUS_OK;
}

void case_warn(Case *c, const char *format, ...)
{
    char line[sizeof c->warnings];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_add_line(c->warnings, sizeof c->warnings, line);
}

TalusStatus case_resolve(MPI_Comm comm, CaseSource *source, Case **resolved, TalusError *error)
{
    const Resolver r = {comm, source, calloc(1, sizeof(Case)), error};
    const TalusStatus status = resolve(&r);
    if (status == TALUS_OK)
        *resolved = r.c;
    else
        case_free(r.c);
    return status;
}

void case_free(Case *c)
{
    if (!c)
        return;
    CaseFields *f = c->fields;
    if (f) {
        for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
            if (key->kind == KEY_FIELD)
                field_clear(key_slot(key, c));
        for (int i = 0; i < f->parameters.count; i++)
            free(f->parameters.names[i]);
        free(f->parameters.names);
        free(f->parameters.values);
        free(f->given);
        free(f->radians);
        profile_release(f->map[0]);
        profile_release(f->map[1]);
        free(f->kept.cells.bed);
        outline_free(f->outline);
    }
    free(f);
    free(c->name);
    free(c->output.pressure_levels.values);
    free(c->output.gauges.values);
    free(c->output.gauges_model_x);
    free(c);
}
