#include <stdlib.h>

#include "case/resolver.h"

TalusStatus resolve_gauges(const Resolver *r)
{
    Case *c = r->c;
    c->output.gauges_model_x = calloc((size_t)c->output.gauges.count + 1, sizeof(double));
    if (!c->output.gauges_model_x)
        return error_memory(r->error);
    for (int i = 0; i < c->output.gauges.count; i++) {
        const double x = c->output.gauges.values[i], y = c->map ? c->output.gauges_y[i] : 0;
        const bool beyond = x < c->domain.x_min || x > c->domain.x_max;
        if (c->map && (beyond || y < c->domain.y_min || y > c->domain.y_max))
            return refuse(r, "output.gauges",
                          "[%.10g, %.10g] is outside the map; keep x from %.10g to %.10g and y "
                          "from %.10g to %.10g",
                          x, y, c->domain.x_min, c->domain.x_max, c->domain.y_min, c->domain.y_max);
        if (beyond)
            return refuse(r, "output.gauges",
                          "%.10g is outside the domain; keep gauges from %.10g to %.10g", x,
                          c->domain.x_min, c->domain.x_max);
        c->output.gauges_model_x[i] = c->map ? x : case_model_x(c, x);
    }
    return TALUS_OK;
}
