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

double mnp_first_z(const mnp_path_timer *timer) {
    return timer->start_x + (timer->smooth ? timer->start_u * timer->grid->interval.length : 0);
}

void mnp_node_weights(const mnp_path_timer *timer, int32_t node, double *x, double *u) {
    const mnp_grid_node *at = timer->grid + node;
    if (at->interval.stop) {
        x[0] = x[1] = u[0] = u[1] = 0;
        if (node == 0 && timer->start_x > 0) {
            x[1] = timer->start_x / mnp_first_z(timer);
            u[1] = timer->start_u / mnp_first_z(timer);
        }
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
    double x[2], u[2];    /* as weights on the stage's two unknowns */
    double before, after; /* the distances over which its rows stand in for the path */
    double margin, cap;
    double expected;
    bool at_rest, is_start;
} view;

/* Adds the viscous friction e √x to the rows that were just written, by its tangent at the expected
 * x or, without one, by its chord to the top speed. The tangent is taken early enough to leave
 * some room at x = 0, so that a poor expectation only costs time. */
static void add_viscous_friction(mnp_path_timer *timer, const mnp_station *station,
                                 const view *node) {
    mnp_stage *stage = &timer->stage;
    const bool known = node->expected > 0 && !node->at_rest;
    const double root = known ? sqrt(node->expected) / 2 : 0;
    const double slope = known ? 0.25 / root : station->top_speed;
    for (int32_t r = timer->limits.acceleration_rows; r < timer->limits.row_count; r++) {
        const int32_t k = stage->count + r;
        const double e = station->e[r], bound = (e > 0 ? stage->upper : stage->lower)[k];
        const double room = 0.9 * copysign(1, e) * bound;
        double offset = e * root, b = e * slope;
        if (fabs(offset) > room && room > 0) {
            b *= fabs(offset) / room;
            offset = copysign(room, e);
        }
        stage->own[k] += b * node->x[0];
        stage->next[k] += b * node->x[1];
        stage->lower[k] -= offset;
        stage->upper[k] -= offset;
    }
}

/* The `cut` comes off what the static load leaves of a limit, as slowing down would have it. */
static void write_rows(const mnp_path_limits *limits, const mnp_station *station, view node,
                       double cut, double *restrict own, double *restrict next,
                       double *restrict lower, double *restrict upper) {
    for (int32_t r = 0; r < limits->row_count; r++) {
        const double low = limits->lower[r] - station->d[r],
                     high = limits->upper[r] - station->d[r];
        own[r] = station->a[r] * node.u[0] + station->b[r] * node.x[0];
        next[r] = station->a[r] * node.u[1] + station->b[r] * node.x[1];
        lower[r] = low + cut * fabs(low);
        upper[r] = high - cut * fabs(high);
    }
}

static inline void add_rows(mnp_path_timer *timer, const mnp_station *station, const view *node) {
    mnp_path_limits *limits = &timer->limits;
    mnp_stage *stage = &timer->stage;
    const int32_t count = limits->row_count;
    double *own = stage->own + stage->count, *next = stage->next + stage->count;
    double *lower = stage->lower + stage->count, *upper = stage->upper + stage->count;
    if (limits->directed)
        mnp_path_limits_bound(limits, station, 1.5 * node->before, 1.5 * node->after, true);
    write_rows(limits, station, *node, 1 - node->margin * (1 - MNP_BACK_OFF), own, next, lower,
               upper);
    if (limits->has_friction)
        add_viscous_friction(timer, station, node);
    double b = station->top_speed * station->top_speed / (timer->speed_bound * node->margin);
    b = mnp_greater(node->is_start ? 0 : mnp_greater(b, 1 / node->cap), 1 / max_x);
    own[count] = b * node->x[0];
    next[count] = b * node->x[1];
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
