/* Grids, their sidecars and lines, in the forms that GIS programs save. */
#include <cpl_vsi.h>

#include "gis/cuts.h"

static const double SURVEY_FOOT = 1200.0 / 3937;

#define AUX(band) "<PAMDataset><PAMRasterBand band=\"1\">" band "</PAMRasterBand></PAMDataset>"

static void an_aux_file_gives_scale_offset_unit_and_no_data(void **state)
{
    (void)state;
    write_file("aux.asc", CORNER ROWS);
    write_file("aux.asc.aux.xml",
               AUX("<Offset>500</Offset><Scale>0.5</Scale><UnitType>ft</UnitType>"));
    CUT(.dem = "aux.asc");
    assert_heights(5, 10, (500 + 98.5 / 2) * 0.3048, -0.25 * 0.3048, 1e-12);
    write_file("aux.asc.aux.xml",
               AUX("<Metadata><MDI key=\"STATISTICS_MEAN\">89</MDI></Metadata>"));
    CUT(.dem = "aux.asc");
    assert_plain();
    write_file("aux.asc.aux.xml", AUX("<NoDataValue>8.30000000000000E+01</NoDataValue>"));
    REFUSED("meets no-data in aux.asc at x = 30 m", .dem = "aux.asc");
    write_file("aux.asc.aux.xml", AUX("<Scale>0,5</Scale>"));
    REFUSED("aux.asc.aux.xml: is damaged", .dem = "aux.asc");
    GDALClose(make_tiff("aux.tif", NULL, 25, 15, 10));
    write_file("aux.tif.aux.xml", "<PAMDataset><PAMRasterBand band=\"1\"><Scale>0.");
    REFUSED("aux.tif.aux.xml: is damaged", .dem = "aux.tif");
}

static void write_tiff_in(const char *unit)
{
    GDALDatasetH tiff = make_tiff("unit.tif", NULL, 5, 10, 10);
    assert_false(GDALSetRasterUnitType(GDALGetRasterBand(tiff, 1), unit));
    GDALClose(tiff);
}

static void a_declared_unit_is_converted_or_refused(void **state)
{
    (void)state;
    const struct {
        const char *name;
        double metres;
    } units[] = {{"US survey feet", SURVEY_FOOT},
                 {"Foot_US", SURVEY_FOOT},
                 {"us-ft", SURVEY_FOOT},
                 {"International Feet", 0.3048},
                 {"Meter", 1},
                 {"unknown", 1}};
    for (size_t i = 0; i < COUNT(units); i++) {
        write_tiff_in(units[i].name);
        CUT(.dem = "unit.tif");
        assert_heights(5, 10, 1000 * units[i].metres, -0.1 * units[i].metres, 1e-9);
    }
    write_tiff_in("fathom");
    REFUSED("unit.tif: its values are in 'fathom'", .dem = "unit.tif");
    REFUSED("unit.tif: its values are in 'fathom'", .release = "unit.tif");
    CUT(.dem = "unit.tif", .height_unit = "cm");
    assert_heights(5, 10, 10, -0.001, 1e-9);
}

static void a_system_gives_the_unit_of_heights(void **state)
{
    (void)state;
    write_file("prj.asc", SIZE "xllcorner 500000\nyllcorner 4000000\ncellsize 10\n" ROWS);
    write_file("path", "500005,4000010\n500045,4000010\n");
    CUT(.dem = "prj.asc", .dem_crs = "EPSG:26913+6360");
    assert_heights(5, 10, 98.5 * SURVEY_FOOT, -0.5 * SURVEY_FOOT, 1e-9);
    write_file("prj.prj", "Projection    UTM\r\nZone          13\r\nDatum         NAD83\r\n"
                          "Zunits        FEET\r\nUnits         METERS\r\nParameters\r\n");
    CUT(.dem = "prj.asc");
    assert_heights(5, 10, 98.5 * 0.3048, -0.5 * 0.3048, 1e-9);
    write_file("prj.prj", "state plane, in feet\n");
    CUT(.dem = "prj.asc");
    assert_non_null(strstr(last.warnings.text, "its .prj names no known coordinate system"));
}

