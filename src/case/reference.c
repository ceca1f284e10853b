/* The reference page of the case file, from the tables of keys and laws. */
#include <string.h>

#include "base/text.h"
#include "case/2d/reference.h"
#include "case/describe.h"
#include "case/keys.h"
#include "case/path_reference.h"
#include "text/formula.h"

static const char OPENING[] =
    "# The case file\n\n"
    "<!-- Made from keys.c, reference.c and 2d/reference.h in src/case by `make case-reference`. "
    "-->\n\n"
    "A case is a YAML file in SI units. Paths are relative to the file that names them.\n"
    "[Files](files.md) gives the forms of tables, and the limits.\n\n"
    "```yaml\n"
    "parameters: {column: 0.14, angle: 25.5}\n"
    "domain: {x_min: -0.2, x_max: 3, dx: 0.005}\n"
    "terrain: {slope: 16}\n"
    "material:\n"
    "  mu_s: tan(angle*deg)\n"
    "initial:\n"
    "  h: \"x <= 0 ? column : 0\"\n"
    "time: {end: 3}\n"
    "```\n\n"
    "`talus check CASE` prints it with every default filled in, and that output is a case too.\n"
    "`--set KEY=VALUE` overrides a key, a parameter as in `--set parameters.angle=27`, or one "
    "option\n"
    "of a key's file as in `--set initial.h.value=2`. Setting\n"
    "one of two alternatives removes the other, and the value `null` removes a key.\n\n"
    "A case is a [map](#maps), in x and y, if its bed is a raster or it gives `domain.y_min` and\n"
    "`y_max`. Otherwise it is a profile, in x alone. Each refuses the keys of the other.\n\n"
    "## Keys\n";

static const char FIELDS[] =
    "\n## Fields\n\n"
    "On a profile, a field is a formula that may use `x`, or `{file: PATH, column: NAME}`, "
    "interpolated "
    "linearly.\n"
    "The column is `z` for the bed and otherwise the key's own name, unless `column` gives a name\n"
    "or a number from 1. `x` chooses the column of distances in the same way, as in\n"
    "`{file: path.csv, x: along, column: ground}`.\n"
    "The bed must cover the domain. Past the ends of their tables there is no\n"
    "mass and no velocity. A resolved case adds a `digest` of the values, and is refused if the\n"
    "table does not match it.\n\n"
    "Each cell takes the average of a field. A table is integrated exactly. A formula is taken at\n"
    "eight Gauss points inside the cell: a smooth one is fourth-order accurate, a step on a face "
    "is\n"
    "exact, and a step inside a cell moves by at most 7.3% of the cell. A level `surface` stays\n"
    "level to round-off, in the cells of its shore too.\n\n"
    "## Frames\n\n"
    "| `terrain.frame` | `local` coordinates | `cartesian` coordinates |\n"
    "|---|---|---|\n"
    "| `model` | x is along the plane, and heights are normal to it. | x is horizontal. The plane "
    "−x tan θ is added to the bed, and `surface` is a true height. |\n"
    "| `world` | x is horizontal and heights are true. Bed and mass are rotated into the plane. | "
    "The fields are used as they are, and the slope is not. |\n\n"
    "The rotation is about the bed's point at `x_min`, where the model's x is `x_min` and its bed\n"
    "is 0. The default slope is that of the least-squares line through the bed. Ground that would\n"
    "overhang the plane is refused, with its position.\n\n"
    "- A cell's thickness is the area of the rotated mass between its faces, over its width, so "
    "the\n"
    "  volume is kept. Mass that leans past an end of the domain is mirrored back in.\n"
    "- A `surface` without `x` is a lake. It keeps its level, rather than its exact volume.\n"
    "- With `measured: normal`, in either coordinates, the volume is the integral of h along the\n"
    "  arc of the bed, and stays over the ground for which it was given.\n"
    "- `u` and `w` are components in the model's axes, at the terrain's x of the bed below them.\n";

/* Such as "`wall` or `open`". */
static Words quoted(const char *list)
{
    Words all = {""};
    for (int i = 0; list && words_at(list, i).text[0]; i++)
        words_append(&all, "`%s` ", words_at(list, i).text);
    return words_join(all.text, "or");
}

