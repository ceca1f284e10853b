/* sweep.h5 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "sweep/definition.h"
#include "sweep/statistics.h"
#include "sweep/store.h"

static const Label FIGURES[] = {
    [FIGURE_AREA] = {"area", "m2", "area of the footprint"},
    [FIGURE_RUNOUT] = {"runout", "m", "furthest reach, in the terrain's frame"},
    [FIGURE_FRONT] = {"front", "m", "final front along the model's x"},
    [FIGURE_FRONT_WORLD] = {"front_world", "m", "horizontal position of the final front"},
    [FIGURE_MAX_SPEED] = {"max_speed", "m s-1", "largest speed along the ground"},
    [FIGURE_TIME] = {"time", "s", "time at which the run ended"},
    [FIGURE_STEPS] = {"steps", "1", "time steps"},
    [FIGURE_VOLUME_LOST] = {"volume_lost", "1", "share of the volume that left by an open end"},
    [FIGURE_CUT_SHORT] = {"runout_is_bound", "1", "1 if the runout is only a lower bound"},
};

/* The figures that have statistics. */
typedef struct {
    int count;
    Figure figures[5];
} Outputs;

static const Outputs OF_PROFILES = {
    5, {FIGURE_RUNOUT, FIGURE_FRONT, FIGURE_FRONT_WORLD, FIGURE_MAX_SPEED, FIGURE_TIME}};
static const Outputs OF_MAPS = {4, {FIGURE_RUNOUT, FIGURE_AREA, FIGURE_MAX_SPEED, FIGURE_TIME}};

static const Label TERRAIN[] = {
    {"x", "m", "position along the path, in the terrain's frame"},
    {"bed_world_x", "m", "horizontal position of the bed"},
    {"bed_world_z", "m", "true height of the bed"},
    {"release_world_x", "m", "horizontal position of the initial surface"},
    {"release_world_z", "m", "true height of the initial surface"},
};

const Label STORE_REACH = {"reach_probability", "1", "share of members that reach the place"};
const Label STORE_LEVELS = {"pressure_probability", "1",
                            "share of members whose impact pressure there exceeds the level"};
const Label STORE_PEAKS[] = {
    [PEAK_H] = {"peak_h_percentile", "m", "percentile of the largest thickness, to 1%"},
    [PEAK_SPEED] = {"peak_speed_percentile", "m s-1", "percentile of the largest speed, to 1%"},
    [PEAK_IMPACT] = {"peak_impact_pressure_percentile", "Pa",
                     "percentile of the largest impact pressure, to 1%"},
};

static const Label SOBOL[2 * SOBOL_PARTS] = {
    {"sobol_first", "1", "first-order Sobol index"},
    {"sobol_first_low", "1", "low end of the 95% interval of the first-order Sobol index"},
    {"sobol_first_high", "1", "high end of the 95% interval of the first-order Sobol index"},
    {"sobol_total", "1", "total Sobol index"},
    {"sobol_total_low", "1", "low end of the 95% interval of the total Sobol index"},
    {"sobol_total_high", "1", "high end of the 95% interval of the total Sobol index"},
};

typedef struct {
    Image image;
    const Ensemble *e;
    const Manifest *m;
    const Outputs *outputs;
    double *work, *values; /* for the statistics, and for a variable that is being made */
    char **texts;          /* one for each input */
} Store;

