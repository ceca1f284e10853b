#include "output/bookmark.h"

#include "base/error.h"
#include "output/h5.h"

#define AT(name, member)                           \
    {                                              \
        "resume_" name, offsetof(Bookmark, member) \
    }

static const struct {
    const char *name;
    size_t offset;
} ENTRIES[] = {
    AT("time", snapshot.time),
    AT("steps", snapshot.steps),
    AT("volume_out", snapshot.volume_out),
    AT("volume_out_error", snapshot.volume_out_error),
    AT("peak_kinetic", snapshot.peak_kinetic),
    AT("lively_until", snapshot.lively_until),
    AT("state_sum", state_sum),
    AT("frames", frames.count),
    AT("last_frame", frames.last_time),
    AT("samples", samples.count),
    AT("last_sample", samples.last_time),
    AT("spacing_given", spacing_given),
    AT("draft", draft),
};
enum { ENTRY_COUNT = sizeof ENTRIES / sizeof *ENTRIES };
_Static_assert(sizeof(Bookmark) == ENTRY_COUNT * sizeof(double), "every member needs an entry");

bool bookmark_store(const Bookmark *mark, hid_t file)
{
    bool ok = h5_put(file, "resume_version", H5T_NATIVE_INT, &(int){RESUME_VERSION});
    for (int k = 0; k < ENTRY_COUNT; k++)
        ok &= h5_put(file, ENTRIES[k].name, H5T_NATIVE_DOUBLE,
                     (const char *)mark + ENTRIES[k].offset);
    return ok;
}

TalusStatus bookmark_load(Bookmark *mark, int *version, hid_t file, const char *path,
                          TalusError *error)
{
    bool ok = h5_get(file, "resume_version", H5T_NATIVE_INT, version);
    if (*version > RESUME_VERSION)
        return error_input(error,
                           "%s has checkpoint version %d, and Talus " TALUS_VERSION
                           " resumes up to %d; use a newer Talus",
                           path, *version, RESUME_VERSION);
    for (int k = 0; ok && k < ENTRY_COUNT; k++)
        ok = h5_get(file, ENTRIES[k].name, H5T_NATIVE_DOUBLE, (char *)mark + ENTRIES[k].offset);
    return ok ? TALUS_OK
              : error_input(error,
                            "%s lacks the attributes resume_*, so it cannot be resumed; use "
                            "--force to start afresh",
                            path);
}
