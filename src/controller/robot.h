/* What every part of the controller knows: the model, its drives and the checked options. */
#ifndef MNP_CONTROLLER_ROBOT_H
#define MNP_CONTROLLER_ROBOT_H

#include "base/ranges.h"
#include "dynamics/queries.h"

#include <manip/controller.h>

/* What a solve is for. The operational-space law needs both. */
typedef enum { MNP_VELOCITIES, MNP_ACCELERATIONS, MNP_ORDERS } mnp_order;

typedef struct {
    manip_model *model;
    const mnp_kernels *k;
    manip_controller_options options; /* its arrays are the caller's: use those below */
    int32_t nv;
    int32_t base_count; /* coordinates of a mobile base */
    bool carried;       /* torque drives ride on a base that has velocity drives */
    int32_t q_shift;    /* a joint's index in q less its index in v */
    int32_t *drives;
    double *lags;
    double *lengths; /* the reach for a sliding coordinate and 1 for a turning one */
    int32_t torque_count, velocity_count, passive_count, lagging_count;
    bool solves[MNP_ORDERS];
    bool differential;
    bool turned;        /* the limits and servos of x and y stand along the base's own axes */
    double slides[9];   /* rows: the directions in the world of the base's x, y and z */
    double limit_gain;  /* 1/s */
    double settle_rate; /* 1/s: how fast motion dies down where a task cannot be met */
} mnp_robot;

/* The sine and cosine of the yaw between the world's axes and those of the drives. */
typedef struct {
    double cosine, sine;
} mnp_heading;

void mnp_robot_allocate(mnp_robot *robot, mnp_arena *arena);

/* All that can be checked without the model. */
manip_status mnp_check_controller_options(const manip_controller_options *options,
                                          manip_error *error);

/* Checks the rest of `options`, and fills the robot in. */
manip_status mnp_robot_set_up(mnp_robot *robot, manip_error *error);

/* Checks the option `name`. */
manip_status mnp_check_frame_option(const mnp_robot *robot, const char *name, int32_t frame,
                                    manip_error *error);

/* The order of the motion that a step ends with. */
static inline mnp_order mnp_final_order(const mnp_robot *robot) {
    return robot->solves[MNP_ACCELERATIONS] ? MNP_ACCELERATIONS : MNP_VELOCITIES;
}

/* Copies `source`, or zeros for NULL. */
static inline void mnp_copy_optional(const double *source, ptrdiff_t count, double *target) {
    if (source)
        mnp_copy(source, count, target);
    else
        mnp_zero(target, count);
}

/* Turns (x, y) from the world's axes to the heading's, and back. */
static inline void mnp_to_heading(mnp_heading heading, double *x, double *y) {
    double forward = heading.cosine * *x + heading.sine * *y;
    *y = heading.cosine * *y - heading.sine * *x;
    *x = forward;
}

static inline void mnp_from_heading(mnp_heading heading, double *x, double *y) {
    mnp_to_heading((mnp_heading){heading.cosine, -heading.sine}, x, y);
}

#endif
