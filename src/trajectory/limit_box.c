/* Choosing a box, and the coordinates along its axes. See docs/theory/online-trajectories.md. */
#include "trajectory/limit_box.h"

#include "base/ranges.h"
#include "kernel/spatial.h"
#include "math/dense.h"

/* Relative: by how much a state may pass a limit through rounding. */
#define ROUNDING 1e-10
/* No axis gets less, so that it can undo rounding errors. */
#define MIN_FRACTION 1e-6
/* For what fraction of the move's time a velocity and an acceleration count as a distance. With
 * less, an axis that only has to stop them takes longer than the others. */
#define SPEED_DEMAND 0.7
#define ACCELERATION_DEMAND 0.5

static bool normalize(double *vector) {
    double length = mnp_length3(vector);
    for (int i = 0; length > 0 && i < 3; i++)
        vector[i] /= length;
    return length > 0;
}

/* The first two axes bisect p and q, so that one box has a corner on each. Either may be zero. */
static void find_axes(double *p, double *q, double axes[3][3]) {
    normalize(p);
    normalize(q);
    mnp_add3(p, mnp_dot3(p, q) < 0 ? -1 : 1, q, axes[0]);
    if (!normalize(axes[0]))
        mnp_set3(axes[0], 1, 0, 0);
    mnp_cross(axes[0], p, axes[2]);
    if (mnp_length3(axes[2]) < ROUNDING) {
        bool along_x = fabs(axes[0][0]) > 0.7;
        mnp_cross(axes[0], (double[]){!along_x, along_x, 0}, axes[2]);
    }
    mnp_cross(axes[2], axes[0], axes[1]);
    normalize(axes[1]);
    mnp_cross(axes[0], axes[1], axes[2]);
}

/* max(needed, λ wanted) for each axis, with the λ that makes their squares add up to one. */
static void share(const double *needed, const double *wanted, double *fractions) {
    bool fixed[3] = {false};
    double factor = 0;
    for (int round = 0; round < 3; round++) {
        double left = 1;
        double sum = 0;
        for (int i = 0; i < 3; i++) {
            left -= fixed[i] ? needed[i] * needed[i] : 0;
            sum += fixed[i] ? 0 : wanted[i] * wanted[i];
        }
        factor = left > 0 && sum > 0 ? sqrt(left) / sqrt(sum) : 0;
        for (int i = 0; i < 3; i++)
            fixed[i] = needed[i] > factor * wanted[i];
    }
    for (int i = 0; i < 3; i++)
        fractions[i] = fmax(fmax(needed[i], factor * wanted[i]), MIN_FRACTION);
}

static mnp_jerk_problem project(const mnp_vector_problem *problem, const double *axis) {
    const mnp_vector_state *start = &problem->start;
    const mnp_vector_state *target = &problem->target;
    double way[3];
    mnp_add3(target->position, -1, start->position, way);
    return (mnp_jerk_problem){
        .start = {0, mnp_dot3(axis, start->velocity), mnp_dot3(axis, start->acceleration)},
        .target = {problem->any_position ? 0 : mnp_dot3(axis, way),
                   mnp_dot3(axis, target->velocity), mnp_dot3(axis, target->acceleration)}};
}

static double needed_acceleration(const mnp_jerk_problem *x) {
    return fmax(fabs(x->start.acceleration), fabs(x->target.acceleration));
}

/* An acceleration a carries the velocity on by a |a| / 2 J, after the start or before the target.
 */
static double needed_speed(const mnp_jerk_problem *x, double jerk) {
    const mnp_jerk_state *start = &x->start;
    const mnp_jerk_state *target = &x->target;
    double after = start->velocity + start->acceleration * fabs(start->acceleration) / (2 * jerk);
    double before =
        target->velocity - target->acceleration * fabs(target->acceleration) / (2 * jerk);
    return fmax(fmax(fabs(start->velocity), fabs(after)),
                fmax(fabs(target->velocity), fabs(before)));
}

/* Roughly, the time in which a change of `speed` can be made. */
static double change_time(const mnp_vector_limits *limits, double speed) {
    double peak = fmin(limits->acceleration, sqrt(speed * limits->jerk));
    return peak > 0 ? speed / peak + peak / limits->jerk : 0;
}

/* Roughly, the times in which the whole move covers its distance, and reaches its speed. */
typedef struct {
    double travel, change;
} time_scales;

