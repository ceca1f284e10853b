#include "gis/source.h"

#include <cpl_conv.h>
#include <cpl_http.h>
#include <cpl_string.h>
#include <errno.h>
#include <ogr_srs_api.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/file.h"
#include "gis/ascii.h"
#include "gis/sidecar.h"
#include "gis/xyz.h"
#include "text/bounds.h"

/* None of these formats can refer to a remote file. GDAL reads the text ones only once decoded. */
static const char *const BINARY_DRIVERS[] = {"GTiff", "GPKG", "ESRI Shapefile", NULL};
static const char *const TEXT_DRIVERS[] = {"AAIGrid", "GeoJSON", "ESRIJSON", "KML", "GPX", NULL};

static CPLHTTPResult *refuse_fetch(const char *url, CSLConstList options, GDALProgressFunc progress,
                                   void *progress_data, CPLHTTPFetchWriteFunc writer,
                                   void *writer_data, void *data)
{
    (void)url, (void)options, (void)progress, (void)progress_data;
    (void)writer, (void)writer_data, (void)data;
    CPLHTTPResult *result = CPLCalloc(1, sizeof *result);
    result->nStatus = 1;
    result->pszErrBuf = CPLStrdup("Talus reads local files only");
    return result;
}

void source_start(void)
{
    (void)CPLSetErrorHandler(CPLQuietErrorHandler);
    CPLHTTPSetFetchCallback(refuse_fetch, NULL);
    OSRSetPROJEnableNetwork(0);
    CPLSetConfigOption("CPL_VSIL_CURL_ALLOWED_FILENAME", "none");
    CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
    CPLSetConfigOption("AAIGRID_DATATYPE", "Float64");
    CPLSetConfigOption("GTIFF_REPORT_COMPD_CS", "YES");
    GDALAllRegister();
    for (int i = GDALGetDriverCount() - 1; i >= 0; i--) {
        GDALDriverH driver = GDALGetDriver(i);
        const char *name = GDALGetDriverShortName(driver);
        if (CSLFindString((char **)BINARY_DRIVERS, name) < 0 &&
            CSLFindString((char **)TEXT_DRIVERS, name) < 0 && strcmp(name, "MEM") != 0) {
            GDALDeregisterDriver(driver);
            GDALDestroyDriver(driver);
        }
    }
}

TalusStatus source_damaged(const Source *s, TalusError *error)
{
    const char *cause = CPLGetLastErrorMsg();
    const bool index = strstr(cause, ".shx");
    return error_input(error, "%s: cannot be read (%.*s); %s", s->name, (int)strcspn(cause, "\n"),
                       index ? "its .shx file is missing" : cause,
                       index ? "keep the files of a shapefile together" : "export it again");
}

static TalusStatus wrong_kind(const Source *s, unsigned kinds, TalusError *error)
{
    const char *grids = "a GeoTIFF, an ESRI ASCII grid or an XYZ grid";
    const char *shapes = "a shapefile, GeoJSON, GeoPackage, KML, GPX or a table of x,y";
    if (kinds == SOURCE_GRID)
        return error_input(error, "%s: not a terrain grid; the terrain must be %s", s->name, grids);
    return error_input(error, "%s: not in a form that Talus reads here; give %s%s%s", s->name,
                       kinds & SOURCE_GRID ? grids : "", kinds & SOURCE_GRID ? ", " : "", shapes);
}

static TalusStatus open_with_gdal(Source *s, const char *path, const char *const *drivers,
                                  TalusError *error)
{
    CPLErrorReset();
    s->data = GDALOpenEx(path, GDAL_OF_VERBOSE_ERROR, drivers, NULL, NULL);
    if (!s->data)
        return source_damaged(s, error);
    s->kind = GDALGetRasterCount(s->data) > 0 ? SOURCE_GRID : SOURCE_SHAPES;
    return TALUS_OK;
}

/* Gives the text to GDAL as a file in memory. The source's address makes the name unique. */
static void hand_over(const Source *s, char *text, const char *extension, Words *name)
{
    words_append(name, "/vsimem/%p.%s", (const void *)s, extension);
    VSILFILE *file = VSIFileFromMemBuffer(name->text, (GByte *)text, strlen(text), TRUE);
    if (file)
        (void)VSIFCloseL(file);
}

/* A raster in memory, with what GDAL makes of the header and the .prj. Takes over the text. */
static TalusStatus open_ascii(Source *s, char *text, TalusError *error)
{
    const TalusStatus status = ascii_read(s->name, text, &s->values, error);
    hand_over(s, text, "asc", &s->copy);
    TRY(status);
    char *prj = NULL;
    TRY(sidecar_prj(s->name, &prj, error));
    if (prj)
        hand_over(s, prj, "prj", &s->copy_prj);
    TRY(open_with_gdal(s, s->copy.text, TEXT_DRIVERS, error));
    GDALDatasetH header = s->data;
    Words pointer = words_format("DATAPOINTER=%p", (void *)s->values);
    double to_map[6];
    int declared = 0;
    const double no_data = GDALGetRasterNoDataValue(GDALGetRasterBand(header, 1), &declared);
    s->data = GDALCreate(GDALGetDriverByName("MEM"), "", GDALGetRasterXSize(header),
                         GDALGetRasterYSize(header), 0, GDT_Float64, NULL);
    const bool made =
        s->data && GDALAddBand(s->data, GDT_Float64, (char *[]){pointer.text, NULL}) == CE_None &&
        GDALGetGeoTransform(header, to_map) == CE_None &&
        GDALSetGeoTransform(s->data, to_map) == CE_None &&
        GDALSetSpatialRef(s->data, GDALGetSpatialRef(header)) == CE_None &&
        (!declared || GDALSetRasterNoDataValue(GDALGetRasterBand(s->data, 1), no_data) == CE_None);
    (void)GDALClose(header);
    return made ? TALUS_OK : source_damaged(s, error);
}

