/* One coordinate's motion around its move: braking first, targets that the limits rule out, detours
 * for position limits, and what follows the target. */
#include "trajectory/jerk_profile.h"

#include "trajectory/jerk_braking.h"

#include <float.h>

/* Without a jerk limit, a ramp to the acceleration limit takes this time in s. */
#define INSTANT 1e-20

enum { SLOWING_BISECTIONS = 20 };
enum { DIRECT, BRAKING, VIA_REST };

static mnp_jerk_state rates_of(const mnp_jerk_profile *self, mnp_jerk_state x) {
    return (mnp_jerk_state){0, x.velocity * self->scale, x.acceleration * self->scale};
}

static mnp_interval room_around(const mnp_jerk_profile *self, double position) {
    return (mnp_interval){(self->room.lower - position) * self->scale,
                          (self->room.upper - position) * self->scale};
}

static double noise_at(const mnp_jerk_profile *self, double position) {
    return 4 * DBL_EPSILON * fabs(position) * self->scale;
}

static bool is_bounded(const mnp_jerk_profile *self) {
    return self->room.lower > -INFINITY || self->room.upper < INFINITY;
}

static bool is_at_rest(mnp_jerk_state x) {
    return x.velocity == 0 && x.acceleration == 0;
}

/* What the best stop from the rates `x` at `position` covers. */
static mnp_interval best_stop(const mnp_jerk_profile *self, double position, mnp_jerk_state x) {
    mnp_interval room = room_around(self, position), range = mnp_stop_range(x, &self->limits);
    if (mnp_fits(range, room, 0))
        return range;
    mnp_jerk_curve braking;
    mnp_curve_begin(&braking, x);
    mnp_brake_rates(&braking, &self->limits);
    return mnp_brake_for_room(&braking, &self->limits, room, noise_at(self, position));
}

/* Stricter than mnp_fits(), whose tolerance shrinks with the move as the target comes nearer. */
static bool has_room(const mnp_jerk_profile *self, double position, mnp_interval range) {
    mnp_interval room = room_around(self, position);
    double noise = noise_at(self, position);
    return range.lower >= room.lower - noise && range.upper <= room.upper + noise;
}

/* A target can be met within V only if |v − a |a| / 2 J| ≤ V. */
static void limit_target_rates(mnp_jerk_profile *self, const mnp_jerk_limits *limits) {
    mnp_jerk_state *target = &self->target, before = mnp_jerk_reverse(rates_of(self, *target));
    if (!mnp_must_brake(before, &self->limits) && !mnp_passes(target->velocity, limits->velocity))
        return;
    double V = limits->velocity, sign = copysign(1, target->acceleration);
    target->velocity = mnp_clip(target->velocity, -V, V);
    double most = sqrt(2 * self->unit * (V + sign * target->velocity));
    most = mnp_lesser(most, limits->acceleration);
    target->acceleration = mnp_clip(target->acceleration, -most, most);
    self->flags |= MANIP_UNREACHED;
}

/* A moving target needs room for a run-up and for a stop. Without it, its rates are scaled down. */
static void limit_target_position(mnp_jerk_profile *self) {
    mnp_jerk_state *target = &self->target;
    double position = mnp_clip(target->position, self->room.lower, self->room.upper);
    if (position != target->position)
        self->flags |= MANIP_UNREACHED;
    target->position = position;
    mnp_jerk_state x = rates_of(self, *target);
    if (is_at_rest(x) || (has_room(self, position, best_stop(self, position, x)) &&
                          has_room(self, position, best_stop(self, position, mnp_jerk_reverse(x)))))
        return;
    mnp_interval scale = {0, 1};
    for (int i = 0; i < SLOWING_BISECTIONS; i++) {
        double middle = 0.5 * (scale.lower + scale.upper);
        mnp_jerk_state slower = {0, middle * x.velocity, middle * x.acceleration};
        bool fits =
            has_room(self, position, mnp_stop_range(slower, &self->limits)) &&
            has_room(self, position, mnp_stop_range(mnp_jerk_reverse(slower), &self->limits));
        *(fits ? &scale.lower : &scale.upper) = middle;
    }
    target->velocity *= scale.lower;
    target->acceleration *= scale.lower;
    self->flags |= MANIP_UNREACHED;
}

