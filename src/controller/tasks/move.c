/* Planning a task's move, following it, and telling how far it has come. */
#include "controller/tasks/move.h"

#include "math/pose.h"

mnp_move *mnp_move_allocate(const mnp_task *task, mnp_arena *arena) {
    bool has_joints = task->type->target == MNP_JOINT_TARGET;
    if (!has_joints && (!task->type->selectable_axes || task->type->has_no_position))
        return NULL;
    int32_t count = has_joints ? task->size : 0;
    mnp_move *move = mnp_arena_alloc(arena, 1, sizeof *move);
    mnp_move made = {.progress = MANIP_MOVE_NONE};
    made.limits = mnp_arena_alloc(arena, has_joints ? count : 2, sizeof *made.limits);
    made.plan_limits = mnp_arena_alloc(arena, has_joints ? count : 2, sizeof *made.limits);
    made.profile = mnp_arena_alloc(arena, !has_joints, sizeof *made.profile);
    made.problems = mnp_arena_alloc(arena, count, sizeof *made.problems);
    made.profiles = mnp_arena_alloc(arena, count, sizeof *made.profiles);
    if (move)
        *move = made;
    return move;
}

static bool is_moving(const mnp_task *task) {
    return task->move && task->move->progress != MANIP_MOVE_NONE;
}

void mnp_move_cancel(mnp_task *task) {
    if (!task->move)
        return;
    task->move->progress = MANIP_MOVE_NONE;
    task->move->has_plan = task->move->from_robot = task->move->keeps_progress = false;
}

void mnp_move_restart(mnp_task *task) {
    if (!is_moving(task))
        return;
    task->move->progress = MANIP_MOVE_UNDER_WAY;
    task->move->needs_plan = task->move->from_robot = true;
    task->move->keeps_progress = false;
}

/* `to` on the `axes`, and `from` on the others. */
static mnp_pose on_axes(const mnp_task *task, uint32_t axes, const mnp_pose *from,
                        const mnp_pose *to) {
    axes &= task->type->selectable_axes;
    bool in_frame = task->options.in == MANIP_IN_FRAME;
    mnp_pose pose = *to;
    for (int i = 0; i < 3; i++)
        if (!(axes & (in_frame ? MANIP_AXES_POSITION : 1U << i)))
            pose.position[i] = from->position[i];
    if (axes >> 3 != 7) {
        double turn[3];
        mnp_orientation_error(from->rotation, to->rotation, axes >> 3, in_frame, turn);
        mnp_copy(from->rotation, 9, pose.rotation);
        mnp_rotation_turn(turn, pose.rotation);
    }
    return pose;
}

static mnp_pose on_moved_axes(const mnp_task *task, const mnp_pose *from, const mnp_pose *to) {
    return on_axes(task, mnp_motion_axes(task), from, to);
}

/* From a pose to the goal along the `axes`, in tolerances. */
static double from_goal(const mnp_task *task, uint32_t axes, const mnp_pose *from) {
    const mnp_move *move = task->move;
    const mnp_pose goal = on_axes(task, axes, from, &move->goal);
    double error[6];
    mnp_pose_error(from, &goal, error);
    return mnp_greater(mnp_length3(error) / move->tolerances[0],
                       mnp_length3(error + 3) / move->tolerances[1]);
}

static bool is_held_from_goal(const mnp_task *task) {
    const uint32_t axes = task->held_axes & task->options.axes & ~task->options.force_axes;
    return axes && task->type->target == MNP_POSE_TARGET && from_goal(task, axes, &task->pose) > 1;
}

/* An impedance is meant to be off its target, and would jerk if that jumped. */
static bool has_left_target(const mnp_task *task, const mnp_control_context *context,
                            const mnp_pose *target) {
    double error[6];
    mnp_pose pursued = on_moved_axes(task, &task->pose, target);
    mnp_pose_error(&task->pose, &pursued, error);
    return !task->options.impedance && fmax(mnp_length3(error) / context->model->reach,
                                            mnp_length3(error + 3)) > MNP_MOVE_RESTART_ERROR;
}

/* From the target to the goal, in tolerances. */
static double find_offset(const mnp_task *task, const mnp_control_context *context) {
    const mnp_move *move = task->move;
    if (task->type->target == MNP_POSE_TARGET)
        return from_goal(task, mnp_motion_axes(task), &task->target);
    double largest = 0;
    for (int32_t i = 0; i < task->size; i++)
        largest =
            mnp_greater(largest, fabs(move->problems[i].target.position - task->positions[i]) /
                                     move->tolerances[!context->slides[task->coordinates[i]]]);
    return largest;
}

