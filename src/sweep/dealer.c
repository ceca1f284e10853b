#include "sweep/dealer.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "solver/checks.h"

enum { LARGEST_HAND = 64, NO_MEMBER = -1 };
enum { TAG_REQUEST, TAG_RECORDS, TAG_HAND, TAG_HALT, TAG_PLEA };

/* A leader waits about one look in every round, and a kill loses about one round. */
static const double ROUND_SECONDS = 0.05, LOOK_SECONDS = 2e-4;
/* The other ranks look only for the word to stop. MPI may give up the core at each look. */
static const double GLANCE_SECONDS = 0.02;

typedef struct {
    int64_t count, members[LARGEST_HAND];
} Hand;

typedef struct {
    int64_t finished, bytes; /* of the records that follow */
    int64_t wish;            /* for so many members, or 0 to stop the sweep */
    Hand unplayed;
} Request;

typedef struct {
    const Deal *deal;
    MPI_Comm comm, team;
    int rank, ranks;
    bool leads, halted;
    double next_look, watching_seconds;
    TalusStatus status; /* the first thing that went wrong on this rank */
    TalusError *error;
    MemoryShare memory;
    /* Of every rank but 0, which sends each one halt and gets one plea from each. */
    MPI_Request halt, plea;
    bool pleaded;
    /* Of a leader. */
    Hand hand;
    int64_t played, unreported, saved;
    double round_began;
    Records records;
    /* Of rank 0. */
    int64_t cursor, undealt, finished, total;
    int teams, teams_at_work, pleas;
    bool halt_sent;
    Records received;
} Dealer;

/* After a failure the messages go on, so that every team hears of it and none is left waiting. */
static void note(Dealer *d, TalusStatus status, const TalusError *error)
{
    if (status == TALUS_OK || d->status != TALUS_OK)
        return;
    d->status = status;
    *d->error = *error;
    d->halted = true;
}

static void note_mpi(Dealer *d, int code)
{
    TalusError error;
    note(d, error_from_mpi(code, &error), &error);
}

/* Rank 0's answer to a request. An empty hand dismisses the team. */
static Hand answer(Dealer *d, const Request *request, const Records *records)
{
    TalusError error;
    if (d->status == TALUS_OK)
        note(d, journal_append(d->deal->journal, records, &error), &error);
    d->finished += d->status == TALUS_OK ? request->finished : 0;
    d->halted |= request->wish == 0;
    for (int64_t i = 0; i < request->unplayed.count; i++, d->undealt++) {
        const int64_t member = request->unplayed.members[i];
        d->deal->wanted[member] = true;
        d->cursor = member < d->cursor ? member : d->cursor;
    }
    /* Hands shrink towards the end, so that the teams finish together. */
    const int64_t share = (d->undealt + 2 * d->teams - 1) / (2 * d->teams);
    Hand hand = {0};
    for (; !d->halted && hand.count < request->wish && hand.count < share; d->cursor++)
        if (d->deal->wanted[d->cursor]) {
            d->deal->wanted[d->cursor] = false;
            hand.members[hand.count++] = d->cursor;
        }
    d->undealt -= hand.count;
    d->teams_at_work -= hand.count == 0;
    return hand;
}

static TalusStatus serve_one(Dealer *d, int leader, TalusError *error)
{
    Request request = {0};
    TRY_MPI(MPI_Recv(&request, sizeof request, MPI_BYTE, leader, TAG_REQUEST, d->comm,
                     MPI_STATUS_IGNORE));
    /* Without room, the receive fails as too short, and still frees the sender. */
    const bool room = records_reserve(&d->received, (size_t)request.bytes);
    d->received.sealed = (size_t)request.bytes;
    note_mpi(d, MPI_Recv(d->received.bytes, room ? (int)request.bytes : 0, MPI_BYTE, leader,
                         TAG_RECORDS, d->comm, MPI_STATUS_IGNORE));
    const Hand hand = answer(d, &request, &d->received);
    TRY_MPI(MPI_Send(&hand, sizeof hand, MPI_BYTE, leader, TAG_HAND, d->comm));
    return TALUS_OK;
}

/* Each other rank gets this once: to leave its member, or else when all is over. */
static void send_halt(Dealer *d)
{
    for (int rank = 1; !d->halt_sent && rank < d->ranks; rank++)
        note_mpi(d, MPI_Send(NULL, 0, MPI_BYTE, rank, TAG_HALT, d->comm));
    d->halt_sent = true;
}

