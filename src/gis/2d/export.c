#include "gis/2d/export.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/json.h"
#include "case/2d/prepared.h"
#include "gis/2d/encode.h"
#include "output/draft.h"

typedef struct {
    PreparedMap map;
    const char *bytes; /* all of it */
    size_t size;
    Sheet sheet;
    Draft *drafts; /* one for each raster, and then for each package */
    const json_t **contents;
    size_t count;
} Export;

static TalusStatus take_map(Export *e, TalusError *error)
{
    TRY(prepared_read(&e->map, error));
    e->size = (size_t)lseek(e->map.file, 0, SEEK_END);
    const void *bytes = mmap(NULL, e->size, PROT_READ, MAP_SHARED, e->map.file, 0);
    if (bytes == MAP_FAILED)
        return error_memory(error);
    e->bytes = bytes;
    const PreparedMap *m = &e->map;
    e->sheet = (Sheet){(int)prepared_number(m, "columns"), (int)prepared_number(m, "rows"),
                       prepared_number(m, "x0"),           prepared_number(m, "y0"),
                       prepared_number(m, "dx"),           .crs = NULL};
    json_t *stamp = json_object_get(m->header, "stamp");
    for (void *at = json_object_iter(stamp); at; at = json_object_iter_next(stamp, at))
        e->sheet.stamp = CSLAddNameValue(e->sheet.stamp, json_object_iter_key(at),
                                         json_text_in(stamp, json_object_iter_key(at)));
    char *wkt = (char *)json_text_in(m->header, "crs");
    if (!*wkt)
        return TALUS_OK;
    e->sheet.crs = OSRNewSpatialReference(NULL);
    OSRSetAxisMappingStrategy(e->sheet.crs, OAMS_TRADITIONAL_GIS_ORDER);
    return OSRImportFromWkt(e->sheet.crs, &wkt) == OGRERR_NONE
               ? TALUS_OK
               : error_input(error,
                             "this GDAL cannot read the result's coordinate system (%s); "
                             "export it where the map was prepared",
                             CPLGetLastErrorMsg());
}

static TalusStatus hold(Export *e, const char *folder, const char *name, const json_t *content,
                        bool replace, TalusError *error)
{
    Draft *draft = &e->drafts[e->count];
    TRY(draft_name(draft, CPLFormFilename(folder, name, json_is_array(content) ? "gpkg" : "tif"),
                   replace, error));
    TRY(draft_hold(draft, error));
    e->contents[e->count++] = content;
    return TALUS_OK;
}

static const double *values_of(const Export *e, const json_t *field)
{
    return (const void *)(e->bytes + json_integer_value(json_object_get(field, "offset")));
}

static bool encode_field(const Export *e, const json_t *field, const char *file)
{
    Sheet s = e->sheet;
    s.values = values_of(e, field);
    s.units = json_text_in(field, "units"), s.description = json_text_in(field, "description");
    return encode_raster(&s, file);
}

static bool encode_package(const Export *e, const json_t *package, const char *file)
{
    const size_t count = json_array_size(package);
    Selection *selections = CPLCalloc(count, sizeof *selections);
    for (size_t i = 0; i < count; i++) {
        const json_t *z = json_array_get(package, i);
        selections[i] = (Selection){values_of(e, prepared_entry(&e->map, json_text_in(z, "of"))),
                                    json_text_in(z, "layer"),
                                    json_text_in(z, "column"),
                                    json_number_value(json_object_get(z, "low")),
                                    json_number_value(json_object_get(z, "high")),
                                    json_number_value(json_object_get(z, "value"))};
    }
    const bool done = encode_polygons(&e->sheet, selections, count, file);
    CPLFree(selections);
    return done;
}

