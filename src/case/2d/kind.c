/* Which cases are maps: those that give a bound in y, and those whose bed is a raster.
 *
 * A bed of text may be a profile's table, an ESRI ASCII grid or an XYZ grid, under any name. It is
 * taken for a grid only if no profile could be read from it. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "case/2d/prepared.h"
#include "case/source.h"

/* With some that are not read, so that the refusal comes from what reads rasters. */
static const char RASTER_ENDINGS[] = ".tif .tiff .gpkg .img .vrt .adf .bil .flt .hgt .jp2";
static const char LIKELY_ENDINGS[] = ".asc .xyz .map";

enum { HEAD = 1 << 21, ASCII_HEAD = 4096 }; /* bytes; the first holds a few rows of any XYZ grid */

static bool has_line(const char *text, const char *word)
{
    for (const char *line = text; *line && line < text + ASCII_HEAD; line += strcspn(line, "\n")) {
        line += strspn(line, " \t\n");
        if (strncasecmp(line, word, strlen(word)) == 0)
            return true;
    }
    return false;
}

typedef struct {
    const char *first, *second;
} Pair;

static int compare_pairs(const void *one, const void *other)
{
    const Pair *a = one, *b = other;
    const int order = strcmp(a->first, b->first);
    return order ? order : strcmp(a->second, b->second);
}

/* Whether the values of column a recur, each time with another value of column b. They are
 * compared as text, so that a grid whose numbers cannot be read is refused for that. */
static bool recurs(const Table *table, int a, int b, Pair *pairs)
{
    const int64_t rows = table_rows(table);
    for (int64_t i = 0; i < rows; i++)
        pairs[i] = (Pair){table_cell(table, i, a), table_cell(table, i, b)};
    qsort(pairs, (size_t)rows, sizeof *pairs, compare_pairs);
    int64_t values = 1, twins = 0;
    for (int64_t i = 1; i < rows; i++) {
        values += strcmp(pairs[i].first, pairs[i - 1].first) != 0;
        twins += compare_pairs(&pairs[i], &pairs[i - 1]) == 0;
    }
    return 2 * values <= rows && 10 * twins <= rows;
}

/* If it is `likely` one, it need only be no profile. */
static bool is_xyz_grid(const char *text, bool likely)
{
    Table *table = NULL;
    Profile *profile = NULL;
    TalusError ignored;
    if (table_parse("", text, &table, &ignored) != TALUS_OK)
        return likely;
    bool grid = false;
    Pair *pairs = calloc((size_t)table_rows(table), sizeof *pairs);
    if (pairs && table_columns(table) >= 3 &&
        profile_from_table(table, key_find("terrain.bed")->table, &profile, &ignored) != TALUS_OK)
        for (int a = 0; a < 2; a++) /* the second may follow a column of numbers for the points */
            grid |= likely || (recurs(table, a, a + 1, pairs) && recurs(table, a + 1, a, pairs));
    free(pairs);
    profile_release(profile);
    table_free(table);
    return grid;
}

/* `bytes` are the first `size` of a file. */
static bool holds_raster(const char *bytes, size_t size, bool likely)
{
    static const char *const tiff[] = {"II*\0", "MM\0*", "II+\0", "MM\0+"};
    for (size_t i = 0; i < sizeof tiff / sizeof *tiff; i++)
        if (size >= 4 && memcmp(bytes, tiff[i], 4) == 0)
            return true;
    if (prepared_begins(bytes))
        return true;
    char *text = NULL;
    if (text_decode(bytes, size, &text, &(TalusError){0}) != TALUS_OK)
        return false;
    char *last = strrchr(text, '\n');
    if (size == HEAD && last)
        *last = '\0';
    const bool raster =
        (has_line(text, "ncols") && has_line(text, "nrows")) || is_xyz_grid(text, likely);
    free(text);
    return raster;
}

/* A pipe is left unread. A file that is absent or empty fails either way, as what its name
 * suggests. */
static bool is_raster(const char *path, bool has_cells)
{
    struct stat about;
    if (stat(path, &about) != 0 || (S_ISREG(about.st_mode) && about.st_size == 0))
        return !has_cells && file_has_ending(path, LIKELY_ENDINGS);
    FILE *stream = S_ISREG(about.st_mode) ? fopen(path, "rbe") : NULL;
    if (!stream)
        return false;
    char *bytes = calloc(HEAD + 1, 1);
    const bool raster = bytes && holds_raster(bytes, fread(bytes, 1, HEAD, stream),
                                              !has_cells && file_has_ending(path, ".xyz"));
    free(bytes);
    (void)fclose(stream);
    return raster;
}

/* Each file is looked at once. */
static TalusStatus look_at(CaseSource *source, const Node *file, TalusError *error)
{
    char *path = file_beside(file->place.file, file->text);
    if (!path)
        return error_memory(error);
    if (!source->bed_path || strcmp(source->bed_path, path) != 0)
        source->bed_is_raster = is_raster(path, case_source_has(source, "domain.cells"));
    free(source->bed_path);
    source->bed_path = path;
    return TALUS_OK;
}

TalusStatus case_source_is_map(MPI_Comm comm, CaseSource *source, bool *map, TalusError *error)
{
    const Node *bed = source_setting(source, key_find("terrain.bed"))->value;
    const Node *file = bed ? node_find(bed, "file") : NULL;
    *map = case_source_has(source, "domain.y_min") || case_source_has(source, "domain.y_max") ||
           (file && file->kind == NODE_LIST) ||
           (bed && file_has_ending(file ? file->text : bed->text, RASTER_ENDINGS));
    if (*map || !file || node_find(bed, "x") || node_find(bed, "column"))
        return TALUS_OK;
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    TRY(error_agree(comm, rank == 0 ? look_at(source, file, error) : TALUS_OK, error));
    *map = source->bed_is_raster;
    return error_from_mpi(MPI_Bcast(map, 1, MPI_C_BOOL, 0, comm), error);
}
