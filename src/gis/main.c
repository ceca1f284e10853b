/* The companion behind `talus profile` and `talus export --rasters`, whose command line
 * cli/companion.h describes. With --prepare alone it reads the GIS files of a map. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/json.h"
#include "base/number.h"
#include "cli/conclude.h"
#include "gis/2d/export.h"
#include "gis/2d/prepare.h"
#include "gis/cut.h"
#include "gis/source.h"
#include "output/draft.h"

/* The option's value, which is empty for a flag, or null if it is absent. */
static const char *option(char **argv, const char *name)
{
    const size_t length = strlen(name);
    for (char **word = argv + 1; *word && strcmp(*word, "--") != 0; word++)
        if (strncmp(*word, name, length) == 0 && ((*word)[length] == '=' || !(*word)[length]))
            return *word + length + ((*word)[length] == '=');
    return NULL;
}

static TalusStatus length_option(char **argv, const char *name, double *length, TalusError *error)
{
    const char *text = option(argv, name);
    const bool may_be_zero = strcmp(name, "--smooth") == 0;
    if (!text || (number_parse(text, 0, length) && isfinite(*length) &&
                  (*length > 0 || (may_be_zero && *length == 0))))
        return TALUS_OK;
    return error_input(error, "%s needs a length in metres above 0, such as 2.5, not '%s'", name,
                       text);
}

static TalusStatus read_request(int argc, char **argv, Request *r, TalusError *error)
{
    if (argc < 4 || strcmp(argv[argc - 3], "--") != 0)
        return error_input(error, "this program is started by `talus profile`; use that");
    *r = (Request){.dem = argv[argc - 2],
                   .path = argv[argc - 1],
                   .release = option(argv, "--release"),
                   .line = option(argv, "--line"),
                   .dem_crs = option(argv, "--dem-crs"),
                   .path_crs = option(argv, "--path-crs"),
                   .height_unit = option(argv, "--height-unit"),
                   .no_data = option(argv, "--no-data"),
                   .reverse = option(argv, "--reverse")};
    TRY(length_option(argv, "--thickness", &r->thickness, error));
    TRY(length_option(argv, "--spacing", &r->spacing, error));
    return length_option(argv, "--smooth", &r->smooth, error);
}

static TalusStatus spare_inputs(const Request *r, const char *output, TalusError *error)
{
    const char *inputs[] = {r->dem, r->path, r->release, NULL};
    struct stat in, out;
    for (const char **input = inputs; *input && stat(output, &out) == 0; input++)
        if (stat(*input, &in) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
            return error_input(error, "%s is also an input; give -o another name", output);
    return TALUS_OK;
}

static TalusStatus write_profile(const Cut *cut, Draft *draft, TalusError *error)
{
    /* Three digits below the spacing, and millimetres at least. */
    const int decimals = (int)fmax(3, 3 - floor(log10(cut->spacing)));
    const int on_map = decimals + (cut->degrees ? 6 : 0); /* a degree is up to 111 km */
    FILE *file = fopen(draft->part, "w");
    bool written = file && fputs("x,z,h,map_x,map_y\n", file) >= 0;
    for (int64_t i = 0; written && i < cut->count; i++) {
        const Station *s = &cut->stations[i];
        written = fprintf(file, "%.*f,%.*f,%.*f,%.*f,%.*f\n", decimals, i * cut->spacing, decimals,
                          s->z, decimals, s->h, on_map, s->east, on_map, s->north) > 0;
    }
    /* Last, since NumPy would take a comment on the first line for the header. */
    if (written && cut->spacing < cut->cell * (1 - 1e-6))
        written = fprintf(file, "# survey_spacing: %.9g\n", cut->cell) > 0;
    if ((file && fclose(file) != 0) || !written)
        return error_failure(error, "cannot write %s: %s; make room, or choose another place",
                             draft->name, strerror(errno));
    return draft_publish(draft, error);
}

static TalusStatus tell(Call *call, const Cut *cut, const char *output, TalusError *error)
{
    const Station *s = cut->stations;
    const int64_t last = cut->count - 1;
    double from = NAN, to = NAN, thickest = 0;
    for (int64_t i = 0; i <= last; i++) {
        if (s[i].h > 0)
            to = i * cut->spacing, from = fmin(from, to);
        thickest = fmax(thickest, s[i].h);
    }
    for (const char *line = cut->warnings.text; *line; line += strcspn(line, "\n") + 1)
        (void)fprintf(stderr, "talus: warning: %.*s\n", (int)strcspn(line, "\n"), line);
    if (call->json) {
        call->reply = json_pack(
            "{so sI sf sf sf sf so so sf so so}", "output", json_text(output, strlen(output)),
            "points", (json_int_t)cut->count, "spacing", cut->spacing, "length",
            last * cut->spacing, "z_start", s[0].z, "z_end", s[last].z, "release_start",
            json_number_or_null(from), "release_end", json_number_or_null(to), "max_thickness",
            thickest, "crs", json_text(cut->crs.text, strlen(cut->crs.text)), "warnings",
            json_lines(cut->warnings.text));
        return call->reply ? TALUS_OK : error_memory(error);
    }
    printf("%s: %lld points, %.6g m apart, over %.6g m\n", output, (long long)cut->count,
           cut->spacing, last * cut->spacing);
    printf("  terrain  from z = %.6g m to %.6g m, in %s coordinates\n", s[0].z, s[last].z,
           cut->crs.text);
    if (thickest > 0)
        printf("  release  from x = %.6g m to %.6g m, up to %.4g m thick\n", from, to, thickest);
    else
        printf("  release  none, so h is 0; --release gives one\n");
    return TALUS_OK;
}

static TalusStatus run(Call *call, int argc, char **argv, TalusError *error)
{
    if (option(argv, "--rasters")) {
        source_start();
        return export_files(call, option(argv, "--rasters"), option(argv, "--force"), error);
    }
    Request request;
    Draft draft;
    Cut cut;
    const char *output = option(argv, "--output") ? option(argv, "--output") : "profile.csv";
    TRY(read_request(argc, argv, &request, error));
    TRY(spare_inputs(&request, output, error));
    TRY(draft_name(&draft, output, option(argv, "--force"), error));
    TRY(draft_hold(&draft, error));
    source_start();
    TalusStatus status = cut_profile(&request, &cut, error);
    if (status == TALUS_OK)
        status = write_profile(&cut, &draft, error);
    if (status == TALUS_OK)
        status = tell(call, &cut, output, error);
    draft_discard(&draft);
    free(cut.stations);
    return status;
}

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "--prepare") == 0)
        return prepare_main();
    Call call = {.json = option(argv, "--json"), .out = stdout};
    TalusError error;
    const TalusStatus status = conclude(&call, run(&call, argc, argv, &error), &error);
    json_decref(call.reply);
    return (int)status;
}
