/* Cell averages, and the rotation of world terrain into the plane. */
#include "cases.h"

#include "case/field.h"

#define UNIT "domain: {x_min: 0, x_max: 1, cells: 10}\ninitial: {h: 1}\ntime: {end: 1}\n"

#define THREE_DEPOSITS                                                       \
    "domain: {x_min: -3, x_max: 3, cells: 300}\ntime: {end: 1}\n"            \
    "terrain:\n  frame: world\n  slope: 25\n"                                \
    "  bed: 1 - tanh(x) + 0.3*exp(-10*(x - 1)^2) + 0.5*exp(-10*(x - 3)^2)\n" \
    "initial: {surface: \"x <= 0 ? 0.91 + exp(-0.5*(x + 1.53)^8) : 0\"}\n"

/* A level top and a vertical face at x = 0, on a plane of 22°. */
#define WEDGE                                                                \
    "domain: {x_min: -0.5*cos(22*deg), x_max: 2.7*cos(22*deg), dx: 0.005}\n" \
    "terrain: {frame: world, bed: -x*tan(22*deg)}\ntime: {end: 1}\n"         \
    "initial: {surface: \"x < 0 ? 0.14/cos(22*deg) : -9\"}\n"

static void constants_and_steps_on_faces_are_exact(void **state)
{
    (void)state;
    write_file("flat.csv", "x,z,u\n-0.2,0.1,0.7\n0.013,0.1,0.7\n3,0.1,0.7\n");
    const Sampled *s =
        sample(make_case(COLLAPSE, "terrain.frame=model; terrain.bed={file: flat.csv};"
                                   "initial.u={file: flat.csv}; initial.w=0.3 + 0*x"));
    for (int i = 0; i < s->count; i++) {
        assert_near(s->h[i], i < 40 ? 0.14 : 0, 0);
        assert_near(s->bed[i], 0.1, 0);
        assert_near(s->u[i], 0.7, 0);
        assert_near(s->w[i], 0.3, 0);
    }
}

static void a_step_inside_a_cell_is_close(void **state)
{
    (void)state;
    for (int k = 1; k < 100; k++) {
        const Words set = words_format("initial.h=x < 0.5 + %d/1000 ? 1 : 0", k);
        assert_near(sample(make_case(UNIT, set.text))->h[5], k / 100.0, 0.073);
    }
}

static void smooth_fields_are_fourth_order(void **state)
{
    (void)state;
    double errors[2] = {0, 0};
    for (int level = 0; level < 2; level++) {
        const Sampled *s = sample(
            make_case(UNIT, level ? "initial.h=exp(5*x); domain.cells=20" : "initial.h=exp(5*x)"));
        for (int i = 0; i < s->count; i++)
            errors[level] +=
                fabs(s->h[i] * s->dx - (exp(5 * (i + 1) * s->dx) - exp(5 * i * s->dx)) / 5);
    }
    assert_near(log2(errors[0] / errors[1]), 4, 0.01);
}

static void tables_are_integrated_exactly(void **state)
{
    (void)state;
    /* A spike that no quadrature would see, a step, and nothing past the ends. */
    write_file("h.csv", "x,h\n0.1501,0\n0.1502,100\n0.1503,0\n0.33,0\n0.33,2\n0.57,2\n");
    const Sampled *s = sample(make_case(UNIT, "initial.h={file: h.csv}"));
    const double expected[10] = {0, 0.1, 0, 1.4, 2, 1.4};
    for (int i = 0; i < 10; i++)
        assert_near(s->h[i], expected[i], expected[i] * 1e-11);
}

static void a_cartesian_bed_has_the_plane_added(void **state)
{
    (void)state;
    Case *c = make_case(UNIT, "model.coordinates=cartesian; terrain.slope=30; terrain.bed=2");
    assert_near(c->tilt, 0, 0);
    const Sampled *s = sample(c);
    for (int i = 0; i < s->count; i++)
        assert_near(s->bed[i], 2 - centre(s, i) * tan(30 * DEGREE), 1e-15);
}

