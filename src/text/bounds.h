/* The limits on what is read, each well above real use. docs/files.md gives the main ones. */
#ifndef TALUS_TEXT_BOUNDS_H
#define TALUS_TEXT_BOUNDS_H

enum {
    LIMIT_YAML_BYTES = 4 << 20,
    LIMIT_YAML_DEPTH = 32,
    LIMIT_YAML_VALUES = 200000, /* with aliases expanded */
    LIMIT_YAML_NAMES = 500,     /* keys in a mapping, and anchors in a file */
    LIMIT_FORMULA_LENGTH = 4000,
    LIMIT_TABLE_BYTES = 1 << 30,
    LIMIT_TABLE_COLUMNS = 1000,
    LIMIT_CELLS = 1000000000,
    LIMIT_FRAMES = 1000000,
    LIMIT_GAUGES = 1000,
    LIMIT_INFLOWS = 100,
    LIMIT_HYDROGRAPH = 20000, /* rows */
    LIMIT_MEMBERS = 10000000,
    LIMIT_VARIED_KEYS = 100,
};

/* Of any number in SI units, so that its powers stay finite. */
#define LIMIT_MAGNITUDE 1e12

#endif
