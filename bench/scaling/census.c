/* Stands in front of the two-sided sends and the collectives that Talus and PETSc's default
 * scatters use. MPI fixes the signatures, so the counts have to be global. PETSc's headers turn
 * these names into macros, and must stay out of this file. */
#include "census.h"

#include <mpi.h>
#include <stddef.h>

enum { MAX_PERSISTENT = 4096 };

typedef struct {
    MPI_Request request;
    int to; /* in MPI_COMM_WORLD */
    int64_t bytes;
} Message;

static Census census;
static Message persistent[MAX_PERSISTENT];
static int persistent_count;

Census census_take(void)
{
    const Census taken = census;
    census = (Census){.incomplete = taken.incomplete};
    return taken;
}

static int64_t size_of(int count, MPI_Datatype type)
{
    int size = 0;
    census.incomplete |= PMPI_Type_size(type, &size) != MPI_SUCCESS;
    return (int64_t)count * size;
}

static Message describe(int count, MPI_Datatype type, int to, MPI_Comm comm)
{
    Message message = {MPI_REQUEST_NULL, MPI_PROC_NULL, size_of(count, type)};
    MPI_Group group = MPI_GROUP_NULL, world = MPI_GROUP_NULL;
    census.incomplete |= PMPI_Comm_group(comm, &group) || PMPI_Comm_group(MPI_COMM_WORLD, &world) ||
                         PMPI_Group_translate_ranks(group, 1, &to, world, &message.to) ||
                         PMPI_Group_free(&group) || PMPI_Group_free(&world);
    return message;
}

static void count_message(Message message)
{
    census.incomplete |= message.to >= CENSUS_RANKS;
    if (message.to == MPI_PROC_NULL || message.to >= CENSUS_RANKS)
        return;
    census.to[message.to].messages++;
    census.to[message.to].bytes += message.bytes;
}

/* `gathers` if every rank is left with `bytes` from each. */
static void count_collective(int64_t bytes, bool gathers, MPI_Comm comm)
{
    int ranks = 0;
    census.incomplete |= PMPI_Comm_size(comm, &ranks) != MPI_SUCCESS;
    if (ranks < 2)
        return;
    census.collectives.messages++;
    census.collectives.bytes += gathers ? ranks * bytes : bytes;
}

int MPI_Send(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm)
{
    count_message(describe(count, datatype, dest, comm));
    return PMPI_Send(buf, count, datatype, dest, tag, comm);
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request)
{
    count_message(describe(count, datatype, dest, comm));
    return PMPI_Isend(buf, count, datatype, dest, tag, comm, request);
}

int MPI_Sendrecv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, int dest, int sendtag,
                 void *recvbuf, int recvcount, MPI_Datatype recvtype, int source, int recvtag,
                 MPI_Comm comm, MPI_Status *status)
{
    count_message(describe(sendcount, sendtype, dest, comm));
    return PMPI_Sendrecv(sendbuf, sendcount, sendtype, dest, sendtag, recvbuf, recvcount, recvtype,
                         source, recvtag, comm, status);
}

int MPI_Send_init(const void *buf, int count, MPI_Datatype datatype, int dest, int tag,
                  MPI_Comm comm, MPI_Request *request)
{
    const int code = PMPI_Send_init(buf, count, datatype, dest, tag, comm, request);
    census.incomplete |= persistent_count == MAX_PERSISTENT;
    if (code == MPI_SUCCESS && persistent_count < MAX_PERSISTENT) {
        persistent[persistent_count] = describe(count, datatype, dest, comm);
        persistent[persistent_count++].request = *request;
    }
    return code;
}

/* Null for any other request, such as a receive. */
static Message *find_persistent(MPI_Request request)
{
    for (int k = 0; k < persistent_count; k++)
        if (persistent[k].request == request)
            return &persistent[k];
    return NULL;
}

int MPI_Start(MPI_Request *request)
{
    return MPI_Startall(1, request);
}

int MPI_Startall(int count, MPI_Request array_of_requests[])
{
    for (int k = 0; k < count; k++) {
        const Message *message = find_persistent(array_of_requests[k]);
        if (message)
            count_message(*message);
    }
    return PMPI_Startall(count, array_of_requests);
}

int MPI_Request_free(MPI_Request *request)
{
    Message *message = find_persistent(*request);
    if (message)
        *message = persistent[--persistent_count];
    return PMPI_Request_free(request);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm)
{
    count_collective(size_of(count, datatype), false, comm);
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm)
{
    count_collective(size_of(count, datatype), false, comm);
    return PMPI_Bcast(buffer, count, datatype, root, comm);
}

int MPI_Allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                  int recvcount, MPI_Datatype recvtype, MPI_Comm comm)
{
    count_collective(size_of(recvcount, recvtype), true, comm);
    return PMPI_Allgather(sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype, comm);
}

int MPI_Allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                   const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm)
{
    int ranks = 0, count = 0;
    census.incomplete |= PMPI_Comm_size(comm, &ranks) != MPI_SUCCESS;
    for (int k = 0; k < ranks; k++)
        count += recvcounts[k];
    count_collective(size_of(count, recvtype), false, comm);
    return PMPI_Allgatherv(sendbuf, sendcount, sendtype, recvbuf, recvcounts, displs, recvtype,
                           comm);
}

int MPI_Barrier(MPI_Comm comm)
{
    count_collective(0, false, comm);
    return PMPI_Barrier(comm);
}