/* `content` is a field, or a package. */
static TalusStatus write_draft(const Export *e, const Draft *draft, const json_t *content,
                               TalusError *error)
{
    const bool package = json_is_array(content);
    const char *file = package ? "/vsimem/zones.gpkg" : "/vsimem/field.tif";
    if (!(package ? encode_package : encode_field)(e, content, file))
        return error_failure(error, "cannot make %s: %s", draft->name, CPLGetLastErrorMsg());
    vsi_l_offset size = 0;
    GByte *bytes = VSIGetMemFileBuffer(file, &size, TRUE);
    FILE *stream = fopen(draft->part, "wb");
    const bool written = stream && fwrite(bytes, 1, size, stream) == size;
    CPLFree(bytes);
    return stream && fclose(stream) == 0 && written
               ? TALUS_OK
               : error_failure(error, "cannot write %s: %s; make room, or choose another place",
                               draft->name, strerror(errno));
}

/* A GIS would show what it kept of the earlier file: its overviews, statistics or journal. */
static void remove_sidecars(const char *name)
{
    static const char *const ENDINGS[] = {".aux.xml", ".ovr", "-wal", "-shm"};
    for (size_t i = 0; i < sizeof ENDINGS / sizeof *ENDINGS; i++)
        (void)unlink(CPLSPrintf("%s%s", name, ENDINGS[i]));
}

static TalusStatus write_all(Export *e, const char *folder, bool replace, TalusError *error)
{
    json_t *fields = json_object_get(e->map.header, "fields");
    json_t *packages = json_object_get(e->map.header, "packages"), *content = NULL;
    if (!packages)
        return error_input(error, "this program is started by `talus export`; use that");
    const size_t most = json_object_size(fields) + json_object_size(packages);
    e->drafts = CPLCalloc(most, sizeof *e->drafts);
    e->contents = CPLCalloc(most, sizeof(json_t *));
    const char *name = NULL;
    json_object_foreach(fields, name, content)
    {
        if (*json_text_in(content, "description"))
            TRY(hold(e, folder, name, content, replace, error));
    }
    json_object_foreach(packages, name, content)
    {
        TRY(hold(e, folder, name, content, replace, error));
    }
    for (size_t i = 0; i < e->count; i++)
        TRY(write_draft(e, &e->drafts[i], e->contents[i], error));
    for (size_t i = 0; i < e->count; i++) {
        TRY(draft_publish(&e->drafts[i], error));
        remove_sidecars(e->drafts[i].name);
    }
    return TALUS_OK;
}

static TalusStatus tell(Call *call, const Export *e, TalusError *error)
{
    const Sheet *s = &e->sheet;
    const char *crs = crs_name(s->crs);
    json_t *files = json_array();
    for (const Draft *d = e->drafts; d < e->drafts + e->count; d++) {
        (void)json_array_append_new(files, json_text(d->name, strlen(d->name)));
        if (!call->json)
            puts(d->name);
    }
    if (!call->json)
        printf("  %d by %d cells of %.6g m, in %s coordinates\n", s->columns, s->rows, s->dx, crs);
    call->reply = json_pack("{so si si sf so}", "files", files, "columns", s->columns, "rows",
                            s->rows, "dx", s->dx, "crs", json_text(crs, strlen(crs)));
    return call->reply ? TALUS_OK : error_memory(error);
}

TalusStatus export_files(Call *call, const char *folder, bool replace, TalusError *error)
{
    Export e = {.map = {.file = STDIN_FILENO}};
    TalusStatus status = take_map(&e, error);
    const bool made = status == TALUS_OK && mkdir(folder, 0777) == 0;
    if (status == TALUS_OK && !made && errno != EEXIST)
        status = error_input(error, "cannot make the folder '%s': %s; choose another place", folder,
                             strerror(errno));
    if (status == TALUS_OK)
        status = write_all(&e, folder, replace, error);
    if (status == TALUS_OK)
        status = tell(call, &e, error);
    for (size_t i = 0; i < e.count; i++)
        draft_discard(&e.drafts[i]);
    if (made && status != TALUS_OK)
        (void)rmdir(folder);
    CPLFree(e.drafts);
    CPLFree(e.contents);
    CSLDestroy(e.sheet.stamp);
    crs_free(e.sheet.crs);
    if (e.bytes)
        (void)munmap((void *)e.bytes, e.size);
    prepared_close(&e.map);
    return status;
}
