/* The public trajectory: its options, planning from waypoints, and sampling. */
#include <manip/pose.h>
#include <manip/trajectory.h>

#include "base/options.h"
#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"
#include "model/model.h"
#include "trajectory/spline.h"

#include <stdlib.h>

enum { MAX_WAYPOINTS = 1000000 };

struct manip_trajectory {
    int32_t capacity, point_size;
    bool of_poses;
    mnp_channel *channels;
    mnp_spline plan, draft; /* they are swapped when a draft succeeds */
    void *memory;
};

static const manip_trajectory_options defaults = {
    .size = sizeof defaults,
    .waypoints = 64,
    .linear_velocity = 0.25,
    .angular_velocity = 1,
    .linear_acceleration = 0.5,
    .angular_acceleration = 2,
};
static const mnp_struct_type options_type = {"manip_trajectory_options", &defaults, "i2 d6"};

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

static void allocate(manip_trajectory *self, int32_t channel_count, bool has_pose,
                     mnp_arena *arena) {
    self->channels = mnp_arena_alloc(arena, channel_count, sizeof(mnp_channel));
    for (int i = 0; i < 2; i++) {
        mnp_spline *spline = i ? &self->plan : &self->draft;
        *spline = (mnp_spline){0, channel_count, has_pose, self->channels, NULL, NULL};
        spline->knots = mnp_arena_alloc(arena, self->capacity, sizeof(mnp_knot));
        spline->pieces =
            mnp_arena_alloc(arena, (ptrdiff_t)self->capacity * channel_count, sizeof(mnp_piece));
    }
}

/* Without a model, for poses. */
static manip_trajectory *new_trajectory(const manip_model *model, int32_t capacity) {
    manip_trajectory *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (manip_trajectory){
        .capacity = capacity, .point_size = model ? model->nq : 16, .of_poses = !model};
    int32_t channel_count = model ? model->nv : MNP_POSE_CHANNELS;
    bool has_pose = !model || model->base == MANIP_BASE_FLOATING;
    mnp_arena arena = {0};
    allocate(self, channel_count, has_pose, &arena);
    if (!mnp_arena_commit(&arena)) {
        free(self);
        return NULL;
    }
    allocate(self, channel_count, has_pose, &arena);
    self->memory = arena.base;
    return self;
}

static int32_t first_joint(const mnp_spline *spline) {
    return spline->has_pose ? MNP_POSE_CHANNELS : 0;
}

static manip_status create(const manip_model *model, const manip_trajectory_options *given,
                           manip_trajectory **trajectory, manip_error *error) {
    if (!trajectory)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the trajectory is NULL");
    manip_trajectory_options options;
    manip_status status = mnp_options_read(&options_type, given, &options, error);
    if (status < 0)
        return status;
    if (options.waypoints < 2 || options.waypoints > MAX_WAYPOINTS)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "waypoints is %d, and must be 2 to %d",
                        options.waypoints, MAX_WAYPOINTS);
    manip_trajectory *self = new_trajectory(model, options.waypoints);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a trajectory of %d waypoints",
                        options.waypoints);
    if (self->plan.has_pose)
        status = limit_pose(&options, self->channels, error);
    for (int32_t j = first_joint(&self->plan); model && j < model->nv && status == MANIP_OK; j++)
        status = limit_joint(&options, model->coordinates + j, j, self->channels + j, error);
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
    if (trajectory)
        free(trajectory->memory);
    free(trajectory);
}

static manip_status read_pose(const manip_trajectory *self, const double *point, mnp_knot *knot,
                              mnp_piece *pieces) {
    double position[3];
    manip_status status = MANIP_OK;
    if (self->of_poses) {
        status = manip_pose_to_quaternion(point, position, knot->quaternion);
    } else {
        mnp_copy(point, 3, position);
        status = mnp_quaternion_read(point + 3, knot->quaternion);
    }
    for (int j = 0; j < 3 && status == MANIP_OK; j++)
        pieces[j].c[0] = position[j];
    return status;
}

static manip_status read_waypoint(manip_trajectory *self, const double *point, int32_t index) {
    mnp_spline *draft = &self->draft;
    mnp_piece *pieces = mnp_pieces(draft, index);
    memset(pieces, 0, (size_t)draft->channel_count * sizeof *pieces);
    manip_status status =
        draft->has_pose ? read_pose(self, point, draft->knots + index, pieces) : MANIP_OK;
    for (int32_t j = first_joint(draft); j < draft->channel_count && status >= 0; j++) {
        double value = pieces[j].c[0] = point[draft->has_pose ? j + 1 : j];
        if (value < self->channels[j].lower || value > self->channels[j].upper)
            status = MANIP_OUTSIDE_LIMIT;
    }
    return status;
}

static manip_status read_draft(manip_trajectory *self, const double *waypoints, int32_t count,
                               const double *durations) {
    manip_status flags = mnp_check_array(waypoints, (ptrdiff_t)count * self->point_size);
    if (flags == MANIP_OK)
        flags = mnp_check_optional(durations, count - 1);
    self->draft.count = count;
    for (int32_t i = 0; i < count && flags >= 0; i++) {
        double duration = durations && i + 1 < count ? durations[i] : 1;
        if (duration < 1e-6)
            return MANIP_ERROR_ARGUMENT;
        self->draft.knots[i].duration = duration;
        manip_status status = read_waypoint(self, waypoints + (ptrdiff_t)i * self->point_size, i);
        flags = status < 0 ? status : flags | status;
    }
    return flags;
}