static void write_values(FILE *out, const Key *key)
{
    static const char *const kinds[] = {[KEY_TEXT] = "text",
                                        [KEY_CHOICE] = "",
                                        [KEY_SWITCH] = "`true` or `false`",
                                        [KEY_NUMBER] = "number",
                                        [KEY_COEFFICIENT] = "number",
                                        [KEY_INTEGER] = "whole number",
                                        [KEY_COUNT] = "whole number",
                                        [KEY_LIST] = "list",
                                        [KEY_FIELD] = "field",
                                        [KEY_LINE] = "line",
                                        [KEY_INFLOW] = "list"};
    (void)fprintf(out, "%s%s", kinds[key->kind],
                  quoted(key->takes ? key->takes : key->choices).text);
    if (key->field && key->kind != KEY_FIELD)
        (void)fputs(" or field", out);
    if (key->unit)
        (void)fprintf(out, " in %s", key->unit);
    if (range_text(key->range).text[0])
        (void)fprintf(out, ", %s", range_text(key->range).text);
    if (key->map.takes)
        (void)fprintf(out, "; on a map %s", quoted(key->map.takes).text);
}

static void write_default(FILE *out, const Key *key)
{
    if (key->fallback)
        (void)fprintf(out, "`%s`", key->fallback);
    else if (key->follows)
        (void)fprintf(out, "`%s`", key->follows);
    else if (key->derived)
        (void)fputs(key->derived, out);
    else if (key->rival)
        (void)fprintf(out, "required, or `%s`", key_leaf(key_find(key->rival)));
    else
        (void)fputs(key_applies(key, FRICTION_none) ? "required" : "required by its law", out);
    if (key->map.fallback)
        (void)fprintf(out, ". On a map: `%s`", key->map.fallback);
    else if (key->map.derived)
        (void)fprintf(out, ". On a map: %s", key->map.derived);
}

static void write_keys(FILE *out)
{
    static const char *const uses[] = {
        [FOR_BOTH] = "", [FOR_PROFILES] = "Profiles only. ", [FOR_MAPS] = "Maps only. "};
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        if (key == KEYS || strcmp(key_section(key).text, key_section(key - 1).text) != 0) {
            if (key != KEYS)
                (void)fprintf(out, "\n### %s\n", key_section(key).text);
            (void)fputs("\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n", out);
        }
        (void)fprintf(out, "| `%s` | ", key->name);
        write_values(out, key);
        (void)fputs(" | ", out);
        write_default(out, key);
        (void)fprintf(out, " | %s%s |\n", uses[key->use], key->meaning);
    }
}

static void write_laws(FILE *out)
{
    (void)fputs("\n## Friction laws\n\n"
                "A key that the chosen law does not read is refused. The defaults are the glass "
                "beads of\nGarres-Díaz, Fernández-Nieto, Mangeney and Morales de Luna, "
                "doi:10.1007/s10915-020-01377-9.\n\n"
                "| Law | Keys | Friction |\n|---|---|---|\n",
                out);
    for (const Law *law = LAWS; law < LAWS + FRICTION_LAW_COUNT; law++)
        (void)fprintf(out, "| `%s` | %s | %s |\n", law->name, words_join(law->keys, "and").text,
                      law->formula);
}

static void write_formulas(FILE *out)
{
    (void)fprintf(
        out,
        "\n## Formulas\n\n"
        "Any number may be a formula in `pi`, `deg` and the names under `parameters`. A "
        "parameter may use\nthose above it. Put a formula in quotes if it contains `:`, "
        "or a comma inside `{ }` or `[ ]`.\n\n"
        "- Operators: `+ - * / ^`, `< <= > >= == !=`, `&&`, `||` and `test ? a : b`.\n"
        "  Comparisons do not chain: write `0 < x && x < 0.2`.\n"
        "- Functions: %s.\n"
        "  Angles are in radians, so write `tan(30*deg)`. `log` is the natural "
        "logarithm.\n"
        "- Degrees given as radians are refused: `tan` of a constant above π/2, and `sin` or `cos` "
        "of one\n"
        "  number or parameter above 2π, unless the argument has `pi` or `deg` in it.\n"
        "- `terrain.slope` is in degrees, so write `16` or `atan(0.3)/deg`. `16*deg` is refused.\n",
        words_join(FORMULA_FUNCTIONS, "and").text);
}

char *case_reference(void)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    (void)fputs(OPENING, out);
    write_keys(out);
    write_laws(out);
    write_formulas(out);
    (void)fputs(FIELDS, out);
    (void)fputs(PATH_REFERENCE, out);
    (void)fputs(MAP_REFERENCE, out);
    (void)fputs(MAP_FILES_REFERENCE, out);
    return text_close(out, &text);
}