static void a_shaded_relief_is_doubted(void **state)
{
    (void)state;
    GDALDatasetH tiff =
        GDALCreate(GDALGetDriverByName("GTiff"), "shade.tif", 5, 3, 1, GDT_Byte, NULL);
    assert_false(GDALSetGeoTransform(tiff, (double[]){0, 10, 0, 30, 0, -10}));
    GDALClose(tiff);
    CUT(.dem = "shade.tif");
    assert_non_null(strstr(last.warnings.text, "as a shaded relief does"));
}

#define XYZ_TOP "5 15 99\n15 15 94\n25 15 89\n35 15 84\n45 15 79\n"
#define XYZ_BOTTOM "5 5 98\n15 5 93\n25 5 88\n45 5 78\n"

static void an_xyz_grid_is_read_in_any_order(void **state)
{
    (void)state;
    const char *forms[] = {
        XYZ_TOP XYZ_BOTTOM "35 5 83\n",
        "X Y Z\n35 5 83\n" XYZ_BOTTOM "5 25 nan\n15 25 -9999\n" XYZ_TOP XYZ_TOP,
        "Height (cm);Northing;Easting\n9800,0;5;5\n9900,0;15;5\n7800,0;5;45\n7900,0;15;45\n",
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        write_file("dem.xyz", forms[i]);
        CUT(.dem = "dem.xyz", .spacing = 10);
        assert_plain();
    }
    const char *cases[][2] = {
        {XYZ_TOP XYZ_BOTTOM, "meets no-data in dem.xyz at x = 30 m"},
        {XYZ_TOP XYZ_BOTTOM "5 5 97\n", "dem.xyz:10: (5, 5) has two values, 98 and 97"},
        {XYZ_TOP XYZ_BOTTOM "31.3 5 83\n", "not evenly spaced"},
        {XYZ_TOP XYZ_BOTTOM "35 5 oops\n", "dem.xyz:10:"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        write_file("dem.xyz", cases[i][0]);
        REFUSED(cases[i][1], .dem = "dem.xyz");
    }
}

static void an_xyz_release_is_a_grid_or_an_outline(void **state)
{
    (void)state;
    write_file("h.xyz",
               "5 0 1\n15 0 2\n25 0 0\n5 10 1\n15 10 2\n25 10 0\n5 20 1\n15 20 2\n25 20 0\n");
    const Station *s = CUT(.release = "h.xyz");
    assert_true(s[0].h == 1 && s[1].h == 2 && s[2].h == 0);
    write_file("h.xyz", "10 0 95\n30 0 85\n30 30 88\n10 30 98\n");
    s = CUT(.release = "h.xyz", .thickness = 2);
    assert_true(s[0].h == 0 && s[1].h == 2 && s[3].h == 0);
}

#define PARTS(list) "{\"type\": \"MultiLineString\", \"coordinates\": [" list "]}"

static void parts_are_joined_whichever_way_they_run(void **state)
{
    (void)state;
    const char *forms[] = {
        PARTS("[[5,10],[20,10]], [[45,10],[20,10]]"),
        PARTS("[[20,10],[45,10]], [[20,10],[5,10]]"),
        PARTS("[[5,10,99],[20,10,91]], [[20,10,0],[45,10,0]]"),
        PARTS("[[15,10],[30,10]], [], [[45,10],[30.00001,10]], [[5,10],[15,10]]"),
        "WKT,id\n\"MULTILINESTRING ((5 10,20 10),(45 10,20 10))\",1\n",
        "{\"geometryType\": \"esriGeometryPolyline\", \"fields\": [], \"features\": "
        "[{\"attributes\": "
        "{}, \"geometry\": {\"paths\": [[[5,10],[20,10]], [[45,10],[20,10]]]}}]}",
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        write_file("path", forms[i]);
        CUT(PLAIN);
        assert_plain();
    }
    write_file("path", PARTS("[[5,10],[20,10]], [[45,10],[21,10]]"));
    REFUSED("has 2 lines", PLAIN);
    write_file("path", PARTS("[[5,10],[20,10]], [[20,10],[45,10]], [[20,10],[45,20]]"));
    REFUSED("has 2 lines", PLAIN);
}

#define KML(encoding, name)                                                                  \
    "<?xml version=\"1.0\" encoding=\"" encoding "\"?>\n"                                    \
    "<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document><Folder><Placemark><name>" name \
    "</name><LineString><coordinates>\n9,45,0 9,45.001,0\n</coordinates></LineString>"       \
    "</Placemark><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>"             \
    "8.99,45.00005 9.01,45.00005 9,45.0002 8.99,45.00005</coordinates></LinearRing>"         \
    "</outerBoundaryIs></Polygon></Placemark></Folder></Document></kml>"
#define GPX(body)                                                                              \
    "<?xml version=\"1.0\"?><gpx version=\"1.1\" xmlns=\"http://www.topografix.com/GPX/1/1\">" \
    "<wpt lat=\"45\" lon=\"9.001\"/>" body "</gpx>"
#define POINTS(tag) "<" tag " lat=\"45\" lon=\"9\"/><" tag " lat=\"45.001\" lon=\"9\"/>"

static void add_to_zip(const char *path, const char *text)
{
    VSILFILE *file = VSIFOpenL(path, "wb");
    assert_int_equal(VSIFWriteL(text, strlen(text), 1, file), 1);
    assert_false(VSIFCloseL(file));
}

static void kml_and_gpx_are_read(void **state)
{
    (void)state;
    GDALClose(make_tiff("utm.tif", "EPSG:32632", 500000, 4982950.4, 10));
    const char *forms[] = {
        KML("UTF-8", "Böschung"),
        KML("ISO-8859-1", "B\366schung"),
        GPX("<trk><name>Böschung</name><trkseg>" POINTS("trkpt") "</trkseg></trk>"),
        GPX("<rte><name>Böschung</name>" POINTS("rtept") "</rte>"),
    };
    for (size_t i = 0; i < COUNT(forms); i++) {
        write_file("path", forms[i]);
        CUT(.dem = "utm.tif", .line = "Böschung");
        assert_heights(12, 10, 1000, -0.2, 1e-3);
    }
    add_to_zip("/vsizip/both.kmz/doc.kml", "<kml><Document><NetworkLink/></Document></kml>");
    add_to_zip("/vsizip/both.kmz/layers/gully.kml", forms[0]);
    const Station *s =
        CUT(.dem = "utm.tif", .path = "both.kmz", .release = "both.kmz", .thickness = 1);
    assert_heights(12, 10, 1000, -0.2, 1e-3);
    assert_true(s[0].h == 0 && s[1].h == 1 && s[2].h == 1 && s[3].h == 0);
    add_to_zip("/vsizip/two.kmz/a.kml", forms[0]);
    add_to_zip("/vsizip/two.kmz/b.kml", forms[0]);
    REFUSED("holds 2 KML files with shapes", .dem = "utm.tif", .path = "two.kmz");
    write_file("path.dxf", "0\nSECTION\n");
    REFUSED("path.dxf: not in a form that Talus reads", .path = "path.dxf");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(an_aux_file_gives_scale_offset_unit_and_no_data),
        TEST(a_declared_unit_is_converted_or_refused),
        TEST(a_system_gives_the_unit_of_heights),
        TEST(a_shaded_relief_is_doubted),
        TEST(an_xyz_grid_is_read_in_any_order),
        TEST(an_xyz_release_is_a_grid_or_an_outline),
        TEST(parts_are_joined_whichever_way_they_run),
        TEST(kml_and_gpx_are_read),
    };
    source_start();
    return run_in_folder(tests);
}
