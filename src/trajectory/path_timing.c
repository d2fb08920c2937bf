/* The stages of timing a path: a rough pass, a grid that is even in its time, and then rounds of
 * solving and checking until the limits hold between the nodes too. */
#include "trajectory/path_timing.h"

#include "base/ranges.h"

enum { MAX_SMOOTH_ROUNDS = 24, MAX_OPTIMAL_ROUNDS = 60, MAX_JERK_FAILURES = 3 };

/* The intervals of the rough pass, of a short smooth plan, and of any plan with limits of jerk. */
enum { ROUGH_INTERVALS = 64, MIN_SMOOTH_INTERVALS = 32, MIN_JERK_INTERVALS = 400 };

/* In seconds: an interval of a smooth plan, over which its acceleration changes. */
static const double ramp_time = 0.03;

/* The excess that a smooth plan leaves to its last scaling, and its reserve for what the check
 * misses. A time-optimal plan is not scaled, as it may start in motion. */
static const double smooth_excess = 4e-3, smooth_reserve = 5e-4, optimal_excess = 1e-4;

void mnp_timer_allocate(mnp_path_timer *timer, bool has_pose, int32_t knots, int32_t intervals,
                        bool with_jerk, mnp_arena *arena) {
    mnp_path_limits *limits = &timer->limits;
    mnp_path_limits_allocate(limits, has_pose, arena);
    /* Three intervals between any two stops, and some to spare. */
    timer->capacity = 3 * knots + 2 * ROUGH_INTERVALS;
    timer->cache_capacity =
        intervals > 0 ? intervals + 3 * (knots < intervals ? knots : intervals) + ROUGH_INTERVALS
                      : 0;
    if (timer->capacity < timer->cache_capacity)
        timer->capacity = timer->cache_capacity;
    timer->grid = mnp_arena_alloc(arena, timer->capacity + 1, sizeof *timer->grid);
    timer->cache = mnp_arena_alloc(arena, timer->cache_capacity, sizeof *timer->cache);
    for (int32_t i = 0; i < timer->cache_capacity; i++) {
        const mnp_station station = mnp_station_allocate(limits, arena);
        if (timer->cache)
            timer->cache[i] = station;
    }
    for (int k = 0; k < 3; k++) {
        timer->samples[k] = mnp_station_allocate(limits, arena);
        timer->loads[k] = mnp_arena_numbers(arena, limits->max_rows + 2 * limits->channel_count);
    }
    for (int k = 0; k < 2; k++)
        timer->ends[k] = mnp_station_allocate(limits, arena);
    mnp_stage *stage = &timer->stage;
    double **rows[] = {&stage->own, &stage->next, &stage->lower, &stage->upper};
    mnp_arena_vectors(arena, 2 * ((ptrdiff_t)limits->max_rows + 1), rows, MNP_COUNT(rows));
    if (with_jerk)
        mnp_jerk_allocate(timer, arena);
}

static bool use_grid(mnp_path_timer *timer, double intervals, bool smooth) {
    timer->smooth = smooth;
    if (!mnp_lay_grid(timer, intervals, timer->cached ? timer->cache_capacity : timer->capacity))
        return false;
    timer->end_nodes[0] = timer->end_nodes[1] = INT32_MAX;
    for (int32_t i = 0; timer->cached && i < timer->count; i++) {
        const mnp_interval *at = &timer->grid[i].interval;
        mnp_station_evaluate(&timer->limits, timer->path, at->piece,
                             mnp_piece_fraction(timer->path->knots + at->piece, at, 0),
                             timer->cache + i);
    }
    return true;
}

/* Leaves the law empty if it finds none, which a finer grid may yet do. Returns its duration. */
static double time_roughly(mnp_path_timer *timer, double intervals) {
    timer->law->count = 0;
    if (!use_grid(timer, intervals, false) || !mnp_sweep(timer))
        return 0;
    mnp_write_law(timer);
    return timer->law->nodes[timer->count].time;
}

static void begin(mnp_path_timer *timer, const mnp_spline *path, mnp_time_law *law, bool optimal,
                  bool with_jerk, double start_x) {
    timer->path = path;
    timer->law = law;
    timer->cached = optimal;
    timer->start_x = start_x;
    timer->start_u = 0;
    timer->speed_bound = (1 - MNP_BACK_OFF) * (1 - MNP_BACK_OFF);
    timer->obstacle = (mnp_obstacle){{MNP_ROW_ACCELERATION, 0}, 0, 0};
    timer->limits.has_jerk = with_jerk;
    mnp_path_limits_list(&timer->limits, path, optimal);
}

manip_status mnp_time_smoothly(mnp_path_timer *timer, const mnp_spline *path, mnp_time_law *law) {
    begin(timer, path, law, false, false, 0);
    const double duration = time_roughly(timer, ROUGH_INTERVALS + path->count / 8.0);
    if (!use_grid(timer, mnp_clip(duration / ramp_time, MIN_SMOOTH_INTERVALS, timer->capacity),
                  true))
        return MANIP_ERROR_NOT_FINITE;
    for (int round = 0; round < MAX_SMOOTH_ROUNDS; round++) {
        if (!mnp_sweep(timer))
            return MANIP_ERROR_NOT_FINITE;
        mnp_write_law(timer);
        if (mnp_check_law(timer, smooth_excess, 2 * round + 4) == 0)
            break;
    }
    double scale = 0.5;
    for (int32_t i = 0; i < timer->count; i++)
        scale = mnp_greater(scale, timer->grid[i].scale);
    mnp_law_set_times(law, scale * (1 + smooth_reserve));
    return MANIP_OK;
}

