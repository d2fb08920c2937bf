/* The largest solution of a chain of rows, by reachability analysis (TOPP-RA: Pham and Pham, 2018).
 * A backward pass finds the range of each z from which the end can be reached, and a forward pass
 * takes the largest next z within its range. Both skip the stages where nothing has changed. */
#include "base/ranges.h"
#include "trajectory/path_timing.h"

enum { MAX_NEWTON_STEPS = 64 };

/* Stands for the range of the next z, among the rows that bound it. */
enum { NEXT_RANGE = -1 };

/* Keeps a row that barely holds the next z from dividing by zero; its line is then steep. */
static double safe_divisor(double own, double next) {
    const double least = 1e-9 * fabs(own) + 1e-100;
    return fabs(next) < least ? copysign(least, own) : next;
}

/* Turns the rows into lines: lower + own z ≤ next z ≤ upper + own z.
 *
 * A row with two positive factors trades one z for the other, so that the largest z could stall the
 * next. Returns the bound on z that leaves both their even share, and writes its row. */
static double solve_for_next(mnp_stage *stage, int32_t *capping) {
    double cap = INFINITY;
    for (int32_t r = 0; r < stage->count; r++) {
        const double own = stage->own[r], next = safe_divisor(own, stage->next[r]);
        const double inverse = 1 / next, a = stage->lower[r] * inverse;
        const double b = stage->upper[r] * inverse, slope = -own * inverse;
        const double upper = mnp_greater(a, b);
        stage->own[r] = slope;
        stage->lower[r] = mnp_lesser(a, b);
        stage->upper[r] = upper;
        if (slope < 0 && upper > 0 && upper < cap * (1 - slope)) {
            cap = upper / (1 - slope);
            *capping = r;
        }
    }
    return cap;
}

/* The lowest upper line less the highest lower line is concave in z. Newton's method moves z in
 * `direction` until that gap opens, or returns NaN if it never does. Writes the last two lines,
 * and the largest next z. */
static double open_gap(const mnp_stage *stage, const mnp_grid_node *next, double z,
                       double direction, int32_t *lines, double *largest) {
    for (int step = 0; step < MAX_NEWTON_STEPS; step++) {
        double top = next->high, bottom = next->low;
        int32_t upper = NEXT_RANGE, lower = NEXT_RANGE;
        for (int32_t r = 0; r < stage->count; r++) {
            const double rise = stage->own[r] * z;
            upper = stage->upper[r] + rise < top ? r : upper;
            top = mnp_lesser(top, stage->upper[r] + rise);
            lower = stage->lower[r] + rise > bottom ? r : lower;
            bottom = mnp_greater(bottom, stage->lower[r] + rise);
        }
        *largest = mnp_greater(top, next->low);
        if (top >= bottom)
            return z;
        lines[0] = upper;
        lines[1] = lower;
        const double slope =
            (upper < 0 ? 0 : stage->own[upper]) - (lower < 0 ? 0 : stage->own[lower]);
        const double gap = (upper < 0 ? next->high : stage->upper[upper]) -
                           (lower < 0 ? next->low : stage->lower[lower]);
        if (slope * direction <= 0)
            return NAN;
        const double root = -gap / slope;
        if ((root - z) * direction <= 0)
            return z;
        /* A hair further, so that rounding does not close the gap again. */
        z = root + direction * 1e-13 * fabs(root);
    }
    return z;
}

static void note_obstacle(mnp_path_timer *timer, int32_t i, int32_t row) {
    const int32_t count = timer->limits.row_count, end = timer->smooth || row > count;
    row %= count + 1;
    timer->obstacle = (mnp_obstacle){.node = i + end};
    if (row < count)
        timer->obstacle.name = timer->limits.rows[row].name;
    else
        timer->obstacle.name =
            (mnp_limit_name){MNP_ROW_VELOCITY, mnp_end_station(timer, i, end)->fastest};
}

/* Finds the range of zᵢ. Where a row ends it, and not the braking for what follows, that row is
 * what a fast start would run into. */
static bool find_range(mnp_path_timer *timer, int32_t i) {
    mnp_grid_node *node = timer->grid + i;
    int32_t lines[2] = {NEXT_RANGE, NEXT_RANGE};
    mnp_build_stage(timer, i);
    if (timer->stage.count == 0) {
        node->low = node->high = node->after_high = 0;
        return true;
    }
    double cap = solve_for_next(&timer->stage, lines);
    lines[1] = lines[0];
    const bool at_rest = mnp_is_at_rest(timer, i), given = at_rest || i == 0;
    if (given)
        cap = at_rest ? 0 : mnp_first_z(timer);
    node->high = open_gap(&timer->stage, node + 1, mnp_lesser(cap, MNP_LARGEST), -1, lines,
                          &node->after_high);
    const bool passable = node->high >= (given ? cap * (1 - 1e-9) : 0);
    const bool braking = lines[0] == NEXT_RANGE && node[1].high > 0;
    if (!braking && (lines[0] >= 0 || lines[1] >= 0) && (!passable || timer->start_x > 0))
        note_obstacle(timer, i, lines[0] >= 0 ? lines[0] : lines[1]);
    if (!passable)
        return false;
    double unused = 0;
    node->low =
        given ? cap
              : mnp_lesser(node->high, open_gap(&timer->stage, node + 1, 0, 1, lines, &unused));
    return true;
}

static double largest_next(mnp_path_timer *timer, int32_t i) {
    const mnp_stage *stage = &timer->stage;
    const mnp_grid_node *node = timer->grid + i;
    if (node->z == node->high)
        return node->after_high;
    double top = node[1].high;
    mnp_build_stage(timer, i);
    for (int32_t r = 0; r < stage->count; r++) {
        const double next = safe_divisor(stage->own[r], stage->next[r]);
        const double bound = next > 0 ? stage->upper[r] : stage->lower[r];
        top = mnp_lesser(top, (bound - stage->own[r] * node->z) / next);
    }
    return mnp_greater(top, node[1].low);
}

bool mnp_sweep(mnp_path_timer *timer) {
    mnp_grid_node *grid = timer->grid;
    for (int32_t i = timer->count - 1; i >= 0; i--) {
        const double low = grid[i].low, high = grid[i].high;
        if (grid[i].stale && !find_range(timer, i))
            return false;
        if (i > 0 && (grid[i].low != low || grid[i].high != high))
            grid[i - 1].stale = true;
    }
    grid[0].z = mnp_first_z(timer);
    for (int32_t i = 0; i < timer->count; i++) {
        if (!grid[i].stale)
            continue;
        const double z = largest_next(timer, i);
        grid[i + 1].stale |= z != grid[i + 1].z;
        grid[i + 1].z = z;
        grid[i].stale = false;
        if (z <= 0 && !mnp_is_at_rest(timer, i + 1)) {
            timer->obstacle.node = i + 1;
            return false;
        }
    }
    return true;
}
