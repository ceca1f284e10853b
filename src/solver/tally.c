#include "solver/tally.h"

#include "solver/checks.h"

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the signature
static void combine(void *in, void *in_out, int *count, MPI_Datatype *type)
{
    (void)type;
    const Tally *from = in;
    Tally *to = in_out;
    for (int n = 0; n < *count; n++) {
        for (int k = 0; k < TALLY_MAXIMA; k++)
            tally_raise(&to[n], k, from[n].max[k]);
        for (int k = 0; k < TALLY_SUMS; k++)
            sum_merge(&to[n].sum[k], &from[n].sum[k]);
    }
}

TalusStatus tallier_create(MPI_Comm comm, Tallier *tallier, TalusError *error)
{
    *tallier = (Tallier){.comm = comm};
    TRY_MPI(MPI_Type_contiguous(sizeof(Tally), MPI_BYTE, &tallier->type));
    TRY_MPI(MPI_Type_commit(&tallier->type));
    TRY_MPI(MPI_Op_create(combine, 1, &tallier->op));
    TRY_MPI(MPI_Comm_size(comm, &tallier->ranks));
    return TALUS_OK;
}

void tallier_free(Tallier *tallier)
{
    if (tallier->ranks == 0)
        return;
    (void)MPI_Op_free(&tallier->op);
    (void)MPI_Type_free(&tallier->type);
}

TalusStatus tally_combine(const Tallier *tallier, Tally *tally, TalusError *error)
{
    if (tallier->ranks > 1)
        TRY_MPI(MPI_Allreduce(MPI_IN_PLACE, tally, 1, tallier->type, tallier->op, tallier->comm));
    return TALUS_OK;
}
