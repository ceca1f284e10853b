#include "output/placement.h"

#include <string.h>

#include "base/number.h"
#include "base/words.h"
#include "case/2d/map.h"

/* netCDF reads a string of fixed length as text, and GDAL takes no other. */
static bool put_characters(hid_t object, const char *name, const char *text)
{
    const hid_t type = H5Tcopy(H5T_C_S1);
    const bool ok = H5Tset_size(type, strlen(text)) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0 &&
                    h5_put(object, name, type, text);
    return H5Tclose(type) >= 0 && ok;
}

bool placement_describe(hid_t dataset, const Case *c, const Variable *v)
{
    const bool north = v->columns == AXIS_Y;
    if (variable_is_scale(v))
        return put_characters(dataset, "axis", north ? "Y" : "X") &&
               put_characters(dataset, "standard_name",
                              north ? "projection_y_coordinate" : "projection_x_coordinate");
    return (!c->map->crs[0] || put_characters(dataset, "grid_mapping", "crs")) &&
           (!isnan(solver_background(v->field)) ||
            h5_put_list(dataset, "_FillValue", H5T_NATIVE_DOUBLE, 1, &(double){NAN}));
}

static bool store_system(hid_t file, const Case *c)
{
    const CaseMap *map = c->map;
    const double dx = c->mesh.dx;
    const Words transform =
        words_format("%s %s 0 %s 0 %s", number_format(map->x0).text, number_format(dx).text,
                     number_format(map->y0 + (double)map->rows * dx).text, number_format(-dx).text);
    const hid_t space = H5Screate(H5S_SCALAR);
    const hid_t system =
        H5Dcreate2(file, "crs", H5T_STD_I32LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool ok = put_characters(system, "crs_wkt", map->crs) &&
              put_characters(system, "spatial_ref", map->crs) &&
              put_characters(system, "GeoTransform", transform.text);
    ok &= H5Dclose(system) >= 0;
    return H5Sclose(space) >= 0 && ok;
}

bool placement_store(hid_t file, const Case *c)
{
    const CaseMap *map = c->map;
    bool ok = put_characters(file, "Conventions", "CF-1.8") &&
              h5_put(file, "dx", H5T_NATIVE_DOUBLE, &c->mesh.dx);
    if (map->path_points > 0)
        ok = ok && h5_put_list(file, "path_x", H5T_NATIVE_DOUBLE, map->path_points, map->path_x) &&
             h5_put_list(file, "path_y", H5T_NATIVE_DOUBLE, map->path_points, map->path_y);
    return ok && (!map->crs[0] || store_system(file, c));
}
