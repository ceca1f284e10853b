/* Keys, defaults, overrides, the resolved forms, and what is refused. */
#include "cases.h"

#include <sys/resource.h>
#include <sys/stat.h>

#include "base/text.h"
#include "case/describe.h"
#include "case/keys.h"
#include "text/bounds.h"

static Words reference_page; /* its path */

static void defaults_are_the_papers(void **state)
{
    (void)state;
    Case *c = make_case(COLLAPSE, "material.mu_s=null");
    assert_string_equal(c->name, "case");
    assert_int_equal(c->model.pressure, PRESSURE_NONHYDROSTATIC);
    assert_int_equal(c->domain.left, END_WALL);
    assert_int_equal(c->domain.right, END_OPEN);
    assert_int_equal(c->terrain.frame, FRAME_MODEL);
    assert_int_equal(c->mesh.cells, 640);
    assert_near(c->tilt, 16 * DEGREE, 0);
    assert_int_equal(c->material.friction, FRICTION_mu_i);
    assert_near(c->material.mu_s, tan(25.5 * DEGREE), 1e-15);
    assert_near(c->material.mu_2, tan(36 * DEGREE), 1e-15);
    assert_near(c->material.grain_diameter, 0.7e-3, 0);
    assert_near(c->material.xi + c->material.width, 0, 0);
    assert_true(c->time.stop_at_rest);
    assert_near(c->output.every, 0.03, 0);
    assert_near(c->largest_h, 0.14, 0);
    assert_near(c->output.front_thickness, 0.0014, 1e-18);
    case_free(c);
}

static void overrides_replace_keys_and_their_rivals(void **state)
{
    (void)state;
    Case *c = make_case(
        COLLAPSE, "parameters.delta=2*15+height; domain.cells=1; initial.surface=x < 9 ? 2 : 0;"
                  "model.pressure=Hydrostatic; time.stop_at_rest=No; output.gauges=[0,1,2];"
                  "material.friction=VOELLMY; material.xi=5d2");
    assert_near(c->material.mu_s, tan(30.14 * DEGREE), 1e-15);
    assert_near(c->material.mu_2, 0, 0);
    assert_near(c->material.xi, 500, 0);
    assert_near(c->mesh.dx, 3.2, 0);
    assert_near(c->largest_h, 2, 0);
    assert_int_equal(c->model.pressure, PRESSURE_HYDROSTATIC);
    assert_false(c->time.stop_at_rest);
    assert_int_equal(c->output.gauges.count, 3);
    assert_near(c->output.gauges_model_x[2], 2, 0);
    case_free(c);

    c = make_case(COLLAPSE, "domain.cells=3; domain.dx=0.3");
    assert_int_equal(c->mesh.cells, 11);
    assert_near(c->mesh.x0 + 11 * c->mesh.dx, 3, 1e-15);
    case_free(c);
}

static void every_law_resolves_with_its_own_keys_alone(void **state)
{
    (void)state;
    for (FrictionLaw law = 0; law < FRICTION_LAW_COUNT; law++) {
        Words sets = words_format("material.mu_s=null; material.friction=%s", LAWS[law].name);
        for (int i = 0; words_at(LAWS[law].keys, i).text[0]; i++)
            words_append(&sets, "; material.%s=0.5", words_at(LAWS[law].keys, i).text);
        Case *c = make_case(COLLAPSE, sets.text);
        assert_int_equal(c->material.friction, law);
        for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++)
            if (!key_applies(key, FRICTION_none))
                assert_near(*(double *)key_slot(key, c), key_belongs_to(key, law) ? 0.5 : 0, 0);
        case_free(c);
    }
}

static void yaml_is_read_as_people_type_it(void **state)
{
    (void)state;
    Case *c =
        make_case("---\r\nname: B\xE9guin\r\n",
                  "domain.x_min=0; domain.x_max=1; domain.cells=1e1; initial.h=1; time.end=1");
    assert_string_equal(c->name, "Béguin");
    case_free(c);
    c = make_case("\xEF\xBB\xBF"
                  "domain:\r\tx_min:\t−1\r\tx_max: &end 2\r\tcells: 4\r\t\rmaterial:\r"
                  "initial: {h: 1}\rtime.end: *end\r---\r",
                  "");
    assert_near(c->domain.x_min, -1, 0);
    assert_near(c->time.end, 2, 0);
    case_free(c);
    c = make_case(COLLAPSE "initial.u: |\n  x < 0 ? 1\n        : 2\n", "");
    assert_near(sample(c)->u[639], 2, 0);
}

