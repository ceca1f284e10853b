/* Angles that are given in radians where the case takes degrees or a coefficient. */
#ifndef TALUS_CASE_ANGLES_H
#define TALUS_CASE_ANGLES_H

#include "case/source.h"

/* Refuses such as 22*deg for a key, or for a parameter that the case converts itself. `name` is the
 * key's, or the parameter's without its section. Call it if `text` is pitfalls_in_radians. */
TalusStatus angles_check_radians(const CaseSource *source, const Key *key, const char *name,
                                 const char *text, double value, TalusError *error);

#endif
