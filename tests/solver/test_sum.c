#include "solver/sum.h"
#include "support/flow.h"

static double sum_of(const double *terms, int count)
{
    Sum sum = {0};
    for (int k = 0; k < count; k++)
        sum_add(&sum, terms[k]);
    return sum_value(&sum);
}

static void one_term_comes_back_exactly(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int exponent = -900; exponent < 900; exponent++) {
        const double term = ldexp(uniform(&seed, -1, 1), exponent);
        assert_near(sum_of(&term, 1), term, 0);
    }
}

static void small_terms_survive_beside_large_ones(void **state)
{
    (void)state;
    assert_near(sum_of((double[]){0x1p60, 1.5, -0x1p60, 0}, 4), 1.5, 0);
}

static void order_and_grouping_do_not_matter(void **state)
{
    (void)state;
    enum { TERMS = 1000 };
    uint64_t seed = 2;
    double terms[TERMS];
    for (int k = 0; k < TERMS; k++)
        terms[k] = ldexp(uniform(&seed, -1, 1), (int)uniform(&seed, -100, 100));
    for (int cut = 0; cut < TERMS; cut += 37) {
        Sum parts[2] = {0};
        for (int k = TERMS - 1; k >= 0; k--)
            sum_add(&parts[k < cut], terms[k]);
        sum_merge(&parts[0], &parts[1]);
        assert_near(sum_value(&parts[0]), sum_of(terms, TERMS), 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_term_comes_back_exactly),
        cmocka_unit_test(small_terms_survive_beside_large_ones),
        cmocka_unit_test(order_and_grouping_do_not_matter),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
