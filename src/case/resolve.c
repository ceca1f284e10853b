/* case_resolve: its stages in order. */
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "case/1d/section.h"
#include "case/2d/map.h"
#include "case/describe.h"
#include "case/path.h"
#include "text/bounds.h"

enum { DEFAULT_FRAMES = 100, DEFAULT_MAP_FRAMES = 40 };
static const double DEFAULT_FRONT_SHARE = 0.01;
static const double RASTER_FRONT = 0.1, MAP_SPEED_THICKNESS = 0.01; /* m */

static TalusStatus name_after_file(const Resolver *r)
{
    const char *path = document_root(r->source->document)->place.file;
    const char *base = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(base, '.');
    r->c->name = strndup(base, dot && dot > base ? (size_t)(dot - base) : strlen(base));
    return r->c->name ? TALUS_OK : error_memory(r->error);
}

static TalusStatus resolve_keys(const Resolver *r, bool map)
{
    Case *c = r->c;
    if (!c || !(c->fields = calloc(1, sizeof *c->fields)) ||
        !(c->fields->given = calloc((size_t)KEY_TOTAL, sizeof(bool))) ||
        (map && !(c->map = calloc(1, sizeof *c->map))))
        return error_memory(r->error);
    for (int k = 0; k < KEY_TOTAL; k++)
        c->fields->given[k] = source_setting(r->source, &KEYS[k])->value != NULL;
    TRY(resolve_values(r));
    c->format_version = CASE_FORMAT_VERSION; /* now that it has every key of this one */
    TRY(resolve_model(r));
    if (!is_given(r, "output.every"))
        c->output.every = c->time.end / (c->map ? DEFAULT_MAP_FRAMES : DEFAULT_FRAMES);
    if (!(c->time.end / c->output.every <= LIMIT_FRAMES))
        return refuse(r, "output.every",
                      "%g s makes %.3g frames, past the limit of %d; write frames less often",
                      c->output.every, c->time.end / c->output.every, LIMIT_FRAMES);
    return c->name ? TALUS_OK : name_after_file(r);
}

void resolve_tilt(Case *c)
{
    const double theta = c->terrain.slope * (acos(-1) / 180);
    const bool local = c->model.coordinates == COORDINATES_LOCAL;
    c->tilt = local ? theta : 0;
    c->fields->cos_tilt = cos(c->tilt);
    c->fields->sin_tilt = sin(c->tilt);
    c->fields->plane = local || c->terrain.frame == FRAME_WORLD ? 0 : tan(theta);
}

TalusStatus resolve_largest(const Resolver *r)
{
    Case *c = r->c;
    TRY(combine(r, &c->largest_h, 1, MPI_MAX));
    /* A release that is drawn and misses every cell is a mistake, even beside an inflow. */
    if (c->largest_h > FIELD_ROUND_OFF || (c->inflow.count > 0 && field_is_constant(&c->fields->h)))
        return TALUS_OK;
    Words across = {""};
    if (c->map)
        words_append(&across, " and y = %.10g to %.10g", c->domain.y_min, c->domain.y_max);
    return refuse(r, mass_key(c),
                  "there is no mass in any cell from x = %.10g to %.10g%s; %s, or refine the mesh",
                  c->domain.x_min, c->domain.x_max, across.text,
                  c->fields->h.text ? "make h positive somewhere in the domain"
                                    : "raise the surface above the bed somewhere");
}

/* The first is a share of the largest h. The second is for real ground, where films cost much time
 * and hardly move a runout: in m, and likewise a share for a release under 1 m. */
static const double DRY_SHARE = 1e-6, RASTER_FILM = 1e-3;

static void resolve_thresholds(const Resolver *r)
{
    Case *c = r->c;
    const bool raster = c->map && !c->fields->bed.formula;
    if (!is_given(r, "numerics.dry_thickness"))
        c->numerics.dry_thickness =
            raster ? RASTER_FILM * fmin(c->largest_h, 1) : DRY_SHARE * c->largest_h;
    if (!is_given(r, "output.front_thickness"))
        c->output.front_thickness = raster ? RASTER_FRONT : DEFAULT_FRONT_SHARE * c->largest_h;
    if (!is_given(r, "output.speed_thickness"))
        c->output.speed_thickness =
            fmin(c->output.front_thickness, c->map ? MAP_SPEED_THICKNESS : INFINITY);
    const double least = fmin(c->output.front_thickness, 0.1 * c->largest_h);
    if (c->map && c->numerics.dry_thickness > 0.2 * least)
        case_warn(c,
                  "a film of %.3g m counts as dry and stays where it is, which shortens a flow "
                  "%.3g m thick; lower numerics.dry_thickness",
                  c->numerics.dry_thickness, least);
}

