#include "case/keys.h"

#include <string.h>

#include "case/field.h"
#include "text/bounds.h"

#define LAW_ROW(name, keys, formula) {#name, keys, formula},
#define LAW_NAME(name, keys, formula) #name " "
const Law LAWS[] = {FRICTION_LAWS(LAW_ROW)};

// clang-format off
#define KEY(type, member) .name = #member, .kind = KEY_##type, .offset = offsetof(Case, member)
#define MESH(key, type, member) .name = (key), .kind = KEY_##type, .offset = offsetof(Case, mesh.member)
#define FIELD(key, member) .name = (key), .kind = KEY_FIELD, .offset = offsetof(CaseFields, member), VARIES(member)
#define VARIES(member) .field = offsetof(CaseFields, member)
#define ANY .range = {-LIMIT_MAGNITUDE, LIMIT_MAGNITUDE, false, false}
#define FROM(low, high) .range = {low, high, false, false}
#define ABOVE(low, high) .range = {low, high, true, false}
#define POSITIVE ABOVE(0, LIMIT_MAGNITUDE)
#define COEFFICIENT(member) KEY(COEFFICIENT, member), FROM(0, 4)

const Key KEYS[] = {
    {KEY(INTEGER, format_version), .fallback = "2", FROM(1, CASE_FORMAT_VERSION),
     .meaning = "Version of this format. A newer one is refused."},
    {KEY(TEXT, name), .derived = "the file's stem",
     .meaning = "Title of the run."},
    {KEY(INFLOW, inflow), .derived = "none", .most = LIMIT_INFLOWS,
     .meaning = "[Sources](files.md#the-path), each with a place and a hydrograph. The release is then optional."},

    {KEY(CHOICE, model.pressure), .fallback = "nonhydrostatic", .choices = "nonhydrostatic hydrostatic",
     .map.derived = "`hydrostatic` if the bed is a raster, else `nonhydrostatic`",
     .meaning = "Whether the acceleration normal to the plane adds to the pressure."},
    {KEY(SWITCH, model.damping), .fallback = "false", .map.fallback = "true",
     .meaning = "Whether the non-hydrostatic model damps motion off the bed, and so converges. `false` is the paper's."},
    {KEY(CHOICE, model.coordinates), .fallback = "local", .choices = "local cartesian terrain", .map.fallback = "terrain",
     .meaning = "Axes along and normal to the reference plane; horizontal and vertical; or following the ground, with a horizontal x."},
    {KEY(NUMBER, model.gravity), .unit = "m/s²", .fallback = "9.81", POSITIVE,
     .meaning = "Acceleration of gravity."},

    {KEY(NUMBER, domain.x_min), .unit = "m", .derived = "the bed file's first x", ANY,
     .map.derived = "the raster's edge",
     .meaning = "Left end, in the terrain's frame."},
    {KEY(NUMBER, domain.x_max), .unit = "m", .derived = "the bed file's last x", ANY,
     .map.derived = "the raster's edge",
     .meaning = "Right end, in the terrain's frame."},
    {KEY(NUMBER, domain.y_min), .unit = "m", .use = FOR_MAPS, .derived = "the raster's edge", ANY,
     .meaning = "South edge."},
    {KEY(NUMBER, domain.y_max), .unit = "m", .use = FOR_MAPS, .derived = "the raster's edge", ANY,
     .meaning = "North edge."},
    {MESH("domain.cells", COUNT, cells), .use = FOR_PROFILES, .rival = "domain.dx", FROM(1, LIMIT_CELLS),
     .meaning = "Number of cells."},
    {MESH("domain.dx", NUMBER, dx), .unit = "m", .rival = "domain.cells", POSITIVE,
     .map.derived = "the raster's cell, and required without one",
     .meaning = "Cell size along the model's x. The ends are kept and the number of cells is rounded. On a map, the side of the square cells."},
    {KEY(CHOICE, domain.left), .fallback = "wall", .map.fallback = "open", .choices = "wall open",
     .meaning = "The end at `x_min`. An open end lets mass out and none in."},
    {KEY(CHOICE, domain.right), .fallback = "open", .choices = "wall open",
     .meaning = "The end at `x_max`."},
    {KEY(CHOICE, domain.south), .use = FOR_MAPS, .fallback = "open", .choices = "wall open",
     .meaning = "The edge at `y_min`."},
    {KEY(CHOICE, domain.north), .use = FOR_MAPS, .fallback = "open", .choices = "wall open",
     .meaning = "The edge at `y_max`."},

    {KEY(CHOICE, terrain.frame), .derived = "`world` if the bed is a file, else `model`",
     .choices = "model world",
     .meaning = "The axes in which x, the bed and the initial fields are given."},
    {KEY(NUMBER, terrain.slope), .unit = "degrees", .range = {-90, 90, true, true},
     .derived = "0; in the world frame, the bed's best fit", .map.fallback = "0",
     .meaning = "Angle θ of the reference plane, falling towards +x."},
    {FIELD("terrain.bed", bed), .unit = "m", .fallback = "0",
     .table = {{"z", DIMENSION_LENGTH, 1}, .ground = true},
     .meaning = "Height of the ground."},
    {KEY(NUMBER, terrain.survey_spacing), .unit = "m", FROM(0, LIMIT_MAGNITUDE),
     .derived = "the larger of a bed file's comment `# survey_spacing: DX` and, if it has 50 rows or more, their median spacing; else 0",
     .map.derived = "the raster's own cell, else 0",
     .meaning = "Length over which terrain-following coordinates smooth the bed's curvature; at least a cell."},
    {FIELD("terrain.earthworks", earthworks), .unit = "m", .derived = "none", FROM(-900, 900),
     .table = {{"earthworks", DIMENSION_LENGTH, NAMED}, .steps = true},
     .meaning = "Height added to the bed: a dam, or a basin if negative."},
    {FIELD("terrain.erodible", cover[COVER_ERODIBLE]), .unit = "m", .derived = "none", FROM(0, 900),
     .table = {{"erodible", DIMENSION_LENGTH, NAMED}, .steps = true, .nonnegative = true},
     .meaning = "Thickness of the layer that the flow may take up, normal to the bed."},
    {FIELD("terrain.forest", cover[COVER_FOREST]), .unit = "1/m", .derived = "none", FROM(0, 900),
     .table = {{"forest", DIMENSION_NONE, NAMED}, .steps = true},
     .meaning = "Stems per m² times their diameter."},

    {KEY(CHOICE, material.friction), .fallback = "mu_i", .choices = FRICTION_LAWS(LAW_NAME),
     .meaning = "The friction law."},
    {COEFFICIENT(material.mu_s), .fallback = "tan(25.5*deg)",
     VARIES(cover[COVER_MU]), .table = {{"mu_s", DIMENSION_NONE, NAMED}, .steps = true},
     .meaning = "Friction coefficient of slow flow."},
    {COEFFICIENT(material.mu_2), .fallback = "tan(36*deg)",
     .meaning = "Friction coefficient of fast flow, at least `mu_s`."},
    {KEY(NUMBER, material.i0), .fallback = "0.279", POSITIVE,
     .meaning = "Inertial number at which μ is halfway from `mu_s` to `mu_2`."},
    {KEY(NUMBER, material.grain_diameter), .unit = "m", .fallback = "0.0007", POSITIVE,
     .meaning = "Diameter of the grains."},
    {KEY(NUMBER, material.solid_fraction), .fallback = "0.62", ABOVE(0, 1),
     .meaning = "Share of the volume that the grains fill."},
    {KEY(NUMBER, material.shear_factor), .fallback = "1", POSITIVE,
     .meaning = "Basal shear rate over u/h: 1 for a plug, 2.5 for a Bagnold profile."},
    {KEY(NUMBER, material.xi), .unit = "m/s²", POSITIVE,
     VARIES(cover[COVER_XI]), .table = {{"xi", DIMENSION_NONE, NAMED}, .steps = true},
     .meaning = "Voellmy's turbulent coefficient."},
    {COEFFICIENT(material.mu_3),
     .meaning = "Friction coefficient at which a thick layer starts to move."},
    {KEY(NUMBER, material.beta), POSITIVE,
     .meaning = "Froude number of the slowest steady flow."},
    {KEY(NUMBER, material.length), .unit = "m", POSITIVE,
     .meaning = "Thickness over which the friction of a layer falls."},
    {COEFFICIENT(material.wall_mu), .use = FOR_PROFILES, .derived = "no side walls",
     .meaning = "Friction coefficient of side walls, which add `wall_mu` h/`width` to any law."},
    {KEY(NUMBER, material.width), .use = FOR_PROFILES, .unit = "m", .derived = "no side walls", POSITIVE,
     .meaning = "Distance between the side walls. It goes with `wall_mu`."},
    {KEY(NUMBER, material.damping_linear), .derived = "1, or 0 without friction", FROM(0, 1000),
     .meaning = "With `model.damping`: the empirical constant c₁ of the stress that is linear in the motion off the bed."},
    {KEY(NUMBER, material.damping_quadratic), .derived = "4, or 0 without friction", FROM(0, 1000),
     .meaning = "Likewise c₂, of the quadratic stress."},
    {KEY(NUMBER, material.density), .unit = "kg/m³", .fallback = "1550", POSITIVE,
     .meaning = "Bulk density. It scales the reported pressures, and affects the flow only through `bed_strength`."},
    {KEY(CHOICE, material.entrainment), .fallback = "erosion_energy", .choices = "erosion_energy tangential_jump",
     .meaning = "The law by which the flow takes up `terrain.erodible`."},
    {KEY(NUMBER, material.erosion_energy), .unit = "J/kg", .fallback = "5000", POSITIVE,
     .meaning = "For `erosion_energy`: the work that takes up a unit of mass."},
    {KEY(NUMBER, material.bed_strength), .unit = "Pa", .derived = "required by its law", POSITIVE,
     .meaning = "For `tangential_jump`: the shear strength of the layer. It is divided by `density`."},

    {FIELD("initial.h", h), .unit = "m", .rival = "initial.surface",
     .table = {{"h", DIMENSION_LENGTH, 2}, .steps = true, .nonnegative = true},
     .meaning = "Thickness."},
    {FIELD("initial.surface", surface), .unit = "m", .rival = "initial.h",
     .table = {{"surface", DIMENSION_LENGTH, 2}, .steps = true},
     .meaning = "Height of the free surface. The ground is dry where it is below the bed."},
    {KEY(CHOICE, initial.measured), .fallback = "vertical", .choices = "vertical normal",
     .map.derived = "`normal` for polygons, `vertical` for a formula; required for a raster",
     .meaning = "How `h` is meant in the world frame or in terrain-following coordinates: vertically, or normal to the bed."},
    {KEY(NUMBER, initial.scale), .fallback = "1", POSITIVE,
     .meaning = "Factor on the released thickness, for a sweep or a fit to vary."},
    {FIELD("initial.u", u), .unit = "m/s", .fallback = "0",
     .table = {{"u", DIMENSION_SPEED, 3}, .steps = true},
     .meaning = "Velocity along the model's x, or along the ground in coordinates that follow it. On a map, to the east."},
    {FIELD("initial.v", v), .unit = "m/s", .use = FOR_MAPS, .fallback = "0",
     .meaning = "Velocity to the north. In terrain-following coordinates (u, v) has the length of the speed along the ground."},
    {FIELD("initial.w", w), .unit = "m/s", .fallback = "0",
     .table = {{"w", DIMENSION_SPEED, 4}, .steps = true},
     .meaning = "Velocity normal to those."},
    {FIELD("initial.delay", cover[COVER_DELAY]), .unit = "s", .derived = "0", FROM(0, LIMIT_MAGNITUDE),
     .table = {{"delay", DIMENSION_TIME, NAMED}, .steps = true},
     .meaning = "Time at which each part of the release starts."},

    {KEY(NUMBER, time.end), .unit = "s", POSITIVE,
     .meaning = "Time at which the run ends, if the flow has not stopped."},
    {KEY(NUMBER, time.cfl), .fallback = "0.5", .map.fallback = "0.9", ABOVE(0, 1),
     .meaning = "Time step, as a share of the time that the fastest wave takes to cross a cell."},
    {KEY(SWITCH, time.stop_at_rest), .fallback = "true",
     .meaning = "Whether the run ends when the flow has stopped."},
    {KEY(NUMBER, time.rest_fraction), .fallback = "1e-5", .map.fallback = "1e-3", .range = {0, 1, false, true},
     .meaning = "Share of its peak under which the kinetic energy must stay to count as rest."},

    {KEY(INTEGER, numerics.order), .fallback = "2", FROM(1, 2), .map.takes = "2",
     .meaning = "Order of accuracy. 1 is the paper's scheme."},
    {KEY(CHOICE, numerics.reconstruction), .fallback = "linear", .choices = "linear quartic", .map.takes = "linear",
     .meaning = "Shape of the fields within a cell at order 2. `quartic` needs far fewer cells for smooth waves."},
    {KEY(INTEGER, numerics.stages), FROM(1, 3), .map = {.fallback = "1", .takes = "1"},
     .derived = "2; 1 in terrain-following coordinates and at order 1; 3 if `quartic`",
     .meaning = "Stages of a step. At order 2 with `linear`, 1 is faster than 2 and about as accurate."},
    {KEY(CHOICE, numerics.solver), .fallback = "cyclic", .choices = "cyclic petsc multigrid",
     .takes = "cyclic petsc", .map = {.fallback = "multigrid", .takes = "multigrid petsc"},
     .meaning = "Pressure solver: cyclic reduction, multigrid, or PETSc's KSP with the options after `--`."},
    {KEY(CHOICE, numerics.precision), .choices = "double mixed", .use = FOR_MAPS,
     .derived = "`mixed` if the bed is a raster, with friction, in terrain-following coordinates; else `double`",
     .meaning = "`mixed` steps in single precision, and sums the volume in double. It is faster; see [its limits](model.md#precision)."},
    {KEY(NUMBER, numerics.dry_thickness), .unit = "m", .use = FOR_MAPS, POSITIVE,
     .derived = "10⁻⁶ of the largest initial h; if the bed is a raster, 10⁻³ of it, up to 0.001",
     .meaning = "A film this thin stays where it is, and costs no time."},

    {KEY(NUMBER, output.every), .unit = "s", .derived = "`time.end`/100", POSITIVE, .map.derived = "`time.end`/40",
     .meaning = "Time between frames. The first and last states are always written."},
    {KEY(NUMBER, output.front_thickness), .unit = "m", .derived = "1% of the largest initial h, or of an inflow's critical depth", POSITIVE,
     .map.derived = "0.1 if the bed is a raster, else likewise",
     .meaning = "Thickness that marks the runout, the front and the rear."},
    {KEY(NUMBER, output.speed_thickness), .unit = "m", .follows = "output.front_thickness", POSITIVE,
     .map.derived = "the lesser of that and 0.01",
     .meaning = "Peaks of speed and of impact pressure count where the flow is thicker than this."},
    {KEY(LIST, output.pressure_levels), .unit = "Pa", .fallback = "[1000, 3000, 30000]", POSITIVE,
     .most = TALUS_MOST_LEVELS,
     .meaning = "Impact pressures whose reach is reported."},
    {KEY(LIST, output.gauges), .unit = "m", .fallback = "[]", ANY, .most = LIMIT_GAUGES, .map.points = true,
     .meaning = "Values of x, in the terrain's frame, at which series are kept. On a map, `[[x, y], …]` or a file of points."},
    {.name = "output.path", .kind = KEY_LINE, .offset = offsetof(Case, map), .unit = "m", ANY, .use = FOR_MAPS,
     .derived = "none", .most = LIMIT_YAML_VALUES,
     .meaning = "Line along which the runout is measured, as a file or as `[[x, y], …]`."},
};
// clang-format on

