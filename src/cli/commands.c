#include "cli/commands.h"

// clang-format off
#define SET_OPTION {"--set", NULL, "KEY=VALUE", "override a key of the case; may be repeated", true}
#define COMMON_OPTIONS \
    {"--json", NULL, NULL, "print one JSON object, and nothing else, on standard output", false}, \
    {"--help", "-h", NULL, "print this help", false}

const Command commands[] = {
    {"run", "CASE", 1, 1,
     "run a case, alone or under mpirun or srun",
     "Runs until the grains stop or time.end, writes one HDF5 file and prints a summary.\n"
     "Whatever follows -- goes to PETSc.",
     "mpirun -n 2 talus run collapse.yaml -o out.h5 --set terrain.slope=22",
     {{"--output", "-o", "OUT.h5", "the result file (default: the case file's name with .h5, here)",
       false},
      SET_OPTION,
      {"--force", "-f", NULL, "replace an existing result, once the new one is complete", false},
      {"--quiet", "-q", NULL, "show no progress", false},
      COMMON_OPTIONS},
     NEEDS_PETSC, command_run},

    {"check", "CASE", 1, 1,
     "validate a case and print it with every default filled in",
     "Makes every check that a run makes of its case, on every cell, and writes no file.",
     "talus check collapse.yaml --set domain.cells=1000",
     {SET_OPTION, COMMON_OPTIONS},
     NEEDS_MPI, command_check},

    {"example", "[NAME]", 0, 1,
     "list the built-in cases, or print one",
     "Each is a commented case file to start from.",
     "talus example collapse > collapse.yaml",
     {COMMON_OPTIONS},
     NEEDS_NOTHING, command_example},

    {"info", "OUT.h5", 1, 1,
     "print a result's summary",
     "Prints what the run printed when it ended, its warnings included.",
     "talus info out.h5 --json",
     {COMMON_OPTIONS},
     NEEDS_NOTHING, command_info},

    {"export", "OUT.h5", 1, 1,
     "print a frame or the series of a result as CSV",
     "A frame has a row for each cell: x,bed,h,u,w,q, with q the mean of the cell's two faces.",
     "talus export out.h5 --time 0.5 > profile.csv",
     {{"--time", "-t", "T", "the frame nearest to T seconds (default: the last)", false},
      {"--series", NULL, NULL, "the series and gauges instead of a frame", false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_export},

    {"compare", "A.h5 B", 2, 2,
     "give a result's error against another result or a measurement",
     "B is a result on any mesh and coordinates, or a table in the terrain's frame: a profile with\n"
     "columns x and h, or a front history with t and front. Errors are relative to B.",
     "talus compare out.h5 deposit.csv",
     {{"--time", "-t", "T", "the frames nearest to T seconds, or a history up to T (default: the last)",
       false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_compare},

    {"converge", "CASE", 1, 1,
     "halve the mesh repeatedly, and say whether the front has converged",
     "Gives the observed order, the extrapolated front with its error, and the change in the whole\n"
     "thickness profile. Each level costs about four times the one before. Writes no file.",
     "mpirun -n 2 talus converge collapse.yaml --levels 5 --set numerics.order=2",
     {{"--levels", NULL, "N", "how many meshes, from the case's own (default: 4)", false},
      SET_OPTION, COMMON_OPTIONS},
     NEEDS_PETSC, command_converge},

    {0},
};
// clang-format on
