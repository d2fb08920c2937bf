#include "controller/shapes.h"

#include "base/options.h"
#include "base/status.h"
#include "controller/joint_limits.h"

/* The nearest points of two capsules jump when they pass through parallel, so each end is held off
 * the other capsule too. */
enum { MAX_GAPS = 5 };

static const manip_shape_options defaults = {
    .size = sizeof defaults, .frame = -1, .clearance = 0.02, .braking = 1, .influence = 0.5};

static const mnp_struct_type options_type = {"manip_shape_options", &defaults, "i2 d11"};

manip_status manip_shape_options_init(manip_shape_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status mnp_shape_read(const mnp_robot *robot, const manip_shape_options *options,
                            mnp_shape *shape, manip_error *error) {
    manip_shape_options *own = &shape->options;
    MNP_TRY(mnp_options_read(&options_type, options, own, error));
    MNP_TRY(mnp_check_frame_option(robot, "frame", own->frame, error));
    MNP_TRY(mnp_check_entries("start", own->start, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("end", own->end, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("radius", own->radius, 0, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("clearance", own->clearance, -INFINITY, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("braking", own->braking, 1e-9, INFINITY, error));
    MNP_TRY(mnp_check_range("repulsion", own->repulsion, 0, MNP_LARGEST, error));
    return mnp_check_range("influence", own->influence, 1e-9, MNP_LARGEST, error);
}

static bool has_length(const double *start, const double *end) {
    return start[0] != end[0] || start[1] != end[1] || start[2] != end[2];
}

int64_t mnp_shapes_capacity(const mnp_shapes *shapes, const mnp_robot *robot) {
    int64_t rows = (int64_t)MAX_GAPS * shapes->pair_count;
    for (int32_t i = 0; i < shapes->shape_count; i++) {
        const manip_shape_options *options = &shapes->shapes[i].options;
        int64_t gaps = has_length(options->start, options->end) ? MAX_GAPS : 1;
        if (options->clearance >= 0)
            rows += gaps * robot->options.obstacles;
    }
    return rows;
}

void mnp_shapes_place(mnp_shapes *shapes, manip_state *state) {
    shapes->smallest_distance = INFINITY;
    for (int32_t i = 0; i < shapes->shape_count; i++) {
        mnp_shape *shape = &shapes->shapes[i];
        int32_t frame = shape->options.frame;
        mnp_relative_motion motion = mnp_frame_motion(state, frame);
        mnp_transform(&motion.pose, shape->options.start, shape->placed.start);
        mnp_transform(&motion.pose, shape->options.end, shape->placed.end);
        shape->placed.radius = shape->options.radius;
        mnp_copy(motion.pose.position, 3, shape->origin);
        mnp_copy(motion.twist, 6, shape->twist);
        mnp_copy(motion.bias, 6, shape->bias);
        mnp_frame_jacobian(state, frame, NULL, &shape->J);
    }
}

/* Points on the axes of two capsules, and the distance between the surfaces there. */
typedef struct {
    double points[2][3];
    double normal[3]; /* from the second to the first */
    double distance;
} gap;

static void nearest_on_axis(const mnp_capsule *capsule, const double *point, double *nearest) {
    double axis[3];
    double offset[3];
    mnp_add3(capsule->end, -1, capsule->start, axis);
    mnp_add3(point, -1, capsule->start, offset);
    double square = mnp_dot3(axis, axis);
    double along = square > 0 ? mnp_clip(mnp_dot3(axis, offset) / square, 0, 1) : 0;
    mnp_add3(capsule->start, along, axis, nearest);
}

/* Axes that cross have no normal, and any direction leads out. */
static gap gap_between(const mnp_capsule *a, const mnp_capsule *b, const double *on_a,
                       const double *on_b) {
    gap found = {.normal = {0, 0, 1}};
    double offset[3];
    mnp_copy(on_a, 3, found.points[0]);
    mnp_copy(on_b, 3, found.points[1]);
    mnp_add3(on_a, -1, on_b, offset);
    double length = sqrt(mnp_dot3(offset, offset));
    if (length > 1e-12)
        mnp_set3(found.normal, offset[0] / length, offset[1] / length, offset[2] / length);
    found.distance = length - a->radius - b->radius;
    return found;
}

/* From the point of a's axis that is nearest to b's line, two projections reach the nearest pair.
 */
static gap nearest_gap(const mnp_capsule *a, const mnp_capsule *b) {
    double u[3];
    double w[3];
    double offset[3];
    mnp_add3(a->end, -1, a->start, u);
    mnp_add3(b->end, -1, b->start, w);
    mnp_add3(b->start, -1, a->start, offset);
    double uw = mnp_dot3(u, w);
    double ww = mnp_dot3(w, w);
    double determinant = mnp_dot3(u, u) * ww - uw * uw;
    double along = 0;
    if (determinant > 1e-14 * uw * uw)
        along = mnp_clip((ww * mnp_dot3(u, offset) - uw * mnp_dot3(w, offset)) / determinant, 0, 1);
    double on_a[3];
    double on_b[3];
    mnp_add3(a->start, along, u, on_a);
    nearest_on_axis(b, on_a, on_b);
    nearest_on_axis(a, on_b, on_a);
    return gap_between(a, b, on_a, on_b);
}

static int find_gaps(const mnp_capsule *a, const mnp_capsule *b, gap *gaps) {
    gaps[0] = nearest_gap(a, b);
    if (!has_length(a->start, a->end) || !has_length(b->start, b->end))
        return 1;
    for (int end = 0; end < 2; end++) {
        const double *of_a = end ? a->end : a->start;
        const double *of_b = end ? b->end : b->start;
        double nearest[3];
        nearest_on_axis(b, of_a, nearest);
        gaps[1 + end] = gap_between(a, b, of_a, nearest);
        nearest_on_axis(a, of_b, nearest);
        gaps[3 + end] = gap_between(a, b, nearest, of_b);
    }
    return MAX_GAPS;
}

/* The wrench about the shape's frame of `force` at `point`; its moment arm goes to `arm`. */
static void wrench_at(const mnp_shape *shape, const double *point, double size,
                      const double *normal, double *wrench, double *arm) {
    mnp_set3(wrench, size * normal[0], size * normal[1], size * normal[2]);
    mnp_add3(point, -1, shape->origin, arm);
    mnp_cross(arm, wrench, wrench + 3);
}

/* Jᵀ makes a point's velocity one of the coordinates: the same for a slide, and over the square of
 * the reach for a turn. */
static void repel(const mnp_shape *shape, const mnp_robot *robot, const gap *found,
                  double *wanted) {
    const manip_shape_options *options = &shape->options;
    double distance = fmax(found->distance, 0.01 * options->influence);
    double speed = options->repulsion * (options->influence / distance - 1);
    double push[6];
    double arm[3];
    wrench_at(shape, found->points[0], speed, found->normal, push, arm);
    for (int32_t j = 0; j < robot->nv; j++) {
        double scale = robot->lengths[j] / robot->model->reach;
        for (int32_t i = 0; i < 6; i++)
            wanted[j] += scale * scale * push[i] * mnp_row(&shape->J, i)[j];
    }
}

void mnp_shapes_repel(mnp_shapes *shapes, const mnp_robot *robot, double *wanted) {
    for (int32_t i = 0; i < shapes->shape_count; i++) {
        const mnp_shape *shape = &shapes->shapes[i];
        for (int32_t j = 0; j < shapes->obstacle_count; j++) {
            gap found = nearest_gap(&shape->placed, &shapes->obstacles[j].placed);
            shapes->smallest_distance = fmin(shapes->smallest_distance, found.distance);
            if (shape->options.repulsion > 0 && found.distance < shape->options.influence)
                repel(shape, robot, &found, wanted);
        }
    }
}

/* A distance's rate is row · v + drift, and its acceleration row · a + bias. */
typedef struct {
    double *row;
    double rate, drift, bias;
} distance_motion;

static void add_side(const mnp_shape *shape, const gap *found, int side, distance_motion *motion) {
    double wrench[6];
    double arm[3];
    wrench_at(shape, found->points[side], side ? -1 : 1, found->normal, wrench, arm);
    for (int32_t i = 0; i < 6; i++)
        mnp_add_scaled(wrench[i], mnp_row(&shape->J, i), shape->J.columns, motion->row);
    mnp_cross(shape->twist + 3, arm, arm);
    mnp_cross(shape->twist + 3, arm, arm);
    motion->rate += mnp_dot6(wrench, shape->twist);
    motion->bias += mnp_dot6(wrench, shape->bias) + mnp_dot3(wrench, arm);
}

/* A shape, and another shape or an obstacle. */
typedef struct {
    const mnp_shape *shape, *other;
    const mnp_obstacle *obstacle;
    double least, braking;
} separation;

/* As for a joint and its position limit. The turning of the normal is left to the feedback. */
static void bound_gap(const separation *apart, const gap *found, const mnp_robot *robot,
                      mnp_order order, mnp_bounds *bounds) {
    distance_motion motion = {.row = mnp_bounds_add_row(bounds, -INFINITY, INFINITY)};
    add_side(apart->shape, found, 0, &motion);
    if (apart->other)
        add_side(apart->other, found, 1, &motion);
    else
        motion.drift = -mnp_dot3(found->normal, apart->obstacle->velocity);
    double rate = motion.rate + motion.drift;
    double room = found->distance - apart->least;
    double *lower = &bounds->lower[bounds->first_torque++];
    if (order == MNP_VELOCITIES) {
        *lower = -mnp_stopping_speed(robot, room, apart->braking) - motion.drift;
    } else {
        double fastest = mnp_stopping_speed(robot, room + rate / robot->limit_gain, apart->braking);
        *lower = robot->limit_gain * (-fastest - rate) - motion.bias;
    }
}

static manip_status keep_apart(mnp_shapes *shapes, const separation *apart, const mnp_robot *robot,
                               mnp_order order, mnp_bounds *bounds) {
    gap gaps[MAX_GAPS];
    const mnp_capsule *other = apart->other ? &apart->other->placed : &apart->obstacle->placed;
    int count = find_gaps(&apart->shape->placed, other, gaps);
    for (int i = 0; i < count; i++)
        bound_gap(apart, &gaps[i], robot, order, bounds);
    shapes->smallest_distance = fmin(shapes->smallest_distance, gaps[0].distance);
    double slack = MNP_LIMIT_SLACK * robot->model->reach;
    return gaps[0].distance < apart->least - slack ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
}

manip_status mnp_shapes_bound(mnp_shapes *shapes, const mnp_robot *robot, mnp_order order,
                              mnp_bounds *bounds) {
    manip_status status = MANIP_OK;
    for (int32_t i = 0; i < shapes->pair_count; i++) {
        const mnp_pair *pair = &shapes->pairs[i];
        separation apart = {.shape = &shapes->shapes[pair->first],
                            .other = &shapes->shapes[pair->second],
                            .least = pair->distance};
        apart.braking = fmin(apart.shape->options.braking, apart.other->options.braking);
        status |= keep_apart(shapes, &apart, robot, order, bounds);
    }
    for (int32_t i = 0; i < shapes->shape_count; i++) {
        const mnp_shape *shape = &shapes->shapes[i];
        for (int32_t j = 0; shape->options.clearance >= 0 && j < shapes->obstacle_count; j++) {
            separation apart = {shape, NULL, &shapes->obstacles[j], shape->options.clearance,
                                shape->options.braking};
            status |= keep_apart(shapes, &apart, robot, order, bounds);
        }
    }
    return status;
}
