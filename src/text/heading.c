#include "text/heading.h"

#include <string.h>

#include "base/text.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const Unit UNITS[] = {
    {DIMENSION_NONE, 0, 1, "1 ms² ms2 kgm³ kgm3 1m"}, /* nothing is converted to these */
    {DIMENSION_LENGTH, 0, 1,
     "m metre metres meter meters masl mamsl müm müa mètre mètres münn münhn müdm mngf mslm msnm"},
    {DIMENSION_LENGTH, 3, 1, "km kilometre kilometres kilometer kilometers kilomètres"},
    {DIMENSION_LENGTH, -1, 1, "dm"},
    {DIMENSION_LENGTH, -2, 1,
     "cm centimetre centimetres centimeter centimeters zentimeter centimètres"},
    {DIMENSION_LENGTH, -3, 1, "mm millimetre millimetres millimeter millimeters millimètres"},
    {DIMENSION_LENGTH, -6, 1, "um µm μm"},
    {DIMENSION_LENGTH, 0, 0.3048, "ft foot feet ftasl ftamsl ftmsl fuss fuß pied pieds"},
    {DIMENSION_LENGTH, 0, 1200.0 / 3937, "ftUS usft footus ussurveyfoot ussurveyfeet"},
    {DIMENSION_LENGTH, 0, 0.0254, "in inch inches"},
    {DIMENSION_LENGTH, 0, 0.9144, "yd yard yards"},
    {DIMENSION_LENGTH, 0, 1609.344, "mi mile miles"},
    {DIMENSION_TIME, 0, 1, "s sec secs second seconds sekunden secondes"},
    {DIMENSION_TIME, -3, 1, "ms"},
    {DIMENSION_TIME, 0, 60, "min mins minute minutes minuten"},
    {DIMENSION_TIME, 0, 3600, "h hr hrs hour hours"},
    {DIMENSION_SPEED, 0, 1, "ms ms1 mps msec"},
    {DIMENSION_SPEED, -2, 1, "cms cms1"},
    {DIMENSION_SPEED, -3, 1, "mms mms1"},
    {DIMENSION_SPEED, 0, 1 / 3.6, "kmh kmh1 kph"},
    {DIMENSION_SPEED, 0, 0.3048, "fts fts1 fps"},
    {DIMENSION_ANGLE, 0, 1, "deg degree degrees °"},
    {DIMENSION_DISCHARGE, 0, 1, "m³s m3s m3s1 m³s1 m³s⁻¹ m3sec cumec cumecs cbms"},
    {DIMENSION_DISCHARGE, -3, 1, "ls ls1 lps litres liters"},
    {DIMENSION_DISCHARGE, -3, 1 / 60.0, "lmin"},
    {DIMENSION_DISCHARGE, 0, 1 / 60.0, "m³min m3min"},
    {DIMENSION_DISCHARGE, 0, 1 / 3600.0, "m³h m3h"},
    {DIMENSION_DISCHARGE, 0, 0.028316846592, "cfs ft³s ft3s cusec cusecs"},
    {DIMENSION_DISCHARGE_PER_WIDTH, 0, 1, "m²s m2s m2s1 m²s1 m²s⁻¹ m³sm m3sm"},
    {DIMENSION_DISCHARGE_PER_WIDTH, -3, 1, "lsm"},
    {DIMENSION_DISCHARGE_PER_WIDTH, -4, 1, "cm²s cm2s"},
};

