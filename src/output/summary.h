/* A run's summary as attributes of the result file, as JSON and as text, from one table. */
#ifndef TALUS_OUTPUT_SUMMARY_H
#define TALUS_OUTPUT_SUMMARY_H

#include <hdf5.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/json.h"
#include "talus.h"

bool summary_store(const TalusSummary *summary, hid_t file);
bool summary_load(TalusSummary *summary, hid_t file);

/* Null if memory runs out. */
json_t *summary_to_json(const TalusSummary *summary);
/* Every figure, without the message and the warnings. */
void summary_print(const TalusSummary *summary, FILE *stream);

#endif
