/* Running one member, and the record of it that a journal keeps. */
#ifndef TALUS_SWEEP_MEMBER_H
#define TALUS_SWEEP_MEMBER_H

#include "sweep/journal.h"
#include "sweep/path.h"
#include "sweep/plan.h"

#define MEMBER_STATUSES "at_rest end_time failed"
typedef enum { MEMBER_AT_REST, MEMBER_END_TIME, MEMBER_FAILED } MemberStatus;

typedef enum {
    FIGURE_RUNOUT,
    FIGURE_FRONT,
    FIGURE_FRONT_WORLD,
    FIGURE_PLACES, /* those above are the end of the domain if the flow was cut short */
    FIGURE_MAX_SPEED = FIGURE_PLACES,
    FIGURE_TIME,
    FIGURE_OUTPUTS, /* those above have statistics */
    FIGURE_STEPS = FIGURE_OUTPUTS,
    FIGURE_VOLUME_LOST,
    FIGURE_CUT_SHORT, /* by the open right end */
    FIGURE_OWN_FRONT, /* as in the run's summary */
    FIGURE_OWN_FRONT_WORLD,
    FIGURE_LOOP_SECONDS,
    FIGURE_RAN_OFF, /* journals of version 1 lack this one */
    FIGURE_COUNT,
} Figure;

/* A record is this head, then `count` markings from point `first` on, and then strings: the value
 * of each input, and the member's message if it failed, or else its warnings. */
typedef struct {
    int32_t member, status, first, count;
    double figures[FIGURE_COUNT]; /* NaN if it failed */
} MemberHead;

typedef struct {
    MemberHead head;
    Marking markings[PATH_POINTS]; /* from point `first` on */
    const char *strings, *remark;  /* the first string and the last */
} Member;

typedef struct {
    MPI_Comm comm;
    Plan *plan;
    const Path *path;
    TalusWatcher *watcher;
    void *context;
    double *watching_seconds; /* that the watcher has spent so far, which is no part of the loop */
    TalusRun **run; /* null at first, and then the last member's; free it after them all */
} MemberSetting;

/* Collective. Runs a member, and adds its record to `records` unless that is null. A failure of the
 * member is a result like any other. If the watcher stops it, *finished is false and nothing is
 * added. */
TalusStatus member_run(const MemberSetting *setting, int64_t member, Records *records,
                       bool *finished, TalusError *error);

/* Whether a record fits a sweep of this size. The strings point into the record. What a
 * journal of that version did not keep is zero. */
bool member_parse(Record record, int version, int64_t members, int inputs, int points,
                  Member *member);

/* Collective. Refuses a map. */
TalusStatus member_check_kind(MPI_Comm comm, CaseSource *source, TalusError *error);

#endif
