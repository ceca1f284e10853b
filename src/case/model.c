/* The keys of the model, the material and the scheme that depend on each other. */
#include "case/resolver.h"

static const double DAMPING_LINEAR = 1, DAMPING_QUADRATIC = 4;

static TalusStatus check_material(const Resolver *r)
{
    const Material *m = &r->c->material;
    const bool mu_2 = is_given(r, "material.mu_2"), wall_mu = is_given(r, "material.wall_mu");
    if (key_applies(key_find("material.mu_2"), m->friction) && m->mu_2 < m->mu_s)
        return refuse(r, mu_2 ? "material.mu_2" : "material.mu_s",
                      "mu_s (%.4g) is above mu_2 (%.4g%s); raise mu_2 or lower mu_s", m->mu_s,
                      m->mu_2, mu_2 ? "" : " by default");
    if (wall_mu != is_given(r, "material.width"))
        return refuse(r, wall_mu ? "material.wall_mu" : "material.width",
                      "side walls need material.%s too; add it, or remove this key",
                      wall_mu ? "width" : "wall_mu");
    if (m->friction == FRICTION_voellmy && !is_given(r, "material.density"))
        case_warn(r->c,
                  "pressures are for the default density, %g kg/m³, which is that of glass beads; "
                  "set material.density, to about 300 for flowing snow or 2000 for rock",
                  m->density);
    return TALUS_OK;
}

static TalusStatus check_path(const Resolver *r)
{
    Case *c = r->c;
    Material *m = &c->material;
    const bool jump = m->entrainment == ENTRAINMENT_TANGENTIAL_JUMP;
    const char *const laws[] = {"material.entrainment", "material.erosion_energy",
                                "material.bed_strength"};
    const char *const brakes[] = {"terrain.forest", "terrain.erodible"};
    for (int i = 0; i < 2; i++)
        if (m->friction == FRICTION_none && is_given(r, brakes[i]))
            return refuse(
                r, brakes[i],
                "needs friction, and material.friction is none; choose a law, or remove this key");
    if (jump && !is_given(r, "material.bed_strength"))
        return refuse(r, "material.bed_strength",
                      "missing, and the entrainment law tangential_jump needs it; add it, in Pa");
    for (int i = 0; i < 3; i++)
        if (is_given(r, laws[i]) && !is_given(r, "terrain.erodible"))
            case_warn(c, "%s has no effect without a layer to take up; give terrain.erodible",
                      laws[i]);
        else if (is_given(r, laws[i]) && i == (jump ? 1 : 2))
            case_warn(c,
                      "%s has no effect on this law of entrainment; remove it, or change "
                      "material.entrainment",
                      laws[i]);
    if (jump && is_given(r, "terrain.erodible") && !is_given(r, "material.density") &&
        m->friction != FRICTION_voellmy)
        case_warn(c,
                  "material.bed_strength is divided by the default density, %g kg/m³, which is "
                  "that of glass beads; set material.density",
                  m->density);
    if (is_given(r, "initial.delay") && c->inflow.count > 0 && !is_given(r, mass_key(c)))
        case_warn(c, "initial.delay has no effect on an inflow; shift the times of its discharge");
    return TALUS_OK;
}

static void resolve_damping(const Resolver *r, const char *key, double *constant, double usual)
{
    if (!is_given(r, key))
        *constant = r->c->material.friction == FRICTION_none ? 0 : usual;
    else if (!r->c->model.damping)
        case_warn(r->c, "%s has no effect on an undamped model; set model.damping to true", key);
}

static TalusStatus resolve_scheme(const Resolver *r)
{
    Case *c = r->c;
    const bool quartic = c->numerics.reconstruction == RECONSTRUCTION_QUARTIC;
    if (c->numerics.order == 1 && quartic)
        return refuse(r, "numerics.reconstruction",
                      "order 1 reconstructs nothing; set numerics.order to 2, or remove this key");
    const int least = quartic ? 3 : 1, most = quartic ? 3 : c->numerics.order;
    if (!is_given(r, "numerics.stages"))
        c->numerics.stages = c->model.coordinates == COORDINATES_TERRAIN ? least : most;
    if (c->numerics.stages < least || c->numerics.stages > most)
        return refuse(r, "numerics.stages", "%s, not %d; correct it, or remove this key",
                      quartic     ? "the quartic reconstruction takes 3"
                      : most == 1 ? "order 1 takes 1"
                                  : "order 2 takes 1 or 2",
                      c->numerics.stages);
    return TALUS_OK;
}

/* Real ground is known far less well than a float rounds. Without friction, rounding never dies
 * away. */
static TalusStatus resolve_precision(const Resolver *r)
{
    Case *c = r->c;
    const bool follows = c->model.coordinates == COORDINATES_TERRAIN;
    if (!is_given(r, "numerics.precision") && follows && !c->fields->bed.formula &&
        c->material.friction != FRICTION_none)
        c->numerics.precision = PRECISION_MIXED;
    if (c->numerics.precision == PRECISION_MIXED && !follows)
        return refuse(r, "numerics.precision",
                      "mixed needs coordinates that follow the terrain; set it to double, or "
                      "model.coordinates to terrain");
    return TALUS_OK;
}

TalusStatus resolve_model(const Resolver *r)
{
    Material *m = &r->c->material;
    TRY(check_material(r));
    TRY(check_path(r));
    resolve_damping(r, "material.damping_linear", &m->damping_linear, DAMPING_LINEAR);
    resolve_damping(r, "material.damping_quadratic", &m->damping_quadratic, DAMPING_QUADRATIC);
    return r->c->map ? resolve_precision(r) : resolve_scheme(r);
}
