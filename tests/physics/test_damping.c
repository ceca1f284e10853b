/* The damped model's formulas, as a map takes them. */
#define DIMENSIONS 2
#include "physics/braking.h"
#include "support/flow.h"

static const Material GRAINS = {.damping_linear = 1, .damping_quadratic = 4};

static void a_velocity_splits_into_two_at_right_angles(void **state)
{
    (void)state;
    for (uint64_t seed = 0, n = 0; n < 100; n++) {
        const Vector slope = {{uniform(&seed, -2, 2), uniform(&seed, -2, 2)}};
        const double length = sqrt(1 + dot(slope, slope));
        const Incline bed = {false, slope, length, 1 / length};
        const Velocity v = {{{uniform(&seed, -1, 1), uniform(&seed, -1, 1)}},
                            uniform(&seed, -1, 1)};
        const Slide slide = slide_of(bed, v);
        assert_near(hypot(sliding_speed(bed, slide.along), slide.off / length),
                    sqrt(dot(v.u, v.u) + v.w * v.w), 1e-14);
        const Brake to_a_third = {.impulse = 2 * sliding_speed(bed, slide.along), .per_h = 1};
        const Velocity back =
            brake_slide(to_a_third, bed, (Slide){scaled(3, slide.along), slide.off});
        assert_near(back.u.at[0], v.u.at[0], 1e-14);
        assert_near(back.u.at[1], v.u.at[1], 1e-14);
        assert_near(back.w, v.w, 1e-14);
    }
}

static void damping_is_implicit_and_only_slows(void **state)
{
    (void)state;
    for (uint64_t seed = 0, n = 0; n < 100; n++) {
        const double c = uniform(&seed, 0, 3), k = pow(10, uniform(&seed, -3, 3)),
                     before = uniform(&seed, -5, 5);
        const double after = before / damping_divisor(&GRAINS, c, k, before);
        assert_near(after - k * damping_stress(&GRAINS, c, after), before, 1e-13);
        assert_near(after / before, 0.5, 0.5);
    }
    assert_near(damping_stress(&GRAINS, 3, -2), (3 + 4 * 2) * 2, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_velocity_splits_into_two_at_right_angles),
        cmocka_unit_test(damping_is_implicit_and_only_slows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
