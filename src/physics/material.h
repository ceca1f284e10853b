/* The granular material, and the table of friction laws. The laws themselves are in friction.h. */
#ifndef TALUS_PHYSICS_MATERIAL_H
#define TALUS_PHYSICS_MATERIAL_H

/* One row a law: its name in a case, the material keys that it reads, and its formula for the
 * reference page. Side walls (wall_mu, width) and density go with every law. */
#define FRICTION_LAWS(LAW)                                                                         \
    LAW(mu_i, "mu_s mu_2 i0 grain_diameter solid_fraction shear_factor",                           \
        "μ = mu_s + (mu_2 − mu_s) I/(i0 + I), with I = shear_factor grain_diameter u/(h "       \
        "√(solid_fraction p))")                                                                    \
    LAW(coulomb, "mu_s", "μ = mu_s")                                                               \
    LAW(voellmy, "mu_s xi", "μ = mu_s, plus a stress g u²/xi")                                     \
    LAW(pouliquen, "mu_s mu_2 mu_3 beta length",                                                   \
        "Pouliquen–Forterre: μ = mu_s + (mu_2 − mu_s)/(1 + h beta/(length Fr)) in flow, and " \
        "mu_3 + (mu_2 − mu_s)/(1 + h/length) at rest")                                             \
    LAW(none, "", "μ = 0")

#define FRICTION_ENUMERATOR(name, keys, formula) FRICTION_##name,
typedef enum {
    FRICTION_LAWS(FRICTION_ENUMERATOR) FRICTION_LAW_COUNT,
    /* For the kernels: the material's law on ground that varies, bears forest, or erodes. */
    FRICTION_IN_PATH = FRICTION_LAW_COUNT,
} FrictionLaw;
#undef FRICTION_ENUMERATOR

typedef enum { ENTRAINMENT_EROSION_ENERGY, ENTRAINMENT_TANGENTIAL_JUMP } EntrainmentLaw;

/* The keys under `material`, in SI units. Those that the law does not read are zero. */
typedef struct {
    FrictionLaw friction;
    double mu_s, mu_2, i0, grain_diameter, solid_fraction, shear_factor;
    double xi;
    double mu_3, beta, length;
    double wall_mu, width;                    /* both zero without side walls */
    double damping_linear, damping_quadratic; /* c₁ and c₂ of damping.h */
    double density;
    EntrainmentLaw entrainment;
    double erosion_energy, bed_strength;
} Material;

#endif
