/* Makes a trajectory: its options, its limits and its memory. */
#include "base/options.h"
#include "base/ranges.h"
#include "trajectory/trajectory.h"

#include <stdlib.h>

enum { MAX_WAYPOINTS = 1000000, MIN_INTERVALS = 16, MAX_INTERVALS = 1000000 };

static const manip_trajectory_options defaults = {
    .size = sizeof defaults,
    .waypoints = 64,
    .linear_velocity = 0.25,
    .angular_velocity = 1,
    .linear_acceleration = 0.5,
    .angular_acceleration = 2,
};
static const mnp_struct_type options_type = {"manip_trajectory_options", &defaults, "i2 d9 i2"};

manip_status manip_trajectory_options_init(manip_trajectory_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_limit(double limit, const char *option, const char *owner,
                                manip_error *error) {
    if (limit >= MNP_SMALLEST)
        return MANIP_OK;
    return MNP_FAIL(error, isnan(limit) ? MANIP_ERROR_NOT_FINITE : MANIP_ERROR_ARGUMENT,
                    "%s of %s is %g, and must be above zero", option, owner, limit);
}

static manip_status limit_pose(const manip_trajectory_options *options, mnp_channel *channels,
                               manip_error *error) {
    const char *names[] = {"linear_velocity", "linear_acceleration", "angular_velocity",
                           "angular_acceleration"};
    const double limits[] = {options->linear_velocity, options->linear_acceleration,
                             options->angular_velocity, options->angular_acceleration};
    for (int j = 0; j < MNP_POSE_CHANNELS; j++)
        channels[j] = (mnp_channel){-INFINITY, INFINITY, limits[j / 3 * 2], limits[j / 3 * 2 + 1]};
    manip_status status = MANIP_OK;
    for (int i = 0; i < 4 && status == MANIP_OK; i++)
        status = check_limit(limits[i], names[i], "the trajectory", error);
    return status;
}

static manip_status limit_joint(const manip_trajectory_options *options,
                                const mnp_coordinate *joint, int32_t j, mnp_channel *channel,
                                manip_error *error) {
    double velocity = isfinite(joint->velocity) ? joint->velocity : 1;
    if (options->velocity_limits)
        velocity = options->velocity_limits[j];
    /* A spline has one limit for speeding up and for slowing down. */
    double acceleration = fmin(isfinite(joint->acceleration) ? joint->acceleration : 2 * velocity,
                               joint->deceleration);
    if (options->acceleration_limits)
        acceleration = options->acceleration_limits[j];
    *channel = (mnp_channel){joint->lower, joint->upper, velocity, acceleration};
    manip_status status = check_limit(velocity, "velocity_limits", joint->name, error);
    return status < 0 ? status
                      : check_limit(acceleration, "acceleration_limits", joint->name, error);
}

static double jerk_limit(const manip_model *model, const manip_trajectory_options *options,
                         int32_t j) {
    return options->jerk_limits ? options->jerk_limits[j] : model->coordinates[j].jerk;
}

static void allocate_spline(const manip_trajectory *self, mnp_spline *spline, int32_t knots,
                            mnp_arena *arena) {
    spline->channels = self->channels;
    spline->knots = mnp_arena_alloc(arena, knots, sizeof(mnp_knot));
    spline->pieces =
        mnp_arena_alloc(arena, (ptrdiff_t)knots * spline->channel_count, sizeof(mnp_piece));
}

static void allocate(manip_trajectory *self, mnp_arena *arena) {
    const mnp_spline *shape = &self->polyline;
    const bool smooths = self->smoother.tolerance > 0;
    const int32_t knots = smooths ? mnp_smoother_capacity(self->capacity) : self->capacity;
    self->channels = mnp_arena_alloc(arena, shape->channel_count, sizeof(mnp_channel));
    self->tangent = mnp_arena_numbers(arena, shape->channel_count);
    self->bend = mnp_arena_numbers(arena, shape->channel_count);
    if (smooths) {
        allocate_spline(self, &self->polyline, self->capacity, arena);
        mnp_smoother_allocate(&self->smoother, shape, knots, arena);
    }
    /* Two waypoints alone never need a grid. */
    const bool has_grid = self->capacity > 2 || self->intervals > 0;
    if (has_grid)
        mnp_timer_allocate(&self->timer, shape->has_pose, knots, self->intervals, self->has_jerk,
                           arena);
    for (int i = 0; i < 2; i++) {
        mnp_plan *plan = i ? &self->plan : &self->draft;
        plan->spline = *shape;
        allocate_spline(self, &plan->spline, knots, arena);
        plan->times = mnp_arena_numbers(arena, self->capacity);
        plan->law.nodes = mnp_arena_alloc(arena, self->timer.capacity + 1, sizeof(mnp_law_node));
    }
}

/* Without a model, for poses. */
static manip_trajectory *new_trajectory(const manip_model *model,
                                        const manip_trajectory_options *options) {
    manip_trajectory *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self =
        (manip_trajectory){.capacity = options->waypoints,
                           .point_size = model ? model->nq : 16,
                           .intervals = options->intervals,
                           .of_poses = !model,
                           .smoother.tolerance = options->tolerance,
                           .polyline = {.channel_count = model ? model->nv : MNP_POSE_CHANNELS,
                                        .has_pose = !model || model->base == MANIP_BASE_FLOATING}};
    self->timer.limits.channel_count = self->polyline.channel_count;
    if (model && self->intervals > 0) {
        self->timer.limits.model = self->model = mnp_model_retain(model);
        for (int32_t j = 0; j < model->nv; j++)
            self->has_jerk |= isfinite(jerk_limit(model, options, j));
    }
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena)) {
        manip_trajectory_free(self);
        return NULL;
    }
    allocate(self, &arena);
    self->memory = arena.base;
    return self;
}

