#include "sweep/upgrade.h"

#include <math.h>
#include <string.h>

#include "physics/ground.h"
#include "text/document.h"

static const char *text_of(const Document *document, const char *key)
{
    const Node *node = node_find(document_root(document), key);
    return node && node->text ? node->text : "";
}

static double number_of(const Document *document, const char *key)
{
    double value = NAN;
    return number_parse(text_of(document, key), 0, &value) ? value : NAN;
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* Whether a key sets the bed in the model's axes, or the density. */
static bool shapes_speeds(const char *key, bool slope_tilts_axes)
{
    if (strcmp(key, "terrain.slope") == 0)
        return !slope_tilts_axes;
    return starts_with(key, "terrain.") || strcmp(key, "model.coordinates") == 0 ||
           strcmp(key, "material.density") == 0;
}

static bool varies_speeds(json_t *definition, const char *input, bool slope_tilts_axes)
{
    if (!starts_with(input, "parameters."))
        return shapes_speeds(input, slope_tilts_axes);
    const char *key = NULL;
    const json_t *setting = NULL;
    json_object_foreach(definition, key, setting)
    {
        const bool other = starts_with(key, "parameters.") && strcmp(key, input) != 0;
        if ((other || shapes_speeds(key, slope_tilts_axes)) && json_is_string(setting) &&
            strstr(json_string_value(setting), strchr(input, '.') + 1))
            return true;
    }
    return false;
}

static double along_path(const Manifest *m, const char *name, int point)
{
    return json_real_value(json_array_get(json_object_get(m->terrain, name), point));
}

static void measure_bed(Upgrade *u, double tilt)
{
    const Manifest *m = u->manifest;
    for (int i = 0; i < m->points; i++) {
        const int before = i - (i > 0), after = i + (i + 1 < m->points);
        const double dx =
            along_path(m, "bed_world_x", after) - along_path(m, "bed_world_x", before);
        const double dz =
            along_path(m, "bed_world_z", after) - along_path(m, "bed_world_z", before);
        const double slope = tan(atan2(dz, dx) + tilt);
        u->x[i] = along_path(m, "x", i);
        u->stretch[i] = stretch(slope * slope);
    }
}

TalusStatus upgrade_prepare(const Manifest *m, Upgrade *u, TalusError *error)
{
    Document *c = NULL;
    TRY(document_parse("the case in the journal", m->case_yaml, &c, error));
    const bool local = strcmp(text_of(c, "model.coordinates"), "local") == 0;
    const bool slope_tilts_axes = local && strcmp(text_of(c, "terrain.frame"), "world") != 0;
    *u = (Upgrade){m, .threshold = number_of(c, "output.front_thickness"),
                   .density = number_of(c, "material.density"),
                   .open_left = strcmp(text_of(c, "domain.left"), "open") == 0, .has_speeds = true};
    measure_bed(u, local ? number_of(c, "terrain.slope") * acos(-1) / 180 : 0);
    document_free(c);
    for (int i = 0; i < m->inputs; i++) {
        const char *input = json_string_value(json_array_get(m->names, i));
        u->has_speeds &= input && !varies_speeds(m->definition, input, slope_tilts_axes);
    }
    return TALUS_OK;
}

static bool has_reached(const Member *member, int point)
{
    const int i = point - member->head.first;
    return i >= 0 && i < member->head.count && member->markings[i].peak[PEAK_H] >= MARK_REACHED;
}

static double furthest_reach(const Upgrade *u, const Member *member)
{
    int last = u->manifest->points - 1;
    while (last >= 0 && !has_reached(member, last))
        last--;
    if (last < 0 || last == u->manifest->points - 1)
        return last < 0 ? NAN : u->x[last];
    const Marking *marks = &member->markings[last - member->head.first];
    const double inside = path_value(marks[0].peak[PEAK_H]);
    const double outside =
        last + 1 < member->head.first + member->head.count ? path_value(marks[1].peak[PEAK_H]) : 0;
    const double share = fmin(fmax((inside - u->threshold) / (inside - outside), 0), 1);
    return u->x[last] + share * (u->x[last + 1] - u->x[last]);
}

/* Returns the factor by which the largest speed grows. */
static double stretch_speeds(const Upgrade *u, Member *member)
{
    double before = 0, after = 0;
    for (int i = 0; i < member->head.count; i++) {
        Marking *marking = &member->markings[i];
        const double along_x = path_value(marking->peak[PEAK_SPEED]);
        const double speed = along_x * u->stretch[member->head.first + i];
        const double peaks[] = {path_value(marking->peak[PEAK_H]), speed,
                                impact_pressure(u->density, speed)};
        *marking = path_marking(peaks, marking->peak[PEAK_H] >= MARK_REACHED, &u->manifest->levels);
        before = fmax(before, along_x);
        after = fmax(after, speed);
    }
    return before > 0 ? after / before : 1;
}

void upgrade_member(const Upgrade *u, Member *member)
{
    double *figures = member->head.figures;
    if (member->head.status == MEMBER_FAILED) {
        figures[FIGURE_RAN_OFF] = NAN;
        return;
    }
    /* A sheet too thin to have a front counted as running off too. */
    if (figures[FIGURE_CUT_SHORT] == 1 && !has_reached(member, u->manifest->points - 1)) {
        figures[FIGURE_CUT_SHORT] = 0;
        figures[FIGURE_RUNOUT] = NAN;
        figures[FIGURE_FRONT] = figures[FIGURE_OWN_FRONT];
        figures[FIGURE_FRONT_WORLD] = figures[FIGURE_OWN_FRONT_WORLD];
    }
    figures[FIGURE_RAN_OFF] =
        figures[FIGURE_CUT_SHORT] == 1 || (u->open_left && has_reached(member, 0));
    figures[FIGURE_RUNOUT] = fmax(figures[FIGURE_RUNOUT], furthest_reach(u, member));
    figures[FIGURE_MAX_SPEED] *= u->has_speeds ? stretch_speeds(u, member) : NAN;
}
