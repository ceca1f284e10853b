#include "case/2d/mean.h"

enum { MOST_HALVINGS = 5 };
static const double GAUSS = 0.28867513459481287; /* 1/√12 */
/* A square holds an edge if a corner is off by this share of the spread of its values. */
static const double SHARP = 0.1;
static const double NEGLIGIBLE = 1e-9; /* m or m/s: the tail of a bell has no edge */

/* Four values are south-west, south-east, north-west and north-east. */
static double average(const double v[4])
{
    return ((v[0] + v[3]) + (v[1] + v[2])) / 4;
}

static bool has_edge(const double inner[4], const double corners[4])
{
    const double root = 0.8660254037844386; /* √3/2 */
    double low = inner[0], high = inner[0], miss = 0;
    for (int k = 0; k < 4; k++) {
        const double bilinear =
            (1 + root) * inner[k] + (1 - root) * inner[3 - k] - (inner[k ^ 1] + inner[k ^ 2]) / 2;
        const double off = fabs(corners[k] - bilinear);
        const double less = inner[k] < corners[k] ? inner[k] : corners[k];
        const double more = inner[k] < corners[k] ? corners[k] : inner[k];
        miss = off > miss ? off : miss;
        low = less < low ? less : low;
        high = more > high ? more : high;
    }
    return high - low > NEGLIGIBLE && miss > SHARP * (high - low);
}

/* Of the square of that side around (x, y). */
static double square_mean(PlaneFunction f, double x, double y, double side, const double corners[4],
                          int halvings, double *lowest)
{
    double v[4];
    for (int k = 0; k < 4; k++) {
        v[k] = f.at(f.context, x + (k % 2 ? GAUSS : -GAUSS) * side,
                    y + (k / 2 ? GAUSS : -GAUSS) * side);
        *lowest = v[k] < *lowest ? v[k] : *lowest;
    }
    if (halvings == MOST_HALVINGS || !isfinite(average(v)) || !has_edge(v, corners))
        return average(v);
    double grid[3][3];
    for (int j = 0; j < 3; j++)
        for (int i = 0; i < 3; i++)
            grid[j][i] = i != 1 && j != 1
                             ? corners[j + i / 2]
                             : f.at(f.context, x + (i - 1) * side / 2, y + (j - 1) * side / 2);
    for (int k = 0; k < 4; k++) {
        const int i = k % 2, j = k / 2;
        const double own[4] = {grid[j][i], grid[j][i + 1], grid[j + 1][i], grid[j + 1][i + 1]};
        v[k] = square_mean(f, x + (i - 0.5) * side / 2, y + (j - 0.5) * side / 2, side / 2, own,
                           halvings + 1, lowest);
    }
    return average(v);
}

static double formula_value_at(const void *formula, double x, double y)
{
    return formula_at_point((Formula *)formula, x, y);
}

PlaneFunction plane_function(const CaseField *field)
{
    return (PlaneFunction){formula_value_at, field->formula};
}

RowMeans row_means(PlaneFunction function, const Case *c, int64_t row)
{
    return (RowMeans){function, c, row, -1, {0, 0}};
}

CellMean row_mean(RowMeans *walk, int64_t column)
{
    const PlaneFunction f = walk->function;
    const Case *c = walk->c;
    const double i = (double)column, j = (double)walk->row;
    double corners[4];
    for (int north = 0; north < 2; north++) {
        const double y = map_y(c, j + north - 0.5);
        double *pair = corners + (north ? 2 : 0);
        pair[0] = column == walk->next ? walk->west[north] : f.at(f.context, map_x(c, i - 0.5), y);
        pair[1] = walk->west[north] = f.at(f.context, map_x(c, i + 0.5), y);
    }
    walk->next = column + 1;
    CellMean cell = {.lowest = INFINITY};
    cell.mean = square_mean(f, map_x(c, i), map_y(c, j), c->mesh.dx, corners, 0, &cell.lowest);
    return cell;
}
