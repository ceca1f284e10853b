#include "output/version1.h"

#include <math.h>
#include <stdlib.h>
#include <zlib.h>

#include "base/words.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "A draft's doubles are little-endian, and are read here as they lie."
#endif

/* In the order by which a ledger numbers them. */
static const char VARIABLES[] =
    "time series_time x x_face gauge h u w q bed bed_world_x bed_world_z peak_h peak_speed "
    "peak_pressure arrival_time front front_speed volume kinetic_energy potential_energy max_w "
    "gauge_x gauge_h gauge_u gauge_w gauge_q";

Block version1_state_block(const Reader *reader, int index, Box box)
{
    const bool in_frames = words_find("h u w q", PROFILE_STATE[index].name) >= 0;
    return (Block){in_frames ? reader->frames - 1 : 0, 1, box.x, box.columns};
}

/* A number that gives this very pressure when multiplied by the density. It may not be the one that
 * did, but rounding keeps order, so every later peak is reported as it would have been. */
static double per_unit_density(double pressure, double density)
{
    const double quotient = pressure / density, back = quotient * density;
    return back == pressure ? quotient
                            : nextafter(quotient, back < pressure ? INFINITY : -INFINITY);
}

/* The peak speed was the component along x, which is what the solver holds. */
void version1_convert_state(int index, double density, int64_t count, double *values)
{
    const Field field = PROFILE_STATE[index].field;
    for (int64_t i = 0; i < count; i++)
        if (field == FIELD_PEAK_PRESSURE)
            values[i] = per_unit_density(values[i], density);
        else if (field == FIELD_ARRIVAL_TIME && isnan(values[i]))
            values[i] = INFINITY;
}

bool ledger_open(Ledger *ledger, hid_t checkpoint, const char *draft, const char *path)
{
    double pieces = 0, crc = 0;
    if (!h5_get(checkpoint, "resume_pieces", H5T_NATIVE_DOUBLE, &pieces) ||
        !h5_get(checkpoint, "resume_pieces_crc", H5T_NATIVE_DOUBLE, &crc) ||
        !(pieces > 0 && pieces < 1e12))
        return false;
    const size_t bytes = (size_t)pieces * sizeof(Piece);
    *ledger = (Ledger){fopen(draft, "rbe"), malloc(bytes), .count = (int64_t)pieces};
    FILE *file = fopen(path, "rbe");
    const bool ok =
        ledger->draft && ledger->pieces && file && fread(ledger->pieces, bytes, 1, file) == 1;
    if (file)
        (void)fclose(file);
    return ok && (double)crc32_z(0, (const Bytef *)ledger->pieces, bytes) == crc;
}

bool ledger_has(const char *variable)
{
    return words_find(VARIABLES, variable) >= 0;
}

static Box box_of(Block block)
{
    return (Box){block.column, block.row, block.columns, block.rows};
}

/* Reads what the piece has of the block, and returns how many values that was. */
static int64_t read_overlap(FILE *draft, const Piece *piece, Block want, double *values)
{
    const Block has = piece->block;
    const Box both = box_overlap(box_of(has), box_of(want));
    int64_t found = 0;
    for (int64_t row = both.y; row < both.y + both.rows && both.columns > 0; row++) {
        const int64_t skipped = (row - has.row) * has.columns + both.x - has.column;
        double *into = values + (row - want.row) * want.columns + both.x - want.column;
        if (fseeko(draft, piece->address + skipped * (int64_t)sizeof *into, SEEK_SET) == 0)
            found += (int64_t)fread(into, sizeof *into, (size_t)both.columns, draft);
    }
    return found;
}

bool ledger_read(Ledger *ledger, const char *variable, Block block, double *values)
{
    const int number = words_find(VARIABLES, variable);
    ledger->next = number == ledger->variable ? ledger->next : 0;
    ledger->variable = number;
    int64_t found = 0;
    for (int64_t k = ledger->next; k < ledger->count; k++) {
        const Piece *piece = &ledger->pieces[k];
        if (piece->variable != number)
            continue;
        if (piece->block.row >= block.row + block.rows)
            break;
        if (piece->block.row + piece->block.rows <= block.row)
            ledger->next = k + 1;
        found += read_overlap(ledger->draft, piece, block, values);
    }
    return found == block.rows * block.columns;
}

void ledger_close(Ledger *ledger)
{
    if (ledger->draft)
        (void)fclose(ledger->draft);
    free(ledger->pieces);
    *ledger = (Ledger){0};
}
