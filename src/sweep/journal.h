/* A file that only grows, and that a writer killed at any byte leaves usable.
 *
 * It is a line with its version, and then records, each behind its size and a CRC-32. A reader
 * stops at the first record that is cut short or damaged, and a writer goes on from there. */
#ifndef TALUS_SWEEP_JOURNAL_H
#define TALUS_SWEEP_JOURNAL_H

#include <stdio.h>

#include "talus.h"

typedef struct {
    const char *bytes; /* aligned for any type */
    size_t size;
} Record;

/* Records on their way to a journal. Start from zeros, and free `bytes`. */
typedef struct {
    char *bytes;
    size_t sealed, size, room; /* the whole records end at `sealed` */
    bool lost;
} Records;

/* Makes room for so many bytes in all. */
bool records_reserve(Records *records, size_t size);
/* Adds a part of a record. */
void records_add(Records *records, const void *bytes, size_t size);
/* Ends the record. It fails if memory ran out for any part. */
TalusStatus records_seal(Records *records, TalusError *error);

enum { JOURNAL_VERSION = 2 };

typedef struct {
    const char *path;
    int version; /* known once a record has been read */
    FILE *stream;
    int64_t end, length; /* of the records read so far, and of the file */
    Records last;        /* holds the record last read */
    double synced;       /* when the file was last forced to disk */
} Journal;

/* `path` must outlive the journal. To write, it is created if need be and locked against a second
 * writer. Close it even if this fails. */
TalusStatus journal_open(Journal *journal, const char *path, bool write, TalusError *error);
/* The next record, which lasts until the one after. Its bytes are null at the end. */
TalusStatus journal_read(Journal *journal, Record *record, TalusError *error);
/* Drops all that has not been read, and prepares to write from there. */
TalusStatus journal_cut(Journal *journal, TalusError *error);
/* Writes the sealed records. They are forced to disk every few seconds. */
TalusStatus journal_append(Journal *journal, const Records *records, TalusError *error);
TalusStatus journal_sync(Journal *journal, TalusError *error);
void journal_close(Journal *journal);

#endif
