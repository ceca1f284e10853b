/* What run and info both say of a run. */
#ifndef TALUS_CLI_INFO_H
#define TALUS_CLI_INFO_H

#include "cli/commands.h"
#include "output/reader.h"

/* The warnings on standard error, and the summary as text or as the call's reply. */
TalusStatus info_print(Call *call, const TalusSummary *summary, TalusError *error);

/* Says so if the figures of a result mean something else than those of a new one. */
void info_warn_of_age(const Reader *reader);

/* Says so if the run was interrupted or failed, since its figures look like final ones. */
void info_warn_if_unfinished(const Reader *reader);

#endif
