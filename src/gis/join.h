/* Joins the parts of a line, whichever way each was drawn. */
#ifndef TALUS_GIS_JOIN_H
#define TALUS_GIS_JOIN_H

#include <ogr_api.h>

/* Takes a flat wkbMultiLineString. Gives one line, in the direction of the first part, if all parts
 * make one chain. Otherwise only parts that run head to tail are joined. */
OGRGeometryH join_parts(OGRGeometryH parts);

#endif