/* A flow this thick, in m, is no experiment, and its stresses are in kPa. */
static const double FIELD_SCALE = 0.3;

static void doubt_kilopascals(Case *c)
{
    const Numbers levels = c->output.pressure_levels;
    double highest = 0;
    for (int k = 0; k < levels.count; k++)
        highest = fmax(highest, levels.values[k]);
    const char *const keys[] = {"output.pressure_levels", "material.bed_strength"};
    const double values[] = {highest, c->material.bed_strength}, least[] = {300, 20};
    for (int k = 0; k < 2 && c->largest_h > FIELD_SCALE; k++)
        if (values[k] > 0 && values[k] < least[k])
            case_warn(c, "%s is only %g Pa, as if kPa were meant; give it in Pa", keys[k],
                      values[k]);
}

static TalusStatus resolve_written(Resolver *r)
{
    TRY(error_from_mpi(MPI_Comm_rank(r->comm, &r->rank), r->error));
    TRY(error_from_mpi(MPI_Comm_size(r->comm, &r->ranks), r->error));
    bool map = false;
    TRY(case_source_is_map(r->comm, r->source, &map, r->error));
    const TalusStatus own = resolve_keys(r, map);
    TRY(error_agree(r->comm, own, r->error));
    return own;
}

static TalusStatus resolve(Resolver *r)
{
    TRY(resolve_written(r));
    TRY(resolve_hydrographs(r));
    TRY(r->c->map ? resolve_map(r) : resolve_profile(r));
    if (r->c->largest_h <= FIELD_ROUND_OFF)
        return refuse(
            r, "inflow",
            "nothing enters, and there is no release; give a discharge above 0, or initial.h");
    resolve_thresholds(r);
    doubt_kilopascals(r->c);
    return TALUS_OK;
}

void case_warn(Case *c, const char *format, ...)
{
    char line[sizeof c->warnings];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    text_add_warning(c->warnings, sizeof c->warnings, line);
}

TalusStatus case_resolve(MPI_Comm comm, CaseSource *source, Case **resolved, TalusError *error)
{
    Resolver r = {comm, source, calloc(1, sizeof(Case)), .error = error};
    const TalusStatus status = resolve(&r);
    table_free(source->last_table);
    source->last_table = NULL;
    if (status == TALUS_OK)
        *resolved = r.c;
    else
        case_free(r.c);
    return status;
}

TalusStatus case_source_features(MPI_Comm comm, CaseSource *source, const char *key,
                                 json_t **features, TalusError *error)
{
    const Words option = words_format("%s.feature", key);
    const Place place = source_place(source, key_find(key));
    TRY(error_agree(comm,
                    case_source_set_from(source, place.file, place.line, option.text, "1", error),
                    error));
    Resolver r = {comm, source, calloc(1, sizeof(Case)), .error = error};
    TalusStatus status = resolve_written(&r); /* which refuses the option on a profile */
    if (status == TALUS_OK)
        status = list_features(&r, key, features);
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
            if (key->field)
                field_clear(key_field(key, c));
        for (int i = 0; i < f->parameters.count; i++)
            free(f->parameters.names[i]);
        free(f->parameters.names);
        free(f->parameters.values);
        json_decref(f->files);
        json_decref(f->inflow);
        free(f->contents);
        free(f->given);
        free(f->radians);
        profile_release(f->map[0]);
        profile_release(f->map[1]);
        free(f->kept.cells.bed);
        section_free(f->section);
    }
    free(f);
    for (int i = 0; i < c->inflow.count; i++) {
        free(c->inflow.sources[i].cells);
        free(c->inflow.sources[i].shares);
        free(c->inflow.sources[i].times);
        free(c->inflow.sources[i].discharges);
    }
    free(c->inflow.sources);
    free(c->crests);
    free(c->name);
    free(c->output.pressure_levels.values);
    free(c->output.gauges.values);
    free(c->output.gauges_model_x);
    free(c->output.gauges_y);
    map_free(c->map);
    free(c);
}
