/* What the tests of cases and tables share. */
#ifndef TALUS_TESTS_CASE_CASES_H
#define TALUS_TESTS_CASE_CASES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <dirent.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "base/words.h"
#include "case/case.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define DEGREE (acos(-1) / 180)

/* cmocka's own failures do not return, but do not say so. */
#undef stop /* cmocka 2 has one, which lets a test pass */
#define stop(...)              \
    do {                       \
        fail_msg(__VA_ARGS__); \
        abort();               \
    } while (0)

#define assert_near(value, expected, tolerance) \
    check_near((value), (expected), (tolerance), #value, __LINE__)

static inline void check_near(double value, double expected, double tolerance, const char *name,
                              int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_msg("line %d: %s is %.17g, not %.17g within %g", line, name, value, expected,
                 tolerance);
}

static inline void assert_ok(TalusStatus status, const TalusError *error)
{
    if (status != TALUS_OK)
        stop("%s", error->message);
}

/* `expected` is the message's parts in order, with " ... " between them. */
static inline void assert_refused(TalusStatus status, const TalusError *error, const char *expected)
{
    if (status != TALUS_BAD_INPUT)
        stop("status %d where \"%s\" was expected", status, expected);
    const char *rest = error->message;
    for (const char *part = expected, *end = NULL; part; part = end ? end + 5 : NULL) {
        end = strstr(part, " ... ");
        const Words wanted =
            words_format("%.*s", (int)(end ? (size_t)(end - part) : strlen(part)), part);
        if (!(rest = strstr(rest, wanted.text)))
            stop("\"%s\" is not like \"%s\"", error->message, expected);
    }
}

static inline void write_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        stop("cannot write %s", path);
}

static inline void write_file(const char *path, const char *text)
{
    write_bytes(path, text, strlen(text));
}

/* Resolves YAML with overrides such as "time.end=2; time.cfl=0.4". */
static inline TalusStatus try_case(MPI_Comm comm, const char *yaml, const char *sets, Case **c,
                                   TalusError *error)
{
    CaseSource *source = NULL;
    TRY(case_source_parse("case.yaml", yaml, &source, error));
    TalusStatus status = TALUS_OK;
    for (const char *set = sets; *set && status == TALUS_OK; set += strspn(set, "; ")) {
        Words key = words_format("%.*s", (int)strcspn(set, ";"), set);
        set += strlen(key.text);
        char *value = key.text + strcspn(key.text, "=");
        *value++ = '\0';
        status = case_source_set(source, key.text, value, error);
    }
    if (status == TALUS_OK)
        status = case_resolve(comm, source, c, error);
    case_source_free(source);
    return status;
}

static inline Case *make_case(const char *yaml, const char *sets)
{
    Case *c = NULL;
    TalusError error;
    assert_ok(try_case(MPI_COMM_SELF, yaml, sets, &c, &error), &error);
    return c;
}

enum { MOST_CELLS = 2048 };

typedef struct {
    int count;
    double x0, dx, volume;
    double bed[MOST_CELLS], h[MOST_CELLS], u[MOST_CELLS], w[MOST_CELLS];
} Sampled;

/* Frees the case. The result lasts until the next call but one. */
static inline const Sampled *sample(Case *c)
{
    static Sampled both[2];
    static int turn;
    Sampled *s = &both[turn++ % 2];
    assert_in_range(c->mesh.cells, 1, MOST_CELLS);
    *s = (Sampled){.count = (int)c->mesh.cells, .x0 = c->mesh.x0, .dx = c->mesh.dx};
    case_sample(c, 0, s->count, (CaseCells){s->bed, s->h, s->u, s->w});
    for (int i = 0; i < s->count; i++)
        s->volume += s->h[i] * s->dx;
    case_free(c);
    return s;
}

static inline double centre(const Sampled *s, int i)
{
    return s->x0 + (i + 0.5) * s->dx;
}

/* Runs tests with MPI, each rank in an empty folder of its own, which is then removed. */
#define run_in_folder(tests) run_tests_in_folder((tests), COUNT(tests), false)
#define run_in_folder_with_petsc(tests) run_tests_in_folder((tests), COUNT(tests), true)

static inline int run_tests_in_folder(const struct CMUnitTest *tests, size_t count, bool petsc)
{
    Words folder = words_format("%s/talus-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    if (MPI_Init(NULL, NULL) != MPI_SUCCESS || !mkdtemp(folder.text) || chdir(folder.text) != 0)
        return 1;
    TalusError error;
    int failures = petsc && talus_initialize(NULL, NULL, &error) != TALUS_OK;
    failures += _cmocka_run_group_tests("case", tests, count, NULL, NULL);
    failures += petsc && talus_finalize(&error) != TALUS_OK;
    DIR *entries = opendir(".");
    for (const struct dirent *entry; entries && (entry = readdir(entries));)
        if (entry->d_name[0] != '.')
            failures += remove(entry->d_name) != 0;
    failures += !entries || closedir(entries) != 0 || chdir("/") != 0 || rmdir(folder.text) != 0;
    return failures + (MPI_Finalize() != MPI_SUCCESS);
}

/* The paper's column. */
#define COLLAPSE                                   \
    "parameters: {height: 0.14, delta: 25.5}\n"    \
    "domain: {x_min: -0.2, x_max: 3, dx: 0.005}\n" \
    "terrain: {slope: 16}\n"                       \
    "material:\n"                                  \
    "  mu_s: tan(delta*deg)\n"                     \
    "initial:\n"                                   \
    "  h: \"x <= 0 ? height : 0\"\n"               \
    "time: {end: 3}\n"

#endif
