#include "base/companion.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/error.h"

extern char **environ; // NOLINT(readability-redundant-declaration): POSIX gives it no header

/* The program, or the shared library if this code is in one. */
static bool find_own_file(char file[PATH_MAX])
{
    const uintptr_t here = (uintptr_t)find_own_file;
    FILE *maps = fopen("/proc/self/maps", "re");
    char line[PATH_MAX + 128];
    bool found = false;
    while (maps && !found && fgets(line, sizeof line, maps)) {
        char *rest = NULL;
        const char *name = strchr(line, '/');
        found = name && strtoull(line, &rest, 16) <= here && here < strtoull(rest + 1, NULL, 16);
        if (found)
            (void)snprintf(file, PATH_MAX, "%.*s", (int)strcspn(name, "\n"), name);
    }
    if (maps)
        (void)fclose(maps);
    return found;
}

static bool is_in(const char *folder, const char *kind, const char *name, char path[PATH_MAX])
{
    return snprintf(path, PATH_MAX, "%s/%s/talus/%s", folder, kind, name) < PATH_MAX &&
           access(path, F_OK) == 0;
}

bool companion_locate(const char *kind, const char *name, char path[PATH_MAX])
{
    const char *prefix = getenv("TALUS_PREFIX");
    if (prefix && *prefix)
        return is_in(prefix, kind, name, path);
    char folder[PATH_MAX] = "";
    if (!find_own_file(folder))
        return false;
    char *slash = strrchr(folder, '/');
    /* A library may lie one deeper, as in lib/x86_64-linux-gnu. */
    const int levels = slash && strstr(slash, ".so") ? 3 : 2;
    for (int up = 0; up < levels && (slash = strrchr(folder, '/')); up++) {
        *slash = '\0';
        if (is_in(folder, kind, name, path))
            return true;
    }
    return false;
}

static TalusStatus no_scratch(const char *folder, TalusError *error)
{
    return error_failure(error,
                         "cannot write a temporary file in %s: %s; set TMPDIR to another folder",
                         folder, strerror(errno));
}

TalusStatus companion_scratch(const char *text, int *file, TalusError *error)
{
    const char *chosen = getenv("TMPDIR"), *folder = chosen && *chosen ? chosen : "/tmp";
    char name[PATH_MAX];
    (void)snprintf(name, sizeof name, "%s/talus-XXXXXX", folder);
    const int made = mkstemp(name);
    if (made < 0)
        return no_scratch(folder, error);
    (void)unlink(name);
    *file = fcntl(made, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    (void)close(made);
    const size_t length = strlen(text);
    return *file >= 0 && pwrite(*file, text, length, 0) == (ssize_t)length
               ? TALUS_OK
               : no_scratch(folder, error);
}

/* Returns an error number, or 0. */
static int start(const char *program, const char *option, const int files[3], pid_t *child)
{
    posix_spawn_file_actions_t actions;
    int code = posix_spawn_file_actions_init(&actions);
    if (code != 0)
        return code;
    for (int stream = 0; stream < 3 && code == 0; stream++)
        code = posix_spawn_file_actions_adddup2(&actions, files[stream], stream);
    char *const argv[] = {(char *)program, (char *)option, NULL};
    if (code == 0)
        code = posix_spawn(child, program, &actions, NULL, argv, environ);
    (void)posix_spawn_file_actions_destroy(&actions);
    return code;
}

static void read_last_line(int file, TalusError *error)
{
    char tail[2 * sizeof error->message] = "";
    const off_t size = lseek(file, 0, SEEK_END), room = sizeof tail - 1;
    const ssize_t length = pread(file, tail, sizeof tail - 1, size > room ? size - room : 0);
    if (length > 0 && tail[length - 1] == '\n')
        tail[length - 1] = '\0';
    const char *newline = strrchr(tail, '\n');
    error_format(error, "%s", newline ? newline + 1 : tail);
}

static TalusStatus run(const char *program, const char *option, const int files[3],
                       TalusError *error)
{
    pid_t child = 0;
    const int code = start(program, option, files, &child);
    if (code != 0)
        return error_failure(error, "cannot start %s: %s", program, strerror(code));
    int ending = 0;
    pid_t waited = 0;
    do
        waited = waitpid(child, &ending, 0);
    while (waited < 0 && errno == EINTR);
    TalusError said;
    read_last_line(files[STDERR_FILENO], &said);
    /* A caller that ignores SIGCHLD is told no status. */
    const int status = waited < 0 ? said.message[0] != '\0' : WEXITSTATUS(ending);
    if (WIFSIGNALED(ending))
        return error_failure(error, "%s was ended by signal %d (%s)", program, WTERMSIG(ending),
                             strsignal(WTERMSIG(ending)));
    if (status == 0)
        return TALUS_OK;
    if (status > 2 || !said.message[0])
        return error_failure(error, "%s failed with status %d: %s", program, status, said.message);
    *error = said;
    return status == 2 ? TALUS_BAD_INPUT : TALUS_FAILED;
}

TalusStatus companion_ask(const char *program, const char *option, const char *input, int *output,
                          TalusError *error)
{
    int files[3] = {-1, -1, -1};
    TalusStatus status = TALUS_OK;
    for (int stream = 0; stream < 3 && status == TALUS_OK; stream++)
        status = companion_scratch(stream == STDIN_FILENO ? input : "", &files[stream], error);
    if (status == TALUS_OK)
        status = run(program, option, files, error);
    for (int stream = 0; stream < 3; stream++)
        if (stream == STDOUT_FILENO && status == TALUS_OK)
            *output = files[stream];
        else if (files[stream] >= 0)
            (void)close(files[stream]);
    return status;
}