/* Sets the move from the end of the lead-out back to the end of the lead-in. */
static void connect(mnp_jerk_profile *self) {
    mnp_jerk_move *move = &self->move;
    double A = self->limits.acceleration, scale = self->scale;
    double start = self->start.position, target = self->target.position;
    double in = self->lead_in.end.position, out = self->lead_out.end.position;
    move->limits = self->limits;
    move->from = self->lead_out.end;
    move->from.position = 0;
    move->from.acceleration = mnp_clip(move->from.acceleration, -A, A);
    move->to = mnp_jerk_reverse(self->lead_in.end);
    move->to.position = move->any_position ? 0 : (start - target) * scale + in - out;
    move->to.acceleration = mnp_clip(move->to.acceleration, -A, A);
    move->position_noise =
        2 * DBL_EPSILON * ((fabs(start) + fabs(target)) * scale + 8 * (fabs(in) + fabs(out)));
    self->deadline = INFINITY;
}

static void brake_first(mnp_jerk_profile *self) {
    mnp_curve_begin(&self->lead_in, rates_of(self, self->start));
    if (mnp_must_brake(self->lead_in.end, &self->limits))
        mnp_brake_rates(&self->lead_in, &self->limits);
}

/* A target may be bound to pass V later on. So then are the states just before it, which must not
 * brake: their velocity rises to the target's without a peak, and V plays no part. */
static void spare_braking(mnp_jerk_profile *self, mnp_jerk_state start, mnp_jerk_state target) {
    if (start.acceleration * target.acceleration <= 0 ||
        mnp_passes(start.velocity, self->limits.velocity) ||
        mnp_passes(start.acceleration, self->limits.acceleration))
        return;
    mnp_curve_begin(&self->lead_in, start);
    connect(self);
    self->move.limits.velocity = INFINITY;
    self->deadline = mnp_move_deadline(&self->move);
}

void mnp_profile_begin(mnp_jerk_profile *profile, const mnp_jerk_problem *problem,
                       bool any_position) {
    const mnp_jerk_limits *limits = &problem->limits;
    profile->start = problem->start;
    profile->target = problem->target;
    profile->flags = MANIP_OK;
    profile->room = (mnp_interval){limits->lower, limits->upper};
    profile->unit = limits->jerk < INFINITY ? limits->jerk : limits->acceleration / INSTANT;
    double scale = profile->scale = 1 / profile->unit, position = problem->start.position;
    profile->limits = (mnp_rate_limits){limits->velocity * scale, limits->acceleration * scale};
    profile->move.any_position = any_position;
    profile->detours = DIRECT;
    profile->alone = false;
    if (!is_at_rest(profile->target))
        limit_target_rates(profile, limits);
    if (is_bounded(profile) && !any_position)
        limit_target_position(profile);
    profile->room.lower = mnp_lesser(limits->lower, position);
    profile->room.upper = mnp_greater(limits->upper, position);

    mnp_jerk_state start = rates_of(profile, profile->start);
    mnp_jerk_state target = rates_of(profile, profile->target);
    bool brakes = mnp_must_brake(start, &profile->limits);
    bool overruns = mnp_must_brake(target, &profile->limits);
    if (brakes || overruns || mnp_passes(start.velocity, profile->limits.velocity) ||
        !mnp_is_within(position, limits->lower, limits->upper))
        profile->flags |= MANIP_OUTSIDE_LIMIT;
    brake_first(profile);
    mnp_curve_begin(&profile->lead_out, mnp_jerk_reverse(target));
    connect(profile);
    if (brakes && overruns)
        spare_braking(profile, start, target);
}

void mnp_profile_adopt(mnp_jerk_profile *profile, double duration) {
    profile->duration = duration;
    if (!profile->move.any_position)
        return;
    double back = profile->middle.weights[0] * profile->middle.curves[0].end.position;
    profile->target.position =
        profile->start.position + profile->unit * (profile->lead_in.end.position - back);
}

static double fit_middle(mnp_jerk_profile *self, double time) {
    double leads = self->lead_in.duration + self->lead_out.duration;
    double given = mnp_greater(time - leads, 0);
    double taken = mnp_move_fit(&self->move, given, &self->middle);
    return mnp_greater(taken > given ? leads + taken : leads, time);
}

double mnp_profile_fit(mnp_jerk_profile *profile, double time) {
    double duration = fit_middle(profile, time);
    if (duration > profile->deadline) {
        brake_first(profile);
        connect(profile);
        duration = fit_middle(profile, time);
    }
    mnp_profile_adopt(profile, duration);
    return duration;
}

bool mnp_profile_is_inside(const mnp_jerk_profile *profile) {
    if (!is_bounded(profile))
        return true;
    double start = profile->start.position, target = profile->target.position;
    double noise = noise_at(profile, fabs(start) + fabs(target));
    mnp_interval range = mnp_blend_range(&profile->middle);
    range.lower += profile->lead_out.end.position;
    range.upper += profile->lead_out.end.position;
    if (!mnp_fits(range, room_around(profile, target), noise))
        return false;
    if (profile->lead_in.count > 0 &&
        !mnp_fits(mnp_curve_range(&profile->lead_in), room_around(profile, start), noise))
        return false;
    return !profile->move.any_position ||
           mnp_fits(best_stop(profile, target, rates_of(profile, profile->target)),
                    room_around(profile, target), noise);
}

