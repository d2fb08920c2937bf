/* The public online trajectory: its options and limits, and the checks of its calls. */
#include <manip/online_trajectory.h>

#include "base/options.h"
#include "math/dense.h"
#include "math/pose.h"
#include "trajectory/pose_profile.h"

#include <stdlib.h>

enum { MAX_JOINTS = 10000 };

struct manip_online_trajectory {
    int32_t count; /* 2 for a pose: its linear and its angular limits */
    bool of_pose, straight, planned;
    double duration;
    mnp_jerk_problem *problems;               /* they keep the limits between plans */
    mnp_jerk_profile *plan, *draft;           /* they are swapped when a draft succeeds */
    mnp_pose_profile *pose_plan, *pose_draft; /* likewise */
    void *memory;
};

static const manip_online_trajectory_options defaults = {.size = sizeof defaults};
static const mnp_struct_type options_type = {"manip_online_trajectory_options", &defaults, "i2 d5"};
static const mnp_jerk_limits default_limits = {1, 2, INFINITY, -INFINITY, INFINITY};
static const mnp_jerk_limits default_linear_limits = {0.25, 0.5, INFINITY, -INFINITY, INFINITY};

manip_status manip_online_trajectory_options_init(manip_online_trajectory_options *options,
                                                  uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static double entry_or(const double *values, int32_t j, double otherwise) {
    return values ? values[j] : otherwise;
}

static mnp_jerk_limits merge_limits(const manip_online_trajectory_options *given, int32_t j,
                                    const mnp_jerk_limits *old) {
    return (mnp_jerk_limits){entry_or(given->velocity_limits, j, old->velocity),
                             entry_or(given->acceleration_limits, j, old->acceleration),
                             entry_or(given->jerk_limits, j, old->jerk),
                             entry_or(given->lower, j, old->lower),
                             entry_or(given->upper, j, old->upper)};
}

/* `none` is the infinity that the limit may be. */
static manip_status check_limit(const char *name, int32_t j, double limit, double least,
                                double none, manip_error *error) {
    if (limit != none && !mnp_is_sane(limit))
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "%s[%d] is %g, and must be %g for no limit, or else at most 1e15 in size",
                        name, j, limit, none);
    if (limit < least)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s[%d] is %g, and must be above zero", name,
                        j, limit);
    return MANIP_OK;
}

static manip_status check_limits(const mnp_jerk_limits *limits, int32_t j, manip_error *error) {
    MNP_TRY(check_limit("velocity_limits", j, limits->velocity, MNP_SMALLEST, INFINITY, error));
    MNP_TRY(
        check_limit("acceleration_limits", j, limits->acceleration, MNP_SMALLEST, INFINITY, error));
    MNP_TRY(check_limit("jerk_limits", j, limits->jerk, MNP_SMALLEST, INFINITY, error));
    MNP_TRY(check_limit("lower", j, limits->lower, -INFINITY, -INFINITY, error));
    MNP_TRY(check_limit("upper", j, limits->upper, -INFINITY, INFINITY, error));
    if (limits->acceleration == INFINITY && limits->jerk == INFINITY)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "acceleration_limits[%d] and jerk_limits[%d] are both infinite", j, j);
    if (limits->lower > limits->upper)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "lower[%d] is %g, above upper[%d], which is %g", j, limits->lower, j,
                        limits->upper);
    return MANIP_OK;
}

static manip_status set_limits(manip_online_trajectory *self,
                               const manip_online_trajectory_options *given, manip_error *error) {
    if (self->of_pose && (given->lower || given->upper))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "a pose takes neither lower nor upper");
    for (int32_t j = 0; j < self->count; j++) {
        mnp_jerk_limits limits = merge_limits(given, j, &self->problems[j].limits);
        MNP_TRY(check_limits(&limits, j, error));
    }
    for (int32_t j = 0; j < self->count; j++)
        self->problems[j].limits = merge_limits(given, j, &self->problems[j].limits);
    return MANIP_OK;
}