/* Names from LIKENESS_SYNONYM down to LIKENESS_LETTER. */
static const struct {
    const char *name, *synonyms, *foreign, *letters;
} QUANTITIES[] = {
    {"x", "distance dist horizontaldistance chainage station position abscissa distanz",
     "firstdist cng cngmeters cumulativedistance sta entfernung horizontalentfernung "
     "horizontaldistanz "
     "strecke abstand stationierung abscisse distancecumulée distanza progressiva distancia",
     "s l d length"},
    {"t", "time seriestime", "zeit temps tempo tiempo", ""},
    {"z",
     "elevation elev altitude alt bed bedelevation bedlevel zbed b ground terrain topography "
     "height höhe",
     "firstz graphicprofile1 rastervalu sample1 ele dem dtm dgm level rl groundlevel "
     "groundelevation hoehe seehöhe "
     "seehoehe meereshöhe geländehöhe kote cote élévation Élévation quota altitudine cota altitud",
     ""},
    {"h", "thickness depth flowthickness flowdepth release releasethickness depositthickness h0",
     "mächtigkeit anrissmächtigkeit anbruchmächtigkeit anrisshöhe dicke épaisseur Épaisseur "
     "epaisseur spessore espesor",
     ""},
    {"surface", "zsurface surfaceelevation freesurface eta", "oberfläche", ""},
    {"u", "velocity speed", "geschwindigkeit vitesse", ""},
    {"w", "verticalvelocity", "", ""},
    {"discharge", "q flow flowrate inflow hydrograph",
     "abfluss durchfluss débit debit portata caudal", ""},
    {"mus", "mu friction", "μ µ", ""},
    {"erodible", "", "", ""},
    {"earthworks", "", "", ""},
    {"delay", "", "", ""},
    {"front", "xfront frontposition runout x distance position", "reichweite distanz entfernung",
     "s"},
};

static Words simplify(const char *text, size_t length)
{
    Words simple = {""};
    size_t kept = 0;
    for (size_t i = 0; i < length && text[i] && kept < sizeof simple.text - 1; i++)
        if (!strchr(" \t\n_-.,:/^*#()[]", text[i]))
            simple.text[kept++] = to_lower(text[i]);
    return simple;
}

const Unit *heading_unit(const char *text, Dimension dimension)
{
    const Words spelling = simplify(text, strlen(text));
    for (size_t i = 0; i < COUNT(UNITS); i++)
        if (UNITS[i].dimension == dimension &&
            (!spelling.text[0] || words_find(UNITS[i].spellings, spelling.text) >= 0))
            return &UNITS[i];
    return NULL;
}

bool heading_is_si(const Unit *unit)
{
    return unit->shift == 0 && unit->factor == 1;
}

bool heading_is_imperial(const Unit *unit)
{
    return unit->dimension == DIMENSION_LENGTH && unit->factor != 1;
}

bool heading_is_unit(const char *text)
{
    for (Dimension dimension = DIMENSION_NONE; dimension < DIMENSIONS; dimension++)
        if (simplify(text, strlen(text)).text[0] && heading_unit(text, dimension))
            return true;
    return false;
}

Heading heading_parse(const char *text, Dimension dimension)
{
    const size_t length = strnlen(text, sizeof(Words));
    size_t name = strcspn(text, "(["), unit = name;
    const bool dotted = length > 0 && text[length - 1] == '.'; /* R makes x..km. of x (km) */
    for (size_t i = 1; !text[unit] && dimension != DIMENSION_NONE && i < length; i++)
        if (strchr(dotted ? " _/,." : " _/,", text[i]) && simplify(text, i).text[0] &&
            heading_unit(text + i, dimension))
            name = unit = i;
    if (text[unit] && name > 3 && strncmp(text + name - 3, " in", 3) == 0)
        name -= 3;
    if (text[unit] && strncmp(text + unit + 1, "in ", 3) == 0 && is_letter(text[unit + 4]))
        unit += 4;
    return (Heading){simplify(text, name), simplify(text + unit, length)};
}

Likeness heading_likeness(const char *quantity, const char *name)
{
    for (size_t i = 0; i < COUNT(QUANTITIES); i++)
        if (strcmp(QUANTITIES[i].name, quantity) == 0)
            return strcmp(quantity, name) == 0                     ? LIKENESS_SAME
                   : words_find(QUANTITIES[i].synonyms, name) >= 0 ? LIKENESS_SYNONYM
                   : words_find(QUANTITIES[i].foreign, name) >= 0  ? LIKENESS_FOREIGN
                   : words_find(QUANTITIES[i].letters, name) >= 0  ? LIKENESS_LETTER
                                                                   : LIKENESS_NONE;
    return LIKENESS_NONE;
}

static bool is_like_any(const char *name, Likeness least)
{
    for (size_t i = 0; i < COUNT(QUANTITIES); i++)
        if (heading_likeness(QUANTITIES[i].name, name) >= least)
            return true;
    return false;
}

bool heading_is_quantity(const char *name)
{
    return is_like_any(name, LIKENESS_LETTER);
}

bool heading_is_known(const char *text)
{
    return is_like_any(heading_parse(text, DIMENSION_LENGTH).name.text, LIKENESS_SYNONYM);
}
