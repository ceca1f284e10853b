#include "gis/join.h"

#include <math.h>
#include <stdbool.h>

static const double GAP = 1e-5; /* of the whole length: ends as near as this meet */

static int end_of(OGRGeometryH line, bool tail)
{
    return tail ? OGR_G_GetPointCount(line) - 1 : 0;
}

/* Adds a line's vertices to the chain, from its tail if `backwards`. */
static void append(OGRGeometryH chain, OGRGeometryH line, bool backwards)
{
    for (int i = 0, last = end_of(line, true); i <= last; i++) {
        const int k = backwards ? last - i : i;
        OGR_G_AddPoint_2D(chain, OGR_G_GetX(line, k), OGR_G_GetY(line, k));
    }
}

/* Moves parts to the chain's tail for as long as one meets it. */
static void extend(OGRGeometryH chain, OGRGeometryH parts, double gap)
{
    for (int end = 0; end < 2 * OGR_G_GetGeometryCount(parts); end++) {
        OGRGeometryH part = OGR_G_GetGeometryRef(parts, end / 2);
        const int a = end_of(chain, true), b = end_of(part, end % 2);
        if (hypot(OGR_G_GetX(chain, a) - OGR_G_GetX(part, b),
                  OGR_G_GetY(chain, a) - OGR_G_GetY(part, b)) <= gap) {
            append(chain, part, end % 2);
            (void)OGR_G_RemoveGeometry(parts, end / 2, TRUE);
            end = -1;
        }
    }
}

OGRGeometryH join_parts(OGRGeometryH parts)
{
    OGRGeometryH rest = OGR_G_Clone(parts);
    for (int i = OGR_G_GetGeometryCount(rest) - 1; i >= 0; i--)
        if (OGR_G_IsEmpty(OGR_G_GetGeometryRef(rest, i)))
            (void)OGR_G_RemoveGeometry(rest, i, TRUE);
    OGRGeometryH chain = OGR_G_CreateGeometry(wkbLineString);
    if (OGR_G_GetGeometryCount(rest) > 0) {
        append(chain, OGR_G_GetGeometryRef(rest, 0), false);
        (void)OGR_G_RemoveGeometry(rest, 0, TRUE);
    }
    for (int side = 0; side < 2; side++) {
        extend(chain, rest, GAP * OGR_G_Length(parts));
        OGRGeometryH turned = OGR_G_CreateGeometry(wkbLineString);
        append(turned, chain, true);
        OGR_G_DestroyGeometry(chain);
        chain = turned;
    }
    const bool whole = OGR_G_GetGeometryCount(rest) == 0;
    OGR_G_DestroyGeometry(rest);
    OGR_G_DestroyGeometry(whole ? parts : chain);
    return whole ? chain : OGR_G_ForceToLineString(parts);
}
