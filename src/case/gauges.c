#include <stdlib.h>

#include "case/resolver.h"

TalusStatus check_inside(const Resolver *r, double x, double y, double slack)
{
    const Case *c = r->c;
    const bool beyond = x < c->domain.x_min - slack || x > c->domain.x_max + slack;
    if (c->map && (beyond || y < c->domain.y_min - slack || y > c->domain.y_max + slack))
        return error_input(r->error,
                           "[%.10g, %.10g] is outside the map; keep x from %.10g to %.10g and y "
                           "from %.10g to %.10g",
                           x, y, c->domain.x_min, c->domain.x_max, c->domain.y_min,
                           c->domain.y_max);
    if (beyond)
        return error_input(r->error, "%.10g is outside the domain; keep x from %.10g to %.10g", x,
                           c->domain.x_min, c->domain.x_max);
    return TALUS_OK;
}

TalusStatus resolve_gauges(const Resolver *r)
{
    Case *c = r->c;
    c->output.gauges_model_x = calloc((size_t)c->output.gauges.count + 1, sizeof(double));
    if (!c->output.gauges_model_x)
        return error_memory(r->error);
    for (int i = 0; i < c->output.gauges.count; i++) {
        const double x = c->output.gauges.values[i], y = c->map ? c->output.gauges_y[i] : 0;
        TRY(blame(r, "output.gauges", check_inside(r, x, y, 0)));
        c->output.gauges_model_x[i] = c->map ? x : case_model_x(c, x);
    }
    return TALUS_OK;
}
