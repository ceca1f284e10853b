#include "cli/companion.h"

TalusStatus command_profile(Call *call, TalusError *error)
{
    return companion_program(call, "profile",
                             "it needs GDAL 3.3 or later: install the package libgdal-dev, or load "
                             "GDAL's module, and run make again",
                             error);
}
