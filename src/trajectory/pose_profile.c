/* A pose as two points in space. The second is the rotation vector r of R = exp(r) R₀. Toward a
 * velocity target, in a run-up and after the target it is ∫ω instead, from which R is integrated.
 */
#include "trajectory/pose_profile.h"

#include "math/dense.h"
#include "math/pose.h"

#include <string.h>

enum { LINEAR, ANGULAR };

/* Each part's possible durations have a few gaps, which may put the other's off. */
enum { MAX_FITS = 32 };

enum { INTEGRATION_STEPS = 32 };

/* rad: a turn that is off an axis by less is about it. */
#define PARALLEL_ANGLE 1e-10

static mnp_vector_state part_of(const mnp_pose_state *state, ptrdiff_t part) {
    mnp_vector_state x = {.position = {0}};
    if (part == LINEAR)
        mnp_copy(state->pose.position, 3, x.position);
    mnp_copy(state->twist + 3 * part, 3, x.velocity);
    mnp_copy(state->acceleration + 3 * part, 3, x.acceleration);
    return x;
}

static void write_rates(const mnp_vector_state *x, ptrdiff_t part, mnp_pose_state *state) {
    mnp_copy(x->velocity, 3, state->twist + 3 * part);
    mnp_copy(x->acceleration, 3, state->acceleration + 3 * part);
}

/* Magnus's series: a step h from a to b turns by ∫ω + h² ω_b × ω_a / 12. It follows `braking`, or
 * without one the profile. */
static void integrate(const mnp_vector_braking *braking, const mnp_vector_profile *profile,
                      double time, double *R) {
    double h = time / INTEGRATION_STEPS;
    mnp_vector_state a = {.position = {0}};
    for (int k = 0; time > 0 && k <= INTEGRATION_STEPS; k++) {
        mnp_vector_state b = braking ? mnp_vector_braking_sample(braking, k * h)
                                     : mnp_vector_profile_sample(profile, k * h);
        double step[3];
        mnp_cross(b.velocity, a.velocity, step);
        mnp_add3(b.position, h * h / 12, step, step);
        mnp_add3(step, -1, a.position, step);
        mnp_rotation_turn(step, R);
        a = b;
    }
}

static void sample_turn(const mnp_pose_profile *self, double time, mnp_pose_state *state) {
    double left = self->duration - time;
    double *R = state->pose.rotation;
    if (left < self->run_up.duration) {
        mnp_vector_state x = mnp_reversed(mnp_vector_braking_sample(&self->run_up, left));
        mnp_copy(self->end.pose.rotation, 9, R);
        integrate(&self->run_up, NULL, left, R);
        write_rates(&x, ANGULAR, state);
        return;
    }
    mnp_vector_state x = mnp_vector_profile_sample(&self->parts[ANGULAR], time);
    mnp_copy(self->origin, 9, R);
    if (self->any_pose) {
        integrate(NULL, &self->parts[ANGULAR], time, R);
        write_rates(&x, ANGULAR, state);
    } else {
        mnp_rotation_turn(x.position, R);
        mnp_rotation_motion(x.position, x.velocity, x.acceleration, state->twist + 3,
                            state->acceleration + 3);
    }
}

static mnp_pose_state sample_move(const mnp_pose_profile *self, double time) {
    mnp_pose_state state;
    mnp_vector_state linear = mnp_vector_profile_sample(&self->parts[LINEAR], time);
    mnp_copy(linear.position, 3, state.pose.position);
    write_rates(&linear, LINEAR, &state);
    sample_turn(self, time, &state);
    return state;
}

static mnp_pose_state sample_sequel(const mnp_pose_profile *self, double time) {
    mnp_pose_state state = self->end;
    mnp_vector_state linear = mnp_vector_braking_sample(&self->sequels[LINEAR], time);
    mnp_vector_state angular = mnp_vector_braking_sample(&self->sequels[ANGULAR], time);
    mnp_copy(linear.position, 3, state.pose.position);
    write_rates(&linear, LINEAR, &state);
    write_rates(&angular, ANGULAR, &state);
    double ramp = fmin(time, self->sequels[ANGULAR].duration);
    double rest[3] = {0};
    integrate(&self->sequels[ANGULAR], NULL, ramp, state.pose.rotation);
    mnp_add3(rest, time - ramp, angular.velocity, rest);
    mnp_rotation_turn(rest, state.pose.rotation);
    return state;
}

static bool is_along(const double *turn, const double *rate) {
    double across[3];
    mnp_cross(turn, rate, across);
    return mnp_length3(across) <= PARALLEL_ANGLE * mnp_length3(rate);
}