/* A goal from a sensor changes in every reading, and the robot is to arrive all the same. */
void mnp_move_change(mnp_task *task, const mnp_control_context *context) {
    mnp_move *move = task->move;
    bool is_following = move->has_plan && (!move->needs_plan || move->keeps_progress);
    move->offset = is_following ? find_offset(task, context) : INFINITY;
    move->keeps_progress = move->offset < 1;
    move->progress = move->keeps_progress ? move->progress : MANIP_MOVE_UNDER_WAY;
    move->needs_plan = true;
}

/* The defaults of acceleration and jerk follow from the speed. If that is lowered in motion, they
 * must still brake the motion that there is, as hard as the last plan could. */
static mnp_vector_limits limits_for_start(mnp_move *move, int32_t i, double speed,
                                          double acceleration) {
    mnp_vector_limits own = move->limits[i];
    mnp_vector_limits last = {0};
    if (move->has_plan && move->time < move->duration)
        last = move->plan_limits[i];
    double needed = mnp_greater(speed / MNP_MOVE_ACCELERATION_TIME, acceleration);
    if (!move->has_acceleration_limits)
        own.acceleration =
            mnp_greater(own.acceleration, last.acceleration > 0 ? last.acceleration : needed);
    if (!move->has_jerk_limits)
        own.jerk = mnp_greater(own.jerk, last.jerk > 0 ? last.jerk : needed / MNP_MOVE_JERK_TIME);
    return move->plan_limits[i] = own;
}

/* What a move takes over of the robot's `speed`; the feedback brakes the rest. Under the rate law a
 * task that was off has only the velocity that others have just commanded. */
static double kept_fraction(const mnp_move *move, const mnp_control_context *context, int32_t i,
                            double speed) {
    if (move->from_robot && !context->solves[MNP_ACCELERATIONS])
        return 0;
    return speed > move->limits[i].velocity ? move->limits[i].velocity / speed : 1;
}

/* Time zero is the last step. */
static manip_status plan_pose(mnp_task *task, const mnp_control_context *context) {
    mnp_move *move = task->move;
    mnp_pose_problem problem = {.start = {.pose = task->target}};
    mnp_pose_state *start = &problem.start;
    mnp_copy(task->twist, 6, start->twist);
    mnp_copy(task->acceleration, 6, start->acceleration);
    if (move->has_plan)
        *start = mnp_pose_profile_sample(move->profile, move->time);
    if (move->from_robot || has_left_target(task, context, &start->pose)) {
        *start = (mnp_pose_state){.pose = task->pose};
        mnp_apply(context->k, &task->J, context->last_v, start->twist);
        for (int32_t i = 0; i < 2; i++)
            mnp_scale(kept_fraction(move, context, i, mnp_length3(start->twist + 3 * i)), 3,
                      start->twist + 3 * i);
    }
    for (int32_t i = 0; i < 2; i++)
        problem.limits[i] = limits_for_start(move, i, mnp_length3(start->twist + 3 * i),
                                             mnp_length3(start->acceleration + 3 * i));
    problem.target.pose = on_moved_axes(task, &start->pose, &move->goal);
    MNP_TRY(mnp_pose_profile_plan(move->profile, &problem, move->profile));
    move->duration = move->profile->duration;
    return MANIP_OK;
}

static manip_status plan_joints(mnp_task *task, const mnp_control_context *context) {
    mnp_move *move = task->move;
    bool from_robot = move->from_robot;
    for (int32_t i = 0; i < task->size; i++) {
        int32_t j = task->coordinates[i];
        mnp_jerk_state *start = &move->problems[i].start;
        *start = move->has_plan ? mnp_jerk_sample(&move->profiles[i], move->time)
                                : (mnp_jerk_state){task->positions[i], task->velocities[i],
                                                   task->accelerations[i]};
        from_robot |= fabs(start->position - context->last_q[j]) >
                      MNP_MOVE_RESTART_ERROR * context->scales[j];
    }
    for (int32_t i = 0; i < task->size; i++) {
        int32_t j = task->coordinates[i];
        mnp_jerk_problem *problem = &move->problems[i];
        double v = context->last_v[j];
        if (from_robot)
            problem->start = (mnp_jerk_state){context->last_q[j],
                                              v * kept_fraction(move, context, i, fabs(v)), 0};
        mnp_vector_limits own = limits_for_start(move, i, fabs(problem->start.velocity),
                                                 fabs(problem->start.acceleration));
        problem->limits.velocity = own.velocity;
        problem->limits.acceleration = own.acceleration;
        problem->limits.jerk = own.jerk;
    }
    move->duration = 0;
    if (task->size == 0)
        return MANIP_OK;
    manip_status status =
        mnp_jerk_plan(move->problems, task->size, &(mnp_jerk_request){.straight = true},
                      move->profiles, &move->duration);
    move->misses_goal = status > 0 && status & MANIP_UNREACHED;
    return status;
}

