/* Finds the fastest time law along a path. See docs/theory/path-timing.md.
 *
 * The unknowns are a chain z₀, z₁, ..., and stage i holds the rows that join zᵢ to the next.
 * In a plain law z is x at the nodes, and u is constant in each interval. In a smooth law z is the
 * control point of an interval in the quadratic B-spline x(s), and u is continuous. */
#ifndef MNP_TRAJECTORY_PATH_TIMING_H
#define MNP_TRAJECTORY_PATH_TIMING_H

#include "trajectory/path_limits.h"

/* Rows stay this far inside their limits, which leaves room for the bulge between two nodes. */
#define MNP_BACK_OFF 3e-4

/* An interval of the grid, and the node at its start. */
typedef struct {
    mnp_interval interval;
    double z, low, high; /* from low to high the end can be reached */
    double after_high;   /* the largest next z from `high` */
    double expected;     /* the x at which √x is linearised; negative before any is known */
    float margin, cap;   /* a factor on the interval's limits, and a bound on its x */
    float scale;         /* the time scale that it needed when it was last checked */
    bool stale, moved;   /* its stage has changed since the last sweep; its law since the check */
} mnp_grid_node;

/* lower ≤ own zᵢ + next zᵢ₊₁ ≤ upper */
typedef struct {
    int32_t count;
    double *own, *next, *lower, *upper;
} mnp_stage;

/* A limit that cannot be kept, and where. */
typedef struct {
    mnp_limit_name name;
    int32_t node;
    double load; /* the fraction of an effort limit that standing there takes, if above 1 */
} mnp_obstacle;

/* One inequality on three neighbouring unknowns, for the interior-point method. */
typedef struct {
    double g[3], bound, slack, dual, slack_step, dual_step;
} mnp_jerk_row;

typedef struct {
    mnp_jerk_row *rows;
    int32_t *ends; /* where the rows of each unknown end */
    double *scales, *weights, *y, *step, *band;
} mnp_jerk_workspace;

typedef struct {
    mnp_path_limits limits;
    int32_t capacity, cache_capacity;
    mnp_station *cache; /* by node, for time-optimal plans */
    mnp_station ends[2], samples[3];
    int32_t end_nodes[2]; /* which nodes `ends` hold */
    mnp_stage stage;
    double *loads[3]; /* at the samples */
    mnp_jerk_workspace jerk;

    /* The present plan. */
    const mnp_spline *path;
    mnp_time_law *law;
    mnp_grid_node *grid;
    int32_t count;
    bool smooth, cached;
    double start_x, start_u, speed_bound;
    mnp_obstacle obstacle;
} mnp_path_timer;

/* path_timing.c */

/* Sets aside a grid for `knots` knots and, with a model in `limits`, one of `intervals`. */
void mnp_timer_allocate(mnp_path_timer *timer, bool has_pose, int32_t knots, int32_t intervals,
                        bool with_jerk, mnp_arena *arena);

/* From rest to rest with continuous acceleration, within the limits of the path's channels. */
manip_status mnp_time_smoothly(mnp_path_timer *timer, const mnp_spline *path, mnp_time_law *law);

/* The least time within all limits; `start_u` counts only with limits of jerk. With
 * MANIP_ERROR_INFEASIBLE, `obstacle` says why. */
manip_status mnp_time_optimally(mnp_path_timer *timer, const mnp_spline *path, int32_t intervals,
                                double start_x, double start_u, bool with_jerk, mnp_time_law *law);

/* path_grid.c */

/* Lays a grid of about `intervals`, and at most `capacity`, evenly over the time of the timer's
 * law, or over distance if that is empty. False if the stops alone need more. */
bool mnp_lay_grid(mnp_path_timer *timer, double intervals, int32_t capacity);

/* path_stages.c */

/* The terms at the start (0) or the end (1) of an interval. Without a cache they hold until those
 * of another interval are asked for. */
const mnp_station *mnp_end_station(mnp_path_timer *timer, int32_t interval, int end);

/* Whether zᵢ is zero, because the motion is at rest there. */
bool mnp_is_at_rest(const mnp_path_timer *timer, int32_t i);

/* The z₀ that the start gives. */
double mnp_first_z(const mnp_path_timer *timer);

/* In a smooth law, x and u at a node as weights on the z before it and its own. */
void mnp_node_weights(const mnp_path_timer *timer, int32_t node, double *x, double *u);

/* Fills timer->stage. Each station gives the rows of the limits and then one for velocity. */
void mnp_build_stage(mnp_path_timer *timer, int32_t i);

/* Writes the law of the present z. */
void mnp_write_law(mnp_path_timer *timer);

/* reachability.c */

/* Finds the largest z that keep the rows of all stages. If none do, false and an obstacle. */
bool mnp_sweep(mnp_path_timer *timer);

/* path_jerk.c */

void mnp_jerk_allocate(mnp_path_timer *timer, mnp_arena *arena);

/* Finds the z of least time that also keep the jerk limits, linearised at the present z. False if
 * it finds none. */
bool mnp_limit_jerk(mnp_path_timer *timer);

/* path_check.c */

/* Measures the law between its nodes, and tightens the intervals that pass a limit by more than
 * `allowed` of it, with a reserve that grows by `round`. Returns how many did, and leaves the worst
 * as the obstacle. */
int32_t mnp_check_law(mnp_path_timer *timer, double allowed, int round);

#endif