static void allocate(manip_online_trajectory *self, mnp_arena *arena) {
    self->problems = mnp_arena_alloc(arena, self->count, sizeof *self->problems);
    int32_t joints = self->of_pose ? 0 : self->count;
    self->plan = mnp_arena_alloc(arena, joints, sizeof *self->plan);
    self->draft = mnp_arena_alloc(arena, joints, sizeof *self->draft);
    self->pose_plan = mnp_arena_alloc(arena, self->of_pose, sizeof *self->pose_plan);
    self->pose_draft = mnp_arena_alloc(arena, self->of_pose, sizeof *self->pose_draft);
}

static manip_online_trajectory *new_trajectory(int32_t count, bool of_pose, bool straight) {
    manip_online_trajectory *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (manip_online_trajectory){.count = count, .of_pose = of_pose, .straight = straight};
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena)) {
        free(self);
        return NULL;
    }
    allocate(self, &arena);
    self->memory = arena.base;
    for (int32_t j = 0; j < count; j++)
        self->problems[j].limits = of_pose && j == 0 ? default_linear_limits : default_limits;
    return self;
}

static manip_status create(int32_t count, bool of_pose,
                           const manip_online_trajectory_options *options,
                           manip_online_trajectory **trajectory, manip_error *error) {
    if (!trajectory)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the trajectory is NULL");
    if (count < 1 || count > MAX_JOINTS)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "count is %d, and must be 1 to %d", count,
                        MAX_JOINTS);
    manip_online_trajectory_options given;
    MNP_TRY(mnp_options_read(&options_type, options, &given, error));
    MNP_TRY(MNP_CHECK_CHOICE("straight", given.straight, error, 0, 1));
    manip_online_trajectory *self = new_trajectory(count, of_pose, given.straight);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a trajectory of %d joints",
                        count);
    manip_status status = set_limits(self, &given, error);
    if (status < 0)
        manip_online_trajectory_free(self);
    else
        *trajectory = self;
    return status;
}

manip_status manip_online_trajectory_create(int32_t count,
                                            const manip_online_trajectory_options *options,
                                            manip_online_trajectory **trajectory,
                                            manip_error *error) {
    return create(count, false, options, trajectory, error);
}

manip_status manip_online_trajectory_create_pose(const manip_online_trajectory_options *options,
                                                 manip_online_trajectory **trajectory,
                                                 manip_error *error) {
    return create(2, true, options, trajectory, error);
}

void manip_online_trajectory_free(manip_online_trajectory *trajectory) {
    if (trajectory)
        free(trajectory->memory);
    free(trajectory);
}

manip_status manip_online_trajectory_set_limits(manip_online_trajectory *trajectory,
                                                const double *velocity_limits,
                                                const double *acceleration_limits,
                                                const double *jerk_limits, const double *lower,
                                                const double *upper) {
    if (!trajectory)
        return MANIP_ERROR_ARGUMENT;
    manip_online_trajectory_options given = {.velocity_limits = velocity_limits,
                                             .acceleration_limits = acceleration_limits,
                                             .jerk_limits = jerk_limits,
                                             .lower = lower,
                                             .upper = upper};
    return set_limits(trajectory, &given, NULL);
}

static bool read_state(const double *position, const double *velocity, const double *acceleration,
                       int32_t j, mnp_jerk_state *x) {
    *x = (mnp_jerk_state){entry_or(position, j, 0), entry_or(velocity, j, 0),
                          entry_or(acceleration, j, 0)};
    return mnp_is_sane(x->position) && mnp_is_sane(x->velocity) && mnp_is_sane(x->acceleration);
}

static manip_status read_pose_state(const double *pose, const double *twist,
                                    const double *acceleration, mnp_pose_state *state) {
    MNP_TRY(mnp_check_optional(twist, 6));
    MNP_TRY(mnp_check_optional(acceleration, 6));
    mnp_copy_optional(twist, 6, state->twist);
    mnp_copy_optional(acceleration, 6, state->acceleration);
    state->pose = MNP_IDENTITY_POSE;
    return pose ? mnp_pose_read(pose, &state->pose) : MANIP_OK;
}

