/* Surveyed paths, which need DATA. */
#include "support/flow.h"

static Flow start_on(const char *profile, const char *material, int model, Numerics scheme,
                     int cells, double cfl, double end)
{
    char path[4096];
    data_path(profile, path, sizeof path);
    return flow_start(MPI_COMM_SELF,
                      "model: {pressure: %s%s}\n"
                      "domain: {cells: %d}\n"
                      "terrain: {bed: {file: '%s'}}\n"
                      "material: {%s}\n"
                      "initial: {h: {file: '%s'}}\n"
                      "time: {end: %g, cfl: %g}\n"
                      "numerics: {%s}\n"
                      "output: {front_thickness: 0.1}\n",
                      PRESSURES[model], model < TERRAIN ? ", coordinates: cartesian" : "", cells,
                      path, material, path, end, cfl, NUMERICS[scheme]);
}

static const char SNOW[] = "friction: voellmy, mu_s: 0.2, xi: 2000";

/* The figures are those of an independent serial implementation. */
static void wolfsgrube(void **state)
{
    (void)state;
    const double fronts[] = {2035, 2065}, speeds[] = {37, 48};
    for (Numerics scheme = ORDER_1; scheme <= ORDER_2; scheme++) {
        Flow f = start_on("iseesnow/RealTopo/profile.csv", SNOW, UNDAMPED, scheme, 505, 0.5, 400);
        double fastest = 0; /* along x */
        while (flow_step(&f)) {
            flow_read(&f);
            for (int i = 0; i < f.cells; i++)
                fastest = f.h[i] > 0.1 ? fmax(fastest, fabs(f.u[i])) : fastest;
        }
        print_message("# %s: front %.1f m, peak speed %.1f m/s\n", NUMERICS[scheme],
                      f.measures.front, fastest);
        assert_near(f.measures.front, fronts[scheme], 0.01 * fronts[scheme]);
        assert_near(fastest, speeds[scheme], 0.1 * speeds[scheme]);
        flow_free(&f);
    }
}

/* The release is normal to the bed, as in the study. */
static Peaks wolfsgrube_peaks(const char *model, double dx)
{
    char path[4096];
    data_path("iseesnow/RealTopo/profile.csv", path, sizeof path);
    Flow f = flow_start(MPI_COMM_SELF,
                        "model: {%s}\n"
                        "domain: {dx: %g}\n"
                        "terrain: {bed: {file: '%s'}}\n"
                        "material: {%s, density: 300}\n"
                        "initial: {h: {file: '%s'}, measured: normal}\n"
                        "time: {end: 150}\n"
                        "output: {front_thickness: 0.1}\n",
                        model, dx, path, SNOW, path);
    flow_finish(&f);
    const Peaks peaks = f.peaks;
    print_message("# %s at %g m: runout %.0f m, %.1f m/s, %.1f m thick\n", model, dx, peaks.runout,
                  peaks.speed, peaks.thickness);
    flow_free(&f);
    return peaks;
}

static void wolfsgrubes_peak_speed_converges_in_the_new_models(void **state)
{
    (void)state;
    const char *const models[] = {"damping: true", "damping: true, coordinates: cartesian",
                                  "coordinates: terrain, pressure: hydrostatic",
                                  "coordinates: terrain, damping: true"};
    for (int k = 0; k < COUNT(models); k++) {
        const double coarse = wolfsgrube_peaks(models[k], 2.5).speed;
        assert_near(wolfsgrube_peaks(models[k], 0.625).speed, coarse, 0.1 * coarse);
    }
}

/* Against an independent serial implementation. */
static void wolfsgrube_in_coordinates_that_follow_the_bed(void **state)
{
    (void)state;
    const double runouts[] = {2052, 2034, 2033, 2032}, speeds[] = {46.4, 45.2, 45.1, 45.3};
    for (int k = 0; k < COUNT(runouts); k++) {
        const Peaks peaks =
            wolfsgrube_peaks("coordinates: terrain, pressure: hydrostatic", 5.0 / (1 << k));
        assert_near(peaks.runout, runouts[k], 0.005 * runouts[k]);
        assert_near(peaks.speed, speeds[k], 0.02 * speeds[k]);
    }
}

/* The largest speed of any wet cell at any step, over that of a fall down the whole profile. */
static double share_of_free_fall(Flow f)
{
    double top = -INFINITY, bottom = INFINITY, fastest = 0;
    for (int i = 0; i < f.cells; i++) {
        top = fmax(top, f.bed[i] + f.h[i]);
        bottom = fmin(bottom, f.bed[i]);
    }
    while (flow_step(&f))
        fastest = fmax(fastest, flow_fastest(&f));
    flow_read(&f);
    const Measures *m = &f.measures;
    assert_near(m->volume + m->volume_out, m->volume_initial, 1e-12 * m->volume_initial);
    flow_free(&f);
    return fastest / sqrt(2 * G * (top - bottom));
}

static void no_film_outruns_free_fall(void **state)
{
    (void)state;
    const struct {
        const char *profile, *material;
        int cells;
        double end;
    } paths[] = {
        {"iseesnow/RealTopo/profile.csv", SNOW, 505, 100},
        {"iseesnow/IdealizedTopo/profile.csv", "friction: coulomb, mu_s: 0.4", 976, 80},
        {"avaframe/avaAlr/profile.csv", SNOW, 777, 150},
        {"avaframe/avaWog/profile.csv", "friction: coulomb, mu_s: 0.3", 505, 60},
        {"frank-slide/profile.csv", "friction: coulomb, mu_s: tan(15*deg)", 390, 100},
        {"poulain-2023/profile.csv", "friction: mu_i, grain_diameter: 0.004", 500, 2},
    };
    const struct {
        double refinement, cfl;
    } meshes[] = {{0.5, 0.2}, {1, 0.5}, {1, 0.9}, {2, 0.7}};
    for (int p = 0; p < COUNT(paths); p++) {
        double worst = 0;
        for (int m = 0; m < COUNT(meshes); m++)
            FOR_EACH_SCHEME_OF (m == 1 ? ALL_MODELS : DAMPED, scheme, model)
                worst = fmax(worst, share_of_free_fall(
                                        start_on(paths[p].profile, paths[p].material, model, scheme,
                                                 (int)(paths[p].cells * meshes[m].refinement),
                                                 meshes[m].cfl, paths[p].end)));
        print_message("# %s: %.2f of free fall\n", paths[p].profile, worst);
        assert_at_most(worst, 1);
        assert_at_least(worst, 0.1);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wolfsgrube),
        cmocka_unit_test(wolfsgrubes_peak_speed_converges_in_the_new_models),
        cmocka_unit_test(wolfsgrube_in_coordinates_that_follow_the_bed),
        cmocka_unit_test(no_film_outruns_free_fall),
    };
    return cmocka_run_group_tests(tests, start_petsc, stop_petsc);
}