static void put_attributes(Store *s)
{
    const hid_t file = s->image.file;
    char *definition = json_dumps(s->m->definition, 0);
    bool ok = h5_put(file, "format_version", H5T_NATIVE_INT, &(int){STORE_VERSION});
    ok &= h5_put_text(file, "talus_version", TALUS_VERSION);
    ok &= h5_put_text(file, "kind", "sweep");
    ok &= h5_put_text(file, "title", s->m->title);
    ok &= h5_put_text(file, "method", s->m->method);
    ok &= h5_put(file, "members", H5T_NATIVE_INT64, &s->m->members);
    ok &= h5_put(file, "failed", H5T_NATIVE_INT64, &s->e->failed);
    ok &= h5_put(file, "without_front", H5T_NATIVE_INT64, &s->e->without_front);
    ok &= h5_put(file, "ran_off", H5T_NATIVE_INT64, &s->e->ran_off);
    ok &= h5_put(file, "still_moving", H5T_NATIVE_INT64, &s->e->still_moving);
    ok &= !s->m->crs || h5_put_text(file, "probability_meaning", ensemble_meaning(s->e));
    ok &= h5_put(file, "converted", H5T_NATIVE_INT64, &s->e->converted);
    ok &= h5_put_text(file, "warnings", s->e->warnings);
    ok &= h5_put_text(file, "case", s->m->case_yaml);
    ok &= definition && h5_put_text(file, "definition", definition);
    free(definition);
    s->image.ok &= ok;
}

static char *join_labels(json_t *labels)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    for (void *at = json_object_iter(labels); out && at; at = json_object_iter_next(labels, at)) {
        if (at != json_object_iter(labels))
            (void)fputc('\n', out);
        for (const char *c = json_object_iter_key(at); *c; c++)
            (void)fputc(*c == '\n' ? ' ' : *c, out);
    }
    return out ? text_close(out, &text) : NULL;
}

static char **texts_of(Store *s, const json_t *array)
{
    for (int i = 0; i < s->m->inputs; i++)
        s->texts[i] = (char *)json_string_value(json_array_get(array, i));
    return s->texts;
}

static void put_members(Store *s)
{
    Image *image = &s->image;
    for (int64_t m = 0; m < s->m->members; m++)
        s->work[m] = (double)m;
    image_axis(image, (Label){"member", "1", "member"}, s->m->members, s->work);
    image_axis(image, (Label){"input", NULL, "varied key"}, s->m->inputs, texts_of(s, s->m->names));
    image_variable(image, (Label){"input_units", NULL, "unit of the input, if known"}, "input",
                   texts_of(s, s->m->units));
    for (int i = 0; i < s->m->inputs; i++) {
        s->texts[i] = join_labels(json_array_get(s->e->labels, i));
        image->ok &= s->texts[i] != NULL;
    }
    image_variable(image, (Label){"input_labels", NULL, "values that are not numbers, one a line"},
                   "input", s->texts);
    for (int i = 0; i < s->m->inputs; i++)
        free(s->texts[i]);
    image_variable(image, (Label){"inputs", "1", "value in input_units, or line of input_labels"},
                   "member input", s->e->inputs);
    image_variable(image, (Label){"status", "1", "0 at_rest, 1 end_time, 2 failed"}, "member",
                   s->e->status);
    for (int n = 0; n < s->outputs->count; n++) {
        const Figure k = s->outputs->figures[n];
        const Figure own = k == FIGURE_FRONT         ? FIGURE_OWN_FRONT
                           : k == FIGURE_FRONT_WORLD ? FIGURE_OWN_FRONT_WORLD
                                                     : k;
        image_variable(image, FIGURES[k], "member", s->e->figures[own]);
    }
    for (Figure k = FIGURE_STEPS; k <= FIGURE_CUT_SHORT; k++)
        image_variable(image, FIGURES[k], "member", s->e->figures[k]);
}

