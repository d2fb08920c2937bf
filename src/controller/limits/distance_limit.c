/* Minimum distances, as velocity dampers (Faverjon and Tournassoud, 1987). A distance d is bounded
 * as a joint is before its position limit, by the stopping speed s:
 *
 *     ḋ ≥ −s(d − d_min)        d̈ ≥ gain (−s(d − d_min + ḋ / gain) − ḋ)
 *
 * The turning of the normal is left to the feedback. */
#include "controller/limits/braking.h"
#include "controller/limits/limit.h"

/* ḋ = row · v + drift, of which `rate` is the first term, and d̈ = row · a + bias. */
typedef struct {
    double *row;
    double rate, drift, bias;
} distance_motion;

static int64_t max_rows(const mnp_limit *self) {
    return mnp_distances_max_limit_points(self->distances, self->context);
}

/* Adds the motion along the normal of the first (side 0) or second point, which is on `shape`. */
static void add_point(const mnp_shape *shape, const mnp_closest_points *closest, int side,
                      distance_motion *motion) {
    double wrench[6];
    double arm[3];
    double centripetal[3];
    mnp_shape_wrench(shape, closest->points[side], side ? -1 : 1, closest->normal, wrench, arm);
    for (int32_t i = 0; i < 6; i++)
        mnp_add_scaled(wrench[i], mnp_row(&shape->J, i), shape->J.columns, motion->row);
    mnp_cross(shape->twist + 3, arm, centripetal);
    mnp_cross(shape->twist + 3, centripetal, centripetal);
    motion->rate += mnp_dot6(wrench, shape->twist);
    motion->bias += mnp_dot6(wrench, shape->bias) + mnp_dot3(wrench, centripetal);
}

/* Fills a `row` of zeros, and returns its lower bound. */
static double write_damper(const mnp_control_context *context, mnp_pass pass,
                           const mnp_proximity *proximity, const mnp_closest_points *closest,
                           double *row) {
    distance_motion motion = {.row = row};
    double braking = mnp_finite_braking(proximity->shape->options.braking);
    add_point(proximity->shape, closest, 0, &motion);
    if (proximity->other) {
        add_point(proximity->other, closest, 1, &motion);
        braking = mnp_lesser(braking, proximity->other->options.braking);
    } else {
        motion.drift = -mnp_dot3(closest->normal, proximity->obstacle->velocity);
    }
    double room = closest->distance - proximity->min_distance;
    double time = mnp_approach_time(context);
    if (pass.derivative == MNP_VELOCITIES)
        return -mnp_stopping_speed(room, braking, time) - motion.drift;
    double gain = context->limit_gain;
    double rate = motion.rate + motion.drift;
    return gain * (-mnp_stopping_speed(room + rate / gain, braking, time) - rate) - motion.bias;
}

/* A row's source is the index of its proximity. */
static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    double tolerance = MNP_OUTSIDE_TOLERANCE * context->model->reach;
    manip_status flags = MANIP_OK;
    for (int32_t i = 0; i < self->distances->proximity_count; i++) {
        const mnp_proximity *proximity = &self->distances->proximities[i];
        if (proximity->min_distance < 0)
            continue;
        mnp_row_label label = {{self->kind, i}, MNP_MOTION_FIRMNESS, context->nv};
        for (int32_t j = 0; j < proximity->point_count; j++) {
            int32_t index = mnp_inequalities_count(rows);
            double *row = mnp_inequalities_append(rows, -INFINITY, INFINITY, label);
            rows->lower[index] = write_damper(context, pass, proximity, &proximity->points[j], row);
        }
        if (proximity->points[0].distance < proximity->min_distance - tolerance)
            flags = MANIP_OUTSIDE_LIMIT;
    }
    return flags;
}

const mnp_limit_type mnp_distance_limit = {.max_rows = max_rows, .append = append};
