/* A run's summary as attributes of the result file, as JSON and as text, from one table. */
#ifndef TALUS_OUTPUT_SUMMARY_H
#define TALUS_OUTPUT_SUMMARY_H

#include <hdf5.h>
#include <jansson.h>
#include <stdio.h>

#include "talus.h"

bool summary_store(const TalusSummary *summary, hid_t file);

/* `version` is that of the result's format, which may be older than some of the entries. */
bool summary_load(TalusSummary *summary, int version, hid_t file);
/* Null if memory runs out. */
json_t *summary_to_json(const TalusSummary *summary, int version);
/* Every figure, without the message and the warnings. */
void summary_print(const TalusSummary *summary, int version, FILE *stream);

#endif
