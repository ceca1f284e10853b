/* A run's summary as attributes of the result file, as JSON and as text, from one table. */
#ifndef TALUS_OUTPUT_SUMMARY_H
#define TALUS_OUTPUT_SUMMARY_H

#include <hdf5.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#include "talus.h"

bool summary_store(const TalusSummary *summary, hid_t file);
bool summary_load(TalusSummary *summary, hid_t file);

/* A number, or null for one that is not finite. */
json_t *json_number_or_null(double value);
/* A string, with ? for every byte beyond ASCII if the text is not UTF-8. */
json_t *json_text(const char *text, size_t length);

/* Null if memory runs out. */
json_t *summary_to_json(const TalusSummary *summary);
/* Every figure, without the message and the warnings. */
void summary_print(const TalusSummary *summary, FILE *stream);

#endif