static void put_percentiles(Store *s)
{
    image_axis(&s->image, (Label){"percentile", "%", "percentile"}, PERCENTILE_COUNT, PERCENTILES);
    for (int n = 0; n < s->outputs->count; n++) {
        const Figure k = s->outputs->figures[n];
        Words name = {""}, long_name = {""};
        words_append(&name, "%s_percentile", FIGURES[k].name);
        words_append(&long_name, "percentile of the %s%s", FIGURES[k].long_name,
                     s->m->feature < 0 ? "" : "; the largest of the features' own");
        ensemble_percentiles(s->e, NULL, k, s->values);
        image_variable(&s->image, (Label){name.text, FIGURES[k].units, long_name.text},
                       "percentile", s->values);
        if (k >= FIGURE_PLACES && k != FIGURE_AREA)
            continue;
        words_append(&name, "_is_bound");
        for (int p = 0; p < PERCENTILE_COUNT; p++)
            s->values[p] = p >= s->e->first_bound[k];
        image_variable(&s->image, (Label){name.text, "1", "1 if it is only a lower bound"},
                       "percentile", s->values);
    }
}

static void put_path(Store *s)
{
    const int points = s->m->points;
    const int64_t counted = s->m->members - s->e->failed;
    for (size_t k = 0; k < sizeof TERRAIN / sizeof *TERRAIN; k++) {
        const json_t *array = json_object_get(s->m->terrain, TERRAIN[k].name);
        for (int i = 0; i < points; i++)
            s->values[i] = json_real_value(json_array_get(array, i));
        if (k == 0)
            image_axis(&s->image, TERRAIN[k], points, s->values);
        else
            image_variable(&s->image, TERRAIN[k], "x", s->values);
    }
    for (int i = 0; i < points; i++)
        s->values[i] = counted ? s->e->counts[i].reached / (double)counted : NAN;
    image_variable(&s->image, STORE_REACH, "x", s->values);
    const int64_t with_speeds = s->e->lacks_speeds ? 0 : counted;
    for (Peak peak = 0; peak < PEAK_KINDS; peak++) {
        for (int i = 0; i < points; i++) {
            double own[PERCENTILE_COUNT];
            path_percentiles(&s->e->counts[i], peak, peak == PEAK_H ? counted : with_speeds,
                             PERCENTILE_COUNT, PERCENTILES, own);
            for (int k = 0; k < PERCENTILE_COUNT; k++)
                s->values[k * points + i] = own[k];
        }
        image_variable(&s->image, STORE_PEAKS[peak], "percentile x", s->values);
    }
    for (int k = 0; k < s->m->levels.count; k++)
        for (int i = 0; i < points; i++)
            s->values[k * points + i] =
                with_speeds ? s->e->counts[i].levels[k] / (double)with_speeds : NAN;
    if (s->m->levels.count > 0)
        image_variable(&s->image, STORE_LEVELS, "pressure_level x", s->values);
}

static void put_features(Store *s)
{
    const Group *groups = s->e->groups;
    const int64_t count = s->e->group_count;
    for (int64_t g = 0; g < count; g++) {
        s->values[g] = groups[g].feature;
        s->work[g] = (double)groups[g].counted;
    }
    image_axis(&s->image, (Label){"feature", "1", "number of the release area"}, count, s->values);
    image_variable(&s->image, (Label){"feature_members", "1", "its members that did not fail"},
                   "feature", s->work);
    const char **names = calloc((size_t)count, sizeof *names);
    for (int64_t g = 0; names && g < count; g++) {
        names[g] = "";
        (void)json_unpack(json_array_get(s->m->features, (size_t)fmax(groups[g].feature, 0) - 1),
                          "{ss}", "name", &names[g]);
    }
    if ((s->image.ok &= names != NULL))
        image_variable(&s->image, (Label){"feature_name", NULL, "its name, if the file gives one"},
                       "feature", names);
    free(names);
    for (int64_t g = 0; g < count; g++)
        ensemble_percentiles(s->e, &groups[g], FIGURE_RUNOUT, s->values + g * PERCENTILE_COUNT);
    image_variable(&s->image,
                   (Label){"feature_runout_percentile", "m", "percentile of the feature's runout"},
                   "feature percentile", s->values);
}

