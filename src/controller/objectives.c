#include "controller/objectives.h"

#include "base/options.h"
#include "base/status.h"
#include "math/pose.h"

#include <manip/kinematics.h>

/* A differential drive steers as if it were pulled at this many reaches ahead of its axle. */
#define STEERING_ARM 0.25

static const manip_objective_options defaults = {.size = sizeof defaults,
                                                 .task = -1,
                                                 .damping = 10,
                                                 .posture_gain = 5,
                                                 .follow_gain = 5,
                                                 .projector_rate = 1};

static const mnp_struct_type options_type = {"manip_objective_options", &defaults, "i2 d5 i2"};

manip_status manip_objective_options_init(manip_objective_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status mnp_objective_options_read(const manip_objective_options *given,
                                        manip_objective_options *options) {
    MNP_TRY(mnp_options_read(&options_type, given, options, NULL));
    const double gains[] = {options->damping, options->posture_gain, options->follow_gain,
                            options->centering_gain, options->manipulability_gain};
    MNP_TRY(mnp_check_entries("gains", gains, MNP_COUNT(gains), 0, MNP_LARGEST, NULL));
    return options->reserved == 0 ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

void mnp_objectives_allocate(mnp_objectives *objectives, int32_t nv, mnp_arena *arena) {
    objectives->options = defaults;
    objectives->rest = mnp_arena_numbers(arena, nv + 1);
    objectives->rest_velocity = mnp_arena_numbers(arena, nv);
    objectives->rest_acceleration = mnp_arena_numbers(arena, nv);
    objectives->user_velocity = mnp_arena_numbers(arena, nv);
    objectives->user_acceleration = mnp_arena_numbers(arena, nv);
    objectives->wanted = mnp_arena_numbers(arena, nv);
    objectives->wanted_rate = mnp_arena_numbers(arena, nv);
    objectives->gradient = mnp_arena_numbers(arena, nv);
}

static void floating_base_error(const double *rest, const double *q, double *error) {
    double R[9];
    double wanted[9];
    mnp_quaternion_to_rotation(q + 3, R);
    mnp_quaternion_to_rotation(rest + 3, wanted);
    mnp_add3(rest, -1, q, error);
    mnp_rotation_error(R, wanted, error + 3);
    mnp_unrotate6(R, error, error);
}

/* φ̇ = v_rest + gain (rest − q) */
static void start_with_posture(mnp_objectives *objectives, const mnp_robot *robot, const double *q,
                               const double *v) {
    double gain = objectives->options.posture_gain;
    double *wanted = objectives->wanted;
    for (int32_t i = 0; i < robot->nv; i++)
        wanted[i] = objectives->rest[i + robot->q_shift] - q[i + robot->q_shift];
    if (robot->q_shift)
        floating_base_error(objectives->rest, q, wanted);
    else if (robot->base_count > 0 && fabs(wanted[2]) > MNP_PI)
        wanted[2] = remainder(wanted[2], 2 * MNP_PI); /* odometry wraps its yaw */
    for (int32_t i = 0; i < robot->nv; i++) {
        double velocity = objectives->rest_velocity[i];
        wanted[i] = velocity + gain * wanted[i];
        objectives->wanted_rate[i] = objectives->rest_acceleration[i] + gain * (velocity - v[i]);
    }
}

bool mnp_task_can_lead(const mnp_task *task) {
    return task->options.kind == MANIP_TASK_FRAME && task->options.reference < 0;
}

/* A point along the base's slides, less the base's position. */
static void from_base(const mnp_robot *robot, const double *q, const double *point,
                      double *offset) {
    mnp_rotate(robot->slides, point, offset);
    mnp_add3(offset, -1, q, offset);
}

static mnp_heading heading_of(const double *q) {
    return (mnp_heading){cos(q[2]), sin(q[2])};
}

/* A differential drive must turn to get anywhere, so its offset turns with it. */
void mnp_task_note_offset(mnp_task *task, const mnp_robot *robot, const double *q) {
    from_base(robot, q, task->pose.position, task->base_offset);
    if (robot->differential)
        mnp_to_heading(heading_of(q), task->base_offset, task->base_offset + 1);
}

/* Where the lead's frame is headed, from the base. Along its free axes that is where it is. */
typedef struct {
    double position[3], velocity[3], acceleration[3];
} goal;

static goal goal_of(const mnp_task *lead, const mnp_robot *robot, const double *q) {
    goal found;
    double *vectors[] = {found.position, found.velocity, found.acceleration};
    uint32_t axes = mnp_motion_axes(lead) & MNP_LINEAR_AXES;
    mnp_add3(lead->target.position, -1, lead->pose.position, found.position);
    mnp_copy(lead->twist, 3, found.velocity);
    mnp_copy(lead->acceleration, 3, found.acceleration);
    for (int i = 0; axes != MNP_LINEAR_AXES && i < 3; i++) {
        if (lead->options.in == MANIP_IN_FRAME)
            mnp_unrotate(lead->pose.rotation, vectors[i], vectors[i]);
        for (int32_t j = 0; j < 3; j++)
            vectors[i][j] *= axes >> j & 1;
        if (lead->options.in == MANIP_IN_FRAME)
            mnp_rotate(lead->pose.rotation, vectors[i], vectors[i]);
    }
    mnp_add3(lead->pose.position, lead->approach, found.position, found.position);
    from_base(robot, q, found.position, found.position);
    mnp_rotate(robot->slides, found.velocity, found.velocity);
    mnp_rotate(robot->slides, found.acceleration, found.acceleration);
    return found;
}

/* What is wanted sideways becomes a turn, toward the end at which the frame sits. */
static void steer(mnp_objectives *objectives, const mnp_robot *robot, const mnp_task *lead,
                  mnp_heading heading) {
    double *wanted = objectives->wanted;
    double least = STEERING_ARM * robot->model->reach;
    double ahead = lead->base_offset[0];
    double arm = fabs(ahead) > least ? ahead : least;
    mnp_to_heading(heading, wanted, wanted + 1);
    wanted[2] = wanted[1] / arm;
    wanted[1] = 0;
    wanted[0] += wanted[2] * lead->base_offset[1];
    mnp_from_heading(heading, wanted, wanted + 1);
    mnp_zero(objectives->wanted_rate, 3);
}

/* φ̇ = the goal's velocity + gain (goal − offset − base) */
static void follow(mnp_objectives *objectives, const mnp_robot *robot, const mnp_task *lead,
                   const double *q, const double *v) {
    double gain = objectives->options.follow_gain;
    goal aim = goal_of(lead, robot, q);
    double offset[3];
    mnp_copy(lead->base_offset, 3, offset);
    if (robot->differential)
        mnp_from_heading(heading_of(q), offset, offset + 1);
    mnp_add3(aim.position, -1, offset, aim.position);
    if (robot->q_shift) {
        double R[9];
        mnp_quaternion_to_rotation(q + 3, R);
        mnp_unrotate(R, aim.position, aim.position);
        mnp_unrotate(R, aim.velocity, aim.velocity);
        mnp_unrotate(R, aim.acceleration, aim.acceleration);
    }
    for (int32_t i = 0; i < 2 + robot->q_shift; i++) {
        if (robot->drives[i] == MANIP_DRIVE_PASSIVE)
            continue;
        objectives->wanted[i] = aim.velocity[i] + gain * aim.position[i];
        objectives->wanted_rate[i] = aim.acceleration[i] + gain * (aim.velocity[i] - v[i]);
    }
    if (robot->differential)
        steer(objectives, robot, lead, heading_of(q));
}

/* φ̇ = −gain x² (q − middle), where x runs from −1 to 1 over the range. */
static void add_centering(mnp_objectives *objectives, const mnp_robot *robot,
                          const mnp_limits *limits, const double *q) {
    for (int32_t i = 0; i < robot->nv; i++) {
        double lower = limits->values[MANIP_LIMIT_LOWER][i];
        double half = 0.5 * (limits->values[MANIP_LIMIT_UPPER][i] - lower);
        if (isinf(half) || half == 0)
            continue;
        double x = mnp_clip((q[i + robot->q_shift] - lower) / half - 1, -1, 1);
        objectives->wanted[i] -= objectives->options.centering_gain * half * x * x * x;
    }
}

static void add_manipulability(mnp_objectives *objectives, const mnp_robot *robot,
                               const mnp_task *lead, manip_state *state) {
    double value = 0;
    uint32_t axes = lead->options.axes | lead->options.force_axes;
    if (manip_manipulability(state, lead->options.frame, axes, &value, objectives->gradient) >= 0)
        mnp_add_scaled(objectives->options.manipulability_gain, objectives->gradient, robot->nv,
                       objectives->wanted);
}

void mnp_objectives_evaluate(mnp_objectives *objectives, const mnp_robot *robot,
                             const mnp_limits *limits, const mnp_task *lead, manip_state *state,
                             bool started) {
    const manip_objective_options *options = &objectives->options;
    const double *q = mnp_state_q(state);
    const double *v = mnp_state_v(state);
    if (!started && !objectives->has_posture) {
        mnp_copy(q, robot->model->nq, objectives->rest);
        mnp_zero(objectives->rest_velocity, robot->nv);
        mnp_zero(objectives->rest_acceleration, robot->nv);
    }
    start_with_posture(objectives, robot, q, v);
    if (lead && robot->base_count > 0 && options->follow_gain > 0)
        follow(objectives, robot, lead, q, v);
    if (options->centering_gain > 0)
        add_centering(objectives, robot, limits, q);
    if (lead && options->manipulability_gain > 0)
        add_manipulability(objectives, robot, lead, state);
    if (objectives->has_user_velocity) {
        mnp_add_scaled(1, objectives->user_velocity, robot->nv, objectives->wanted);
        mnp_add_scaled(1, objectives->user_acceleration, robot->nv, objectives->wanted_rate);
    }
}