/* The polynomials run over s, so a common factor on the durations leaves them as they are. */
static bool set_times(mnp_spline *spline, double time_scale) {
    double time = 0, size = 0;
    for (int32_t i = 0; i < spline->count; i++) {
        spline->knots[i].time = time;
        spline->knots[i].duration *= time_scale;
        time += spline->knots[i].duration;
        for (int32_t j = 0; j < spline->channel_count; j++)
            size += mnp_dot(mnp_pieces(spline, i)[j].c, mnp_pieces(spline, i)[j].c, 6);
    }
    return mnp_is_sane(time) && size < 1e100;
}

manip_status manip_trajectory_plan(manip_trajectory *trajectory, const double *waypoints,
                                   int32_t count, const double *durations) {
    if (!trajectory || count < 2)
        return MANIP_ERROR_ARGUMENT;
    if (count > trajectory->capacity)
        return MANIP_ERROR_CAPACITY;
    manip_status status = read_draft(trajectory, waypoints, count, durations);
    if (status < 0)
        return status;
    mnp_spline draft = trajectory->draft;
    mnp_spline_connect(&draft);
    if (!durations)
        mnp_spline_balance(&draft);
    mnp_spline_fit(&draft);
    double time_scale = mnp_spline_time_scale(&draft);
    if (durations && time_scale > 1)
        status |= MANIP_LIMITED;
    /* The lower bound leaves some time to a trajectory that goes nowhere. */
    if (!set_times(&draft, fmax(time_scale, durations ? 1 : 0.1)))
        return MANIP_ERROR_NOT_FINITE;
    trajectory->draft = trajectory->plan;
    trajectory->plan = draft;
    return status;
}

static manip_status check_plan(const manip_trajectory *self) {
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    return self->plan.count > 0 ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

manip_status manip_trajectory_waypoint_time(const manip_trajectory *trajectory, int32_t index,
                                            double *time) {
    manip_status status = check_plan(trajectory);
    if (status < 0)
        return status;
    if (!time || index < 0 || index >= trajectory->plan.count)
        return MANIP_ERROR_ARGUMENT;
    *time = trajectory->plan.knots[index].time;
    return MANIP_OK;
}

manip_status manip_trajectory_duration(const manip_trajectory *trajectory, double *duration) {
    return manip_trajectory_waypoint_time(trajectory, trajectory ? trajectory->plan.count - 1 : 0,
                                          duration);
}

/* The last knot at or before `time`, or the first. */
static int32_t find_knot(const mnp_spline *spline, double time) {
    int32_t low = 0, high = spline->count;
    while (high - low > 1) {
        int32_t middle = (low + high) / 2;
        if (spline->knots[middle].time <= time)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static void sample_pose(const manip_trajectory *self, int32_t knot, double s, double *point,
                        double *velocity, double *acceleration) {
    double values[6], twist[6], rate[6], quaternion[4];
    mnp_spline_pose(&self->plan, knot, s, values, twist, rate);
    mnp_knot_orientation(self->plan.knots + knot, values + MNP_ROTATION_CHANNEL, quaternion);
    mnp_pose pose = {.position = {values[0], values[1], values[2]}};
    mnp_quaternion_to_rotation(quaternion, pose.rotation);
    if (!self->of_poses) {
        /* A floating base's v is expressed in its own frame, and a is the derivative of that. */
        mnp_add_cross(twist, twist + 3, rate);
        mnp_unrotate6(pose.rotation, twist, twist);
        mnp_unrotate6(pose.rotation, rate, rate);
    }
    if (point && self->of_poses) {
        mnp_pose_to_matrix(&pose, point);
    } else if (point) {
        mnp_copy(values, 3, point);
        mnp_copy(quaternion, 4, point + 3);
    }
    if (velocity)
        mnp_copy(twist, 6, velocity);
    if (acceleration)
        mnp_copy(rate, 6, acceleration);
}

manip_status manip_trajectory_sample(const manip_trajectory *trajectory, double time, double *point,
                                     double *velocity, double *acceleration) {
    manip_status status = check_plan(trajectory);
    if (status < 0 || (status = mnp_check_array(&time, 1)) < 0)
        return status;
    const mnp_spline *plan = &trajectory->plan;
    int32_t knot = find_knot(plan, time);
    double rate = 1 / plan->knots[knot].duration;
    double s = mnp_clip((time - plan->knots[knot].time) * rate, 0, 1);
    if (plan->has_pose)
        sample_pose(trajectory, knot, s, point, velocity, acceleration);
    for (int32_t j = first_joint(plan); j < plan->channel_count; j++) {
        double value = 0, unused = 0;
        mnp_piece_evaluate(mnp_pieces(plan, knot) + j, s, rate, &value,
                           velocity ? velocity + j : &unused,
                           acceleration ? acceleration + j : &unused);
        if (point)
            point[plan->has_pose ? j + 1 : j] = value;
    }
    return MANIP_OK;
}
