/* The routes of a point in space, and the choice among them. */
#include "trajectory/vector_profile.h"

#include "kernel/spatial.h"
#include "math/dense.h"

/* Relative: a start that passes a limit by less is within it. */
#define LIMIT_TOLERANCE 1e-9
/* Relative: the time that other sides of the box must gain, and that other axes or braking must. A
 * target that moves in every tick would otherwise change the route at each, and make no headway. */
#define RESIZING_GAIN 0.01
#define REROUTING_GAIN 0.1

static bool shorten(double *vector, double most) {
    double length = mnp_length3(vector);
    for (int i = 0; length > most && i < 3; i++)
        vector[i] *= most / length;
    return length > most * (1 + LIMIT_TOLERANCE);
}

/* Before the target the velocity was v − u, with u = a |a| / 2 J. The root k of |v − k u| = V
 * scales a by √k. */
bool mnp_vector_limit_target(const mnp_vector_limits *limits, mnp_vector_state *target) {
    double *v = target->velocity;
    double *a = target->acceleration;
    bool changed = shorten(v, limits->velocity);
    changed |= shorten(a, limits->acceleration);
    double size = mnp_length3(a);
    if (size == 0 || isinf(limits->velocity) || isinf(limits->jerk))
        return changed;
    double along = mnp_dot3(v, a) / size;
    double spare = fmax(limits->velocity * limits->velocity - mnp_dot3(v, v), 0);
    return shorten(a, sqrt(2 * limits->jerk * (along + sqrt(along * along + spare)))) || changed;
}

static bool passes_limit(const mnp_vector_limits *limits, const mnp_vector_braking *braking) {
    const mnp_vector_state *start = &braking->knots[0];
    double speed = fmax(mnp_length3(start->velocity), mnp_length3(braking->knots[1].velocity));
    return speed > limits->velocity * (1 + LIMIT_TOLERANCE) ||
           mnp_length3(start->acceleration) > limits->acceleration * (1 + LIMIT_TOLERANCE);
}

/* Completes a route that has its leads, through `box`, or one of its own if that is NULL. */
static void find_middle(mnp_vector_route *route, const mnp_vector_problem *problem,
                        const mnp_limit_box *box) {
    mnp_vector_problem middle = *problem;
    middle.start = route->lead_in.end;
    middle.target = mnp_reversed(route->lead_out.end);
    route->box = box ? *box : mnp_limit_box_find(&middle, NULL);
    route->any_position = problem->any_position;
    route->least_time = INFINITY;
    if (!mnp_limit_box_split(&route->box, &middle, route->coordinates))
        return;
    const mnp_jerk_request request = {.any_position = problem->any_position};
    double longest = 0;
    for (int i = 0; i < 3; i++)
        longest = fmax(longest, mnp_jerk_least_time(&route->coordinates[i], &request));
    route->least_time = route->lead_in.duration + longest + route->lead_out.duration;
}

static void keep_better(mnp_vector_route *best, const mnp_vector_route *other, double gain) {
    bool is_faster = other->least_time < best->least_time * (1 - gain);
    if (is_faster && (isinf(best->least_time) || other->is_outside <= best->is_outside))
        *best = *other;
}

void mnp_vector_profile_begin(mnp_vector_profile *profile, const mnp_vector_problem *problem,
                              const mnp_limit_box *last) {
    const mnp_vector_limits *limits = &problem->limits;
    mnp_vector_state target = mnp_reversed(problem->target);
    mnp_vector_route *best = &profile->route;
    mnp_vector_braking_skip(&problem->start, &best->lead_in);
    mnp_vector_braking_skip(&target, &best->lead_out);
    best->is_outside = false;
    mnp_vector_route fresh = *best;
    find_middle(&fresh, problem, NULL);
    if (mnp_limit_box_is_line(&fresh.box) && fresh.least_time < INFINITY) {
        *best = fresh;
        return;
    }

    find_middle(best, problem, last);
    mnp_vector_route other = *best;
    if (last->speed_fractions[0] > 0) {
        mnp_limit_box resized = mnp_limit_box_find(problem, last);
        find_middle(&other, problem, &resized);
        keep_better(best, &other, RESIZING_GAIN);
    }
    keep_better(best, &fresh, REROUTING_GAIN);

    /* Without accelerations some box holds both ends. From rest to rest it loses no time. */
    const double speeds[] = {limits->velocity, 0};
    for (int k = 0; k < 2; k++) {
        mnp_vector_brake(&problem->start, limits, speeds[k], &other.lead_in);
        mnp_vector_brake(&target, limits, speeds[k], &other.lead_out);
        if (other.lead_in.duration + other.lead_out.duration == 0 && best->least_time < INFINITY)
            continue;
        other.is_outside = passes_limit(limits, &other.lead_in);
        find_middle(&other, problem, NULL);
        keep_better(best, &other, REROUTING_GAIN);
    }
}

/* In the caller's axes, from where the lead-in ends. */
static mnp_vector_state sample_middle(const mnp_vector_profile *self, double time) {
    mnp_vector_state state = {.position = {0}};
    mnp_copy(self->route.lead_in.end.position, 3, state.position);
    for (int i = 0; i < 3; i++) {
        const double *axis = self->route.box.axes[i];
        mnp_jerk_state x = mnp_jerk_sample(&self->profiles[i], time);
        mnp_add3(state.position, x.position, axis, state.position);
        mnp_add3(state.velocity, x.velocity, axis, state.velocity);
        mnp_add3(state.acceleration, x.acceleration, axis, state.acceleration);
    }
    return state;
}

manip_status mnp_vector_profile_fit(mnp_vector_profile *profile, double time) {
    const mnp_vector_route *route = &profile->route;
    if (isinf(route->least_time))
        return MANIP_ERROR_NOT_CONVERGED;
    double leads = route->lead_in.duration + route->lead_out.duration;
    const mnp_jerk_request request = {route->any_position, true, fmax(time - leads, 0)};
    MNP_TRY(
        mnp_jerk_plan(route->coordinates, 3, &request, profile->profiles, &profile->middle_time));
    profile->duration = profile->middle_time > request.min_duration ? leads + profile->middle_time
                                                                    : fmax(time, leads);
    mnp_set3(profile->shift, 0, 0, 0);
    if (route->any_position)
        mnp_add3(sample_middle(profile, profile->middle_time).position, -1,
                 route->lead_out.end.position, profile->shift);
    return MANIP_OK;
}

mnp_vector_state mnp_vector_profile_sample(const mnp_vector_profile *profile, double time) {
    const mnp_vector_route *route = &profile->route;
    double left = profile->duration - time;
    if (time < route->lead_in.duration)
        return mnp_vector_braking_sample(&route->lead_in, time);
    if (left > route->lead_out.duration)
        return sample_middle(profile, fmin(time - route->lead_in.duration, profile->middle_time));
    mnp_vector_state state =
        mnp_reversed(mnp_vector_braking_sample(&route->lead_out, fmax(left, 0)));
    mnp_add3(state.position, 1, profile->shift, state.position);
    return state;
}