static void a_lake_is_level_up_to_its_shores(void **state)
{
    (void)state;
    static const char *const lakes[] = {
        "initial.surface=0.3",
        "initial.surface=0.3; model.coordinates=cartesian; terrain.slope=10",
        "initial.surface=0.3 + x*tan(10*deg); terrain.slope=10",
        "initial.surface=0.3; terrain.frame=world; terrain.slope=10",
        ("initial.surface={file: lake.csv}; terrain.bed={file: lake.csv}; "
         "model.coordinates=cartesian"),
    };
    write_file("lake.csv", "x,z,surface\n0,0,0.3\n0.41,0.5,0.3\n0.77,0.1,0.3\n1,0.4,0.3\n");
    for (size_t k = 0; k < COUNT(lakes); k++) {
        const Words sets =
            words_format("domain.cells=97; terrain.bed=0.3 - 0.2*cos(9*x); %s", lakes[k]);
        Case *c = make_case(UNIT, sets.text);
        int wet = 0;
        for (int i = 0; i < 97; i++) {
            double bed = 0, h = 0, x = 0, z = 0;
            case_sample(c, i, 1, (CaseCells){.bed = &bed, .h = &h});
            case_to_world(c, c->mesh.x0 + (i + 0.5) * c->mesh.dx, bed + h, &x, &z);
            const double level = k == 2 ? 0.3 * cos(10 * DEGREE) : 0.3;
            assert_near(h > 0 ? z : fmin(z, level), level, 1e-15);
            wet += h > 0;
        }
        assert_in_range(wet, 20, 90);
        case_free(c);
    }
}

static void the_wedge_is_the_papers_in_local_coordinates(void **state)
{
    (void)state;
    Case *c = make_case(WEDGE, "output.gauges=[0]");
    assert_near(c->terrain.slope, 22, 1e-12);
    assert_int_equal(c->mesh.cells, 640);
    const double face = c->output.gauges_model_x[0], t = tan(22 * DEGREE);
    assert_near(face - c->mesh.x0, 0.5, 1e-14);
    const Sampled *s = sample(c);
    assert_near(s->volume, 0.14 * 0.14 * (t + 1 / t) / 2, 1e-12);
    for (int i = 0; i < s->count; i++) {
        const double x = centre(s, i) - face, peak = -0.14 * t;
        const double exact = fmax(fmin(0.14 + t * (x - peak), -x / t), 0);
        const bool kink = fabs(x - peak) < s->dx || fabs(x - peak + 0.14 / t) < s->dx;
        assert_near(s->h[i], exact, kink ? s->dx : x > s->dx ? 0 : 1e-11);
        assert_near(s->bed[i], 0, 1e-14);
    }
}

static double deposits_bed(double x)
{
    return 1 - tanh(x) + 0.3 * exp(-10 * pow(x - 1, 2)) + 0.5 * exp(-10 * pow(x - 3, 2));
}

static double deposits_depth(double x, double z)
{
    return x <= 0 ? 0.91 + exp(-0.5 * pow(x + 1.53, 8)) - z : 0;
}

static void three_deposits_keep_their_volume_and_shape(void **state)
{
    (void)state;
    double volume = 0;
    for (int i = 0; i < 100000; i++) {
        const double x = -3 + 3 * (i + 0.5) / 100000;
        volume += fmax(deposits_depth(x, deposits_bed(x)), 0) * 3 / 100000;
    }
    /* The top is level at its upper shore, where a lake gives up as much as |z'| dx²/8. */
    assert_near(sample(make_case(THREE_DEPOSITS, "model.coordinates=cartesian"))->volume, volume,
                pow(0.02 / cosh(1.53), 2) / 8);
    assert_near(sample(make_case(THREE_DEPOSITS, ""))->volume, volume, 5e-6 * volume);

    Case *c = make_case(THREE_DEPOSITS, "domain.cells=2000; initial.u=x");
    for (int i = 0; i < 2000; i++) {
        const double model_x = c->mesh.x0 + (i + 0.5) * c->mesh.dx;
        double bed = 0, h = 0, u = 0, x = 0, z = 0;
        case_sample(c, i, 1, (CaseCells){&bed, &h, &u, NULL});
        case_to_world(c, model_x, bed, &x, &z);
        assert_near(z, deposits_bed(x), 2e-4);
        assert_near(case_terrain_x(c, model_x), x, 5e-5);
        assert_near(case_model_x(c, case_terrain_x(c, model_x)), model_x, 1e-14);
        assert_near(u, x, 1e-4);
        case_to_world(c, model_x, bed + h, &x, &z);
        if (h > 0.02)
            assert_near(deposits_depth(x, z), 0, 1e-4);
    }
    case_free(c);
}

