/* Giving a task a goal: the options of its move, and their defaults. */
#include "controller/controller.h"

#include "base/options.h"
#include "controller/tasks/move.h"
#include "math/pose.h"

static const manip_move_options defaults = {
    .size = sizeof defaults, .position_tolerance = 1e-3, .rotation_tolerance = 5e-3};
static const mnp_struct_type options_type = {"manip_move_options", &defaults, "i2 d5"};

manip_status manip_move_options_init(manip_move_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_options(const manip_move_options *given, int32_t count,
                                 manip_move_options *own) {
    MNP_TRY(mnp_options_read(&options_type, given, own, NULL));
    const double *limits[] = {own->velocity_limits, own->acceleration_limits, own->jerk_limits};
    const double tolerances[] = {own->position_tolerance, own->rotation_tolerance};
    for (int i = 0; i < MNP_COUNT(limits); i++)
        MNP_TRY(mnp_check_entries("limits", limits[i], count, MNP_SMALLEST,
                                  limits[i] == own->jerk_limits ? INFINITY : MNP_LARGEST, NULL));
    MNP_TRY(mnp_check_entries("tolerances", tolerances, 2, MNP_SMALLEST, INFINITY, NULL));
    return own->reserved == 0 ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

/* Each limit that is not given follows from the one before. None is above `most`. */
static mnp_vector_limits choose_limits(const manip_move_options *options, int32_t i, double speed,
                                       mnp_vector_limits most) {
    mnp_vector_limits own;
    own.velocity = options->velocity_limits ? options->velocity_limits[i] : speed;
    own.velocity = mnp_clip(own.velocity, MNP_SMALLEST, fmax(most.velocity, MNP_SMALLEST));
    own.acceleration = options->acceleration_limits ? options->acceleration_limits[i]
                                                    : own.velocity / MNP_MOVE_ACCELERATION_TIME;
    own.acceleration = fmax(fmin(own.acceleration, most.acceleration), MNP_SMALLEST);
    own.jerk =
        options->jerk_limits ? options->jerk_limits[i] : own.acceleration / MNP_MOVE_JERK_TIME;
    own.jerk = fmax(fmin(own.jerk, most.jerk), MNP_SMALLEST);
    return own;
}

/* These three tell whether the move changes. */
static bool set_limits(mnp_move *move, int32_t i, mnp_vector_limits own) {
    bool differs = mnp_replace(&own.velocity, 1, &move->limits[i].velocity);
    differs |= mnp_replace(&own.acceleration, 1, &move->limits[i].acceleration);
    return mnp_replace(&own.jerk, 1, &move->limits[i].jerk) || differs;
}

static bool set_pose_goal(mnp_task *task, const mnp_pose *goal, const manip_move_options *options) {
    const double speeds[] = {MNP_MOVE_SPEED, MNP_MOVE_ANGULAR_SPEED};
    mnp_move *move = task->move;
    bool differs = mnp_replace(goal->rotation, 9, move->goal.rotation);
    differs |= mnp_replace(goal->position, 3, move->goal.position);
    for (int32_t i = 0; i < 2; i++) {
        mnp_vector_limits most = {task->options.max_speed[i], INFINITY, INFINITY};
        differs |= set_limits(move, i, choose_limits(options, i, speeds[i], most));
    }
    return differs;
}

static bool set_joint_goal(const mnp_control_context *context, mnp_task *task, const double *goal,
                           const manip_move_options *options) {
    bool differs = false;
    for (int32_t i = 0; i < task->size; i++) {
        int32_t j = task->coordinates[i];
        double speed = context->limits[MANIP_LIMIT_VELOCITY][j];
        mnp_vector_limits most = {fmin(MNP_MAX_MOVE_FRACTION * speed, task->options.max_speed[1]),
                                  MNP_MAX_MOVE_FRACTION * mnp_acceleration_limit(context, j),
                                  MNP_MAX_MOVE_FRACTION * context->limits[MANIP_LIMIT_JERK][j]};
        double usual = context->slides[j] ? MNP_MOVE_SPEED : MNP_MOVE_ANGULAR_SPEED;
        mnp_vector_limits own =
            choose_limits(options, i, fmin(MNP_MOVE_SPEED_FRACTION * speed, usual), most);
        mnp_jerk_problem *problem = &task->move->problems[i];
        mnp_jerk_limits *limits = &problem->limits;
        differs |= mnp_replace(goal + i, 1, &problem->target.position);
        differs |= set_limits(task->move, i, own);
        differs |= mnp_replace(&context->limits[MANIP_LIMIT_LOWER][j], 1, &limits->lower);
        differs |= mnp_replace(&context->limits[MANIP_LIMIT_UPPER][j], 1, &limits->upper);
    }
    return differs;
}

manip_status manip_controller_move_to(manip_controller *controller, int32_t task,
                                      const double *goal, const manip_move_options *options) {
    mnp_task *self = mnp_find_task(controller, task);
    if (!self || !self->move)
        return MANIP_ERROR_ARGUMENT;
    bool has_joints = self->type->target == MNP_JOINT_TARGET;
    manip_move_options own;
    mnp_pose pose = MNP_IDENTITY_POSE;
    MNP_TRY(read_options(options, has_joints ? self->size : 2, &own));
    MNP_TRY(has_joints ? mnp_check_array(goal, self->size) : mnp_pose_read(goal, &pose));

    mnp_move *move = self->move;
    bool differs = has_joints ? set_joint_goal(&controller->context, self, goal, &own)
                              : set_pose_goal(self, &pose, &own);
    differs |= mnp_replace(&own.position_tolerance, 1, &move->tolerances[0]);
    differs |= mnp_replace(&own.rotation_tolerance, 1, &move->tolerances[1]);
    move->has_acceleration_limits = own.acceleration_limits != NULL;
    move->has_jerk_limits = own.jerk_limits != NULL;
    if (differs || move->progress == MANIP_MOVE_NONE)
        mnp_move_change(self, &controller->context);
    return MANIP_OK;
}