static void bad_files_are_refused_at_their_line(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"", "case.yaml: empty; `talus example`"},
        {"x,z\n0,1\n", "case.yaml: not a case"},
        {"\ndomian: {}", "case.yaml:2: domian: unknown key; did you mean domain?"},
        {"time:\n  ned: 1", "case.yaml:2: time.ned: unknown key; did you mean time.end?"},
        {"time: {CFL: 1}", "did you mean time.cfl?"},
        {"time: {duration: 1}", "time has end, cfl, stop_at_rest and rest_fraction"},
        {"slope: 1", "did you mean terrain.slope?"},
        {"time: {end:3}", "time.end:3: unknown key; write key: value"},
        {"time:\n  end:3", "case.yaml:1: time: a section ... space after the colon"},
        {"time:\n  end: 1\n  end: 2", "case.yaml:3: time.end: repeated, after line 2"},
        {"time: {end: 1}\ntime.end: 2", "case.yaml:2: time.end: repeated, after line 1"},
        {"time:\n  end:\n", "case.yaml:2: time.end: has no value"},
        {"domain:\n  dx: 1\n  cells: 2", "case.yaml:3: domain.cells: domain.dx is given too"},
        {"case: a.yaml\nvary: {}", "case.yaml: a sweep, not a case ... `talus sweep` ... --member"},
        {"domain:\n  x_min: 0", "case.yaml:1: domain.cells: missing; give it or domain.dx"},
        {"domain:\n  dx: 0,005", "case.yaml:2: domain.dx: \"0,005\" has a comma ... point"},
        {"domain: {dx: 0,005}", "case.yaml:1: domain.dx: 0,005 has a decimal comma; write 0.005"},
        {"output: {gauges: [0,5, 1,5]}", "output.gauges: 0,5 has a decimal comma"},
        {"initial: {h: max(0, x)}", "h: inside brackets a comma ... quotes"},
        {"initial:\n  h: x < 0 ? 1 : 0", "case.yaml:2: ... put the formula in quotes"},
        {"initial: {h: x < 0 ? 1 : 0}", "case.yaml:1: ... put the formula in quotes"},
        {"time: {end: 1\n\nname: a", "case.yaml:1: not valid YAML ... close the bracket"},
        {"name: \"a\n\ntime: 1", "case.yaml:1: ... close the quote"},
        {"name: \"C:\\data\"", "write / for \\"},
        {"\nname: \x01", "case.yaml:2: ... delete that character"},
        {"time:\n\tend: 1\n  cfl: 1", "case.yaml:3: ... both tabs and spaces"},
        {"name: a\n---\nname: b", "case.yaml:2: a second YAML document"},
        {"name: &a [*a]", "*a names no earlier value"},
        {"novelty: 1\nformat_version: 3", "case.yaml:2: format_version: 3 is newer ... upgrade"},
        {"model: {pressure: \"a\\nb\\e\"}", "unknown value \"a b?\""},
        {"parameters: {x: 1}", "x already has a meaning"},
        {"parameters: {a b: 1}", "not a name"},
        {"parameters:\n  a: b\n  b: 1", "case.yaml:2: parameters.a: unknown name b ... before"},
        {"domain: {cells: 1}\ninitial: {h: 1}", "case.yaml: time.end: missing; add it, in s"},
        {"domain: {cells: 1}\ninitial: {h: 1}\ntime: {end: 1}",
         "case.yaml:1: domain.x_min: missing"},
        {COLLAPSE "material.xi: 5", "case.yaml:9: material.xi: the friction law mu_i ignores it"},
        {"name: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "limit of 32 levels"},
        {"a: &a [1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c "
         "[*b,*b,*b,*b,*b,*b,*b,*b]\n"
         "d: &d [*c,*c,*c,*c,*c,*c,*c,*c]\ne: &e [*d,*d,*d,*d,*d,*d,*d,*d]\nf: [*e,*e,*e,*e,*e,*e]",
         "case.yaml:6: past the limit of 200000 values, with aliases expanded"},
    };
    for (size_t i = 0; i < COUNT(rows); i++) {
        Case *c = NULL;
        TalusError error;
        assert_refused(try_case(MPI_COMM_SELF, rows[i][0], "", &c, &error), &error, rows[i][1]);
    }
}

