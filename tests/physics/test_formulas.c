/* The formulas, which are rearranged for speed, against the forms in which they were published. */
#include "physics/flux.h"
#include "physics/friction.h"
#include "physics/quartic.h"
#include "support/flow.h"

static const Scheme SCHEME = {.gravity = G,
                              .g = 9,
                              .dx = 0.3,
                              .dt = 0.02,
                              .material = {.mu_s = 0.4,
                                           .mu_2 = 0.7,
                                           .i0 = 0.279,
                                           .grain_diameter = 0.002,
                                           .solid_fraction = 0.6,
                                           .shear_factor = 2.5,
                                           .xi = 1000,
                                           .mu_3 = 0.45,
                                           .beta = 0.136,
                                           .length = 0.01}};

static Side random_side(uint64_t *seed)
{
    const double h = uniform(seed, 0, 1);
    const double u = uniform(seed, -4, 4);
    return (Side){h, u, sqrt(SCHEME.g * h), u};
}

static double plus(double x)
{
    return fmax(x, 0);
}

static void the_flux_is_the_papers_with_the_drop_added(void **state)
{
    (void)state;
    const Scheme *s = &SCHEME;
    for (uint64_t seed = 0, trial = 0; trial < 2000; trial++) {
        const Side l = random_side(&seed), r = random_side(&seed);
        const double dz = uniform(&seed, -1.5, 1.5), mu = 0.5, h = (l.h + r.h) / 2,
                     c = sqrt(s->g * h);
        const double u = (sqrt(l.h) * l.u + sqrt(r.h) * r.u) / (sqrt(l.h) + sqrt(r.h));
        const double slow = fmin(l.u - l.c, u - c), fast = fmax(r.u + r.c, u + c);
        const double a0 = (fast * fabs(slow) - slow * fabs(fast)) / (fast - slow);
        const double a1 = (fabs(fast) - fabs(slow)) / (fast - slow);
        const double dc =
            fmax(-mu * s->dx, fmin(mu * s->dx, l.h - r.h - dz - u * s->dx / (s->g * s->dt)));
        const double h_minus = plus(l.h - plus(dz)), h_plus = plus(r.h - plus(-dz));
        const double hat_rise = plus(r.h - plus(-dz - dc)) - plus(l.h - plus(dz + dc));
        const double source = s->g * h * (h_plus - h_minus), m_l = l.h * l.u, m_r = r.h * r.u;
        const double mass = (m_l + m_r - a0 * hat_rise - a1 * (m_r - m_l)) / 2;
        const double momentum = (m_l * l.u + m_r * r.u - a0 * (h_plus * r.u - h_minus * l.u) -
                                 a1 * (m_r * r.u - m_l * l.u + source)) /
                                2;

        const Weights k = hll_weights(l, r, (Side){.h = h, .u = roe_velocity(l, r), .c = c});
        const Flux flux =
            hll_flux(s->g, l, r, k, dz, rise_with_friction(s, r.h - l.h + dz, u, mu), true);
        assert_near(flux.mass, mass, 1e-13);
        assert_near(flux.from_left, momentum + source / 2 - s->g * l.h * plus(-dz - r.h), 1e-13);
        assert_near(flux.into_right, momentum - source / 2 - s->g * r.h * plus(dz - l.h), 1e-13);
    }
}

static double half_rise(double left, double right)
{
    const Halves half = linear_halves((Rises){.left = left, .right = right});
    assert_near(half.left, half.right, 0);
    return half.left;
}

static void the_limiter_is_generalised_minmod(void **state)
{
    (void)state;
    assert_near(half_rise(1, 1.2), 0.55, 1e-15);
    assert_near(half_rise(1, 5), 0.75, 0);
    assert_near(half_rise(-5, -1), -0.75, 0);
    assert_near(half_rise(-1, 2), 0, 0);
}

static Rises rises_of(const double means[5])
{
    return (Rises){means[1] - means[0], means[2] - means[1], means[3] - means[2],
                   means[4] - means[3]};
}