static void plan(mnp_task *task, const mnp_control_context *context) {
    mnp_move *move = task->move;
    manip_status status = task->type->target == MNP_JOINT_TARGET ? plan_joints(task, context)
                                                                 : plan_pose(task, context);
    move->has_plan = task->has_target = status >= 0;
    move->needs_plan = move->from_robot = false;
    move->time = 0;
    if (move->keeps_progress) {
        move->time_left = mnp_lesser(move->time_left, move->duration);
    } else {
        move->time_left = move->duration;
        move->near = move->stalled = move->offset = 0;
        move->least_error = INFINITY;
    }
    if (status < 0) {
        move->progress = MANIP_MOVE_STOPPED_SHORT;
        task->started = false; /* it holds what it has */
    }
}

static void sample(mnp_task *task, double time, bool with_rates) {
    const mnp_move *move = task->move;
    if (task->type->target == MNP_POSE_TARGET) {
        mnp_pose_state state = mnp_pose_profile_sample(move->profile, time);
        task->target = state.pose;
        for (int i = 0; i < 6; i++) {
            task->twist[i] = with_rates ? state.twist[i] : 0;
            task->acceleration[i] = with_rates ? state.acceleration[i] : 0;
        }
        return;
    }
    for (int32_t i = 0; i < task->size; i++) {
        mnp_jerk_state state = mnp_jerk_sample(&move->profiles[i], time);
        task->positions[i] = state.position;
        task->velocities[i] = with_rates ? state.velocity : 0;
        task->accelerations[i] = with_rates ? state.acceleration : 0;
    }
}

/* A task that has just come on holds for one step, which finds where it is. */
void mnp_move_follow(mnp_task *task, mnp_control_context *context, bool is_below_task) {
    if (!is_moving(task))
        return;
    mnp_move *move = task->move;
    if (!task->started) {
        mnp_move_restart(task);
        move->has_plan = task->has_target = false;
        return;
    }
    if (move->needs_plan)
        plan(task, context);
    if (move->has_plan && move->time <= move->duration) {
        sample(task, move->time + context->elapsed, !is_below_task);
        context->goals_changed = true;
    }
}

double mnp_move_approach_speed(const mnp_task *task, int32_t part) {
    const double least[] = {MNP_MOVE_SPEED, MNP_MOVE_ANGULAR_SPEED};
    double speed = task->options.max_speed[part];
    if (!is_moving(task) || task->move->progress == MANIP_MOVE_ARRIVED || task->options.impedance)
        return speed;
    bool has_joints = task->type->target == MNP_JOINT_TARGET;
    double own = least[part];
    for (int32_t i = has_joints ? 0 : part; i < (has_joints ? task->size : part + 1); i++)
        own = mnp_greater(own, task->move->limits[i].velocity);
    return mnp_lesser(speed, own);
}

/* The largest error over its tolerance: of each joint, or of a pose's two vectors. */
static double relative_error(const mnp_task *task, const mnp_control_context *context) {
    const double *tolerances = task->move->tolerances;
    bool has_joints = task->type->target == MNP_JOINT_TARGET;
    double squares[2] = {0};
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        int part = has_joints ? !context->slides[task->coordinates[i]] : row->angular;
        double square = row->error * row->error;
        squares[part] = has_joints ? mnp_greater(squares[part], square) : squares[part] + square;
    }
    return mnp_greater(sqrt(squares[0]) / tolerances[0], sqrt(squares[1]) / tolerances[1]);
}

/* The errors are those at the horizon, which the robot has yet to reach. */
void mnp_move_commit(mnp_task *task, const mnp_control_context *context) {
    mnp_move *move = task->move;
    if (!is_moving(task) || !task->enabled || !move->has_plan || move->needs_plan)
        return;
    move->time += context->elapsed;
    move->time_left -= context->elapsed;
    if (move->time_left >= 0 || move->progress == MANIP_MOVE_ARRIVED)
        return;
    double error =
        task->row_count > 0 || task->size == 0 ? relative_error(task, context) : INFINITY;
    bool gains = error < move->least_error - MNP_MOVE_MIN_GAIN;
    move->least_error = gains ? error : move->least_error;
    move->stalled = gains ? 0 : move->stalled + context->elapsed;
    error += move->time <= move->duration ? move->offset : 0;
    move->near = error <= 1 ? move->near + context->elapsed : 0;
    if (move->near >= MNP_MOVE_REST_TIME + context->horizon + 2 * context->horizon_lag)
        move->progress = move->misses_goal || is_held_from_goal(task) ? MANIP_MOVE_STOPPED_SHORT
                                                                      : MANIP_MOVE_ARRIVED;
    else
        move->progress =
            move->stalled < MNP_MOVE_STALL_TIME ? MANIP_MOVE_UNDER_WAY : MANIP_MOVE_STOPPED_SHORT;
}