static void bad_values_are_refused_with_a_remedy(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"material.mu_s=25.5", "--set material.mu_s: 25.5 looks like an angle ... tan(25.5*deg)"},
        {"material.mu_s=0.9", "mu_s (0.9) is above mu_2 (0.7265 by default)"},
        {"material.mus=1", "--set material.mus: unknown key; did you mean material.mu_s?"},
        {"material=1", "a section, not a key"},
        {"delta=1", "did you mean parameters.delta?"},
        {"parameters.detla=1", "no such parameter; did you mean delta?"},
        {"material.friction=colomb", "did you mean coulomb?"},
        {"material.friction=sticky", "use mu_i, coulomb, voellmy, pouliquen or none"},
        {"material.friction=voellmy", "case.yaml:4: material.xi: missing ... voellmy needs it"},
        {"material.friction=none", "case.yaml:5: material.mu_s: the friction law none ignores it"},
        {"material.width=1", "side walls need material.wall_mu too"},
        {"numerics.order=1; numerics.reconstruction=quartic", "order 1 reconstructs nothing"},
        {"time.cfl=1.5", "1.5 is out of range; it must be above 0 and at most 1"},
        {"time.end=0", "it must be above 0"},
        {"time.end=", "has no value"},
        {"time.end=1e999", "not finite"},
        {"time.end=nan", "not finite"},
        {"time.end=3 s", "SI units without the unit"},
        {"time.end=x", "only a field may depend on x"},
        {"time.end=[1]", "is a list; give one value"},
        {"time.end=[1", "--set time.end: not valid YAML"},
        {"time.stop_at_rest=maybe", "use false or true"},
        {"terrain.slope=90", "above -90 and below 90"},
        {"terrain.slope=16°", "cannot contain °"},
        {"domain.cells=2.5", "not a whole number"},
        {"domain.cells=1e10", "past the limit of 1000000000"},
        {"domain.dx=1e-10", "past the limit of 1000000000"},
        {"domain.dx=50", "longer than the domain"},
        {"domain.dx=5", "5 is longer than the domain, of 3.2 m"},
        {"output.gauges=0,1", "a list needs brackets; write [0, 1]"},
        {"initial.h=0<x<0.2?0.1:0", "chains comparisons ... write 0<x && x<0.2"},
        {"initial.h=0.1*(1 >= abs(x - 1) >= 0.5)", "chains comparisons"},
        {"initial.h=x>1 || 0==x!=1", "chains comparisons"},
        {"initial.h=x>0 and x<1", "and is not an operator; write &&"},
        {"initial.h=(x<0) OR (x>1)", "OR is not an operator; write ||"},
        {"material.mu_s=tan(25.5)", "tan takes radians ... write tan(25.5*deg)"},
        {"material.mu_2=tan(delta+10)", "35.5 looks like ... write tan((delta+10)*deg)"},
        {"terrain.bed=-x*sin(delta) + 1", "sin takes radians ... write sin(delta*deg)"},
        {"terrain.slope=16*deg", "16*deg is in radians ... in degrees; write 16,"},
        {"terrain.slope=16*pi/180", "is in radians ... write 16,"},
        {"terrain.slope=atan(0.3)", "is in radians ... divide by deg"},
        {"parameters.height=8*deg; terrain.slope=height",
         "8*deg is in radians, but terrain.slope takes height in degrees; write 8"},
        {"domain.x_max=-1", "--set domain.x_max: x_max (-1) is not above x_min (-0.2)"},
        {"domain.x_min=1e9; domain.x_max=1e9+1", "too small to tell apart"},
        {"output.every=1e-9", "frames, past the limit of 1000000"},
        {"output.gauges=[1, 4]", "4 is outside the domain"},
        {"initial.h=hieght", "unknown name hieght; did you mean height?"},
        {"initial.h=x = 0 ? 1 : 0", "cannot assign with =; compare with =="},
        {"initial.h=(x", "brackets ... add a )"},
        {"initial.h=x +", "incomplete"},
        {"initial.h=x * / 2", "near character"},
        {"initial.h=x > 0 ? 1", "has no :"},
        {"initial.h=x**2", "write ^"},
        {"initial.h=tan(25,5)", "too many arguments; write decimals with a point"},
        {"initial.h=1 - x", "initial.h: the thickness is negative ... near x = 1.0025"},
        {"initial.h=sqrt(x)", "initial.h: not finite near x = -0.1975"},
        {"initial.surface=sqrt(x)", "initial.surface: not finite"},
        {"initial.u=1/0", "initial.u: not finite"},
        {"terrain.bed=exp(20*x)", "terrain.bed: ... past the limit"},
        {"initial.h=0", "initial.h: there is no mass in any cell"},
        {"initial.surface=-1", "raise the surface"},
        {"initial.measured=normal", "only to terrain.frame: world"},
        {"terrain.bed=bed.csv", "write {file: bed.csv}"},
        {"terrain.bed={file: absent.csv}", "--set terrain.bed: absent.csv: cannot be opened"},
        {"terrain.bed={file: .}", "cannot be read"},
        {"terrain.bed={file: a.csv, colum: z}", "did you mean column?"},
        {"terrain.bed={column: z}", "names no file"},
        {"terrain.bed={file: short.csv}",
         "covers x from 0 to 2, but the domain runs from -0.2 to 3"},
        {"terrain.bed={file: short.csv}; initial.h={file: short.csv}", "is the bed; add a column"},
        {"terrain.bed={file: short.csv, column: h}", "has no header to find h in"},
        {"initial.h={file: short.csv, column: 3}", "has no column 3; count from 1 to 2"},
        {"initial.h={file: short.csv, digest: 0}", "short.csv has changed"},
    };
    write_file("short.csv", "0 1\n2 1\n");
    for (size_t i = 0; i < COUNT(rows); i++) {
        Case *c = NULL;
        TalusError error;
        assert_refused(try_case(MPI_COMM_SELF, COLLAPSE, rows[i][0], &c, &error), &error,
                       rows[i][1]);
    }
}

