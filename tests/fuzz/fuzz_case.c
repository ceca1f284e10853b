/* Any bytes as a case: they are refused, or give finite cells and a resolved form that loads again
 * to the same case. */
#include "fuzz.h"

#include <math.h>

#include "case/describe.h"
#include "case/source.h"

enum { CELLS = 16 };

int LLVMFuzzerInitialize(int *argc, char ***argv);

static void finalize(void)
{
    (void)MPI_Finalize();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    require(MPI_Init(argc, argv) == MPI_SUCCESS && atexit(finalize) == 0);
    return 0;
}

/* Tables have a target of their own, and an input must not open whatever path it spells. */
static bool names_a_file(const CaseSource *source)
{
    for (const Key *key = KEYS; key < KEYS + KEY_TOTAL; key++) {
        const Node *value = source_setting(source, key)->value;
        if (value && node_find(value, "file"))
            return true;
    }
    return false;
}

static Case *resolve(const char *text)
{
    CaseSource *source = NULL;
    Case *c = NULL;
    TalusError error = {""};
    if (!accepted(case_source_parse("fuzz.yaml", text, &source, &error), &error))
        return NULL;
    /* A fine mesh is slow, and is not what is being tried. */
    require(case_source_set(source, "domain.cells", "16", &error) == TALUS_OK);
    if (!names_a_file(source))
        (void)accepted(case_resolve(MPI_COMM_SELF, source, &c, &error), &error);
    case_source_free(source);
    return c;
}

static void check_case(const Case *c)
{
    double bed[CELLS], h[CELLS], u[CELLS], w[CELLS];
    case_sample(c, 0, CELLS, (CaseCells){bed, h, u, w});
    for (int i = 0; i < CELLS; i++)
        require(isfinite(bed[i] + h[i] + u[i] + w[i]) && h[i] >= 0 && h[i] <= c->largest_h);
    char *yaml = case_to_yaml(c);
    require(yaml != NULL);
    Case *again = resolve(yaml);
    TalusError error;
    require(again && case_compare(again, yaml, "", &error) == TALUS_OK);
    case_free(again);
    free(yaml);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = as_text(data, size);
    Case *c = text ? resolve(text) : NULL;
    if (c)
        check_case(c);
    case_free(c);
    free(text);
    return 0;
}
