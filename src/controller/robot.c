#include "controller/robot.h"

#include "model/drive_traits.h"

void mnp_robot_allocate(mnp_robot *robot, mnp_arena *arena) {
    robot->drives = mnp_arena_alloc(arena, robot->nv, sizeof *robot->drives);
    robot->lags = mnp_arena_numbers(arena, robot->nv);
    robot->lengths = mnp_arena_numbers(arena, robot->nv);
}

manip_status mnp_check_controller_options(const manip_controller_options *options,
                                          manip_error *error) {
    const mnp_range ranges[] = {
        {"law", options->law, MANIP_LAW_ACCELERATION, MANIP_LAW_OPSPACE},
        {"period", options->period, 1e-9, 1000},
        {"weight", options->weight, MANIP_WEIGHT_DEFAULT, MANIP_WEIGHT_CONSISTENT},
        {"resolve", options->resolve, MANIP_RESOLVE_DAMPED, MANIP_RESOLVE_TRANSPOSE},
        {"torque_weight", options->torque_weight, 1, 1e6},
        {"singular_threshold", options->singular_threshold, 1e-6, 1},
        {"command_steps", options->command_steps, 1, INT32_MAX},
        {"base_axes", options->base_axes, MANIP_IN_WORLD, MANIP_IN_FRAME},
        {"wheel_radius", options->wheel_radius, 0, MNP_LARGEST},
        {"wheel_track", options->wheel_track, 0, MNP_LARGEST},
        {"limit_gain", options->limit_gain, 1e-6, MNP_LARGEST},
        {"friction_compensation", options->friction_compensation, 0, 1},
        {"friction_smoothing", options->friction_smoothing, 0, MNP_LARGEST},
        {"obstacles", options->obstacles, 0, 1024},
        {"reserved", options->reserved, 0, 0},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    if (options->resolve == MANIP_RESOLVE_TRANSPOSE && options->law != MANIP_LAW_RATE)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option resolve: MANIP_RESOLVE_TRANSPOSE needs MANIP_LAW_RATE");
    return MANIP_OK;
}

manip_status mnp_check_frame_option(const mnp_robot *robot, const char *name, int32_t frame,
                                    manip_error *error) {
    if (frame >= 0 && frame < robot->model->frame_count)
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                    "option %s is %d, an unknown frame: the model has frames 0 to %d", name, frame,
                    robot->model->frame_count - 1);
}

/* The rate law has no torques, so by default it drives the joints by velocity. */
static int32_t choose_drive(const mnp_robot *robot, int32_t coordinate) {
    int32_t drive = mnp_drive(robot->model, robot->options.drives, coordinate);
    bool by_rate = !robot->options.drives && robot->options.law == MANIP_LAW_RATE;
    return by_rate && drive == MANIP_DRIVE_TORQUE ? MANIP_DRIVE_VELOCITY : drive;
}

static manip_status read_drive(mnp_robot *robot, int32_t i, manip_error *error) {
    const manip_controller_options *options = &robot->options;
    const char *name = robot->model->coordinates[i].name;
    int32_t drive = choose_drive(robot, i);
    double lag = options->lags ? options->lags[i] : 0;
    if (drive == MANIP_DRIVE_TORQUE && options->law == MANIP_LAW_RATE)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option drives: the rate law cannot drive '%s' by torque", name);
    if (lag > 0 && drive != MANIP_DRIVE_VELOCITY)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option lags: %g for '%s' must be 0, or above for a velocity drive", lag,
                        name);
    robot->drives[i] = drive;
    robot->lags[i] = lag;
    robot->torque_count += drive == MANIP_DRIVE_TORQUE;
    robot->velocity_count += drive == MANIP_DRIVE_VELOCITY;
    robot->passive_count += drive == MANIP_DRIVE_PASSIVE;
    robot->lagging_count += lag > 0;
    return MANIP_OK;
}

/* The velocity dual commands other accelerations than the torques are planned for. As servos that
 * follow at once, its drives have the difference made up, and the joints keep their limits. */
static void assume_prompt_servos(mnp_robot *robot) {
    if (robot->options.law != MANIP_LAW_OPSPACE || robot->options.lags || robot->torque_count == 0)
        return;
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_VELOCITY)
            robot->lags[i] = 1e-3 * robot->options.period;
    robot->lagging_count = robot->velocity_count;
}

static manip_status read_base(mnp_robot *robot, manip_error *error) {
    const manip_controller_options *options = &robot->options;
    bool planar = robot->model->base == MANIP_BASE_PLANAR;
    robot->differential = options->wheel_radius > 0 || options->wheel_track > 0;
    robot->turned = planar && (robot->differential || options->base_axes == MANIP_IN_FRAME);
    if (robot->turned && (robot->drives[0] != robot->drives[1] || robot->lags[0] != robot->lags[1]))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "along the base's own axes, x and y need the same drive and lag");
    if (!robot->differential)
        return MANIP_OK;
    if (options->wheel_radius < 1e-9 || options->wheel_track < 1e-9)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "options wheel_radius and wheel_track must both be above zero, or neither");
    if (!planar || robot->drives[0] != MANIP_DRIVE_VELOCITY ||
        robot->drives[2] != MANIP_DRIVE_VELOCITY)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option wheel_radius needs a planar base that is driven by velocity");
    return MANIP_OK;
}

/* A file's own root joint may lie in any direction. */
static void find_slides(mnp_robot *robot) {
    const mnp_tree *tree = &robot->model->tree;
    if (tree->floating) {
        mnp_copy(mnp_pose_inverse(&tree->root_placement).rotation, 9, robot->slides);
        return;
    }
    mnp_pose pose = MNP_IDENTITY_POSE;
    for (ptrdiff_t i = 0; i < robot->base_count; i++) {
        pose = mnp_compose(&pose, &tree->joints[i].placement);
        mnp_set3(robot->slides + 3 * i, pose.rotation[2], pose.rotation[5], pose.rotation[8]);
    }
}

manip_status mnp_robot_set_up(mnp_robot *robot, manip_error *error) {
    const manip_model *model = robot->model;
    const manip_controller_options *options = &robot->options;
    robot->q_shift = model->nq - model->nv;
    robot->base_count = model->base == MANIP_BASE_PLANAR ? 3 : 6 * robot->q_shift;
    MNP_TRY(mnp_check_drives(model, options->drives, error));
    MNP_TRY(mnp_check_entries("lags", options->lags, robot->nv, 0, MNP_LARGEST, error));
    for (int32_t i = 0; i < robot->nv; i++) {
        MNP_TRY(read_drive(robot, i, error));
        robot->lengths[i] = mnp_coordinate_length(model, i);
    }
    assume_prompt_servos(robot);
    for (int32_t i = 0; i < robot->base_count && robot->torque_count > 0; i++)
        robot->carried |= robot->drives[i] == MANIP_DRIVE_VELOCITY;
    robot->solves[MNP_VELOCITIES] =
        options->law == MANIP_LAW_RATE ||
        (options->law == MANIP_LAW_OPSPACE && robot->velocity_count > 0);
    robot->solves[MNP_ACCELERATIONS] = options->law != MANIP_LAW_RATE;
    robot->limit_gain = fmin(options->limit_gain, 0.5 / options->period);
    robot->settle_rate = fmin(50, 0.25 / options->period);
    find_slides(robot);
    return read_base(robot, error);
}