static manip_status plan_pose(manip_online_trajectory *self, mnp_pose_problem *problem) {
    for (int32_t part = 0; part < 2; part++) {
        const mnp_jerk_limits *own = &self->problems[part].limits;
        problem->limits[part] = (mnp_vector_limits){own->velocity, own->acceleration, own->jerk};
    }
    mnp_pose_profile *draft = self->pose_draft;
    manip_status status = mnp_pose_profile_plan(draft, problem, self->pose_plan);
    if (status < 0)
        return status;
    self->pose_draft = self->pose_plan;
    self->pose_plan = draft;
    self->duration = draft->duration;
    self->planned = true;
    return status;
}

manip_status manip_online_trajectory_plan(manip_online_trajectory *trajectory,
                                          const double *position, const double *velocity,
                                          const double *acceleration, const double *target_position,
                                          const double *target_velocity,
                                          const double *target_acceleration) {
    if (!trajectory || !position)
        return MANIP_ERROR_ARGUMENT;
    if (trajectory->of_pose) {
        mnp_pose_problem problem = {.any_pose = !target_position};
        MNP_TRY(read_pose_state(position, velocity, acceleration, &problem.start));
        MNP_TRY(read_pose_state(target_position, target_velocity, target_acceleration,
                                &problem.target));
        return plan_pose(trajectory, &problem);
    }
    for (int32_t j = 0; j < trajectory->count; j++) {
        mnp_jerk_problem *problem = trajectory->problems + j;
        if (!read_state(position, velocity, acceleration, j, &problem->start) ||
            !read_state(target_position, target_velocity, target_acceleration, j, &problem->target))
            return MANIP_ERROR_NOT_FINITE;
    }
    mnp_jerk_request request = {.any_position = !target_position, .straight = trajectory->straight};
    mnp_jerk_profile *draft = trajectory->draft;
    manip_status status = mnp_jerk_plan(trajectory->problems, trajectory->count, &request, draft,
                                        &trajectory->duration);
    if (status < 0)
        return status;
    trajectory->draft = trajectory->plan;
    trajectory->plan = draft;
    trajectory->planned = true;
    return status;
}

static manip_status check_plan(const manip_online_trajectory *self) {
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    return self->planned ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

manip_status manip_online_trajectory_duration(const manip_online_trajectory *trajectory,
                                              double *duration) {
    MNP_TRY(check_plan(trajectory));
    if (!duration)
        return MANIP_ERROR_ARGUMENT;
    *duration = trajectory->duration;
    return MANIP_OK;
}

static void write_pose_state(const mnp_pose_state *state, double *pose, double *twist,
                             double *acceleration) {
    if (pose)
        mnp_pose_to_matrix(&state->pose, pose);
    if (twist)
        mnp_copy(state->twist, 6, twist);
    if (acceleration)
        mnp_copy(state->acceleration, 6, acceleration);
}

manip_status manip_online_trajectory_sample(const manip_online_trajectory *trajectory, double time,
                                            double *position, double *velocity,
                                            double *acceleration) {
    MNP_TRY(check_plan(trajectory));
    if (!mnp_is_sane(time))
        return MANIP_ERROR_NOT_FINITE;
    if (trajectory->of_pose) {
        mnp_pose_state state = mnp_pose_profile_sample(trajectory->pose_plan, time);
        write_pose_state(&state, position, velocity, acceleration);
        return MANIP_OK;
    }
    for (int32_t j = 0; j < trajectory->count; j++) {
        mnp_jerk_state x = mnp_jerk_sample(trajectory->plan + j, time);
        if (position)
            position[j] = x.position;
        if (velocity)
            velocity[j] = x.velocity;
        if (acceleration)
            acceleration[j] = x.acceleration;
    }
    return MANIP_OK;
}