static time_scales find_time_scales(const mnp_vector_problem *problem, double distance) {
    const mnp_vector_limits *limits = &problem->limits;
    const mnp_vector_state *start = &problem->start;
    const mnp_vector_state *target = &problem->target;
    double ramp =
        fmax(mnp_length3(start->acceleration), mnp_length3(target->acceleration)) / limits->jerk;
    if (problem->any_position) {
        double change[3];
        mnp_add3(target->velocity, -1, start->velocity, change);
        return (time_scales){1, ramp + change_time(limits, mnp_length3(change))};
    }
    double peak = fmin(limits->velocity, fmin(sqrt(distance * limits->acceleration),
                                              cbrt(distance * distance * limits->jerk / 4)));
    double speed = fmax(peak, fmax(mnp_length3(start->velocity), mnp_length3(target->velocity)));
    double change = ramp + change_time(limits, speed);
    return (time_scales){change + (distance > 0 ? distance / speed : 0), change};
}

/* What an axis has to do, as a distance, or for a velocity target as a change of speed. */
static double demand(const mnp_jerk_problem *x, bool any_position, double way, time_scales times) {
    double speeds = any_position ? 0 : fabs(x->start.velocity) + fabs(x->target.velocity);
    double ramps = times.change * (fabs(x->start.acceleration) + fabs(x->target.acceleration));
    return fabs(any_position ? x->target.velocity - x->start.velocity : way) +
           times.travel * (SPEED_DEMAND * speeds + ACCELERATION_DEMAND * ramps);
}

static void orient(const mnp_vector_problem *problem, const double *way, double axes[3][3]) {
    const mnp_vector_state *start = &problem->start;
    double speed = mnp_length3(start->velocity);
    double acceleration = mnp_length3(start->acceleration);
    bool cruises = speed / problem->limits.velocity >= acceleration / problem->limits.acceleration;
    bool goes_on = problem->any_position || mnp_length3(problem->target.velocity) > 0;
    double p[3];
    double q[3];
    mnp_copy(cruises && speed > 0 ? start->velocity : start->acceleration, 3, p);
    if (speed + acceleration == 0 && !problem->any_position)
        mnp_copy(way, 3, p);
    mnp_copy(goes_on ? problem->target.velocity : way, 3, q);
    find_axes(p, q, axes);
}

mnp_limit_box mnp_limit_box_find(const mnp_vector_problem *problem, const mnp_limit_box *like) {
    const mnp_vector_limits *limits = &problem->limits;
    mnp_vector_braking stop;
    double way[3];
    mnp_vector_brake(&problem->start, limits, 0, &stop);
    mnp_add3(problem->target.position, -1, stop.end.position, way);
    mnp_limit_box box;
    if (like)
        box = *like;
    else
        orient(problem, way, box.axes);

    time_scales times = find_time_scales(problem, mnp_length3(way));
    mnp_jerk_problem coordinates[3];
    double needed[3];
    double wanted[3];
    for (int i = 0; i < 3; i++) {
        coordinates[i] = project(problem, box.axes[i]);
        needed[i] = needed_acceleration(&coordinates[i]) / limits->acceleration;
        wanted[i] =
            demand(&coordinates[i], problem->any_position, mnp_dot3(box.axes[i], way), times);
    }
    share(needed, wanted, box.acceleration_fractions);
    for (int i = 0; i < 3; i++)
        needed[i] = needed_speed(&coordinates[i], box.acceleration_fractions[i] * limits->jerk) /
                    limits->velocity;
    share(needed, wanted, box.speed_fractions);
    return box;
}

bool mnp_limit_box_split(const mnp_limit_box *box, const mnp_vector_problem *problem,
                         mnp_jerk_problem *coordinates) {
    const mnp_vector_limits *limits = &problem->limits;
    double speeds = 0;
    double accelerations = 0;
    for (int i = 0; i < 3; i++) {
        if (box->speed_fractions[i] == 0)
            return false;
        mnp_jerk_problem *x = &coordinates[i];
        *x = project(problem, box->axes[i]);
        double jerk = fmax(box->acceleration_fractions[i] * limits->jerk, MNP_SMALLEST);
        double speed = fmax(box->speed_fractions[i], needed_speed(x, jerk) / limits->velocity);
        double acceleration =
            fmax(box->acceleration_fractions[i], needed_acceleration(x) / limits->acceleration);
        x->limits = (mnp_jerk_limits){fmax(speed * limits->velocity, MNP_SMALLEST),
                                      fmax(acceleration * limits->acceleration, MNP_SMALLEST), jerk,
                                      -INFINITY, INFINITY};
        speeds += speed * speed;
        accelerations += acceleration * acceleration;
    }
    return fmax(speeds, accelerations) <= 1 + 2 * ROUNDING;
}