const int KEY_TOTAL = sizeof KEYS / sizeof *KEYS;

_Static_assert(sizeof(FrictionLaw) == sizeof(int), "choices are stored as int");

const Key *key_find(const char *name)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (strcmp(key->name, name) == 0)
            return key;
    return NULL;
}

const Key *key_owner(const char *name)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const size_t length = strlen(key->name);
        if (strncmp(key->name, name, length) == 0 && strchr(". ", name[length]))
            return key;
    }
    return NULL;
}

const Key *key_of_option(const char *name)
{
    const Key *key = key_owner(name);
    const bool files = key && (key->field || key->kind == KEY_LINE || key->map.points);
    return files && name[strlen(key->name)] == '.' && name[strlen(key->name) + 1] ? key : NULL;
}

Words inflow_name(int index)
{
    return words_format("inflow %d", index + 1);
}

static const char *leaf_of(const char *name)
{
    const char *dot = strrchr(name, '.');
    return dot ? dot + 1 : name;
}

Words key_section(const Key *key)
{
    return words_format("%.*s", key_leaf(key) == key->name ? 0 : (int)strcspn(key->name, "."),
                        key->name);
}

const char *key_leaf(const Key *key)
{
    return leaf_of(key->name);
}

static bool is_under(const Key *key, const char *section, size_t length)
{
    return strncmp(key->name, section, length) == 0 && key->name[length] == '.';
}