/* The state of r with R = exp(r) `origin`. */
static mnp_vector_state rotation_vector_of(const mnp_pose_state *state, const double *origin) {
    mnp_vector_state x;
    double velocity[3];
    double rest[3];
    mnp_rotation_error(origin, state->pose.rotation, x.position);
    mnp_rotation_vector_rate(x.position, state->twist + 3, x.velocity);
    mnp_rotation_motion(x.position, x.velocity, (double[3]){0}, velocity, rest);
    mnp_add3(state->acceleration + 3, -1, rest, rest);
    mnp_rotation_vector_rate(x.position, rest, x.acceleration);
    return x;
}

/* Whether a turn is under way to the same orientation, within the last box. It then keeps R₀, so
 * that the rest of the last plan is still to be had. */
static bool goes_on(const mnp_pose_profile *last, const mnp_pose_problem *problem) {
    double change[3];
    if (last->duration == 0 || last->any_pose || problem->any_pose ||
        mnp_length3(problem->start.twist + 3) == 0)
        return false;
    mnp_rotation_error(last->end.pose.rotation, problem->target.pose.rotation, change);
    mnp_vector_problem turn = {.start = rotation_vector_of(&problem->start, last->origin),
                               .limits = problem->limits[ANGULAR]};
    mnp_jerk_problem coordinates[3];
    return mnp_length3(change) < PARALLEL_ANGLE &&
           mnp_limit_box_split(&last->parts[ANGULAR].route.box, &turn, coordinates);
}

/* ω is ṙ only along r. A target that turns about another axis is reached by a run-up from rest. */
static void aim_turn(mnp_pose_profile *self, mnp_vector_problem *turn) {
    mnp_vector_state *target = &turn->target;
    mnp_vector_state backward = mnp_reversed(*target);
    double R[9];
    mnp_copy(self->end.pose.rotation, 9, R);
    mnp_rotation_error(self->origin, R, target->position);
    if (is_along(target->position, target->velocity) &&
        is_along(target->position, target->acceleration))
        return;
    mnp_vector_brake(&backward, &turn->limits, 0, &self->run_up);
    integrate(&self->run_up, NULL, self->run_up.duration, R);
    *target = (mnp_vector_state){.position = {0}};
    mnp_rotation_error(self->origin, R, target->position);
}

static manip_status synchronize(mnp_pose_profile *self) {
    const double after[] = {0, self->run_up.duration};
    double time = fmax(self->parts[LINEAR].route.least_time,
                       self->parts[ANGULAR].route.least_time + after[ANGULAR]);
    for (int k = 0, fitted = 0; k < MAX_FITS; k++) {
        mnp_vector_profile *part = &self->parts[k % 2];
        MNP_TRY(mnp_vector_profile_fit(part, time - after[k % 2]));
        bool is_later = part->duration > time - after[k % 2];
        fitted = is_later ? 1 : fitted + 1;
        time = is_later ? fmax(time, part->duration + after[k % 2]) : time;
        if (fitted == 2) {
            self->duration = time;
            return MANIP_OK;
        }
    }
    return MANIP_ERROR_NOT_CONVERGED;
}

manip_status mnp_pose_profile_plan(mnp_pose_profile *profile, const mnp_pose_problem *problem,
                                   const mnp_pose_profile *last) {
    manip_status flags = MANIP_OK;
    bool keeps_origin = goes_on(last, problem);
    memmove(profile->origin, keeps_origin ? last->origin : problem->start.pose.rotation,
            sizeof profile->origin);
    profile->start = problem->start;
    profile->end = problem->target;
    profile->any_pose = problem->any_pose;
    profile->run_up.duration = 0;
    for (int part = LINEAR; part <= ANGULAR; part++) {
        mnp_vector_problem own = {part_of(&problem->start, part), part_of(&problem->target, part),
                                  problem->limits[part], problem->any_pose};
        if (mnp_vector_limit_target(&own.limits, &own.target))
            flags |= MANIP_UNREACHED;
        write_rates(&own.target, part, &profile->end);
        if (part == ANGULAR && keeps_origin)
            own.start = rotation_vector_of(&problem->start, profile->origin);
        if (part == ANGULAR && !problem->any_pose)
            aim_turn(profile, &own);
        mnp_limit_box box = last->parts[part].route.box;
        mnp_vector_profile_begin(&profile->parts[part], &own, &box);
        flags |= profile->parts[part].route.is_outside ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
    }
    MNP_TRY(synchronize(profile));
    if (problem->any_pose)
        profile->end.pose = sample_move(profile, profile->duration).pose;
    for (int part = LINEAR; part <= ANGULAR; part++) {
        mnp_vector_state end = part_of(&profile->end, part);
        mnp_vector_brake(&end, &problem->limits[part], problem->limits[part].velocity,
                         &profile->sequels[part]);
    }
    return flags;
}

mnp_pose_state mnp_pose_profile_sample(const mnp_pose_profile *profile, double time) {
    if (time <= 0)
        return profile->start;
    if (time == profile->duration)
        return profile->end;
    return time < profile->duration ? sample_move(profile, time)
                                    : sample_sequel(profile, time - profile->duration);
}
