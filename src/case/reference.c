/* The reference page of the case file, from the tables of keys and laws. */
#include <string.h>

#include "base/text.h"
#include "case/describe.h"
#include "case/keys.h"
#include "text/formula.h"

static const char OPENING[] =
    "# The case file\n\n"
    "<!-- Made from keys.c and reference.c in src/case by `make case-reference`. -->\n\n"
    "A case is a YAML file in SI units. Paths are relative to the file that names them.\n"
    "A [field](files.md#fields) is a formula or a file.\n\n"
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
    "A case is a map, in x and y, if its bed is a raster or it gives `domain.y_min` and\n"
    "`y_max`. Otherwise it is a profile, in x alone. Each refuses the keys of the other.\n\n"
    "## Keys\n";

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
    (void)fprintf(out,
                  "\n## Formulas\n\n"
                  "Any number may be a formula in `pi`, `deg` and the names under `parameters`. A "
                  "parameter may use\nthose above it. Put a formula in quotes if it contains `:`, "
                  "or a comma inside `{ }` or `[ ]`.\n\n"
                  "- Operators: `+ - * / ^`, `< <= > >= == !=`, `&&`, `||` and `test ? a : b`.\n"
                  "  Comparisons do not chain: write `0 < x && x < 0.2`.\n"
                  "- Functions: %s.\n"
                  "  Angles are in radians, so write `tan(30*deg)`. `log` is the natural "
                  "logarithm.\n"
                  "- `terrain.slope` alone is in degrees: write `16`, not `16*deg`.\n",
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
    return text_close(out, &text);
}