static void put_sensitivities(Store *s)
{
    const int inputs = s->m->inputs, pairs = s->outputs->count * inputs;
    const Figure *outputs = s->outputs->figures;
    const char *names[FIGURE_COUNT];
    for (int k = 0; k < s->outputs->count; k++)
        names[k] = FIGURES[outputs[k]].name;
    image_axis(&s->image, (Label){"output", NULL, "figure of a member"}, s->outputs->count, names);
    for (int pair = 0; pair < pairs; pair++) {
        const int input = pair % inputs;
        const bool ordered =
            json_object_size(json_array_get(s->e->labels, input)) <= 2 && input != s->m->feature;
        s->values[pair] =
            ordered
                ? statistics_rank_correlation(s->e->figures[outputs[pair / inputs]],
                                              s->e->inputs + input, inputs, s->m->members, s->work)
                : NAN;
    }
    image_variable(&s->image, (Label){"rank_correlation", "1", "Spearman's rank correlation"},
                   "output input", s->values);
    if (words_find(METHOD_NAMES, s->m->method) != METHOD_SALTELLI)
        return;
    const int sampled = inputs - (s->m->feature >= 0); /* which is the last */
    for (int pair = 0; pair < pairs; pair++) {
        SobolIndices indices = {{NAN, NAN, NAN}, {NAN, NAN, NAN}};
        if (pair % inputs < sampled)
            indices = statistics_sobol(s->e->figures[outputs[pair / inputs]], s->m->members,
                                       sampled, pair % inputs, s->work);
        for (int part = 0; part < SOBOL_PARTS; part++) {
            s->values[part * pairs + pair] = indices.first[part];
            s->values[(SOBOL_PARTS + part) * pairs + pair] = indices.total[part];
        }
    }
    for (int k = 0; k < 2 * SOBOL_PARTS; k++)
        image_variable(&s->image, SOBOL[k], "output input", s->values + k * pairs);
}

static TalusStatus put_all(Store *s, TalusError *error)
{
    const Levels *levels = &s->m->levels;
    put_attributes(s);
    put_members(s);
    put_percentiles(s);
    if (levels->count > 0)
        image_axis(&s->image, (Label){"pressure_level", "Pa", "impact pressure"}, levels->count,
                   levels->values);
    if (s->m->feature >= 0)
        put_features(s);
    if (s->m->crs)
        TRY(store_maps(s->e, &s->image, error));
    else
        put_path(s);
    put_sensitivities(s);
    return TALUS_OK;
}

TalusStatus store_h5(const Ensemble *ensemble, FILE *out, TalusError *error)
{
    const Manifest *m = &ensemble->manifest;
    const size_t room =
        (PERCENTILE_COUNT + (size_t)m->levels.count) * (size_t)(m->points + ensemble->group_count) +
        (size_t)2 * SOBOL_PARTS * FIGURE_COUNT * (size_t)m->inputs;
    double *values = calloc(room, sizeof *values);
    char **texts = calloc((size_t)m->inputs, sizeof *texts);
    Store s = {image_start(),  ensemble, m,    m->crs ? &OF_MAPS : &OF_PROFILES,
               ensemble->work, values,   texts};
    s.image.ok &= values && texts;
    const TalusStatus status = s.image.ok ? put_all(&s, error) : TALUS_OK;
    free(values);
    free(texts);
    return image_finish(&s.image, out) || status != TALUS_OK ? status : error_memory(error);
}

Stored store_inspect(const char *path, json_t *definition)
{
    const hid_t file = h5_open_file(path);
    char *text = h5_get_text(file, "definition");
    json_t *own = text ? json_loads(text, 0, NULL) : NULL;
    Stored stored = {0};
    stored.same = own && definition_compare(own, definition, &(TalusError){0}) == TALUS_OK;
    (void)h5_get(file, "format_version", H5T_NATIVE_INT, &stored.version);
    (void)h5_get(file, "converted", H5T_NATIVE_INT64, &stored.converted);
    json_decref(own);
    free(text);
    (void)H5Fclose(file);
    return stored;
}
