#include "cli/commands.h"

#include <limits.h>

// clang-format off
#define SET_OPTION {"--set", NULL, "KEY=VALUE", "override a key of the case; may be repeated", true}
#define MEMBER_OPTION {"--member", NULL, "K", "CASE is a sweep file: take its member K, from 0", false}
#define WALLTIME_OPTION {"--walltime", NULL, "TIME", "stop after this long, such as 50m or 1:30:00, ready for --resume", false}
#define COMMON_OPTIONS \
    {"--json", NULL, NULL, "print one JSON object, and nothing else, on standard output", false}, \
    {"--help", "-h", NULL, "print this help", false}

const Command commands[] = {
    {"run", "CASE", 1, 1,
     "run a case, alone or under mpirun or srun",
     "Runs until the grains stop or time.end, writes one HDF5 file and prints a summary.\n"
     "SIGUSR1, SIGTERM, SIGINT and --walltime stop it early with status 75. After that, or after a\n"
     "kill, --resume continues on any number of ranks and gives the same bits as an unbroken run.\n"
     "Whatever follows -- goes to PETSc.",
     "mpirun -n 2 talus run collapse.yaml -o out.h5 --set terrain.slope=22",
     {{"--output", "-o", "OUT.h5", "the result file (default: the case file's name with .h5, here)",
       false},
      SET_OPTION, MEMBER_OPTION,
      {"--resume", NULL, NULL, "continue the run of this name, if any, or extend it to a later time.end", false},
      WALLTIME_OPTION,
      {"--checkpoint", NULL, "TIME", "the wall time between checkpoints (default: 10m)", false},
      {"--checkpoint-steps", NULL, "N", "also make one every N steps", false},
      {"--force", "-f", NULL, "replace an existing result, once the new one is complete", false},
      {"--quiet", "-q", NULL, "show no progress", false},
      COMMON_OPTIONS},
     NEEDS_PETSC, command_run},

    {"check", "CASE", 1, 1,
     "validate a case and print it with every default filled in",
     "Makes every check that a run makes of its case, on every cell, and writes no file.",
     "talus check collapse.yaml --set domain.cells=1000",
     {SET_OPTION, MEMBER_OPTION, COMMON_OPTIONS},
     NEEDS_MPI, command_check},

    {"example", "[NAME]", 0, 1,
     "list the built-in cases, or print one",
     "Each is a commented case file to start from.",
     "talus example collapse > collapse.yaml",
     {COMMON_OPTIONS},
     NEEDS_NOTHING, command_example},

    {"profile", "DEM PATH", 2, 2,
     "cut x,z,h out of a terrain model along a line",
     "DEM is a GeoTIFF, an ESRI ASCII grid or an XYZ grid. PATH is a shapefile, GeoJSON, a\n"
     "GeoPackage, KML, GPX or a table of x,y, drawn from the top down. Lengths are in metres.",
     "talus profile dem.tif path.shp --release release.shp --thickness 1.5 -o profile.csv",
     {{"--output", "-o", "OUT.csv", "the profile (default: profile.csv)", false},
      {"--release", NULL, "FILE", "the mass: a raster of its thickness, or polygons", false},
      {"--thickness", NULL, "H", "within the polygons (default: their attribute thickness)", false},
      {"--spacing", NULL, "DX", "between points (default: the size of a cell)", false},
      {"--smooth", NULL, "LENGTH", "average the heights over this length", false},
      {"--line", NULL, "N", "which of several lines, by name or by number from 1", false},
      {"--reverse", NULL, NULL, "start from the line's last vertex", false},
      {"--dem-crs", NULL, "CRS", "the terrain's system: EPSG:CODE, a .prj file, or local", false},
      {"--path-crs", NULL, "CRS", "the same for the path, and polygons that name none", false},
      {"--height-unit", NULL, "UNIT", "of the terrain's heights, such as m or ft", false},
      {"--no-data", NULL, "VALUE", "the value of cells without data, or none if 0 is the sea", false},
      {"--force", "-f", NULL, "replace an existing profile", false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_profile},

    {"prepare", "CASE", 1, 1,
     "lay a map's GIS files on its cells, for a machine without GDAL",
     "Checks the case, and writes NAME.map with the values of its files and NAME.yaml, the same case\n"
     "reading them from there. Keep the two in one folder. They give the same bits as CASE does.",
     "talus prepare avalanche.yaml -o cluster/avalanche",
     {{"--output", "-o", "NAME", "of the two files, without an ending; required", false},
      SET_OPTION,
      {"--force", "-f", NULL, "replace existing files", false},
      COMMON_OPTIONS},
     NEEDS_MPI, command_prepare},

    {"info", "OUT.h5", 1, 1,
     "print a result's summary",
     "Prints what the run printed when it ended, its warnings included.",
     "talus info out.h5 --json",
     {COMMON_OPTIONS},
     NEEDS_NOTHING, command_info},

    {"export", "OUT.h5", 1, 1,
     "print a frame, the series or the peaks of a result, or write its rasters",
     "Tables are CSV. A frame has a row for each cell: x,bed,h,u,w,q, with q the mean of the cell's\n"
     "two faces. A map has only --series and --rasters. With --rasters, OUT.h5 may be the folder of a\n"
     "map's sweep, which gives its probabilities, percentiles, envelope and zones.",
     "talus export out.h5 --time 0.5 > profile.csv",
     {{"--time", "-t", "T", "the frame nearest to T seconds (default: the last)", false},
      {"--series", NULL, NULL, "the series and gauges instead of a frame", false},
      {"--peaks", NULL, NULL, "the peaks and arrival times along the path instead", false},
      {"--world", NULL, NULL, "horizontal x and front, the bed's true height and vertical h", false},
      {"--rasters", NULL, "DIR", "write a map's peaks and deposit as GeoTIFF, and its outline", false},
      {"--outline", NULL, "FILE", "with --rasters, add hit, miss and false alarm against this footprint", false},
      {"--force", "-f", NULL, "replace existing rasters", false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_export},

    {"compare", "A.h5 B", 2, 2,
     "give a result's error against another result or a measurement",
     "B is a result on any mesh and coordinates, or a table in the terrain's frame: a profile with\n"
     "columns x and h, or a front history with t and front. Errors are relative to B.\n"
     "For a map, B is a result, a raster of peak thickness or polygons, and footprints are compared.",
     "talus compare out.h5 deposit.csv",
     {{"--time", "-t", "T", "the frames nearest to T seconds, or a history up to T (default: the last)",
       false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_compare},

    {"converge", "CASE", 1, 1,
     "halve the mesh repeatedly, and say whether the figures have converged",
     "Judges the front or a map's area, the runout and the peaks, and gives the change in the whole\n"
     "thickness. A level costs about four times the one before, and on a map eight. Writes no file.",
     "mpirun -n 2 talus converge collapse.yaml --levels 5 --set numerics.order=2",
     {{"--levels", NULL, "N", "how many meshes, from the case's own (default: 4)", false},
      SET_OPTION, COMMON_OPTIONS},
     NEEDS_PETSC, command_converge},

    {"sweep", "SWEEP", 1, 1,
     "run an ensemble of cases, and give its statistics",
     "Hands the members out among the ranks, and writes members.csv and sweep.h5. A sweep file is\n"
     "such as:\n\n"
     "  case: collapse.yaml\n"
     "  method: lhs            # or grid, sobol, saltelli, table\n"
     "  members: 1000\n"
     "  vary:\n"
     "    terrain.slope: {uniform: [0, 22]}\n"
     "    parameters.delta: {normal: [25.5, 1]}\n"
     "    model.pressure: [hydrostatic, nonhydrostatic]\n\n"
     "`talus run SWEEP --member K` runs one member again, with its full result.",
     "mpirun -n 2 talus sweep sweep.yaml -o out",
     {{"--output", "-o", "DIR", "the folder for the results; required", false},
      {"--shard", NULL, "K/N", "run only part K of N, from 0; `talus collect` merges them", false},
      {"--ranks-per-member", NULL, "R", "share each member among R ranks (default: 1)", false},
      {"--resume", NULL, NULL, "skip the finished members, and continue the long ones", false},
      {"--checkpoint", NULL, "TIME", "the wall time between a member's checkpoints (default: 10m)", false},
      WALLTIME_OPTION,
      {"--force", "-f", NULL, "discard earlier work and results in the folder", false},
      {"--quiet", "-q", NULL, "show no progress", false},
      COMMON_OPTIONS},
     NEEDS_PETSC, command_sweep},

    {"collect", "DIR", 1, 1,
     "merge the shards of a sweep into members.csv and sweep.h5",
     "Names the shards and members that are missing, and refuses shards of another sweep.",
     "talus collect out",
     {{"--force", "-f", NULL, "write the results again, over any that are there", false},
      COMMON_OPTIONS},
     NEEDS_MPI, command_collect},

    {"calibrate", "CASE", 1, 1,
     "fit keys of a case to an observed runout, front history, deposit or outline",
     "Searches coarsely within the bounds, refines with TAO's Nelder-Mead method, and surveys what\n"
     "else fits about as well. Warns if the best fit lies on a bound or is poor, or if the keys trade\n"
     "off. A profile's observations are in the terrain's frame.",
     "mpirun -n 2 talus calibrate collapse.yaml --fit parameters.delta=15:35 --runout 0.7",
     {{"--fit", NULL, "KEY=LO:HI", "a key to fit, and its bounds; may be repeated", true},
      {"--runout", NULL, "X", "the furthest reach", false},
      {"--front", NULL, "CSV", "a table of t and front, for a profile", false},
      {"--deposit", NULL, "FILE", "a table of x and h, or for a map a raster of vertical thickness", false},
      {"--outline", NULL, "FILE", "a map's footprint: polygons, a raster or a result", false},
      {"--within", NULL, "D", "how much more misfit than the best is still a good fit", false},
      {"--output", "-o", "FITS.csv", "write the good fits, as the table of a sweep", false},
      {"--force", "-f", NULL, "replace an existing table", false},
      SET_OPTION,
      {"--quiet", "-q", NULL, "show no progress", false},
      COMMON_OPTIONS},
     NEEDS_PETSC, command_calibrate},

    {"report", "RESULT...", 1, INT_MAX,
     "write one offline page for runs or a sweep",
     "Shows one run, compares several with the first, or sums up a sweep's folder. Prints the\n"
     "page's path. Measurements are in the terrain's frame.",
     "talus report out.h5 -o out.html --figures figures",
     {{"--output", "-o", "OUT.html", "the page (default: the first result's name with .html, here)",
       false},
      {"--figures", NULL, "DIR", "also write each plot as PNG and PDF, and an animated GIF", false},
      {"--times", NULL, "T,T,...", "show profiles at these seconds; `end` is the last frame", false},
      {"--title", NULL, "TEXT", "the page's title (default: the case's name)", false},
      {"--label", NULL, "TEXT", "a run's name in legends; give one for each run", true},
      {"--front", NULL, "CSV", "a measured front history, t and front; may be repeated", true},
      {"--deposit", NULL, "CSV", "a measured deposit, x and h; may be repeated", true},
      {"--runout", NULL, "X", "a measured runout, in m", false},
      {"--outline", NULL, "FILE", "an observed footprint: polygons, a raster or a result", false},
      {"--force", "-f", NULL, "replace an existing page and figures", false},
      COMMON_OPTIONS},
     NEEDS_NOTHING, command_report},

    {0},
};
// clang-format on
