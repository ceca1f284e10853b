/* A plain tile runs without its guards. These sheets are wet and moving throughout, but so nearly
 * thin, still or broken that some of their tiles need each guard, and others just do not.
 * Some are rapid too, or nearly. */
#include "solver/1d/line.h"
#include "support/flow.h"

enum { CELLS = 256, STEPS = 12, SEEDS = 200 };

static Flow doubtful_sheet(uint64_t seed, Numerics scheme, int model)
{
    double r[11];
    for (int k = 0; k < COUNT(r); k++)
        r[k] = uniform(&seed, 0, 1);
    const char *const laws[] = {
        "friction: mu_i", "friction: coulomb, mu_s: 0.4, wall_mu: 0.5, width: 0.02",
        "friction: voellmy, mu_s: 0.15, xi: 500",
        "friction: pouliquen, mu_s: 0.38, mu_2: 0.6, mu_3: 0.4, beta: 0.136, length: 0.002",
        "friction: none"};
    return flow_start(MPI_COMM_SELF,
                      "domain: {x_min: 0, x_max: %g, cells: %d}\n"
                      "parameters: {k: %g}\n"
                      "model: {pressure: %s}\n"
                      "terrain: {slope: %g, bed: %g*sin(k*x)}\n"
                      "material: {%s}\n"
                      "initial:\n"
                      "  h: 'k*x < 2 ? 0.1 : %g*exp(%g*(sin(1.3*k*x)*sin(0.07*k*x) - 1))'\n"
                      "  u: %g*(%g + sin(0.9*k*x)*sin(0.05*k*x))\n"
                      "  w: %g*sin(0.7*k*x)\n"
                      "time: {end: 1000, cfl: %g, stop_at_rest: false}\n"
                      "numerics: {%s}\n",
                      0.1 * pow(300, r[0]), CELLS, CELLS / (0.1 * pow(300, r[0])) * pow(10, -r[1]),
                      PRESSURES[model], 30 * r[2], 0.1 * pow(1e-8, sqrt(r[3])),
                      laws[(int)(5 * r[4])], 0.1 * pow(1e-6, r[5] * r[5]), 3 * r[6] * r[6],
                      5 * pow(1e-5, r[7] * r[7]), 8 * r[8] - 4, 20 * pow(1e-4, r[9]),
                      1 - 0.6 * r[10] * r[10], NUMERICS[scheme]);
}

/* Runs two copies of a flow, one with every guard, and counts the other's plain tiles. */
static int compare(Flow quick, Flow guarded)
{
    int plain = 0;
    guarded.solver->never_skip = true;
    for (int n = 0; n < STEPS && flow_step(&quick) && flow_step(&guarded); n++)
        for (int k = 0; k < line_of(quick.solver)->grid.count; k++) {
            plain += line_of(quick.solver)->grid.tiles[k].plain;
            assert_false(line_of(guarded.solver)->grid.tiles[k].plain);
        }
    for (Field field = FIELD_X; field <= FIELD_ARRIVAL_TIME; field++) {
        flow_gather(&quick, field, quick.q);
        flow_gather(&guarded, field, guarded.q);
        const double *a = quick.q, *b = guarded.q;
        for (int i = 0; i < quick.c->mesh.cells + field_is_on_faces(field); i++)
            if (a[i] != b[i] && !(isnan(a[i]) && isnan(b[i])))
                fail_msg("field %d, cell %d: %.17g, but %.17g with every guard, in\n%s", field, i,
                         a[i], b[i], case_to_yaml(quick.c));
    }
    flow_free(&quick);
    flow_free(&guarded);
    return plain;
}

static void random_sheets_need_no_more_guards(void **state)
{
    (void)state;
    FOR_EACH_SCHEME (scheme, model) {
        int plain = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++)
            plain +=
                compare(doubtful_sheet(seed, scheme, model), doubtful_sheet(seed, scheme, model));
        assert_at_least(plain, SEEDS);
    }
}

/* Each crosses one bound alone, which chance seldom does. x counts cells. */
static const struct {
    const char *h, *u;
    double cfl;
} BORDERLINE[] = {
    {"x < 2 ? 0.1 : 1.0002e-7", "0.0004*(2.5 + sin(x/5))", 0.5}, /* dries out */
    {"x < 110 ? 0.1 : 0.005", "0.01", 0.01},                     /* has an edge */
    {"x < 200 ? 0.01*(2 + sin(1.3*x)) : 0.02", "20", 1},         /* is overdrawn */
    {"0.0199", "0.6 - x/500", 0.5},                              /* arrives all at once */
};

static Flow borderline_sheet(int k, Numerics scheme, int model)
{
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: %s}\n"
                      "domain: {x_min: 0, x_max: %d, cells: %d, left: open}\n"
                      "material: {friction: none}\n"
                      "initial: {h: '%s', u: '%s'}\n"
                      "time: {end: 1000, cfl: %g}\n"
                      "numerics: {%s}\n"
                      "output: {front_thickness: 0.02}\n",
                      PRESSURES[model], CELLS, CELLS, BORDERLINE[k].h, BORDERLINE[k].u,
                      BORDERLINE[k].cfl, NUMERICS[scheme]);
}

static void borderline_sheets_need_no_more_guards(void **state)
{
    (void)state;
    for (int k = 0; k < COUNT(BORDERLINE); k++) {
        int plain = 0;
        FOR_EACH_SCHEME (scheme, model)
            plain +=
                compare(borderline_sheet(k, scheme, model), borderline_sheet(k, scheme, model));
        assert_at_least(plain, 1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_sheets_need_no_more_guards),
        cmocka_unit_test(borderline_sheets_need_no_more_guards),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