bool key_is_section(const char *name)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (is_under(key, name, strlen(name)))
            return true;
    return false;
}

void *key_slot(const Key *key, const Case *c)
{
    return (key->kind == KEY_FIELD ? (char *)c->fields : (char *)c) + key->offset;
}

CaseField *key_field(const Key *key, const Case *c)
{
    return key->field ? (CaseField *)((char *)c->fields + key->field) : NULL;
}

/* The names in a section, or with no section those at the top of a case. */
static Words names_under(const char *section, size_t length, bool of_maps_alone)
{
    Words names = {""};
    if (length == 0)
        words_add(&names, "parameters");
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        Words name = {""};
        if ((key->use == FOR_MAPS) != of_maps_alone)
            continue;
        if (length == 0)
            words_append(&name, "%.*s", (int)strcspn(key->name, "."), key->name);
        else if (is_under(key, section, length))
            words_append(&name, "%s", key_leaf(key));
        if (name.text[0] && words_find(names.text, name.text) < 0)
            words_add(&names, name.text);
    }
    return names;
}

Words key_suggest(const char *name)
{
    const char *leaf = leaf_of(name);
    const Key *of = key_of_option(name);
    if (of)
        return words_format("give it with the file, as in %s: {file: PATH, %.40s: VALUE}", of->name,
                            leaf);
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
        if (strcmp(key_leaf(key), leaf) == 0)
            return words_format("did you mean %s?", key->name);
    const Words section = words_format("%.*s", (int)strcspn(name, "."), name);
    if (leaf == name || !key_is_section(section.text))
        return words_suggest(names_under("", 0, false).text, section.text);
    const Words leaves = names_under(section.text, strlen(section.text), false);
    const Words more = names_under(section.text, strlen(section.text), true);
    const Words nearest = words_nearest(words_format("%s %s", leaves.text, more.text).text, leaf);
    if (nearest.text[0])
        return words_format("did you mean %s.%s?", section.text, nearest.text);
    return words_format("%s has %s%s%s", section.text, words_join(leaves.text, "and").text,
                        more.text[0] ? ", and on a map " : "", words_join(more.text, "and").text);
}

bool key_belongs_to(const Key *key, FrictionLaw law)
{
    return is_under(key, "material", strlen("material")) &&
           words_find(LAWS[law].keys, key_leaf(key)) >= 0;
}

bool key_applies(const Key *key, FrictionLaw law)
{
    for (FrictionLaw other = 0; other < FRICTION_LAW_COUNT; other++)
        if (key_belongs_to(key, other))
            return key_belongs_to(key, law);
    return true;
}