/* A plea asks for the halt, or else answers it. */
static void hear_plea(Dealer *d)
{
    note_mpi(d, MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, TAG_PLEA, d->comm, MPI_STATUS_IGNORE));
    d->pleas++;
    d->halted = true;
}

static void listen_or_plead(Dealer *d)
{
    int heard = 0;
    note_mpi(d, MPI_Test(&d->halt, &heard, MPI_STATUS_IGNORE));
    d->halted |= heard;
    if (d->halted && !d->pleaded)
        note_mpi(d, MPI_Isend(NULL, 0, MPI_BYTE, 0, TAG_PLEA, d->comm, &d->plea));
    d->pleaded = d->halted;
}

static void serve(Dealer *d)
{
    /* No more than one turn each, lest rank 0 never get back to its own member. */
    for (int turn = 1, waiting = 1; waiting && turn < d->teams; turn++) {
        MPI_Status from;
        TalusError error;
        note_mpi(d, MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, d->comm, &waiting, &from));
        if (waiting && from.MPI_TAG == TAG_PLEA)
            hear_plea(d);
        else if (waiting)
            note(d, serve_one(d, from.MPI_SOURCE, &error), &error);
    }
    if (d->halted)
        send_halt(d);
}

/* Attends to the watcher and the other ranks, if that is due. Returns whether to stop. */
static bool look(Dealer *d)
{
    const double began = MPI_Wtime();
    if (began < d->next_look)
        return d->halted;
    d->halted |= d->deal->watcher && d->deal->watcher(d->deal->context, d->finished, d->total);
    if (d->rank == 0)
        serve(d);
    else
        listen_or_plead(d);
    const double ended = MPI_Wtime();
    d->watching_seconds += ended - began;
    d->next_look = ended + (d->rank == 0 ? LOOK_SECONDS : GLANCE_SECONDS);
    return d->halted;
}

static bool watch_step(void *context, double time, double end, int64_t steps)
{
    (void)time, (void)end, (void)steps;
    return look(context); // NOLINT(clang-analyzer-optin.mpi.MPI-Checker): `play` waits for a plea
}

static TalusStatus ask(Dealer *d, const Request *request, TalusError *error)
{
    TRY_MPI(MPI_Send(request, sizeof *request, MPI_BYTE, 0, TAG_REQUEST, d->comm));
    TRY_MPI(MPI_Send(d->records.bytes, (int)request->bytes, MPI_BYTE, 0, TAG_RECORDS, d->comm));
    TRY_MPI(MPI_Recv(&d->hand, sizeof d->hand, MPI_BYTE, 0, TAG_HAND, d->comm, MPI_STATUS_IGNORE));
    return TALUS_OK;
}

static void new_round(Dealer *d, bool overdue)
{
    Request request = {.finished = d->unreported, .bytes = (int64_t)d->records.sealed};
    const int64_t wish = overdue ? d->played : 2 * d->played + 1;
    request.wish = d->halted ? 0 : d->played == 0 ? 1 : wish < LARGEST_HAND ? wish : LARGEST_HAND;
    while (d->played < d->hand.count)
        request.unplayed.members[request.unplayed.count++] = d->hand.members[d->played++];
    TalusError error;
    d->hand = d->rank == 0 ? answer(d, &request, &d->records) : (Hand){0};
    if (d->rank != 0)
        note(d, ask(d, &request, &error), &error);
    d->played = d->unreported = 0;
    d->records.sealed = d->records.size = 0;
    d->round_began = MPI_Wtime();
}

/* Collective over a team. */
static int64_t next_member(Dealer *d)
{
    int64_t member = NO_MEMBER;
    if (d->leads) {
        const bool overdue = MPI_Wtime() - d->round_began > ROUND_SECONDS;
        if (look(d) || overdue || d->played == d->hand.count)
            new_round(d, overdue);
        member = d->played < d->hand.count ? d->hand.members[d->played++] : NO_MEMBER;
    }
    note_mpi(d, MPI_Bcast(&member, 1, MPI_INT64_T, 0, d->team));
    return member;
}

