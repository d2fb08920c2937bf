/* What all stages of a step read: the model, the checked options, the drives' traits, the limits
 * and the state. */
#ifndef MNP_CONTROLLER_CONTEXT_H
#define MNP_CONTROLLER_CONTEXT_H

#include "base/ranges.h"
#include "controller/mobile_base.h"
#include "controller/tuning.h"
#include "dynamics/queries.h"
#include "model/drive_traits.h"

#include <manip/controller.h>

/* What the motion u is. The operational-space law solves for both. */
typedef enum { MNP_VELOCITIES, MNP_ACCELERATIONS } mnp_derivative;
enum { MNP_DERIVATIVES = 2 };

/* One solve of a step. */
typedef struct {
    mnp_derivative derivative;
    bool compensates_lag; /* it corrects the pass before it, with the lagging coordinates fixed */
    bool commands_servos;
    bool tracks_velocities; /* its accelerations lead to the velocities that a pass has found */
    bool is_step;           /* u is a displacement, which the approach takes toward a target */
} mnp_pass;

#define MNP_STEP_PASS ((mnp_pass){MNP_VELOCITIES, .is_step = true})

/* Each MANIP_LIMIT_* has a bit in a uint32_t. */
enum { MNP_MAX_LIMIT_KINDS = 32 };

typedef struct {
    manip_model *model;
    const mnp_kernels *k;
    manip_controller_options options; /* its arrays are the caller's: use those below */
    int32_t nv;
    int32_t q_shift; /* a joint's index in q less its index in v */
    double mass;     /* kg: the model's, or 1 if it has none */
    bool *slides;
    double *scales; /* the characteristic length for a sliding coordinate, and otherwise 1 */
    mnp_mobile_base base;

    int32_t *drive_kinds; /* of MANIP_DRIVE_* */
    mnp_drive_traits *drives;
    double *given_lags, *given_delays; /* s: the options, or zeros */
    double horizon;                    /* s from a measurement to the time that a step plans for */
    double horizon_lag;                /* the part of that which is the lag of position drives */
    double *servo_lags, *dead_times;   /* s: what a servo is left with beyond the horizon */
    double *lags;                      /* s: its mean lag, from those */
    double min_lag, max_lag;           /* the first of the driven coordinates alone */
    bool *lagging;
    int32_t torque_count, servo_count, passive_count, lagging_count, position_count;
    bool predicts;         /* the state comes from the estimator */
    bool is_underactuated; /* it has a passive joint that no constraint holds */
    bool has_servoed_base;
    bool on_servoed_base; /* torque drives ride on that */

    bool solves[MNP_DERIVATIVES];
    mnp_pass passes[MNP_DERIVATIVES + 1];
    int32_t pass_count;
    int32_t final_pass;                       /* the last that gives a command */
    double limit_gain, singular_damping_rate; /* 1/s, as the period allows */
    double speed_margin; /* the fraction of a torque drive's speed limit that no plan uses */
    double speed_gain;   /* 1/s: the limit gain of the speed limits */

    /* Since the last good step. */
    bool started;            /* there has been one since the controller was made or reset */
    bool goals_changed;      /* a task, target, limit or obstacle has */
    bool followed;           /* it had `follows` */
    double *last_q, *last_v; /* of that step; nv each, so without a floating base's pose */

    /* At this step. The arrays from `sagging` on have nv entries, along the drives' axes. */
    manip_state *measured_state;
    const double *reading;    /* its q, which counts the turns of continuous joints */
    double *reading_velocity; /* nv: its v, along the drives' axes */
    manip_state *state;       /* at the horizon */
    const double *q, *v;      /* likewise */
    double *prediction;       /* nv: the way from the reading to q */
    double elapsed;           /* s since the last step */
    double step_time;         /* s in which a command changes: that, but no more than the period */
    double detuning; /* by which the approach is slowed while the robot rings; 1 for none */
    bool follows;    /* the state is a measurement, one period after the last */
    bool overloaded; /* some joint cannot hold its load */
    bool base_waits; /* for such an arm to recover, and serves none of its tasks */
    bool *sagging;
    double *measured_velocity;
    const double *joint_velocity; /* v for feedback on joints: without the slip of any foot */
    double *drive_velocity;       /* a servo's last command, and for the others the measured one */
    double *wanted_velocity;      /* the same before its jerk was limited */
    double *planned_velocity;     /* and before a lag was compensated */
    double *drive_acceleration;   /* of a servo's last command */
    const double *lower, *upper;  /* the position limits, or nearer ones while a drive waits */
    const double *lag_velocity;   /* along the coordinates' axes: see mnp_lag_commit() */
    uint32_t *active_limits;      /* bits 1 << MANIP_LIMIT_* */

    double *limits[MNP_MAX_LIMIT_KINDS]; /* nv values for each MANIP_LIMIT_*; NULL beyond them */
    double *effort_braking; /* nv: the deceleration that the effort limits allow; may be infinite */
    double *added_inertias; /* nv: on the diagonal of M, as the observer has learned them */
    bool adds_inertia;      /* any of them is above zero */
    double *jerks;          /* nv: what the limits of jerk and effort rate allow; likewise */
    double *jerk_limits, *effort_rates; /* nv: those limits where they apply, less a margin */
    bool limits_jerks, limits_effort_rates,
        limits_rates; /* some are finite, of each and of either */
} mnp_control_context;

