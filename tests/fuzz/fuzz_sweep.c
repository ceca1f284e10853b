/* Any bytes as a sweep file, with its table after a line of %%: they are refused, or members
 * have a value of each key. */
#include "fuzz.h"

#include "sweep/plan.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);

static Words folder;

static Words path_of(const char *name)
{
    Words path = folder;
    words_append(&path, "/%s", name);
    return path;
}

static void write_text(const char *name, const char *text)
{
    FILE *file = fopen(path_of(name).text, "w");
    require(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static void clean_up(void)
{
    static const char *const names[] = {"case.yaml", "sweep.yaml", "t.csv", ""};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        (void)remove(path_of(names[i]).text);
    (void)MPI_Finalize();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    words_append(&folder, "%s/talus-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    require(MPI_Init(argc, argv) == MPI_SUCCESS && mkdtemp(folder.text) && atexit(clean_up) == 0);
    write_text("case.yaml", "parameters: {height: 1, delta: 25}\n");
    return 0;
}

/* An input must not open whatever path it spells. */
static bool names_our_files(void)
{
    Document *document = NULL;
    TalusError error = {""};
    if (!accepted(document_load(MPI_COMM_SELF, path_of("sweep.yaml").text, &document, &error),
                  &error))
        return false;
    const Node *base = node_find(document_root(document), "case");
    const Node *table = node_find(document_root(document), "table");
    const bool ours = (!base || strcmp(base->text, "case.yaml") == 0) &&
                      (!table || strcmp(table->text, "t.csv") == 0);
    document_free(document);
    return ours;
}

static void check_plan(Plan *plan)
{
    require(plan->design.members > 0 && plan->design.inputs > 0);
    /* A Sobol sequence takes time to reach its last point. */
    const int64_t last = plan->design.members < 1000 ? plan->design.members - 1 : 999;
    const int64_t members[] = {last, MEMBER_CENTRAL, 0};
    for (size_t k = 0; k < sizeof members / sizeof *members; k++) {
        TalusError error = {""};
        (void)accepted(plan_choose(plan, members[k], &error), &error);
        for (int i = 0; i < plan->design.inputs; i++)
            require(plan_value(plan, members[k], i, &(NumberText){""}) != NULL);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = as_text(data, size);
    if (!text)
        return 0;
    char *table = strstr(text, "%%\n");
    write_text("t.csv", table ? table + 3 : "");
    if (table)
        *table = '\0';
    write_text("sweep.yaml", text);
    free(text);
    Plan plan = {0};
    TalusError error = {""};
    if (names_our_files() &&
        accepted(plan_load(MPI_COMM_SELF, path_of("sweep.yaml").text, &plan, &error), &error))
        check_plan(&plan);
    plan_clear(&plan);
    return 0;
}
