/* Linked into every program of a sanitized build, so that a leak of Talus, PETSc objects or HDF5 is
 * reported while the memory that Open MPI keeps to the end is not. */
#include <dlfcn.h>
#include <mpi.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the sanitizers choose these names
void __lsan_disable(void);
void __lsan_enable(void);

/* The exit status is one that no test expects of the program. */
const char *__asan_default_options(void)
{
    return "exitcode=23:allocator_may_return_null=1:print_suppressions=0";
}

const char *__ubsan_default_options(void)
{
    return "exitcode=23:print_stacktrace=1";
}

const char *__lsan_default_suppressions(void)
{
    return "leak:/mca_\nleak:libmca_\nleak:libmpi.so\nleak:libopen-pal\nleak:libopen-rte\n"
           "leak:libpmix\nleak:libevent\nleak:libhwloc\n";
}
// NOLINTEND(bugprone-reserved-identifier)

/* Plug-ins stay loaded, so that their allocations can still be traced to them at exit. */
int dlclose(void *handle)
{
    (void)handle;
    return 0;
}

/* Matching the thousands of start-up allocations against the list above would take seconds. */
int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
    __lsan_disable();
    const int code = PMPI_Init_thread(argc, argv, required, provided);
    __lsan_enable();
    return code;
}

int MPI_Init(int *argc, char ***argv)
{
    int provided = 0;
    return MPI_Init_thread(argc, argv, MPI_THREAD_SINGLE, &provided);
}