static void what_is_too_large_is_refused(void **state)
{
    (void)state;
    TalusError error;
    Case *c = NULL;
    char *yaml = text_format(COLLAPSE "initial.u: x%*s+1", LIMIT_FORMULA_LENGTH, "");
    assert_refused(try_case(MPI_COMM_SELF, yaml, "", &c, &error), &error,
                   "limit of 4000 characters");
    free(yaml);

    CaseSource *source = NULL;
    write_file("large.yaml", "");
    assert_int_equal(truncate("large.yaml", LIMIT_YAML_BYTES + 1), 0);
    assert_refused(case_source_load(MPI_COMM_SELF, "large.yaml", &source, &error), &error,
                   "large.yaml: larger than the limit of 4 MiB");

    /* The sanitizers reserve terabytes, and could map no more under this limit. */
#if !defined(__SANITIZE_ADDRESS__)
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_AS, &before), 0);
    assert_int_equal(setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)8e9, before.rlim_max}), 0);
    const TalusStatus status = try_case(MPI_COMM_SELF, COLLAPSE, "domain.cells=1e9", &c, &error);
    assert_int_equal(setrlimit(RLIMIT_AS, &before), 0);
    assert_refused(status, &error, "--set domain.cells: ... needs 200 GB of memory");
#endif
}

