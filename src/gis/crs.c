#include "gis/crs.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/words.h"

void crs_free(Crs crs)
{
    if (crs)
        OSRRelease(crs);
}

Crs crs_copy(Crs original)
{
    if (!original || !(OSRIsProjected(original) || OSRIsGeographic(original)))
        return NULL;
    Crs crs = OSRClone(original);
    (void)OSRDemoteTo2D(crs, NULL);
    OSRSetAxisMappingStrategy(crs, OAMS_TRADITIONAL_GIS_ORDER);
    return crs;
}

TalusStatus crs_parse(const char *option, const char *text, Crs *crs, double *height_unit,
                      TalusError *error)
{
    *crs = NULL;
    if (strcasecmp(text, "local") == 0)
        return TALUS_OK;
    Crs parsed = OSRNewSpatialReference(NULL);
    if (!strstr(text, "://") && !strstr(text, "/vsi") &&
        OSRSetFromUserInput(parsed, text) == OGRERR_NONE)
        *crs = crs_copy(parsed);
    if (height_unit && crs_height_unit(parsed) > 0)
        *height_unit = crs_height_unit(parsed);
    OSRRelease(parsed);
    return *crs ? TALUS_OK
                : error_input(error,
                              "%s: '%.80s' is not a coordinate system; give a code such as "
                              "EPSG:31287, a .prj file, or local",
                              option, text);
}

/* The system's globe, and the point in degrees on it. Null if there is none. */
static Crs find_globe(Crs crs, double *x, double *y)
{
    Crs globe = OSRCloneGeogCS(crs);
    OGRCoordinateTransformationH link = NULL;
    if (!globe)
        return NULL;
    OSRSetAxisMappingStrategy(globe, OAMS_TRADITIONAL_GIS_ORDER);
    const bool found =
        crs_link(crs, globe, &link, &(TalusError){0}) == TALUS_OK && crs_apply(link, x, y);
    OCTDestroyCoordinateTransformation(link);
    if (!found) {
        OSRRelease(globe);
        return NULL;
    }
    const double degrees = OSRGetAngularUnits(globe, NULL) * 180 / acos(-1);
    *x *= degrees, *y *= degrees;
    return globe;
}

Crs crs_around(Crs crs, double x, double y)
{
    Crs globe = find_globe(crs, &x, &y);
    if (!globe)
        return NULL;
    Crs plane = OSRSetAE(globe, y, x, 0, 0) == OGRERR_NONE ? crs_copy(globe) : NULL;
    OSRRelease(globe);
    return plane;
}

Crs crs_utm(Crs crs, double x, double y)
{
    Crs globe = find_globe(crs, &x, &y), plane = NULL;
    if (!globe)
        return NULL;
    const int zone = (int)(fmod(x + 540, 360) / 6) + 1;
    const Words name = words_format("%s / UTM zone %d%c", crs_name(globe), zone, y < 0 ? 'S' : 'N');
    if (OSRSetProjCS(globe, name.text) == OGRERR_NONE &&
        OSRSetUTM(globe, zone, y >= 0) == OGRERR_NONE) {
        (void)OSRAutoIdentifyEPSG(globe);
        plane = crs_copy(globe);
    }
    OSRRelease(globe);
    return plane;
}

/* National grids are within 1% of true scale, whereas Web Mercator is 47% out in the Alps. */
bool crs_is_true(double scale)
{
    return fabs(scale - 1) < 0.01;
}

bool crs_in_degrees(Crs crs)
{
    return crs && OSRIsGeographic(crs);
}

const char *crs_name(Crs crs)
{
    const char *name = crs ? OSRGetName(crs) : "local";
    return name ? name : "unnamed";
}

double crs_unit(Crs crs)
{
    return crs && !OSRIsGeographic(crs) ? OSRGetLinearUnits(crs, NULL) : 1;
}

double crs_height_unit(Crs original)
{
    return original && OSRIsCompound(original) ? OSRGetTargetLinearUnits(original, "VERT_CS", NULL)
                                               : 0;
}

bool crs_could_be_degrees(OGREnvelope extent)
{
    /* A global grid overhangs by half a cell. */
    return extent.MinX >= -181 && extent.MaxX <= 361 && extent.MinY >= -91 && extent.MaxY <= 91;
}

static TalusStatus cannot_convert(Crs from, Crs to, TalusError *error)
{
    return error_input(error,
                       "cannot be converted from %.80s to %.80s; check that both systems are right",
                       crs_name(from), crs_name(to));
}

TalusStatus crs_link(Crs from, Crs to, OGRCoordinateTransformationH *link, TalusError *error)
{
    *link = NULL;
    if (!from || !to || OSRIsSame(from, to))
        return TALUS_OK;
    *link = OCTNewCoordinateTransformation(from, to);
    return *link ? TALUS_OK : cannot_convert(from, to, error);
}

bool crs_apply(OGRCoordinateTransformationH link, double *x, double *y)
{
    return !link || OCTTransform(link, 1, x, y, NULL);
}

TalusStatus crs_move(OGRGeometryH shape, Crs from, Crs to, TalusError *error)
{
    OGRCoordinateTransformationH link = NULL;
    TRY(crs_link(from, to, &link, error));
    const bool moved = !link || OGR_G_Transform(shape, link) == OGRERR_NONE;
    OCTDestroyCoordinateTransformation(link);
    return moved ? TALUS_OK : cannot_convert(from, to, error);
}
