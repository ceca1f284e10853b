/* Running one member, and the record of it that a journal keeps. */
#ifndef TALUS_SWEEP_MEMBER_H
#define TALUS_SWEEP_MEMBER_H

#include "sweep/checkpoints.h"
#include "sweep/footprint.h"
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
    FIGURE_STEPS,
    FIGURE_VOLUME_LOST,
    FIGURE_CUT_SHORT, /* by the open right end, a map's edge or its path, so the runout is a bound
                       */
    FIGURE_OWN_FRONT, /* as in the run's summary */
    FIGURE_OWN_FRONT_WORLD,
    FIGURE_LOOP_SECONDS,
    FIGURE_RAN_OFF, /* journals of version 1 end before this one */
    FIGURE_AREA,
    FIGURE_COUNT,
} Figure;

/* A record is this head, then `count` markings from point `first` on, and then strings: the value
 * of each input, and the member's message if it failed, or else its warnings. A map has `count`
 * bytes of a footprint in place of the markings, and keeps its bed as that of MEMBER_CENTRAL. */
typedef struct {
    int32_t member, status, first, count;
    double figures[FIGURE_COUNT]; /* NaN if it failed */
} MemberHead;

typedef struct {
    MemberHead head;
    Marking markings[PATH_POINTS]; /* from point `first` on */
    int64_t offset;                /* of the markings or the footprint, in the journal */
    int64_t place;                 /* of the footprint's first imprint */
    const char *strings, *remark;  /* the first string and the last */
} Member;

typedef struct {
    MPI_Comm comm;
    Plan *plan;
    const Path *path;
    const Checkpoints *checkpoints;
    TalusWatcher *watcher;
    void *context;
    double *watching_seconds; /* that the watcher has spent so far, which is no part of the loop */
    TalusRun **run; /* null at first, and then the last member's; free it after them all */
} MemberSetting;

typedef struct {
    bool finished, saved;
    bool has_checkpoint; /* which it needs until its record is in the journal */
} MemberEnd;

/* Collective. Runs a member, and adds its record to `records` unless that is null. A failure of the
 * member is a result like any other, but one of the machine is an error. If the watcher stops it,
 * nothing is added. */
TalusStatus member_run(const MemberSetting *setting, int64_t member, Records *records,
                       MemberEnd *end, TalusError *error);

/* Adds the record of a map's bed. */
TalusStatus member_record_bed(Footprint bed, int inputs, Records *records, TalusError *error);

/* Whether a record fits a sweep of this size, which is a map's if it has no points. The strings
 * point into the record. What a journal of that version did not keep is zero. */
bool member_parse(Record record, int version, int64_t members, int inputs, int points,
                  Member *member);

#endif
