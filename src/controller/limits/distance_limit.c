/* Minimum distances, as velocity dampers (Faverjon and Tournassoud, 1987). A distance d is bounded
 * as a joint is before its position limit, by the stopping speed s:
 *
 *     ḋ ≥ −s(d − d_min)        d̈ ≥ gain (−s(d − d_min + ḋ / gain) − ḋ)
 *
 * The speed s also leaves the coordinates that close d the time to stop. The turning of the normal
 * is left to the feedback. */
#include "controller/limits/braking.h"
#include "controller/limits/limit.h"

/* ḋ = row · v + drift, of which `rate` is the first term, and d̈ = row · a + bias. */
typedef struct {
    double *row;
    double rate, drift, bias;
} distance_motion;

/* For each coordinate, along its own axis. A servo's velocity is its last command. */
typedef struct {
    double *velocity, *stopping_times;
    double *smoothed, *last_smoothed; /* that velocity */
} workspace;

static void *allocate(mnp_arena *arena, int32_t nv) {
    workspace *work = mnp_arena_alloc(arena, 1, sizeof *work);
    workspace made = {0};
    made.velocity = mnp_arena_numbers(arena, nv);
    made.stopping_times = mnp_arena_numbers(arena, nv);
    made.smoothed = mnp_arena_numbers(arena, nv);
    made.last_smoothed = mnp_arena_numbers(arena, nv);
    if (work)
        *work = made;
    return work;
}

static int64_t max_rows(const mnp_limit *self) {
    return mnp_distances_max_limit_points(self->distances, self->context);
}

/* Adds `sign` times the motion of the point of `shape` that is at the first closest point: along
 * the normal, and to `velocity`. With one point for both shapes, what moves both cancels. */
static void add_point(const mnp_kernels *k, const mnp_shape *shape,
                      const mnp_closest_points *closest, double sign, distance_motion *motion,
                      double *velocity) {
    double wrench[6];
    double arm[3];
    double centripetal[3];
    mnp_shape_wrench(shape, closest->points[0], sign, closest->normal, wrench, arm);
    const mnp_matrix row = {motion->row, 1, shape->J.columns, shape->J.stride};
    k->add_product(1, wrench, 0, 1, &shape->J, &row);
    mnp_cross(shape->twist + 3, arm, centripetal);
    mnp_add3(velocity, sign, shape->twist, velocity);
    mnp_add3(velocity, sign, centripetal, velocity);
    mnp_cross(shape->twist + 3, centripetal, centripetal);
    motion->rate += mnp_dot6(wrench, shape->twist);
    motion->bias += mnp_dot6(wrench, shape->bias) + mnp_dot3(wrench, centripetal);
}

/* For a `row` of zeros. Between two shapes the acceleration is as the second sees it, with the
 * Coriolis term −2 ω × v. A pair that turns as one would otherwise seem to close. */
static distance_motion write_row(const mnp_kernels *k, const mnp_proximity *proximity,
                                 const mnp_closest_points *closest, double *row) {
    distance_motion motion = {.row = row};
    double velocity[3] = {0};
    add_point(k, proximity->shape, closest, 1, &motion, velocity);
    if (proximity->other) {
        add_point(k, proximity->other, closest, -1, &motion, velocity);
        mnp_cross(proximity->other->twist + 3, velocity, velocity);
        motion.bias -= 2 * mnp_dot3(closest->normal, velocity);
    } else {
        motion.drift = -mnp_dot3(closest->normal, proximity->obstacle->velocity);
    }
    for (int32_t i = 0; i < proximity->shape->J.columns; i++)
        row[i] = fabs(row[i]) < MNP_MIN_DISTANCE_GRADIENT ? 0 : row[i];
    return motion;
}

/* The time that the coordinates need to stop, as a mean weighted by how fast each closes the
 * distance. */
static double stopping_time(const mnp_limit *self, const double *row) {
    const mnp_control_context *context = self->context;
    const workspace *work = self->memory;
    double closing = 0;
    double sum = 0;
    for (int32_t i = 0; i < context->nv; i++) {
        double speed = -mnp_lesser(row[i] * work->smoothed[i], 0);
        closing += speed;
        sum += speed * work->stopping_times[i];
    }
    return closing > 0 ? sum / closing : 0;
}

/* The jerk that moving along the row allows it, where each coordinate takes its own part. */
static double row_jerk(const mnp_control_context *context, const double *row) {
    double square = 0;
    double slowest = 0;
    for (int32_t i = 0; i < context->nv; i++) {
        double part = fabs(row[i]) * context->scales[i] * context->scales[i];
        square += part * fabs(row[i]);
        slowest = mnp_greater(slowest, part / context->jerks[i]);
    }
    return slowest > 0 ? square / slowest : INFINITY;
}

/* For row · a + bias ≥ `least`. The bias lacks the turning of the normal, so it can make a pair
 * seem to close that is far apart. A limited jerk must not turn that into a demand to accelerate.
 */
static double within_jerk(double least, double bias, double gain, double jerk) {
    const double bound = least - bias;
    return mnp_lesser(mnp_within_jerk(least, gain, jerk) - bias,
                      mnp_greater(bound, mnp_within_jerk(bound, gain, jerk)));
}

/* The lower bound of its row. A lagging servo is taken to be where its commands so far will take
 * it. The room that a slow one will open may come after a faster one has used it up, so that counts
 * only for the shortest lag. */
