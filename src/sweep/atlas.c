#include "sweep/atlas.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "physics/ground.h"

enum { OPEN_JOURNALS = 256 };

typedef struct {
    const Ensemble *e;
    const AtlasReader *reader;
    Cursor *cursors; /* of each member */
    struct {
        int shard, file;
    } open[OPEN_JOURNALS];
    PointCounts counts[IMPRINT_CELLS];
    Charts charts;
} Atlas;

static TalusStatus next_imprint(Atlas *a, int64_t member, Cursor *cursor, Imprint *imprint,
                                TalusError *error)
{
    const Shard shard = {(int)(member % a->e->shards), a->e->shards};
    int *file = &a->open[shard.index % OPEN_JOURNALS].file;
    if (*file < 0 || a->open[shard.index % OPEN_JOURNALS].shard != shard.index) {
        if (*file >= 0)
            (void)close(*file);
        *file = open(shards_journal(a->e->folder, shard).text, O_RDONLY | O_CLOEXEC);
        a->open[shard.index % OPEN_JOURNALS].shard = shard.index;
    }
    const int64_t place = cursor->place;
    if (!imprint_read(*file, &cursor->offset, imprint, &cursor->place) || imprint->place != place)
        return error_failure(error, "cannot read %s a second time; run `talus collect` again",
                             shards_journal(a->e->folder, shard).text);
    return TALUS_OK;
}

static Box tile_at(const Atlas *a, int64_t place)
{
    return imprint_box(place, a->e->manifest.raster.columns);
}

static TalusStatus read_bed(Atlas *a, TalusError *error)
{
    for (Cursor cursor = a->e->bed; cursor.place != IMPRINT_END;) {
        Imprint imprint;
        Chart bed, site;
        TRY(next_imprint(a, 0, &cursor, &imprint, error));
        for (int k = 0, n = 0; k < IMPRINT_CELLS; k++) {
            bed[k] = imprint_has(&imprint, AMONG_WET, k) ? imprint.values[n++] : NAN;
            site[k] = imprint_has(&imprint, AMONG_MOVED, k) ? imprint.values[n++] : 0;
        }
        a->reader->bed(a->reader->context, tile_at(a, imprint.place), bed, site);
    }
    return TALUS_OK;
}

static void raise_to(double *value, double other)
{
    *value = larger(*value, other);
}

static void count_imprint(Atlas *a, const Imprint *imprint)
{
    const double *value = imprint->values;
    for (int k = 0; k < IMPRINT_CELLS; k++) {
        if (!imprint_has(imprint, AMONG_WET, k))
            continue;
        const double h = *value++, speed = imprint_has(imprint, AMONG_MOVED, k) ? *value++ : 0;
        const double peaks[] = {h, speed, impact_pressure(imprint->density, speed)};
        path_count(&a->counts[k], path_marking(peaks, imprint_has(imprint, AMONG_REACHED, k),
                                               &a->e->manifest.levels));
        for (Peak peak = 0; peak < PEAK_KINDS; peak++)
            raise_to(&a->charts.largest[peak][k], peaks[peak]);
        raise_to(&a->charts.release[k], imprint_has(imprint, AMONG_RELEASED, k));
    }
}

/* Turns the counts into figures, and clears them. */
static void close_group(Atlas *a, int64_t place, int64_t index)
{
    const Group *group = &a->e->groups[index];
    Charts *s = &a->charts;
    Chart reach;
    for (int k = 0; k < IMPRINT_CELLS; k++) {
        PointCounts *counts = &a->counts[k];
        reach[k] = counts->reached / (double)group->counted;
        if (reach[k] > s->reach[k])
            s->likeliest[k] = group->feature;
        raise_to(&s->reach[k], reach[k]);
        for (int n = 0; n < a->e->manifest.levels.count; n++)
            raise_to(&s->levels[n][k], counts->levels[n] / (double)group->counted);
        for (Peak peak = 0; peak < PEAK_KINDS; peak++) {
            double values[PERCENTILE_COUNT];
            path_percentiles(counts, peak, group->counted, PERCENTILE_COUNT, PERCENTILES, values);
            /* The middle of a class may lie above all its values. Fewer digits take less room. */
            for (int p = 0; p < PERCENTILE_COUNT; p++)
                raise_to(&s->percentiles[peak][p][k], fmin((float)values[p], s->largest[peak][k]));
        }
        path_forget(counts);
    }
    a->reader->feature(a->reader->context, tile_at(a, place), index, reach);
}

/* Leaves *place at the next tile that any member has. */
static TalusStatus read_tile(Atlas *a, int64_t *place, TalusError *error)
{
    const Ensemble *e = a->e;
    const int64_t here = *place;
    *place = IMPRINT_END;
    memset(&a->charts, 0, sizeof a->charts);
    for (int k = 0; k < IMPRINT_CELLS; k++)
        a->charts.likeliest[k] = NAN;
    bool any = false;
    for (const Group *group = e->groups; group < e->groups + e->group_count; group++) {
        bool touched = false;
        for (const int64_t *m = group->members; m < group->members + group->count; m++) {
            Cursor *cursor = &a->cursors[*m];
            if (cursor->place == here) {
                Imprint imprint;
                TRY(next_imprint(a, *m, cursor, &imprint, error));
                count_imprint(a, &imprint);
                touched = any = true;
            }
            *place = cursor->place < *place ? cursor->place : *place;
        }
        if (touched)
            close_group(a, here, group - e->groups);
    }
    if (any)
        a->reader->all(a->reader->context, tile_at(a, here), &a->charts);
    return TALUS_OK;
}

TalusStatus atlas_read(const Ensemble *e, const AtlasReader *reader, TalusError *error)
{
    const size_t size = (size_t)e->manifest.members * sizeof(Cursor);
    Atlas *a = calloc(1, sizeof *a);
    if (!a || !(a->cursors = malloc(size))) {
        free(a);
        return error_memory(error);
    }
    a->e = e;
    a->reader = reader;
    memcpy(a->cursors, e->cursors, size);
    for (int k = 0; k < OPEN_JOURNALS; k++)
        a->open[k].file = -1;
    TalusStatus status = read_bed(a, error);
    for (int64_t place = 0; status == TALUS_OK && place != IMPRINT_END;)
        status = read_tile(a, &place, error);
    for (int k = 0; k < OPEN_JOURNALS; k++)
        if (a->open[k].file >= 0)
            (void)close(a->open[k].file);
    free(a->cursors);
    free(a);
    return status;
}