/* A table where a grid will do. As a release it is an outline, unless named and laid out as a grid.
 */
static TalusStatus open_xyz(Source *s, unsigned kinds, TalusError *error)
{
    const bool either = kinds & SOURCE_SHAPES;
    if (table_columns(s->table) < 3 || (either && strcasecmp(CPLGetExtension(s->name), "xyz") != 0))
        return TALUS_OK;
    const TalusStatus status = xyz_to_raster(s->table, &s->data, error);
    if (either && (!s->data || GDALGetRasterXSize(s->data) < 3 || GDALGetRasterYSize(s->data) < 3))
        return TALUS_OK;
    s->kind = SOURCE_GRID;
    return status;
}

static bool has_placemarks(const char *path)
{
    GByte *text = NULL;
    const bool found = strcasecmp(CPLGetExtension(path), "kml") == 0 &&
                       VSIIngestFile(NULL, path, &text, NULL, LIMIT_TABLE_BYTES) &&
                       strstr((char *)text, "<Placemark");
    VSIFree(text);
    return found;
}

/* A zip file of KML. Google Earth puts the shapes in its first file, and GDAL in one a layer. */
static TalusStatus open_kmz(Source *s, const char *path, TalusError *error)
{
    char *archive = CPLStrdup(CPLSPrintf("/vsizip/{%s}", path));
    char **names = VSIReadDirRecursive(archive), **layers = NULL;
    for (char **name = names; name && *name; name++) {
        char *inside = CPLStrdup(CPLFormFilename(archive, *name, NULL));
        if (has_placemarks(inside))
            layers = CSLAddString(layers, inside);
        CPLFree(inside);
    }
    const TalusStatus status =
        layers && !layers[1]
            ? open_with_gdal(s, layers[0], (const char *const[]){"KML", NULL}, error)
            : error_input(error, "%s: holds %d KML files with shapes; save the one layer as KML",
                          s->name, CSLCount(layers));
    CSLDestroy(layers);
    CSLDestroy(names);
    CPLFree(archive);
    return status;
}

static TalusStatus open_text(Source *s, unsigned kinds, TalusError *error)
{
    /* Other formats of GIS and CAD, which would be called damaged text or a table without x. */
    if (words_find(
            "img adf bil flt hgt nc jp2 png jpg las laz dxf dwg fgb geojsonl geojsons zip qgz",
            CPLGetExtension(s->name)) >= 0)
        return wrong_kind(s, kinds, error);
    char *text = NULL;
    TRY(file_read_text(s->name, LIMIT_TABLE_BYTES, &text, error));
    char *start = text + strspn(text, " \t\n");
    while (*start == '#' || strncmp(start, "//", 2) == 0) {
        start += strcspn(start, "\n");
        start += strspn(start, " \t\n");
    }
    const char first = *start;
    const char *format = first == '{'            ? "json"
                         : first != '<'          ? NULL
                         : strstr(start, "<kml") ? "kml"
                         : strstr(start, "<gpx") ? "gpx"
                                                 : NULL;
    s->is_text = true;
    if (format) {
        /* The encoding that XML declares is not that of the decoded text. */
        if (strncmp(start, "<?xml", 5) == 0 && strstr(start, "?>"))
            start = strstr(start, "?>") + 2;
        memmove(text, start, strlen(start) + 1);
        hand_over(s, text, format, &s->copy);
        return open_with_gdal(s, s->copy.text, TEXT_DRIVERS, error);
    }
    if (ascii_is_grid(text))
        return open_ascii(s, text, error);
    s->kind = SOURCE_SHAPES;
    const TalusStatus status =
        first == '<' ? wrong_kind(s, kinds, error) : table_parse(s->name, text, &s->table, error);
    free(text);
    TRY(status);
    return kinds & SOURCE_GRID ? open_xyz(s, kinds, error) : TALUS_OK;
}

TalusStatus source_open(Source *s, const char *name, unsigned kinds, TalusError *error)
{
    *s = (Source){.name = name};
    struct stat about;
    if (strstr(name, "://") || strncmp(name, "/vsi", 4) == 0)
        return error_input(error, "%s: Talus reads local files only; download or unpack it first",
                           name);
    if (stat(name, &about) != 0)
        return error_input(error, "%s: cannot be opened: %s; check the path", name,
                           strerror(errno));
    if (!S_ISREG(about.st_mode))
        return error_input(error, "%s: not an ordinary file; name one", name);
    /* The ./ keeps GDAL from taking a name such as GPKG:x for an instruction. */
    const char *path = CPLSPrintf("%s%s", name[0] == '/' ? "" : "./", name);
    char *own = CPLStrdup(path);
    const TalusStatus status = GDALIdentifyDriverEx(own, 0, BINARY_DRIVERS, NULL)
                                   ? open_with_gdal(s, own, BINARY_DRIVERS, error)
                               : strcasecmp(CPLGetExtension(name), "kmz") == 0
                                   ? open_kmz(s, own, error)
                                   : open_text(s, kinds, error);
    CPLFree(own);
    TRY(status);
    return s->kind & kinds ? TALUS_OK : wrong_kind(s, kinds, error);
}

void source_close(Source *s)
{
    if (s->data)
        (void)GDALClose(s->data);
    table_free(s->table);
    free(s->values);
    if (s->copy.text[0])
        (void)VSIUnlink(s->copy.text);
    if (s->copy_prj.text[0])
        (void)VSIUnlink(s->copy_prj.text);
}
