/* From the layers of a prepared map to the values of a field. */
#include "case/2d/stages.h"

TalusStatus read_layers(const Resolver *r, const PreparedMap *prepared, const char *key,
                        int64_t margin, double *values, double *crests)
{
    (void)prepared, (void)margin, *values = 0;
    if (crests)
        *crests = 0;
    return refuse(r, key, "takes no file on a map; write a formula");
}
