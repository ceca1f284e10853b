/* Hands the map that GDAL prepared for one rank to others, so that they need not start it too. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/companion.h"
#include "base/file.h"
#include "case/2d/stages.h"

enum { BLOCK = 1 << 16 };

/* Its zeros stay holes. After a fault the blocks are passed on all the same. */
static TalusStatus copy_file(MPI_Comm comm, bool gives, int file, int64_t size, TalusError *error)
{
    bool ok = gives || ftruncate(file, size) == 0;
    for (int64_t at = 0; at < size; at += BLOCK) {
        char block[BLOCK];
        const int count = size - at < BLOCK ? (int)(size - at) : BLOCK;
        ok &= !gives || pread(file, block, (size_t)count, at) == count;
        TRY(error_from_mpi(MPI_Bcast(block, count, MPI_BYTE, 0, comm), error));
        if (!gives && (block[0] != 0 || memcmp(block, block + 1, (size_t)count - 1) != 0))
            ok &= pwrite(file, block, (size_t)count, at) == count;
    }
    return ok ? TALUS_OK
              : error_failure(error, "cannot copy the prepared map; check that TMPDIR has room");
}

static TalusStatus take(const char *news, MapCache **made, TalusError *error)
{
    MapCache *cache = *made = calloc(1, sizeof *cache);
    if (!cache)
        return error_memory(error);
    cache->map.file = -1;
    json_t *all = json_loads(news, 0, NULL);
    const int code = json_unpack(all, "[OOO]", &cache->asked, &cache->found, &cache->map.header);
    json_decref(all);
    return code == 0 ? companion_scratch("", &cache->map.file, error) : error_memory(error);
}

TalusStatus case_source_share_map(MPI_Comm comm, CaseSource *source, TalusError *error)
{
    int rank = 0;
    TRY(error_from_mpi(MPI_Comm_rank(comm, &rank), error));
    const MapCache *own = rank == 0 ? source->map_cache : NULL;
    int64_t size = own && own->asked && !own->map.stored ? lseek(own->map.file, 0, SEEK_END) : 0;
    TRY(error_from_mpi(MPI_Bcast(&size, 1, MPI_INT64_T, 0, comm), error));
    if (size <= 0)
        return TALUS_OK;
    json_t *all = own ? json_pack("[OOO]", own->asked, own->found, own->map.header) : NULL;
    void *news = json_dumps(all, JSON_COMPACT);
    json_decref(all);
    size_t length = news ? strlen(news) + 1 : 0;
    TRY(file_share(comm, news || !own ? TALUS_OK : error_memory(error), &news, &length, error));
    MapCache *made = NULL;
    TalusStatus status = error_agree(comm, own ? TALUS_OK : take(news, &made, error), error);
    free(news);
    const MapCache *cache = own ? own : made;
    if (status == TALUS_OK && cache)
        status = error_agree(comm, copy_file(comm, own, cache->map.file, size, error), error);
    if (made && status == TALUS_OK) {
        map_cache_free(source->map_cache);
        source->map_cache = made;
    } else {
        map_cache_free(made);
    }
    return status;
}
