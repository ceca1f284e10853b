#include "solver/1d/method.h"

static const Method EULER = {1, {{.weight = 1, .share = 1, .first = true, .last = true}}};

static const Method HANCOCK = {
    1, {{.weight = 1, .share = 1, .first = true, .last = true, .bears = BEARS_MEAN}}};

/* If both stages bore the later h, friction and G(q) would be only of order 1 in time. */
static const Method HEUN = {2,
                            {{.weight = 1, .share = 0.5, .first = true, .bears = BEARS_EARLIER},
                             {.weight = 0.5, .share = 0.5, .last = true}}};

/* Heun's method would amplify the waves that quartic faces leave undamped. */
static const Method SHU_OSHER = {
    3,
    {{.weight = 1, .share = 1.0 / 6, .first = true, .bears = BEARS_EARLIER},
     {.weight = 0.25, .share = 1.0 / 6, .bears = BEARS_EARLIER},
     {.weight = 2.0 / 3, .share = 2.0 / 3, .last = true, .bears = BEARS_EARLIER}}};

const Method *method_of(const Scheme *scheme)
{
    if (scheme->order == 1)
        return &EULER;
    return scheme->quartic ? &SHU_OSHER : scheme->half_step ? &HANCOCK : &HEUN;
}
