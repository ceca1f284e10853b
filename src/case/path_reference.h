/* The part of the reference page that is about the path. */
#ifndef TALUS_CASE_PATH_REFERENCE_H
#define TALUS_CASE_PATH_REFERENCE_H

// clang-format off
static const char PATH_REFERENCE[] =
    "\n## The path\n\n"
    "```yaml\n"
    "parameters: {wooded: 0.3}\n"
    "terrain:\n"
    "  bed: {file: dem.tif}\n"
    "  erodible: {file: snow.tif}\n"
    "  earthworks: {file: dam.shp, value: 8}\n"
    "material:\n"
    "  mu_s: {file: forest.shp, value: wooded, elsewhere: 0.2}\n"
    "```\n\n"
    "These fields serve profiles and maps. A table's column, or the polygons' attribute, is by default\n"
    "the key's own name. A table takes `elsewhere` too. `talus check` ends with what the cells hold.\n\n"
    "| Key | A cell that an edge cuts takes | Outside its file, without `elsewhere` |\n"
    "|---|---|---|\n"
    "| `mu_s` | the mean by area. Each cell must be at most `mu_2`, if the law has that | refused. A cell that is covered in part takes that part's value |\n"
    "| `xi` | the mean of the drag, 1/`xi` | likewise |\n"
    "| `erodible`, `forest` | the mean by area. Both need a friction law | 0 |\n"
    "| `earthworks` | the mean by area, which keeps the volume and may lower the crest | 0 |\n"
    "| `delay` | the latest that the file gives in it. A formula is taken at its centre, or where a formula for `h` is 0 there, at its thickest point | 0 |\n\n"
    "Earthworks bring a warning if a crest is not reached to 90% within two cells; a formula narrower\n"
    "than 1/8 of a cell may be missed. A release `h` lies on top of them, with a warning. They do not\n"
    "change a profile's fitted slope, and in rotated `local` coordinates their faces must not overhang.\n\n"
    "### Inflow\n\n"
    "```yaml\n"
    "inflow:\n"
    "  - {at: [[100, 40], [100, 60]], discharge: [[0, 0], [30, 80], [200, 0]], u: 5}\n"
    "  - {at: {file: gully.shp}, discharge: {file: hydrograph.csv}}\n"
    "```\n\n"
    "| Key | Value |\n"
    "|---|---|\n"
    "| `at` | On a profile `x` or `[x0, x1]`. On a map `[x, y]`, a line, or a file of points, lines or polygons, which share the discharge equally, by length or by area. A table of vertices is a line, or a polygon if it is closed. A place off the map or on no-data is refused |\n"
    "| `discharge` | `[[t, Q], …]`, or a [table](files.md#columns) whose columns `t` and `column` may choose. Q is the bulk volume in m³/s, or on a profile in m²/s. It is linear between rows and 0 outside them. Times rise from 0 or later |\n"
    "| `u`, `v` | Velocity of what enters, meant as `initial.u` and `v` are. 0 by default |\n\n"
    "The critical depth (q²/g)^⅓ of a source counts as a release's thickness in setting thresholds. q is\n"
    "the peak discharge over the width: a line's length, a cell for a point, or the root of an area.\n";
// clang-format on

#endif
