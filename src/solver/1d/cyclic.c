/* Distributed cyclic reduction.
 *
 * The elimination is a binary tree over the global index: two elements are joined when they are the
 * halves of an aligned run of 2ᵏ cells. The vector kernels do the levels within a tile. Above
 * those, a rank joins what it can and is left with O(log N) nodes. These travel up a binomial tree
 * of ranks, each of which again joins what it can, and the solution comes back down the same way.
 * Who does a join depends on the ranks; what is joined does not, so neither do the bits. */
#include <stdlib.h>

#include "physics/projection.h"
#include "solver/1d/pressure.h"
#include "solver/checks.h"

enum {
    MAX_LEVELS = 32,            /* of tiles, and of ranks */
    MAX_ROOTS = 2 * MAX_LEVELS, /* a range is at most two aligned runs of each length */
    TAG = 1,
};

/* `tiles` tiles from `first` on, reduced to one element. */
typedef struct {
    int64_t first, tiles;
    Element element;
} Run;

typedef struct {
    double left, right;
} EndValues;

typedef struct {
    Run run;
    int halves[2]; /* the nodes that this rank joined to make it, or −1 */
    Pivot pivot;
    EndValues solution;
} Node;

/* The roots that one rank sent up, and where they and their joins start among the nodes. */
typedef struct {
    int rank, count, first_node;
} Delivery;

typedef struct {
    Pressure base;
    const Grid *grid;
    const Kernels *kernels;
    Node *nodes; /* this rank's tiles, and then the others in the order that they are made */
    int node_count;
    int roots[MAX_ROOTS + 1]; /* the nodes not yet joined, from left to right */
    int root_count;
} Cyclic;

static void join_last_roots(Cyclic *c)
{
    const int left = c->roots[c->root_count - 2], right = c->roots[c->root_count - 1];
    const Run *a = &c->nodes[left].run, *b = &c->nodes[right].run;
    Node *node = &c->nodes[c->node_count];
    node->run = (Run){a->first, a->tiles + b->tiles, join(a->element, b->element, &node->pivot)};
    node->halves[0] = left;
    node->halves[1] = right;
    c->root_count--;
    c->roots[c->root_count - 1] = c->node_count++;
}

static void push_root(Cyclic *c, int node)
{
    c->nodes[node].halves[0] = -1;
    c->roots[c->root_count++] = node;
    while (c->root_count > 1) {
        const Run *a = &c->nodes[c->roots[c->root_count - 2]].run;
        const Run *b = &c->nodes[c->roots[c->root_count - 1]].run;
        if (a->tiles != b->tiles || (a->first & a->tiles) != 0)
            break;
        join_last_roots(c);
    }
}

/* Undoes the joins from the latest back to node `first`. */
static void substitute_back(Cyclic *c, int first)
{
    for (; c->node_count > first; c->node_count--) {
        const Node *node = &c->nodes[c->node_count - 1];
        if (node->halves[0] < 0)
            continue;
        const EndValues ends = node->solution;
        const double middle = between(node->pivot, ends.left, ends.right);
        c->nodes[node->halves[0]].solution = (EndValues){ends.left, middle};
        c->nodes[node->halves[1]].solution = (EndValues){middle, ends.right};
    }
}

/* On rank 0, which holds the whole mesh as runs of falling length. */
static void solve_root(Cyclic *c)
{
    while (c->root_count > 1)
        join_last_roots(c);
    Node *node = &c->nodes[c->roots[0]];
    const Element e = node->run.element;
    const double ratio = e.off / e.diag_l;
    const double right = (e.rhs_r - ratio * e.rhs_l) / (e.diag_r - ratio * e.off);
    node->solution = (EndValues){e.rhs_l / e.diag_l - ratio * right, right};
}

static TalusStatus receive_roots(Cyclic *c, int from, Delivery *delivery, TalusError *error)
{
    Run runs[MAX_ROOTS];
    MPI_Status status;
    int bytes = 0;
    TRY_MPI(MPI_Recv(runs, sizeof runs, MPI_BYTE, from, TAG, c->grid->comm, &status));
    TRY_MPI(MPI_Get_count(&status, MPI_BYTE, &bytes));
    *delivery = (Delivery){from, bytes / (int)sizeof(Run), c->node_count};
    c->node_count += delivery->count;
    for (int k = 0; k < delivery->count; k++) {
        c->nodes[delivery->first_node + k].run = runs[k];
        push_root(c, delivery->first_node + k);
    }
    return TALUS_OK;
}

