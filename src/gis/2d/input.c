#include "gis/2d/input.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/text.h"

const char *input_option(const Input *in, const char *name)
{
    return json_string_value(json_object_get(in->request, name));
}

const char *input_column(const Input *in)
{
    const char *column = input_option(in, "column"), *usual = input_option(in, "attribute");
    return column ? column : usual ? usual : "thickness";
}

static TalusStatus open_sources(Input *in, unsigned kinds, TalusError *error)
{
    const json_t *files = json_object_get(in->request, "file");
    const size_t count = json_is_array(files) ? json_array_size(files) : 1;
    Tileset *m = &in->tileset;
    if (!(m->tiles = calloc(count + 1, sizeof *m->tiles)))
        return error_memory(error);
    for (size_t i = 0; i < MAX(count, 1); i++) {
        const char *name =
            json_string_value(json_is_array(files) ? json_array_get(files, i) : files);
        if (!name)
            return error_input(error, "names no file; give one");
        TRY(source_open(&m->tiles[m->count++].source, name, kinds, error));
    }
    return TALUS_OK;
}

static TalusStatus refuse_options(const Input *in, const char *names, const char *form,
                                  TalusError *error)
{
    for (int i = 0; words_at(names, i).text[0]; i++)
        if (json_object_get(in->request, words_at(names, i).text))
            return error_input(error, "%s: holds %s, for which %s has no meaning; leave it out",
                               in->tileset.tiles->source.name, form, words_at(names, i).text);
    return TALUS_OK;
}

static TalusStatus read_shapes(Input *in, const Grid *terrain, TalusError *error)
{
    TRY(refuse_options(in, "band no_data", "shapes", error));
    const ShapeQuery query = {in->type, input_option(in, "crs"), true, input_option(in, "layer"),
                              input_column(in)};
    Shapes *s = &in->shapes;
    TRY(shapes_read(s, &in->tileset.tiles->source, query, terrain, error));
    if (in->type != wkbLineString && s->items->layer != s->items[s->count - 1].layer)
        return error_input(error, "%s: has the layers %.200s; choose one with --layer", s->file,
                           s->layers.text);
    for (const Shape *p = s->items; p < s->items + s->count; p++)
        if (OGR_G_GetDimension(p->geometry) != OGR_G_GetDimension(s->items->geometry))
            return error_input(error, "%s: mixes points, lines and polygons; keep one kind",
                               s->file);
    return TALUS_OK;
}

TalusStatus input_open(Input *in, const Grid *terrain, TalusError *error)
{
    Tileset *m = &in->tileset;
    const char *kind = input_option(in, "kind");
    const int named = kind ? words_find("bed height thickness", kind) : -1;
    m->kind = !terrain ? KIND_BED : named > KIND_BED ? (Kind)named : KIND_PLAIN;
    m->options = (TerrainOptions){input_option(in, "crs"), input_option(in, "unit"),
                                  input_option(in, "no_data"), input_option(in, "band")};
    if (kind && strcmp(kind, "place") == 0)
        in->type = wkbUnknown;
    const bool field = in->type == wkbPolygon;
    TRY(open_sources(in, (field ? SOURCE_GRID : 0) | (terrain ? SOURCE_SHAPES : 0), error));
    if (terrain && m->count == 1 && m->tiles->source.kind == SOURCE_SHAPES)
        return read_shapes(in, terrain, error);
    TRY(tileset_open(m, &in->warnings, error));
    return refuse_options(in, "value column layer", "a raster", error);
}

void input_close(Input *in)
{
    json_decref(in->features);
    overlay_close(&in->overlay);
    shapes_free(&in->shapes);
    tileset_close(&in->tileset);
}

Crs input_crs(const Input *in)
{
    return in->shapes.count ? in->shapes.items->crs : in->tileset.whole.crs;
}

char *input_reword(const char *key, const char *message, size_t length)
{
    static const char *const KEYS[][2] = {{"--dem-crs", "crs"},      {"--path-crs", "crs"},
                                          {"--height-unit", "unit"}, {"--no-data", "no_data"},
                                          {"--line", "line"},        {"--layer", "layer"}};
    enum { COUNT = sizeof KEYS / sizeof *KEYS };
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    (void)fprintf(stream, "%s: ", key);
    /* Only this message asks for the terrain's system in the name of another file. */
    const bool of_terrain = strstr(message, " is in degrees, and ");
    for (const char *c = message; c < message + length;) {
        int i = c == message || c[-1] == ' ' ? 0 : COUNT;
        while (i < COUNT && strncmp(c, KEYS[i][0], strlen(KEYS[i][0])) != 0)
            i++;
        if (i == COUNT) {
            (void)fputc(*c++, stream);
            continue;
        }
        (void)fprintf(stream, "%s.%s", i == 0 && of_terrain ? "terrain.bed" : key, KEYS[i][1]);
        c += strlen(KEYS[i][0]);
    }
    return text_close(stream, &text);
}