static Case *load_case(const char *path)
{
    CaseSource *source = NULL;
    Case *c = NULL;
    TalusError error;
    assert_ok(case_source_load(MPI_COMM_SELF, path, &source, &error), &error);
    assert_ok(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    case_source_free(source);
    return c;
}

static void the_resolved_case_loads_from_anywhere_to_the_bit(void **state)
{
    (void)state;
    write_file("bed 1.csv", "x,z\n0,3.1\n1.1,2\n7,0.3\n");
    assert_int_equal(mkdir("sub", 0700), 0);
    write_file("sub/a.yaml",
               "name: \"no: \\\"1\\\"\\\\\\n\\u00A0é\"\nparameters: {n: 1/3, on: n/1e9}\n"
               "domain: {dx: 0.03}\nterrain: {bed: {file: ../bed 1.csv}}\n"
               "material: {wall_mu: 0.1, width: 1/7}\ntime: {end: pi}\n"
               "initial: {h: n*exp(-x), u: on}\noutput: {gauges: [1/3, 2]}\n");
    Case *first = load_case("sub/a.yaml");
    assert_int_equal(remove("sub/a.yaml"), 0);
    char *yaml = case_to_yaml(first);
    write_file("b.yaml", yaml);
    Case *second = load_case("b.yaml");
    char *again = case_to_yaml(second);
    assert_string_equal(yaml, again);
    assert_string_equal(first->name, second->name);
    assert_non_null(strstr(yaml, "rest_fraction: 1.0e-05\n"));
    assert_near(second->material.mu_2, first->material.mu_2, 0);
    assert_near(second->output.gauges_model_x[0], first->output.gauges_model_x[0], 0);

    json_t *json = case_to_json(first);
    assert_near(json_real_value(json_object_get(json_object_get(json, "time"), "end")), acos(-1),
                0);
    assert_null(json_object_get(json_object_get(json, "material"), "xi"));
    json_decref(json);
    assert_memory_equal(sample(first)->bed, sample(second)->bed, 4 * sizeof(double[MOST_CELLS]));
    free(yaml);
    free(again);
}

static void a_case_stored_without_a_key_has_its_default(void **state)
{
    (void)state;
    TalusError error;
    Case *linear = make_case(COLLAPSE, "numerics.order=2");
    Case *quartic = make_case(COLLAPSE, "numerics.order=2; numerics.reconstruction=quartic");
    char *yaml = case_to_yaml(linear), *line = strstr(yaml, "reconstruction:");
    assert_non_null(line);
    *line = '#';
    assert_ok(case_compare(linear, yaml, "", &error), &error);
    assert_refused(case_compare(quartic, yaml, "", &error), &error, "numerics.reconstruction");
    case_free(linear);
    case_free(quartic);
    free(yaml);
}

static void a_changed_case_names_its_key(void **state)
{
    (void)state;
    static const char *const rows[][2] = {
        {"initial.u={file: same.csv}; time.end=9", NULL},
        {"initial.u={file: other.csv}", "initial.u has changed: ... other.csv holds other values"},
        {"initial.u=0", "initial.u was a table and is now 0"},
        {"initial.u={file: u.csv}; time.cfl=0.4", "time.cfl was 0.5 and is now 0.4"},
        {"parameters.delta=26", "parameters.delta was 25.5 and is now 26"},
        {"initial.u={file: u.csv}; output.gauges=[1, 2]", "gauges was [] and is now [1, 2]"},
    };
    write_file("u.csv", "x,u\n0,1\n1,2\n");
    write_file("same.csv", "X (cm);Velocity\n100;2\n0;1\n");
    write_file("other.csv", "x,u\n0,1\n1,2.000000001\n");
    Case *c = make_case(COLLAPSE, "initial.u={file: u.csv}");
    char *yaml = case_to_yaml(c);
    case_free(c);
    for (size_t i = 0; i < COUNT(rows); i++) {
        TalusError error;
        c = make_case(COLLAPSE, rows[i][0]);
        const TalusStatus status = case_compare(c, yaml, "time.end output.every", &error);
        if (rows[i][1])
            assert_refused(status, &error, rows[i][1]);
        else
            assert_ok(status, &error);
        case_free(c);
    }
    free(yaml);
}

static void one_source_resolves_again_without_its_files(void **state)
{
    (void)state;
    CaseSource *source = NULL;
    Case *c = NULL;
    TalusError error;
    write_file("once.csv", "x,h\n0,2\n1,2\n");
    assert_ok(case_source_parse("case.yaml", COLLAPSE, &source, &error), &error);
    assert_ok(case_source_set(source, "initial.h", "{file: once.csv}", &error), &error);
    assert_ok(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    case_free(c);
    assert_int_equal(remove("once.csv"), 0);
    assert_ok(case_source_set_from(source, "sweep.yaml", 7, "time.cfl", "2", &error), &error);
    assert_refused(case_resolve(MPI_COMM_SELF, source, &c, &error), &error,
                   "sweep.yaml:7: time.cfl");
    assert_ok(case_source_set(source, "time.cfl", "null", &error), &error);
    assert_ok(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    case_source_free(source);
    assert_near(sample(c)->volume, 2, 1e-12);
}

static void the_reference_page_is_up_to_date(void **state)
{
    (void)state;
    static char page[1 << 16];
    FILE *file = fopen(reference_page.text, "r");
    assert_non_null(file);
    assert_in_range(fread(page, 1, sizeof page, file), 1, sizeof page - 1);
    assert_int_equal(fclose(file), 0);
    char *fresh = case_reference();
    if (strcmp(page, fresh) != 0)
        fail_msg("docs/case.md is stale; run make case-reference");
    free(fresh);
}

static void sound_formulas_are_not_taken_for_mistakes(void **state)
{
    (void)state;
    static const char *const sets[] = {
        "terrain.slope=atan(0.3)/deg",
        "terrain.slope=atan(0.01)*180/pi",
        "terrain.slope=(atan(0.01) + 0.1*deg) / deg",
        "terrain.slope=10*sin(5*deg)",
        "terrain.slope=0*deg",
        "parameters.height=1*deg; terrain.slope=height/deg",
        "material.mu_s=tan(0.44)",
        "terrain.bed=0.01*(sin(9*x) - sin(90*height) + cos(3) + cos(5*pi))",
        "initial.h=0<=x && x<=1 || x>2",
        "initial.h=(x>0)*(x<1)",
        "initial.h=x<0 ? x<-0.1 : x>1",
        "initial.h=max(x<0, x>1)",
        "domain.dx=3.2",
        "output.gauges=max(0,1)",
    };
    for (size_t i = 0; i < COUNT(sets); i++)
        case_free(make_case(COLLAPSE, sets[i]));
    const Sampled *s = sample(make_case(COLLAPSE, "initial.h=1 + x*tan(0.44)"));
    assert_near(s->h[100], 1 + centre(s, 100) * tan(0.44), 1e-14);
}

static void a_bed_in_map_coordinates_is_refused(void **state)
{
    (void)state;
    static const char yaml[] =
        "{terrain: {bed: {file: bed.csv}}, domain: {cells: 9}, initial: {h: 1}, time: {end: 1}}";
    static const char *const maps[] = {"X,Y,Z\n255000,377000,1050\n255100,377300,1000\n",
                                       "x,Northing (m),elevation\n0,0,9\n10,30,8\n"};
    for (size_t i = 0; i < COUNT(maps); i++) {
        Case *c = NULL;
        TalusError error;
        write_file("bed.csv", maps[i]);
        assert_refused(try_case(MPI_COMM_SELF, yaml, "", &c, &error), &error,
                       "bed.csv:1 ... map coordinates ... `talus profile` ... distance");
    }
    static const char *const profiles[][2] = {
        {"x,y\n0,9\n10,8\n", ""},
        {"x,y,z\n0,5,9\n10,5.0,8\n", ""},
        {"x,northing,distance,z\n0,0,0,9\n6,8,10,8\n", ""},
        {"x,y,h\n0,9,1\n10,8,0\n",
         "terrain.bed={file: bed.csv, column: y}; initial.h={file: bed.csv}"},
    };
    for (size_t i = 0; i < COUNT(profiles); i++) {
        write_file("bed.csv", profiles[i][0]);
        Case *c = make_case(yaml, profiles[i][1]);
        assert_near(c->terrain.slope, atan(0.1) / DEGREE, 1e-9);
        case_free(c);
    }
}

int main(void)
{
    if (!getcwd(reference_page.text, sizeof reference_page.text))
        return 1;
    words_append(&reference_page, "/docs/case.md");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sound_formulas_are_not_taken_for_mistakes),
        cmocka_unit_test(a_bed_in_map_coordinates_is_refused),
        cmocka_unit_test(defaults_are_the_papers),
        cmocka_unit_test(overrides_replace_keys_and_their_rivals),
        cmocka_unit_test(every_law_resolves_with_its_own_keys_alone),
        cmocka_unit_test(yaml_is_read_as_people_type_it),
        cmocka_unit_test(bad_files_are_refused_at_their_line),
        cmocka_unit_test(bad_values_are_refused_with_a_remedy),
        cmocka_unit_test(what_is_too_large_is_refused),
        cmocka_unit_test(the_resolved_case_loads_from_anywhere_to_the_bit),
        cmocka_unit_test(a_case_stored_without_a_key_has_its_default),
        cmocka_unit_test(a_changed_case_names_its_key),
        cmocka_unit_test(one_source_resolves_again_without_its_files),
        cmocka_unit_test(the_reference_page_is_up_to_date),
    };
    return run_in_folder(tests);
}
