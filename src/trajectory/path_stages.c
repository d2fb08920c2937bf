/* Writes the limits at the nodes of a grid as rows on the chain of unknowns, and the unknowns as a
 * time law. */
#include "base/ranges.h"
#include "trajectory/path_timing.h"

/* Bounds x where no limit does. */
static const double max_x = 1e12;

const mnp_station *mnp_end_station(mnp_path_timer *timer, int32_t i, int end) {
    const mnp_interval *interval = &timer->grid[i].interval, *next = &timer->grid[i + 1].interval;
    const int32_t node = i + end;
    /* The path has a corner at a stop, so the terms that arrive there are not the node's. */
    const bool arrives = end && next->stop;
    if (timer->cached && !arrives)
        return timer->cache + node;
    const int32_t key = arrives ? -node : node;
    mnp_station *station = timer->ends + node % 2;
    if (timer->end_nodes[node % 2] != key) {
        const mnp_interval *at = &timer->grid[node].interval;
        const int32_t piece = arrives ? mnp_last_piece(timer->path, interval, next) : at->piece;
        const double fraction = arrives ? 1 : mnp_piece_fraction(timer->path->knots + piece, at, 0);
        mnp_station_evaluate(&timer->limits, timer->path, piece, fraction, station);
        timer->end_nodes[node % 2] = key;
    }
    return station;
}

bool mnp_is_at_rest(const mnp_path_timer *timer, int32_t i) {
    const mnp_interval *interval = &timer->grid[i].interval;
    if (timer->smooth)
        return interval->kind != MNP_MOVING;
    return interval->stop && (i > 0 || timer->start_x == 0);
}

/* How far from its ends an interval's control point lies. Next to a stop x grows as s^(4/3), whose
 * tangent meets zero at three quarters. */
static double reach(const mnp_interval *interval) {
    return (interval->kind == MNP_MOVING ? 0.5 : 0.75) * interval->length;
}

void mnp_node_weights(const mnp_path_timer *timer, int32_t node, double *x, double *u) {
    const mnp_grid_node *at = timer->grid + node;
    if (at->interval.stop) {
        x[0] = u[0] = u[1] = 0;
        x[1] = node == 0 && timer->start_x > 0;
        return;
    }
    const double left = reach(&at[-1].interval), right = reach(&at->interval);
    const double inverse = 1 / (left + right);
    x[0] = right * inverse;
    x[1] = left * inverse;
    u[0] = -inverse / 2;
    u[1] = inverse / 2;
}

/* A node as one stage sees it. */
typedef struct {
    double x[2], u[2];     /* as weights on the stage's two unknowns */
    double before, after;  /* the distances over which its rows stand in for the path */
    double margin, cap;
    double expected;
    bool at_rest, is_start;
} view;

/* √x ≈ root + slope x: the tangent at the expected x, or without one the chord to the top speed. */
static void linearise_root(const view *node, const mnp_station *station, double *root,
                           double *slope) {
    const bool known = node->expected > 0 && !node->at_rest;
    *root = known ? sqrt(node->expected) / 2 : 0;
    *slope = known ? 0.25 / *root : station->top_speed;
}

static void add_rows(mnp_path_timer *timer, const mnp_station *station, const view *node) {
    mnp_path_limits *limits = &timer->limits;
    mnp_stage *stage = &timer->stage;
    double root = 0, slope = 0;
    if (limits->has_friction) {
        linearise_root(node, station, &root, &slope);
        mnp_path_limits_bound(limits, station, -1.5 * node->before, true);
        mnp_path_limits_bound(limits, station, 1.5 * node->after, false);
    }
    /* The margin takes its share of what the static load leaves, as slowing down would. */
    const double cut = 1 - node->margin * (1 - MNP_BACK_OFF);
    const double x0 = node->x[0], x1 = node->x[1], u0 = node->u[0], u1 = node->u[1];
    const int32_t count = limits->row_count;
    double *restrict own = stage->own + stage->count, *restrict next = stage->next + stage->count;
    double *restrict lower = stage->lower + stage->count;
    double *restrict upper = stage->upper + stage->count;
    for (int32_t r = 0; r < count; r++) {
        const double b = station->b[r] + slope * station->e[r];
        const double low = mnp_greater(limits->lower[r], -MNP_LARGEST) - station->d[r];
        const double high = mnp_lesser(limits->upper[r], MNP_LARGEST) - station->d[r];
        own[r] = station->a[r] * u0 + b * x0;
        next[r] = station->a[r] * u1 + b * x1;
        lower[r] = low + cut * fabs(low) - root * station->e[r];
        upper[r] = high - cut * fabs(high) - root * station->e[r];
    }
    double b = station->top_speed * station->top_speed / (timer->speed_bound * node->margin);
    b = mnp_greater(node->is_start ? 0 : mnp_greater(b, 1 / node->cap), 1 / max_x);
    own[count] = b * x0;
    next[count] = b * x1;
    lower[count] = -MNP_LARGEST;
    upper[count] = 1;
    stage->count += count + 1;
}

void mnp_build_stage(mnp_path_timer *timer, int32_t i) {
    const mnp_grid_node *left = timer->grid + i, *right = left + 1;
    const double length = left->interval.length;
    timer->stage.count = 0;
    if (left->interval.kind == MNP_PAUSING || (timer->smooth && right->interval.stop))
        return;
    if (timer->smooth) {
        view node = {.before = length,
                     .after = right->interval.length,
                     .margin = mnp_lesser(left->margin, right->margin),
                     .cap = mnp_lesser(left->cap, right->cap),
                     .expected = right->expected};
        mnp_node_weights(timer, i + 1, node.x, node.u);
        add_rows(timer, mnp_end_station(timer, i, 1), &node);
        return;
    }
    for (int end = 0; end < 2; end++) {
        const view node = {.x = {1 - end, end},
                           .u = {-0.5 / length, 0.5 / length},
                           .before = end * length,
                           .after = (1 - end) * length,
                           .margin = left->margin,
                           .cap = left->cap,
                           .expected = left[end].expected,
                           .at_rest = mnp_is_at_rest(timer, i + end),
                           .is_start = i + end == 0};
        add_rows(timer, mnp_end_station(timer, i, end), &node);
    }
}

void mnp_write_law(mnp_path_timer *timer) {
    mnp_grid_node *grid = timer->grid;
    mnp_law_node *nodes = timer->law->nodes;
    for (int32_t i = 0; i <= timer->count; i++) {
        double x = grid[i].z, u = 0;
        if (timer->smooth) {
            double by_x[2], by_u[2], before = i > 0 ? grid[i - 1].z : 0;
            mnp_node_weights(timer, i, by_x, by_u);
            x = by_x[0] * before + by_x[1] * grid[i].z;
            u = by_u[1] * (grid[i].z - before);
        } else if (grid[i].interval.kind == MNP_MOVING) {
            u = (grid[i + 1].z - x) / (2 * grid[i].interval.length);
        }
        if (x != nodes[i].x || u != nodes[i].u)
            grid[i].moved = grid[i > 0 ? i - 1 : 0].moved = true;
        nodes[i] = (mnp_law_node){grid[i].interval, 0, x, u, u};
        if (timer->smooth && i > 0)
            nodes[i - 1].u_end = u;
    }
    timer->law->count = timer->count;
    mnp_law_set_times(timer->law, 1);
}