static void mass_that_leans_past_an_end_is_kept(void **state)
{
    (void)state;
    for (int slope = -40; slope <= 40; slope += 20) {
        const Words sets =
            words_format("terrain.frame=world; terrain.bed=1000 - x*tan(%d*deg); initial.h=0.3; "
                         "domain.cells=500",
                         slope);
        Case *c = make_case(UNIT, sets.text);
        assert_true(c->largest_h < 0.6);
        assert_near(sample(c)->volume, 0.3, 1e-12);
    }
}

static void normal_thickness_follows_the_arc_of_the_bed(void **state)
{
    (void)state;
    write_file("bend.csv", "x,z,h\n0,3,1.5\n4,0,1.5\n10,0,1.5\n");
    static const char bend[] = "domain: {cells: 50}\nterrain: {bed: {file: bend.csv}}\n"
                               "initial: {h: {file: bend.csv}, measured: normal}\ntime: {end: 1}";
    const Sampled *s = sample(make_case(bend, "model.coordinates=cartesian"));
    assert_near(s->volume, 1.5 * (5 + 6), 1e-13);
    assert_near(s->h[0], 1.5 * 5 / 4, 1e-14);
    assert_near(s->h[49], 1.5, 1e-14);
    s = sample(make_case(bend, "terrain.slope=atan(3/4)/deg"));
    assert_near(s->volume, 1.5 * (5 + 6), 1e-13);
    assert_near(s->h[0], 1.5, 1e-14);
    assert_near(sample(make_case(bend, "initial.measured=vertical"))->volume, 15, 1e-13);
}

static void overhanging_ground_is_refused_where_it_is(void **state)
{
    (void)state;
    Case *c = NULL;
    TalusError error;
    static const char cliff[] =
        "terrain.frame=world; terrain.bed=x < 0.7 ? -x : 5*(x - 0.7) - 0.7;";
    Words sets = words_format("%s terrain.slope=30", cliff);
    assert_refused(try_case(MPI_COMM_SELF, UNIT, sets.text, &c, &error), &error,
                   "terrain.slope: the ground at x = 0.7 would overhang a plane at 30°");
    words_append(&sets, "; terrain.slope=80");
    assert_refused(try_case(MPI_COMM_SELF, UNIT, sets.text, &c, &error), &error, "at x = 0.7 ");
    words_append(&sets, "; model.coordinates=cartesian");
    case_free(make_case(UNIT, sets.text));
}

static void a_cell_depends_on_its_index_alone(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {THREE_DEPOSITS, "initial.w=sin(x)"},
        {THREE_DEPOSITS, "initial.h=x < -2 || x > 2.5 ? 1 : 0"},
        {THREE_DEPOSITS, "initial.h=exp(x); initial.measured=normal"},
        {THREE_DEPOSITS, "model.coordinates=cartesian"},
        {WEDGE, ""},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        const Sampled *whole = sample(make_case(cases[k][0], cases[k][1]));
        Case *c = make_case(cases[k][0], cases[k][1]);
        c->fields->kept.count = 0; /* so that each range is worked out afresh */
        for (int first = 0, count = 1; first + count <= whole->count;
             first += count, count = 1 + first % 7) {
            double bed[7], h[7], w[7];
            case_sample(c, first, count, (CaseCells){bed, h, NULL, w});
            assert_memory_equal(bed, whole->bed + first, count * sizeof *bed);
            assert_memory_equal(h, whole->h + first, count * sizeof *h);
            assert_memory_equal(w, whole->w + first, count * sizeof *w);
        }
        case_free(c);
    }
}

