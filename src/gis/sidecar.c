#include "gis/sidecar.h"

#include <cpl_conv.h>
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "base/error.h"
#include "base/file.h"
#include "base/number.h"
#include "text/bounds.h"

/* The text is null for a file that is absent or blank. */
static TalusStatus read_if_there(const char *path, char **text, TalusError *error)
{
    *text = NULL;
    if (access(path, F_OK) != 0)
        return TALUS_OK;
    TRY(file_read_text(path, LIMIT_TABLE_BYTES, text, error));
    if (!(*text)[strspn(*text, " \t\n")]) {
        free(*text);
        *text = NULL;
    }
    return TALUS_OK;
}

TalusStatus sidecar_prj(const char *raster, char **text, TalusError *error)
{
    TRY(read_if_there(CPLResetExtension(raster, "prj"), text, error));
    return *text ? TALUS_OK : read_if_there(CPLResetExtension(raster, "PRJ"), text, error);
}

/* From WKT of any dialect, or from Arc/Info's lines of keywords. Null if it is neither. */
static Crs parse_system(const char *text)
{
    Crs crs = OSRNewSpatialReference(NULL);
    char **lines = CSLTokenizeString2(text, "\n", 0), *wkt = (char *)text;
    if (OSRImportFromWkt(crs, &wkt) != OGRERR_NONE &&
        OSRImportFromESRI(crs, lines) != OGRERR_NONE) {
        crs_free(crs);
        crs = NULL;
    }
    CSLDestroy(lines);
    return crs;
}

static TalusStatus read_prj(Sidecar *s, const char *raster, TalusError *error)
{
    char *text = NULL;
    TRY(sidecar_prj(raster, &text, error));
    if (!text)
        return TALUS_OK;
    s->crs = parse_system(text);
    s->unread_prj = !s->crs;
    /* Arc/Info's keywords have the heights' unit on a line of its own. */
    char **words = CSLTokenizeString2(text, " \t\n", 0);
    const int key = CSLFindString(words, "Zunits");
    if (key >= 0 && words[key + 1] && strcasecmp(words[key + 1], "NO") != 0)
        words_append(&s->unit, "%s", words[key + 1]);
    CSLDestroy(words);
    free(text);
    return TALUS_OK;
}

static bool read_number(const CPLXMLNode *band, const char *key, double *value)
{
    const char *text = CPLGetXMLValue(band, key, NULL);
    return !text || (number_parse(text, 0, value) && isfinite(*value));
}

static bool take_aux(Sidecar *s, CPLXMLNode *root, int number)
{
    const CPLXMLNode *dataset = root ? CPLGetXMLNode(root, "=PAMDataset") : NULL;
    if (!dataset)
        return false;
    if (!s->crs)
        s->crs = parse_system(CPLGetXMLValue(dataset, "SRS", ""));
    for (const CPLXMLNode *band = dataset->psChild; band; band = band->psNext) {
        if (strcmp(band->pszValue, "PAMRasterBand") != 0 ||
            strtol(CPLGetXMLValue(band, "band", "1"), NULL, 10) != number)
            continue;
        const char *unit = CPLGetXMLValue(band, "UnitType", "");
        if (*unit)
            s->unit = words_format("%s", unit);
        (void)read_number(band, "NoDataValue", &s->no_data); /* which may well be nan */
        return read_number(band, "Scale", &s->scale) && read_number(band, "Offset", &s->offset);
    }
    return true;
}

TalusStatus sidecar_read(Sidecar *s, const char *raster, int band, bool with_prj, TalusError *error)
{
    *s = (Sidecar){.scale = NAN, .offset = NAN, .no_data = NAN};
    if (with_prj)
        TRY(read_prj(s, raster, error));
    char *text = NULL;
    TRY(read_if_there(CPLSPrintf("%s.aux.xml", raster), &text, error));
    if (!text)
        return TALUS_OK;
    CPLXMLNode *root = CPLParseXMLString(text);
    const bool sound = take_aux(s, root, band);
    CPLDestroyXMLNode(root);
    free(text);
    return sound ? TALUS_OK
                 : error_input(error,
                               "%s.aux.xml: is damaged, and may hold the grid's scale or unit; "
                               "export the grid again, or remove this file",
                               raster);
}
