/* members.csv */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "sweep/store.h"

/* A spreadsheet takes =A1 or -f(x) for a formula and 1/2 for a date, in quotes too. An apostrophe
 * in front keeps them text. */
static void put_text(FILE *out, const char *text)
{
    double number = 0;
    const bool guarded = *text && !is_letter(*text) && *text != '{' && *text != '[' &&
                         !number_parse(text, 0, &number);
    const bool quoted = guarded || text[strcspn(text, ",;\"\t\r\n")];
    (void)fputs(guarded ? ",\"'" : quoted ? ",\"" : ",", out);
    for (; *text; text++) {
        if (*text == '"')
            (void)fputc('"', out);
        (void)fputc(*text == '\n' || *text == '\r' ? ' ' : *text, out);
    }
    if (quoted)
        (void)fputc('"', out);
}

static void put_number(FILE *out, double value)
{
    (void)fprintf(out, ",%s", isnan(value) ? "" : number_format(value).text);
}

TalusStatus store_csv(const Ensemble *ensemble, FILE *out, TalusError *error)
{
    (void)error;
    static const Figure figures[][5] = {
        {FIGURE_OWN_FRONT, FIGURE_OWN_FRONT_WORLD, FIGURE_MAX_SPEED, FIGURE_TIME, FIGURE_STEPS},
        {FIGURE_AREA, FIGURE_MAX_SPEED, FIGURE_TIME, FIGURE_STEPS, FIGURE_RAN_OFF}};
    static const char *const headers[] = {"front,front_world,max_speed,time,steps",
                                          "area,max_speed,time,steps,ran_off"};
    const Manifest *manifest = &ensemble->manifest;
    const bool map = manifest->crs;
    (void)fputs("member", out);
    for (int i = 0; i < manifest->inputs; i++)
        put_text(out, json_string_value(json_array_get(manifest->names, i)));
    (void)fprintf(out, ",status,%s,message,runout\n", headers[map]);
    for (int64_t m = 0; m < manifest->members; m++) {
        (void)fprintf(out, "%lld", (long long)m);
        for (int i = 0; i < manifest->inputs; i++)
            put_text(out, ensemble_string(ensemble, m, i));
        put_text(out, words_at(MEMBER_STATUSES, (int)ensemble->status[m]).text);
        for (size_t k = 0; k < sizeof *figures / sizeof **figures; k++)
            put_number(out, ensemble->figures[figures[map][k]][m]);
        const bool failed = ensemble->status[m] == MEMBER_FAILED;
        put_text(out, failed ? ensemble_string(ensemble, m, manifest->inputs) : "");
        put_number(out, ensemble->figures[FIGURE_RUNOUT][m]);
        (void)fputc('\n', out);
    }
    return TALUS_OK;
}