static double lower_bound(const mnp_limit *self, mnp_pass pass, const mnp_proximity *proximity,
                          double room, distance_motion motion) {
    const mnp_control_context *context = self->context;
    const workspace *work = self->memory;
    double braking = mnp_finite_braking(proximity->shape->options.braking);
    if (proximity->other)
        braking = mnp_lesser(braking, proximity->other->options.braking);
    for (int32_t i = 0; context->lagging_count > 0 && !pass.compensates_lag && i < context->nv;
         i++) {
        const double opening = motion.row[i] * context->v[i];
        const double lag = context->lags[i];
        room += opening * (opening > 0 ? mnp_lesser(lag, context->min_lag) : lag);
        motion.rate += motion.row[i] * (work->velocity[i] - context->v[i]);
    }
    double gain = context->limit_gain;
    double rate = motion.rate + motion.drift;
    double time = mnp_approach_time(context);
    if (pass.derivative == MNP_ACCELERATIONS)
        room += rate / gain;
    double jerk = context->limits_rates ? row_jerk(context, motion.row) : INFINITY;
    time += mnp_build_up_time(room, braking, jerk);
    double speed = mnp_stopping_speed(room, braking, time);
    if (room > 0)
        speed = mnp_lesser(speed, room / (time + MNP_DISTANCE_STOPPING_FRACTION *
                                                     stopping_time(self, motion.row)));
    if (pass.derivative == MNP_VELOCITIES)
        return -speed - motion.drift;
    return within_jerk(gain * (-speed - rate), motion.bias, gain, jerk);
}

static void find_stopping_times(const mnp_limit *self) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    mnp_copy(context->drive_velocity, context->nv, work->velocity);
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, work->velocity);
    double kept = context->follows ? MNP_DISTANCE_SMOOTHING_TIME /
                                         (MNP_DISTANCE_SMOOTHING_TIME + context->options.period)
                                   : 0;
    for (int32_t i = 0; i < context->nv; i++) {
        work->smoothed[i] = work->velocity[i] + kept * (work->last_smoothed[i] - work->velocity[i]);
        work->stopping_times[i] =
            fabs(work->smoothed[i]) / mnp_max_deceleration(context, i) + context->lags[i];
        if (context->limits_rates)
            work->stopping_times[i] += sqrt(fabs(work->smoothed[i]) / context->jerks[i]);
    }
    if (context->base.in_base_axes)
        work->stopping_times[0] = work->stopping_times[1] =
            hypot(work->smoothed[0], work->smoothed[1]) /
                mnp_lesser(mnp_max_deceleration(context, 0),
                           mnp_max_deceleration(context, context->base.differential ? 0 : 1)) +
            context->lags[0] +
            sqrt(hypot(work->smoothed[0], work->smoothed[1]) /
                 mnp_lesser(context->jerks[0], context->jerks[1]));
}

/* The distances are those of a state that may be predicted, and a robot that is backing out can be
 * clear in that while it is not yet. Its reading's distance is known only to first order, so that
 * counts from half the clearance. */
static bool reading_is_outside(const mnp_control_context *context, const double *row, double room,
                               double min_distance, double tolerance) {
    return context->predicts &&
           room - mnp_dot(row, context->prediction, context->nv) < -min_distance / 2 - tolerance;
}

/* A row's source is the index of its proximity. */
static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    const mnp_torque_map *map = self->torque_map;
    double tolerance = MNP_OUTSIDE_TOLERANCE * context->model->reach;
    manip_status flags = MANIP_OK;
    if (mnp_has_distances(self->distances, context) && !pass.is_step)
        find_stopping_times(self);
    for (int32_t i = 0; i < self->distances->proximity_count; i++) {
        const mnp_proximity *proximity = &self->distances->proximities[i];
        if (proximity->min_distance < 0)
            continue;
        mnp_row_label label = {{self->kind, i}, MNP_DISTANCE_FIRMNESS};
        for (int32_t j = 0; j < proximity->point_count; j++) {
            int32_t index = mnp_inequalities_count(rows);
            double *row = mnp_inequalities_append(rows, -INFINITY, INFINITY, label);
            distance_motion motion = write_row(context->k, proximity, &proximity->points[j], row);
            double room = proximity->points[j].distance - proximity->min_distance;
            rows->lower[index] = pass.is_step ? mnp_lesser(-room, 0)
                                              : lower_bound(self, pass, proximity, room, motion);
            if (!pass.is_step &&
                reading_is_outside(context, row, room, proximity->min_distance, tolerance))
                flags = MANIP_OUTSIDE_LIMIT;
            if (mnp_gives_torques(context, pass))
                mnp_hold_with_offsets(mnp_dot(row, map->drift, context->nv),
                                      mnp_dot(row, map->without_contact, context->nv),
                                      &rows->lower[index], &rows->upper[index]);
        }
        if (proximity->points[0].distance < proximity->min_distance - tolerance)
            flags = MANIP_OUTSIDE_LIMIT;
    }
    return flags;
}

static void append_room(const mnp_limit *self, mnp_hqp_inequalities *rows) {
    append(self, MNP_STEP_PASS, rows);
}

static void commit(const mnp_limit *self, const double *motion) {
    workspace *work = self->memory;
    (void)motion;
    if (mnp_has_distances(self->distances, self->context))
        mnp_copy(work->smoothed, self->context->nv, work->last_smoothed);
}

const mnp_limit_type mnp_distance_limit = {.allocate = allocate,
                                           .max_rows = max_rows,
                                           .append = append,
                                           .append_room = append_room,
                                           .commit = commit};