static void a_large_mesh_is_checked_to_its_last_cell(void **state)
{
    (void)state;
    Case *c = make_case(UNIT, "domain.cells=10000; initial.h=x");
    assert_near(c->largest_h, 0.99995, 1e-15);
    static double h[10000];
    for (int first = 0; first < 10000; first += 1000)
        case_sample(c, first, 1000, (CaseCells){.h = h + first});
    for (int i = 0; i < 10000; i++)
        assert_near(h[i], (i + 0.5) / 10000, 1e-15);
    case_free(c);
}

static void surveyed_profiles_keep_their_volume(void **state)
{
    (void)state;
    static const char *const sites[] = {"iseesnow/RealTopo", "iseesnow/IdealizedTopo",
                                        "avaframe/avaAlr",   "avaframe/avaWog",
                                        "frank-slide",       "poulain-2023"};
    const char *data = getenv("DATA");
    if (!data || access(data, R_OK) != 0)
        skip();
    for (size_t k = 0; k < COUNT(sites); k++) {
        Words yaml = {""};
        words_append(
            &yaml,
            "domain: {cells: 505}\ntime: {end: 1}\ninitial: {h: &f {file: '%s/%s/profile.csv'}}\n"
            "terrain: {bed: *f}",
            data, sites[k]);
        const double volume = sample(make_case(yaml.text, "model.coordinates=cartesian"))->volume;
        assert_near(sample(make_case(yaml.text, ""))->volume, volume, 1e-12 * volume);
    }
}

/* Each row changes one thing that a formula kept from the row before depends on. */
static void a_source_resolved_again_forgets_what_has_changed(void **state)
{
    (void)state;
    static const char *const changes[][2] = {
        {"terrain.slope", "3"},      {"parameters.height", "0.2"}, {"parameters.delta", "20"},
        {"domain.cells", "640"},     {"domain.x_max", "2.9"},      {"domain.x_min", "-0.3"},
        {"initial.h", "height*x^2"}, {"material.mu_s", "delta/50"}};
    CaseSource *source = NULL;
    TalusError error;
    Words sets = {""};
    assert_ok(case_source_parse("case.yaml", COLLAPSE, &source, &error), &error);
    for (size_t i = 0; i < COUNT(changes); i++) {
        Case *again = NULL;
        words_append(&sets, "%s=%s; ", changes[i][0], changes[i][1]);
        assert_ok(case_source_set(source, changes[i][0], changes[i][1], &error), &error);
        assert_ok(case_resolve(MPI_COMM_SELF, source, &again, &error), &error);
        Case *fresh = make_case(COLLAPSE, sets.text);
        assert_near(again->material.mu_s, fresh->material.mu_s, 0);
        const Sampled *one = sample(again), *other = sample(fresh);
        assert_memory_equal(one->h, other->h, sizeof one->h);
    }
    case_source_free(source);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(constants_and_steps_on_faces_are_exact),
        cmocka_unit_test(a_step_inside_a_cell_is_close),
        cmocka_unit_test(smooth_fields_are_fourth_order),
        cmocka_unit_test(tables_are_integrated_exactly),
        cmocka_unit_test(a_cartesian_bed_has_the_plane_added),
        cmocka_unit_test(a_lake_is_level_up_to_its_shores),
        cmocka_unit_test(the_wedge_is_the_papers_in_local_coordinates),
        cmocka_unit_test(three_deposits_keep_their_volume_and_shape),
        cmocka_unit_test(mass_that_leans_past_an_end_is_kept),
        cmocka_unit_test(normal_thickness_follows_the_arc_of_the_bed),
        cmocka_unit_test(overhanging_ground_is_refused_where_it_is),
        cmocka_unit_test(a_cell_depends_on_its_index_alone),
        cmocka_unit_test(a_large_mesh_is_checked_to_its_last_cell),
        cmocka_unit_test(surveyed_profiles_keep_their_volume),
        cmocka_unit_test(a_source_resolved_again_forgets_what_has_changed),
    };
    return run_in_folder(tests);
}
