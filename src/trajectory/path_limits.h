/* The limits along a path, as rows in x = ṡ² and u = s̈:
 *
 *     lower ≤ a u + b x + e √x + d ≤ upper
 *
 * Each row is divided by its limit, so its bounds are ±1 less dry friction. */
#ifndef MNP_TRAJECTORY_PATH_LIMITS_H
#define MNP_TRAJECTORY_PATH_LIMITS_H

#include "model/model.h"
#include "trajectory/time_law.h"

#include <manip/state.h>

typedef enum {
    MNP_ROW_ACCELERATION,
    MNP_ROW_EFFORT,
    MNP_ROW_DRIVING_EFFORT, /* of a drive with losses, while power flows to the load */
    MNP_ROW_VELOCITY,       /* these two only name a limit; they are not rows of a station */
    MNP_ROW_JERK
} mnp_limit_kind;

typedef struct {
    int32_t kind, channel;
} mnp_limit_name;

typedef struct {
    mnp_limit_name name;
    double scale, gain;              /* 1 / limit, and the drive's torque for each unit of load */
    double offset, coulomb, viscous; /* its friction over its limit, unless that is coupled */
} mnp_limit_row;

/* The terms at one place of the path. */
typedef struct {
    double *first, *second, *third; /* q′, q″ and q‴, by channel */
    double *speeds;                 /* by channel: the fraction of the velocity limit at x = 1 */
    double *m, *c, *g;              /* by channel: the load is m u + c x + g */
    double *a, *b, *d, *e;          /* by row */
    double top_speed;               /* the largest of `speeds` */
    int32_t fastest;                /* and its channel */
} mnp_station;

typedef struct {
    const manip_model *model; /* NULL unless there are time-optimal plans */
    manip_state *state;       /* with the loads of this plan */
    double *efforts, *jerks;  /* by channel; only with a model */
    bool has_effort, has_jerk, has_friction;
    bool coupled_friction; /* some joint rubs that follows several coordinates */
    bool directed;         /* the bounds depend on the direction of motion */
    int32_t channel_count, max_rows, acceleration_rows, row_count;
    mnp_limit_row *rows;
    double *lower, *upper; /* by row, from mnp_path_limits_bound() */
    double *inverse_velocities, *q, *direction, *friction;
} mnp_path_limits;

/* These two need `model`, which may be NULL, and `channel_count`. */
void mnp_path_limits_allocate(mnp_path_limits *limits, bool has_pose, mnp_arena *arena);
mnp_station mnp_station_allocate(const mnp_path_limits *limits, mnp_arena *arena);

/* Lists the rows of a plan: those of acceleration, and `with_effort` those of effort. */
void mnp_path_limits_list(mnp_path_limits *limits, const mnp_spline *path, bool with_effort);

/* Finds the terms at a fraction of a piece. */
void mnp_station_evaluate(mnp_path_limits *limits, const mnp_spline *path, int32_t piece,
                          double fraction, mnp_station *station);

/* The same without those of effort. */
void mnp_station_kinematics(mnp_path_limits *limits, const mnp_spline *path, int32_t piece,
                            double fraction, mnp_station *station);

/* If the bounds are `directed`: sets them for the directions q′ + d q″ of a station, with d from
 * −before to after, or narrows them unless it is the `first` call. */
void mnp_path_limits_bound(mnp_path_limits *limits, const mnp_station *station, double before,
                           double after, bool first);

/* The largest fraction of an effort limit that it takes to stand at a station, or with `creeping`
 * to move on slowly. Writes its channel. */
double mnp_static_load(mnp_path_limits *limits, const mnp_station *station, bool creeping,
                       int32_t *channel);

#endif
