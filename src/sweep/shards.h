/* The journals in a sweep's folder, one for each shard. Shard K of N has the members that leave K
 * when divided by N.
 *
 * A journal's first record is the manifest: as JSON, all that `collect` needs to know of the sweep.
 * The others are members, and in shard 0 of a map its bed. */
#ifndef TALUS_SWEEP_SHARDS_H
#define TALUS_SWEEP_SHARDS_H

#include <limits.h>

#include "sweep/member.h"

typedef struct {
    int index, count;
} Shard;

typedef struct {
    char text[PATH_MAX];
} FileName;

/* Whether names can be made in the folder, which need not exist. */
TalusStatus shards_check_folder(const char *folder, TalusError *error);
FileName shards_file(const char *folder, const char *name);
FileName shards_journal(const char *folder, Shard shard);
FileName shards_checkpoints(const char *folder, Shard shard);

/* Keeps a file of an older format, if it exists, with .vN before its ending. */
TalusStatus shards_set_aside(const char *path, int version, TalusError *error);

/* The shards that have a journal, by count and then by index. Free them even if this fails. */
TalusStatus shards_list(const char *folder, Shard **shards, int *count, TalusError *error);

typedef struct {
    json_t *json; /* which holds the rest */
    const char *title, *method, *case_yaml;
    json_t *definition, *names, *units, *terrain, *features;
    int64_t members;
    int inputs, points;
    int feature; /* the input that chooses a release area, or -1 */
    Mesh raster;
    const char *crs; /* of a map, and else null */
    Levels levels;
} Manifest;

/* Release manifest->json even if these fail. */
TalusStatus manifest_create(const Plan *plan, const Case *reference, json_t *definition,
                            Manifest *manifest, TalusError *error);
/* Leaves manifest->json null if the writer was killed before it was whole. */
TalusStatus manifest_read(Journal *journal, Manifest *manifest, TalusError *error);
TalusStatus manifest_write(Journal *journal, const Manifest *manifest, TalusError *error);

/* The next member. Its strings are null at the end. */
TalusStatus shards_read_member(Journal *journal, const Manifest *manifest, Member *member,
                               TalusError *error);

#endif