static void work(Dealer *d)
{
    TalusRun *run = NULL;
    const Deal *deal = d->deal;
    const MemberSetting setting = {d->team,    deal->plan, deal->path,           &deal->checkpoints,
                                   watch_step, d,          &d->watching_seconds, &run};
    for (int64_t member = next_member(d); member != NO_MEMBER;) {
        TalusError error, crowding;
        MemberEnd end;
        const size_t sealed = d->records.sealed;
        const TalusStatus status =
            member_run(&setting, member, d->leads ? &d->records : NULL, &end, &error);
        /* Such a member has not failed, since it would run with fewer neighbours. */
        const TalusStatus crowded = memory_crowding(
            &d->memory, "a member", "--resume with a larger --ranks-per-member,", &crowding);
        if (crowded != TALUS_OK) {
            note(d, crowded, &crowding);
            d->records.sealed = d->records.size = sealed;
            end.finished = false;
        }
        /* What a signal to stop has broken, such as GDAL, is no failure. */
        d->next_look = status == TALUS_OK ? d->next_look : 0;
        if (status != TALUS_OK && !look(d))
            note(d, status, &error);
        d->unreported += end.finished && status == TALUS_OK;
        d->saved += d->leads && end.saved && !end.finished;
        d->halted |= !end.finished;
        const int64_t last = member;
        member = next_member(d);
        /* A sweep that stops may not have taken its record. */
        if (end.has_checkpoint && d->leads && member != NO_MEMBER)
            checkpoints_remove(&deal->checkpoints, last);
    }
    talus_run_free(run);
}

static void idle(Dealer *d)
{
    (void)nanosleep(&(struct timespec){.tv_nsec = (long)(LOOK_SECONDS * 1e9)}, NULL);
    d->next_look = 0;
    (void)look(d);
}

static void play(Dealer *d)
{
    note_mpi(d, MPI_Irecv(NULL, 0, MPI_BYTE, 0, TAG_HALT, d->comm, &d->halt));
    work(d);
    while (!d->pleaded)
        idle(d);
    note_mpi(d, MPI_Wait(&d->halt, MPI_STATUS_IGNORE));
    // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): `pleaded` says that it was sent
    note_mpi(d, MPI_Wait(&d->plea, MPI_STATUS_IGNORE));
}

static void deal_and_play(Dealer *d)
{
    work(d);
    for ((void)look(d); d->teams_at_work > 0;)
        idle(d);
    send_halt(d);
    TalusError error;
    note(d, journal_sync(d->deal->journal, &error), &error);
    while (d->pleas < d->ranks - 1)
        hear_plea(d);
}

static TalusStatus share_map(Dealer *d, TalusError *error)
{
    MPI_Comm leaders = MPI_COMM_NULL;
    TRY_MPI(MPI_Comm_split(d->comm, d->leads ? 0 : MPI_UNDEFINED, d->rank, &leaders));
    if (!d->leads)
        return TALUS_OK;
    const TalusStatus status = case_source_share_map(leaders, d->deal->plan->source, error);
    TRY_MPI(MPI_Comm_free(&leaders));
    return status;
}

static TalusStatus form_teams(MPI_Comm comm, Dealer *d, TalusError *error)
{
    const int size = d->deal->ranks_per_member;
    TRY_MPI(MPI_Comm_dup(comm, &d->comm));
    TRY_MPI(MPI_Comm_rank(comm, &d->rank));
    TRY_MPI(MPI_Comm_size(comm, &d->ranks));
    TRY_MPI(MPI_Comm_split(comm, d->rank / size, d->rank, &d->team));
    d->leads = d->rank % size == 0;
    d->teams = d->teams_at_work = d->ranks / size;
    for (int64_t member = 0; d->rank == 0 && member < d->deal->plan->design.members; member++)
        d->undealt += d->deal->wanted[member];
    d->total = d->undealt;
    TRY_MPI(MPI_Bcast(&d->total, 1, MPI_INT64_T, 0, comm));
    if (d->total > 0 && d->deal->path->raster.columns > 0)
        TRY(error_agree(comm, share_map(d, error), error));
    return memory_share(comm, d->team, d->total * size, &d->memory, error);
}

TalusStatus dealer_run(MPI_Comm comm, const Deal *deal, Dealt *dealt, TalusError *error)
{
    Dealer d = {.deal = deal, .comm = MPI_COMM_NULL, .team = MPI_COMM_NULL, .error = error};
    d.status = error_agree(comm, form_teams(comm, &d, error), error);
    if (d.status == TALUS_OK && d.rank == 0)
        deal_and_play(&d);
    else if (d.status == TALUS_OK)
        play(&d);
    *dealt = (Dealt){d.finished, d.saved};
    note_mpi(&d, MPI_Allreduce(MPI_IN_PLACE, dealt, 2, MPI_INT64_T, MPI_SUM, comm));
    if (d.team != MPI_COMM_NULL)
        note_mpi(&d, MPI_Comm_free(&d.team));
    if (d.comm != MPI_COMM_NULL)
        note_mpi(&d, MPI_Comm_free(&d.comm));
    free(d.records.bytes);
    free(d.received.bytes);
    return error_agree(comm, d.status, error);
}