/* It has a crest near x = 1.3. */
static double quartic(double x)
{
    return x * (3 + x * (-1 + x * (-0.1 + x * 0.02)));
}

static double under_quartic(double x)
{
    return x * x * (1.5 + x * (-1.0 / 3 + x * (-0.025 + x * 0.004)));
}

static void quartic_faces_are_exact_on_a_quartic_and_its_crest(void **state)
{
    (void)state;
    const double dx = 0.2;
    for (int cell = 0; cell < 60; cell++) {
        const double left = 0.04 * cell;
        double means[5];
        for (int k = 0; k < 5; k++)
            means[k] =
                (under_quartic(left + (k - 1) * dx) - under_quartic(left + (k - 2) * dx)) / dx;
        const Halves half = quartic_halves(rises_of(means), NOWHERE);
        assert_near(means[2] - half.left, quartic(left), 1e-13);
        assert_near(means[2] + half.right, quartic(left + dx), 1e-13);
    }
}

static void quartic_faces_are_flat_beside_a_jump_and_never_negative(void **state)
{
    (void)state;
    const double jumps[][5] = {{1, 1, 1, 1, 0}, {1, 1, 1, 0, 0}, {1, 1, 0, 0, 0}, {0, 0, 1, 0, 0}};
    for (int k = 0; k < COUNT(jumps); k++) {
        const Halves half = quartic_halves(rises_of(jumps[k]), NOWHERE);
        assert_near(half.left, 0, 0);
        assert_near(half.right, 0, 0);
    }
    uint64_t seed = 1;
    for (int n = 0; n < 100000; n++) {
        double h[5];
        for (int k = 0; k < 5; k++)
            h[k] = pow(uniform(&seed, 0, 1), k % 4 ? 0.5 : -3);
        const Halves half = quartic_halves(rises_of(h), is_rough(h[1], h[2], h[3]));
        assert_at_least(fmin(h[2] - half.left, h[2] + half.right), -1e-15 * h[2]);
    }
}

static double mu_of(FrictionLaw law, double h, double speed, double p)
{
    return friction_at(
               law, &SCHEME,
               (Contact){h, speed, sqrt(p), sqrt(SCHEME.g * h), {.mu_s = SCHEME.material.mu_s}})
        .moving;
}

static void mu_i_follows_the_inertial_number(void **state)
{
    (void)state;
    const double inertial = 0.002 * 2.5 * 1.5 / 0.03 / sqrt(0.6 * 0.2);
    assert_near(mu_of(FRICTION_mu_i, 0.03, 1.5, 0.2), 0.4 + 0.3 * inertial / (0.279 + inertial),
                1e-15);
    assert_near(mu_of(FRICTION_mu_i, 0, 0, 0), 0.4, 0);
    assert_near(mu_of(FRICTION_mu_i, 0.03, 1, 0), 0.7, 1e-15);
}

static void pouliquen_has_three_regimes(void **state)
{
    (void)state;
    const double h = 0.02, c = sqrt(9 * h), stop = 0.4 + 0.3 / 3, start = 0.45 + 0.3 / 3;
    assert_near(mu_of(FRICTION_pouliquen, h, 0, 1), start, 1e-15);
    assert_near(mu_of(FRICTION_pouliquen, h, 0.0136 * c, 1),
                start + pow(0.1, 1e-3) * (stop - start), 1e-15);
    assert_near(mu_of(FRICTION_pouliquen, h, 4 * 0.136 * c, 1), 0.4 + 0.3 / (1 + h / 4 / 0.01),
                1e-15);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_flux_is_the_papers_with_the_drop_added),
        cmocka_unit_test(the_limiter_is_generalised_minmod),
        cmocka_unit_test(quartic_faces_are_exact_on_a_quartic_and_its_crest),
        cmocka_unit_test(quartic_faces_are_flat_beside_a_jump_and_never_negative),
        cmocka_unit_test(mu_i_follows_the_inertial_number),
        cmocka_unit_test(pouliquen_has_three_regimes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
