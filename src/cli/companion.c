#include "cli/companion.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/companion.h"
#include "base/error.h"
#include "base/text.h"
#include "base/words.h"

/* Python's -c puts the working folder on the path, where a user's file could hide a module. */
#define WITHOUT_WORKING_FOLDER "import sys; sys.path[:] = filter(None, sys.path); "

static const char PROBE[] = WITHOUT_WORKING_FOLDER
    "import importlib.util as u; "
    "sys.exit(sys.version_info < (3, 9) or not all(map(u.find_spec, sys.argv[1].split())))";
static const char START[] =
    WITHOUT_WORKING_FOLDER "import runpy; sys.path.insert(0, sys.argv.pop(1)); "
                           "runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)";

/* Fills argv with new strings, and says whether there was memory for all. */
static bool spell(const Call *call, const char *const *head, char **argv)
{
    const Argument *first = call->arguments, *end = first + call->argument_count;
    int count = 0;
    for (; head[count]; count++)
        argv[count] = strdup(head[count]);
    for (const Argument *a = first; a < end; a++)
        if (a->option)
            argv[count++] = a->option->value ? text_format("%s=%s", a->option->name, a->value)
                                             : strdup(a->option->name);
    argv[count++] = strdup("--");
    for (const Argument *a = first; a < end; a++)
        if (!a->option)
            argv[count++] = strdup(a->value);
    while (count > 0 && argv[count - 1])
        count--;
    return count == 0;
}

static TalusStatus become(const Call *call, const char *const *head, TalusError *error)
{
    enum { MOST_HEAD_WORDS = 8 };
    const size_t size = (size_t)call->argument_count + MOST_HEAD_WORDS + 2;
    char **argv = calloc(size, sizeof *argv);
    if (!argv)
        return error_memory(error);
    if (spell(call, head, argv) && dup2(fileno(call->out), STDOUT_FILENO) >= 0)
        (void)execvp(head[0], argv);
    error_format(error, "cannot start %s: %s", head[0], strerror(errno));
    for (size_t i = 0; i < size; i++)
        free(argv[i]);
    free(argv);
    return TALUS_FAILED;
}

TalusStatus companion_program(const Call *call, const char *name, const char *remedy,
                              TalusError *error)
{
    char path[PATH_MAX];
    if (!companion_locate("libexec", name, path))
        return error_failure(error, "`talus %s` is not part of this build; %s", call->command->name,
                             remedy);
    return become(call, (const char *[]){path, NULL}, error);
}

static bool has_modules(const char *python, const char *modules)
{
    const pid_t child = fork();
    if (child == 0) {
        const int null = open("/dev/null", O_RDWR);
        for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
            (void)dup2(null, fd);
        (void)execlp(python, python, "-c", PROBE, modules, (char *)NULL);
        _exit(1);
    }
    int status = 1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static bool search_python(const char *folders, const char *modules, char python[PATH_MAX])
{
    while (folders && *folders) {
        const int length = (int)strcspn(folders, ":");
        if (length > 0 && snprintf(python, PATH_MAX, "%.*s/python3", length, folders) < PATH_MAX &&
            access(python, X_OK) == 0 && has_modules(python, modules))
            return true;
        folders += length + (folders[length] == ':');
    }
    return false;
}

TalusStatus companion_python(const Call *call, const char *name, const char *modules,
                             const char *remedy, TalusError *error)
{
    char package[PATH_MAX], found[PATH_MAX];
    const char *command = call->command->name, *python = getenv("TALUS_PYTHON");
    if (!companion_locate("share", "python", package))
        return error_failure(error,
                             "`talus %s` cannot find share/talus/python beside the program; use "
                             "`make install` rather than copying the program alone",
                             command);
    if (python && *python) {
        if (!has_modules(python, modules))
            return error_failure(error, "TALUS_PYTHON=%s is not a Python 3.9 or later with %s; %s",
                                 python, words_join(modules, "and").text, remedy);
    } else if (search_python(getenv("PATH"), modules, found) ||
               search_python("/usr/bin", modules, found)) {
        python = found;
    } else {
        return error_failure(error,
                             "`talus %s` needs Python 3.9 or later with %s; %s, or set "
                             "TALUS_PYTHON to an interpreter that has them",
                             command, words_join(modules, "and").text, remedy);
    }
    /* -B: nothing is written into the installation. */
    return become(call, (const char *[]){python, "-B", "-c", START, package, name, NULL}, error);
}