static manip_status prepare_time_optimal(manip_trajectory *self,
                                         const manip_trajectory_options *options,
                                         manip_error *error) {
    const manip_model *model = self->model;
    mnp_path_limits *limits = &self->timer.limits;
    for (int32_t j = 0; j < model->nv; j++) {
        const mnp_coordinate *joint = model->coordinates + j;
        limits->efforts[j] = options->effort_limits ? options->effort_limits[j] : joint->effort;
        limits->jerks[j] = jerk_limit(model, options, j);
        MNP_TRY(check_limit(limits->efforts[j], "effort_limits", joint->name, error));
        MNP_TRY(check_limit(limits->jerks[j], "jerk_limits", joint->name, error));
        if (model->submerged_count > 0 && isfinite(limits->efforts[j]))
            return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                            "time-optimal plans cannot keep the effort limit of %s with links "
                            "under water",
                            joint->name);
    }
    const manip_state_options minimal = {.size = sizeof minimal, .frames = 1};
    MNP_TRY(manip_state_create(model, &minimal, &self->unloaded, error));
    return manip_state_create(model, &minimal, &limits->state, error);
}

static manip_status check_options(const manip_model *model, const manip_trajectory_options *options,
                                  manip_error *error) {
    if (options->waypoints < 2 || options->waypoints > MAX_WAYPOINTS)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "waypoints is %d, and must be 2 to %d",
                        options->waypoints, MAX_WAYPOINTS);
    MNP_TRY(mnp_check_range("tolerance", options->tolerance, 0, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("reserved", options->reserved, 0, 0, error));
    if (options->intervals == 0 && (options->effort_limits || options->jerk_limits))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "only time-optimal plans keep %s, and they need the option intervals",
                        options->effort_limits ? "effort_limits" : "jerk_limits");
    if (options->intervals == 0)
        return MANIP_OK;
    MNP_TRY(mnp_check_range("intervals", options->intervals, MIN_INTERVALS, MAX_INTERVALS, error));
    if (!model || model->base == MANIP_BASE_FLOATING)
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "intervals is set, but there are no time-optimal plans for %s",
                        model ? "a floating base" : "poses");
    return MANIP_OK;
}

static manip_status create(const manip_model *model, const manip_trajectory_options *given,
                           manip_trajectory **trajectory, manip_error *error) {
    if (!trajectory)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the trajectory is NULL");
    manip_trajectory_options options;
    MNP_TRY(mnp_options_read(&options_type, given, &options, error));
    MNP_TRY(check_options(model, &options, error));
    manip_trajectory *self = new_trajectory(model, &options);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a trajectory of %d waypoints",
                        options.waypoints);
    const mnp_spline *shape = &self->polyline;
    manip_status status = shape->has_pose ? limit_pose(&options, self->channels, error) : MANIP_OK;
    for (int32_t j = mnp_first_joint(shape); model && j < model->nv && status == MANIP_OK; j++)
        status = limit_joint(&options, model->coordinates + j, j, self->channels + j, error);
    if (status == MANIP_OK && self->model)
        status = prepare_time_optimal(self, &options, error);
    if (status < 0)
        manip_trajectory_free(self);
    else
        *trajectory = self;
    return status;
}

manip_status manip_trajectory_create(const manip_model *model,
                                     const manip_trajectory_options *options,
                                     manip_trajectory **trajectory, manip_error *error) {
    if (!model)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the trajectory's model is NULL");
    return create(model, options, trajectory, error);
}

manip_status manip_trajectory_create_pose(const manip_trajectory_options *options,
                                          manip_trajectory **trajectory, manip_error *error) {
    return create(NULL, options, trajectory, error);
}

void manip_trajectory_free(manip_trajectory *trajectory) {
    if (!trajectory)
        return;
    manip_state_free(trajectory->timer.limits.state);
    manip_state_free(trajectory->unloaded);
    manip_model_free(trajectory->model);
    free(trajectory->memory);
    free(trajectory);
}