static inline bool mnp_observes(const mnp_control_context *context) {
    return context->options.observer_bandwidth > 0;
}

/* forces += the added inertias times a (nv each). */
static inline void mnp_add_missing_inertia(const mnp_control_context *context, const double *a,
                                           double *forces) {
    for (int32_t i = 0; context->adds_inertia && i < context->nv; i++)
        forces[i] += context->added_inertias[i] * a[i];
}

static inline bool mnp_is_servoed_base(const mnp_control_context *context, int32_t coordinate) {
    return coordinate < context->base.count && context->drives[coordinate].servoed;
}

/* Zeros its columns of `rows`. */
static inline void mnp_leave_out_servoed_base(const mnp_control_context *context,
                                              const mnp_matrix *rows) {
    for (int32_t i = 0; i < rows->rows; i++)
        for (int32_t j = 0; j < context->base.count; j++)
            if (context->drives[j].servoed)
                mnp_row(rows, i)[j] = 0;
}

static inline bool mnp_gives_torques(const mnp_control_context *context, mnp_pass pass) {
    return pass.derivative == MNP_ACCELERATIONS && context->torque_count > 0;
}

/* A passive joint has none, but nothing stops it quickly either. */
static inline double mnp_acceleration_limit(const mnp_control_context *context, int32_t i) {
    if (context->drives[i].actuated)
        return context->limits[MANIP_LIMIT_ACCELERATION][i];
    return context->is_underactuated && i >= context->base.count
               ? MNP_PASSIVE_BRAKING * context->scales[i]
               : INFINITY;
}

/* The feedback a = gain Δv, made weak enough to fall to zero at the `jerk` by the time that Δv has:
 * beyond z = fraction · jerk / gain it is √(2 z |a| − z²). */
static inline double mnp_within_jerk(double a, double gain, double jerk) {
    double z = jerk * (MNP_JERK_FRACTION / gain);
    return fabs(a) > z ? copysign(sqrt(z * (2 * fabs(a) - z)), a) : a;
}

/* Checks the option `name`. */
static inline manip_status mnp_check_frame_option(const mnp_control_context *context,
                                                  const char *name, int32_t frame,
                                                  manip_error *error) {
    if (frame >= 0 && frame < context->model->frame_count)
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                    "option %s is %d, an unknown frame: the model has frames 0 to %d", name, frame,
                    context->model->frame_count - 1);
}

#endif