static TalusStatus return_solution(Cyclic *c, const Delivery *delivery, TalusError *error)
{
    EndValues values[MAX_ROOTS];
    substitute_back(c, delivery->first_node);
    for (int k = 0; k < delivery->count; k++)
        values[k] = c->nodes[delivery->first_node + k].solution;
    TRY_MPI(MPI_Send(values, 2 * delivery->count, MPI_DOUBLE, delivery->rank, TAG, c->grid->comm));
    return TALUS_OK;
}

static TalusStatus ask_parent(Cyclic *c, int parent, TalusError *error)
{
    Run runs[MAX_ROOTS];
    EndValues values[MAX_ROOTS];
    for (int k = 0; k < c->root_count; k++)
        runs[k] = c->nodes[c->roots[k]].run;
    TRY_MPI(MPI_Sendrecv(runs, c->root_count * (int)sizeof(Run), MPI_BYTE, parent, TAG, values,
                         2 * c->root_count, MPI_DOUBLE, parent, TAG, c->grid->comm,
                         MPI_STATUS_IGNORE));
    for (int k = 0; k < c->root_count; k++)
        c->nodes[c->roots[k]].solution = values[k];
    return TALUS_OK;
}

static TalusStatus solve(Pressure *p, TalusError *error)
{
    Cyclic *c = (Cyclic *)p;
    const int rank = c->grid->rank, tiles = c->grid->count;
    c->node_count = tiles;
    c->root_count = 0;
    for (int k = 0; k < tiles; k++)
        push_root(c, k);

    Delivery deliveries[MAX_LEVELS];
    int children = 0;
    for (int bit = 1; !(rank & bit) && rank + bit < c->grid->ranks; bit *= 2)
        TRY(receive_roots(c, rank + bit, &deliveries[children++], error));
    if (rank == 0)
        solve_root(c);
    else
        TRY(ask_parent(c, rank & (rank - 1), error));
    while (children > 0)
        TRY(return_solution(c, &deliveries[--children], error));
    substitute_back(c, tiles);
    return TALUS_OK;
}

static void take(Pressure *p, int k, Work *work)
{
    Cyclic *c = (Cyclic *)p;
    c->kernels->reduce(&c->grid->tiles[k], work);
    const Elements *e = &work->elements;
    c->nodes[k].run = (Run){
        c->grid->first_tile + k,
        1,
        {e->diag_l[FIRST], e->diag_r[FIRST], e->off[FIRST], e->rhs_l[FIRST], e->rhs_r[FIRST]}};
}

static double at_ends(const Pressure *p, int k)
{
    const EndValues ends = ((const Cyclic *)p)->nodes[k].solution;
    return larger(fabs(ends.left), fabs(ends.right));
}

static void give(const Pressure *p, int k, Work *work)
{
    const Cyclic *c = (const Cyclic *)p;
    const EndValues ends = c->nodes[k].solution;
    c->kernels->expand(&c->grid->tiles[k], ends.left, ends.right, work);
}

static void destroy(Pressure *p)
{
    free(((Cyclic *)p)->nodes);
    free(p);
}

TalusStatus cyclic_create(const Grid *grid, const Kernels *kernels, Pressure **created,
                          TalusError *error)
{
    size_t leaves = grid->count;
    for (int64_t bit = 1; bit < grid->ranks; bit *= 2)
        leaves += MAX_ROOTS;
    Cyclic *c = malloc(sizeof *c);
    if (c) {
        *c = (Cyclic){.base = {take, solve, at_ends, give, destroy},
                      .grid = grid,
                      .kernels = kernels,
                      .nodes = calloc(2 * leaves, sizeof(Node))};
        *created = &c->base;
    }
    return c && c->nodes ? TALUS_OK
                         : error_failure(error, "not enough memory for the pressure solver");
}
