/* Any bytes as a case: they are refused, or give finite cells and a resolved form that loads again
 * to the same case. */
#include "fuzz.h"

#include <math.h>

#include "base/number.h"
#include "case/2d/map.h"
#include "case/describe.h"
#include "case/path.h"

enum { CELLS = 16 };

int LLVMFuzzerInitialize(int *argc, char ***argv);

static void finalize(void)
{
    (void)MPI_Finalize();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    require(MPI_Init(argc, argv) == MPI_SUCCESS && atexit(finalize) == 0);
    return 0;
}

static bool is_map(const CaseSource *source)
{
    return case_source_has(source, "domain.y_min") || case_source_has(source, "domain.y_max");
}

/* NaN unless it is a plain number. */
static double number_of(const CaseSource *source, const char *key)
{
    const Node *node = source_setting(source, key_find(key))->value;
    double value = 0;
    return node && number_parse(node->text, 0, &value) ? value : NAN;
}

/* A fine mesh is slow, and is not what is being tried. */
static bool make_coarse(CaseSource *source)
{
    if (!is_map(source))
        return case_source_set(source, "domain.cells", "16", &(TalusError){0}) == TALUS_OK;
    const double most = CELLS * fabs(number_of(source, "domain.dx"));
    return number_of(source, "domain.x_max") - number_of(source, "domain.x_min") <= most &&
           number_of(source, "domain.y_max") - number_of(source, "domain.y_min") <= most;
}

/* Tables have a target of their own, and an input must not open whatever path it spells. */
static bool names_a_file(const CaseSource *source)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const Node *value = source_setting(source, key)->value;
        const bool by_path = key->kind == KEY_LINE || (key->map.points && is_map(source));
        for (int i = 0; value && key->kind == KEY_INFLOW && i <= value->count; i++) {
            const Node *one = i < value->count ? value->items[i] : value;
            if (node_find(one, "at.file") || node_find(one, "discharge.file"))
                return true;
        }
        if (value && (node_find(value, "file") || (by_path && value->kind == NODE_SCALAR)))
            return true;
    }
    return false;
}

static Case *resolve(const char *text, bool stored)
{
    CaseSource *source = NULL;
    Case *c = NULL;
    TalusError error = {""};
    if (!accepted(case_source_parse("fuzz.yaml", text, &source, &error), &error))
        return NULL;
    if ((stored || make_coarse(source)) && !names_a_file(source))
        (void)accepted(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    case_source_free(source);
    return c;
}

static void check_map(const Case *c)
{
    const CaseMap *map = c->map;
    for (int64_t i = 0; i < c->mesh.cells; i++)
        require(isfinite(map->bed[i] + (map->u ? map->u[i] : 0) + (map->v ? map->v[i] : 0)) &&
                map->h[i] >= 0 && map->h[i] <= c->largest_h);
}

static void check_profile(const Case *c)
{
    double bed[CELLS], h[CELLS], u[CELLS], w[CELLS];
    case_sample(c, 0, CELLS, (CaseCells){bed, h, u, w});
    for (int i = 0; i < CELLS; i++)
        require(isfinite(bed[i] + h[i] + u[i] + w[i]) && h[i] >= 0 && h[i] <= c->largest_h);
}

static void check_case(const Case *c)
{
    (c->map ? check_map : check_profile)(c);
    for (Cover cover = 0; cover < COVERS; cover++)
        for (int64_t i = 0; c->covered[cover] && i < c->mesh.cells; i++) {
            double value = c->map ? c->map->cover[cover][i] : NAN;
            if (!c->map)
                case_sample_cover(c, cover, i, 1, &value);
            require(range_holds(cover_key(cover)->range, value));
        }
    char *yaml = case_to_yaml(c);
    require(yaml != NULL);
    Case *again = resolve(yaml, true);
    TalusError error;
    require(again && case_compare(again, yaml, "", &error) == TALUS_OK);
    case_free(again);
    free(yaml);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = as_text(data, size);
    Case *c = text ? resolve(text, false) : NULL;
    if (c)
        check_case(c);
    case_free(c);
    free(text);
    return 0;
}