/* Notes the node whose static load is the highest above its limit, among the stops or, when
 * `creeping`, among all. */
static bool find_overload(mnp_path_timer *timer, bool creeping) {
    double largest = 1;
    for (int32_t i = 0; timer->limits.has_effort && i < timer->count; i++)
        for (int end = 0; end < (timer->grid[i].interval.kind == MNP_PAUSING ? 1 : 2); end++) {
            const bool stop =
                timer->grid[i + end].interval.stop && (i + end > 0 || timer->start_x == 0);
            if (!creeping && !stop)
                continue;
            int32_t channel = 0;
            const double load =
                mnp_static_load(&timer->limits, mnp_end_station(timer, i, end), creeping, &channel);
            if (load > largest)
                timer->obstacle =
                    (mnp_obstacle){{MNP_ROW_EFFORT, channel}, i + end, largest = load};
        }
    return largest > 1;
}

/* The tangent of √x at x̄ errs by (√x − √x̄)² / (2 √x̄). Moves those where that matters to the
 * viscous friction, and tells whether there were any. */
static bool update_tangents(mnp_path_timer *timer) {
    bool found = false;
    for (int32_t i = 0; timer->limits.has_friction && i < timer->count; i++) {
        mnp_grid_node *node = timer->grid + i;
        const double x = timer->law->nodes[i].x, root = sqrt(mnp_greater(node->expected, 0));
        double viscous = 0;
        for (int32_t r = 0; x > 0 && r < timer->limits.row_count; r++)
            viscous = mnp_greater(viscous, fabs(timer->cache[i].e[r]));
        if (viscous * (sqrt(x) - root) * (sqrt(x) - root) > MNP_BACK_OFF * root) {
            node->expected = x;
            found = node->stale = node[i > 0 ? -1 : 0].stale = true;
        }
    }
    return found;
}

/* The band matrix loses its digits as the fourth power of the intervals in one ramp of the
 * acceleration, and more than fifty gain nothing. */
static double useful_intervals(const mnp_path_timer *timer, double duration) {
    double ramp = INFINITY;
    for (int32_t j = 0; j < timer->path->channel_count; j++) {
        const mnp_channel *channel = timer->path->channels + j;
        const double jerk = timer->limits.jerks[j];
        if (isfinite(jerk))
            ramp = fmin(ramp, fmin(channel->acceleration / jerk, sqrt(channel->velocity / jerk)));
    }
    return duration > 0 && isfinite(ramp) ? fmax(50 * duration / ramp, MIN_JERK_INTERVALS)
                                          : INFINITY;
}

static bool settle(mnp_path_timer *timer) {
    const bool with_jerk = timer->limits.has_jerk;
    double last_duration = INFINITY;
    for (int round = 0, checks = 0, failures = 0; round < MAX_OPTIMAL_ROUNDS; round++) {
        if (!with_jerk || round == 0) {
            if (!mnp_sweep(timer))
                return false;
            mnp_write_law(timer);
        }
        bool settled = true;
        if (with_jerk) {
            const bool found = mnp_limit_jerk(timer);
            mnp_write_law(timer);
            if (!found && ++failures == MAX_JERK_FAILURES) {
                mnp_check_law(timer, optimal_excess, checks);
                return false;
            }
            const double duration = timer->law->nodes[timer->count].time;
            settled = found && (checks > 0 || fabs(duration - last_duration) < 0.02 * duration);
            last_duration = duration;
        }
        const bool moved = update_tangents(timer) && round < MAX_OPTIMAL_ROUNDS / 2;
        if (settled && !moved && mnp_check_law(timer, optimal_excess, checks++) == 0)
            return true;
    }
    return false;
}

manip_status mnp_time_optimally(mnp_path_timer *timer, const mnp_spline *path, int32_t intervals,
                                double start_x, double start_u, bool with_jerk, mnp_time_law *law) {
    begin(timer, path, law, true, with_jerk, start_x);
    timer->start_u = start_u;
    if (start_x > 0) {
        /* A start at a velocity limit cannot back off at once. */
        mnp_station_kinematics(&timer->limits, path, 0, 0, timer->samples);
        const double speed = timer->samples->top_speed;
        timer->speed_bound = mnp_greater(timer->speed_bound, (1 + 1e-5) * start_x * speed * speed);
    }
    const double duration = time_roughly(timer, fmax(intervals / 16.0, ROUGH_INTERVALS));
    const double most = with_jerk ? useful_intervals(timer, duration) : INFINITY;
    if (!use_grid(timer, fmin(intervals, most), with_jerk))
        return MANIP_ERROR_CAPACITY;
    if (find_overload(timer, false))
        return MANIP_ERROR_INFEASIBLE;
    timer->obstacle = (mnp_obstacle){{MNP_ROW_JERK, timer->cache->fastest}, 0, 0};
    if ((start_x == 0 || mnp_first_z(timer) > 0) && settle(timer))
        return MANIP_OK;
    find_overload(timer, true);
    return MANIP_ERROR_INFEASIBLE;
}
