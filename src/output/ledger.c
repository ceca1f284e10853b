#include "output/ledger.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "base/error.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "A draft's doubles are little-endian, and are read here as they lie."
#endif

static bool add_pieces(Ledger *ledger, int variable, hid_t dataset, FILE *file)
{
    Block extent;
    if (!h5_extent(dataset, &extent))
        return false;
    Piece piece = {variable, .block = {.row = ledger->rows[variable]}};
    for (Block *b = &piece.block; b->row < extent.rows; b->row += b->rows)
        for (b->column = 0; b->column < extent.columns; b->column += b->columns) {
            if (!h5_locate(dataset, b, &piece.address) ||
                (file && fwrite(&piece, sizeof piece, 1, file) != 1))
                return false;
            ledger->crc = crc32_z(ledger->crc, (const Bytef *)&piece, sizeof piece);
            ledger->pieces++;
        }
    ledger->rows[variable] = extent.rows;
    return true;
}

TalusStatus ledger_extend(Ledger *ledger, const Layout *layout, const char *path, TalusError *error)
{
    errno = 0;
    FILE *file = path ? fopen(path, "abe") : NULL;
    bool ok = file || !path;
    for (int i = 0; ok && i < RESULT_VARIABLE_COUNT; i++)
        if (result_variables[i].rows != NO_AXIS && layout->datasets[i])
            ok = add_pieces(ledger, i, layout->datasets[i], file);
    if (file) {
        ok = ok && fflush(file) == 0 && fsync(fileno(file)) == 0;
        ok &= fclose(file) == 0;
    }
    return ok ? TALUS_OK
              : error_failure(error, "cannot write %s: %s; check the disk",
                              path ? path : "a ledger",
                              errno ? strerror(errno) : "HDF5 cannot find a chunk");
}

bool salvage_open(Salvage *s, const char *draft, const char *ledger, const Bookmark *mark)
{
    if (!(mark->pieces > 0 && mark->pieces < 1e12))
        return false;
    *s = (Salvage){fopen(draft, "rbe"), .count = (int64_t)mark->pieces};
    const size_t bytes = (size_t)s->count * sizeof(Piece);
    s->pieces = malloc(bytes);
    FILE *file = fopen(ledger, "rbe");
    const bool ok = s->draft && s->pieces && file && fread(s->pieces, bytes, 1, file) == 1;
    if (file)
        (void)fclose(file);
    return ok && (double)crc32_z(0, (const Bytef *)s->pieces, bytes) == mark->pieces_crc;
}

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t most(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

/* Reads what the piece has of the block, and returns how many values that was. */
static int64_t read_overlap(FILE *draft, const Piece *piece, Block want, double *values)
{
    const Block has = piece->block;
    const int64_t column = most(has.column, want.column);
    const int64_t columns = least(has.column + has.columns, want.column + want.columns) - column;
    const int64_t end = least(has.row + has.rows, want.row + want.rows);
    int64_t found = 0;
    for (int64_t row = most(has.row, want.row); row < end && columns > 0; row++) {
        const int64_t skipped = (row - has.row) * has.columns + column - has.column;
        double *into = values + (row - want.row) * want.columns + column - want.column;
        if (fseeko(draft, piece->address + skipped * (int64_t)sizeof *into, SEEK_SET) == 0)
            found += (int64_t)fread(into, sizeof *into, (size_t)columns, draft);
    }
    return found;
}

bool salvage_read(Salvage *s, int variable, Block block, double *values)
{
    int64_t found = 0;
    for (int64_t k = s->next[variable]; k < s->count; k++) {
        const Piece *piece = &s->pieces[k];
        if (piece->variable != variable)
            continue;
        if (piece->block.row >= block.row + block.rows)
            break;
        if (piece->block.row + piece->block.rows <= block.row)
            s->next[variable] = k + 1;
        found += read_overlap(s->draft, piece, block, values);
    }
    return found == block.rows * block.columns;
}

void salvage_close(Salvage *s)
{
    if (s->draft)
        (void)fclose(s->draft);
    free(s->pieces);
    *s = (Salvage){0};
}