/* Continues a lead from `position` until a stop keeps the limits, which yield if none does. */
static void brake_for_room(mnp_jerk_profile *self, mnp_jerk_curve *lead, double position) {
    mnp_interval room = room_around(self, position);
    double noise = noise_at(self, position);
    mnp_interval range = mnp_brake_for_room(lead, &self->limits, room, noise);
    if (!mnp_breaks_out(range, room, noise))
        return;
    self->room.lower = mnp_lesser(self->room.lower, position + self->unit * range.lower);
    self->room.upper = mnp_greater(self->room.upper, position + self->unit * range.upper);
    self->flags |= MANIP_OUTSIDE_LIMIT;
}

/* The last detour rests after the lead-in and before the lead-out. Between those two places the
 * motion does not turn round, so it keeps the limits at any duration. */
bool mnp_profile_detour(mnp_jerk_profile *profile) {
    if (profile->detours == VIA_REST)
        return false;
    if (++profile->detours == BRAKING) {
        brake_first(profile);
        brake_for_room(profile, &profile->lead_in, profile->start.position);
        brake_for_room(profile, &profile->lead_out, profile->target.position);
    } else {
        mnp_curve_change_speed(&profile->lead_in, 0, profile->limits.acceleration);
        mnp_curve_change_speed(&profile->lead_out, 0, profile->limits.acceleration);
    }
    connect(profile);
    profile->flags |= MANIP_LIMITED;
    return true;
}

/* Comes to rest at the limit toward which `velocity` leads, or else as soon as it can. */
static void rest_at_limit(mnp_jerk_profile *self, double velocity) {
    double limit = velocity > 0 ? self->room.upper : self->room.lower;
    bool approaches = fabs(velocity) >= MNP_SMALLEST && isfinite(limit);
    self->move.any_position = !approaches;
    self->target = (mnp_jerk_state){approaches ? limit : 0, 0, 0};
    mnp_curve_begin(&self->lead_out, (mnp_jerk_state){0});
    connect(self);
    double speed = fabs(mnp_settled_velocity(self->lead_in.end));
    self->move.limits.velocity =
        mnp_lesser(mnp_greater(speed, fabs(velocity) * self->scale), self->limits.velocity);
    mnp_profile_fit(self, 0);
}

void mnp_profile_go_alone(mnp_jerk_profile *profile) {
    profile->alone = true;
    profile->flags |= MANIP_LIMITED;
    brake_first(profile);
    brake_for_room(profile, &profile->lead_in, profile->start.position);
    connect(profile);
    mnp_profile_fit(profile, 0);
    if (is_at_rest(profile->target) || mnp_profile_is_inside(profile))
        return;
    profile->flags |= MANIP_UNREACHED;
    rest_at_limit(profile, profile->target.velocity);
}

void mnp_profile_finish(mnp_jerk_profile *profile) {
    double position = mnp_clip(profile->target.position, profile->room.lower, profile->room.upper);
    profile->target.position = position;
    mnp_curve_begin(&profile->sequel, (mnp_jerk_state){0});
    if (is_at_rest(profile->target))
        return;
    profile->sequel.end = rates_of(profile, profile->target);
    mnp_coast(&profile->sequel, &profile->limits, room_around(profile, position),
              noise_at(profile, position));
}

static mnp_jerk_state sample_backwards(const mnp_jerk_profile *self, double time) {
    double time_left = self->duration - time;
    if (time_left < self->lead_out.duration)
        return mnp_curve_sample(&self->lead_out, time_left);
    mnp_jerk_state x = mnp_blend_sample(&self->middle, time_left - self->lead_out.duration,
                                        time - self->lead_in.duration);
    x.position += self->lead_out.end.position;
    return x;
}

mnp_jerk_state mnp_jerk_sample(const mnp_jerk_profile *profile, double time) {
    if (time == profile->duration)
        return profile->target;
    if (time <= 0)
        return profile->start;
    double origin = profile->target.position, unit = profile->unit;
    mnp_jerk_state x;
    if (time > profile->duration) {
        x = mnp_curve_sample(&profile->sequel, time - profile->duration);
    } else if (time < profile->lead_in.duration) {
        x = mnp_curve_sample(&profile->lead_in, time);
        origin = profile->start.position;
    } else {
        x = mnp_jerk_reverse(sample_backwards(profile, time));
    }
    /* The clip takes away rounding errors only. */
    return (mnp_jerk_state){
        mnp_clip(origin + unit * x.position, profile->room.lower, profile->room.upper),
        unit * x.velocity, unit * x.acceleration};
}
