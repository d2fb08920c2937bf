/* The configuration space: neutral and random q, q ⊕ v t and the difference of two q. */
#include "base/random.h"
#include "base/ranges.h"
#include "math/pose.h"
#include "model/model.h"

#include <manip/configuration.h>

/* The first coordinate that is a plain number, and where those start in q. */
static int32_t first_plain(const manip_model *model) {
    return model->tree.floating ? 6 : 0;
}

static ptrdiff_t shift(const manip_model *model) {
    return model->nq - model->nv;
}

manip_status manip_configuration_neutral(const manip_model *model, double *q) {
    if (!model || !q)
        return MANIP_ERROR_ARGUMENT;
    if (model->tree.floating)
        memcpy(q, (const double[]){0, 0, 0, 0, 0, 0, 1}, 7 * sizeof *q);
    for (int32_t i = first_plain(model); i < model->nv; i++) {
        const mnp_coordinate *coordinate = &model->coordinates[i];
        q[i + shift(model)] = mnp_clip(0, coordinate->lower, coordinate->upper);
    }
    return MANIP_OK;
}

/* A uniform rotation (Shoemake, 1992): two circles whose squared radii add up to one. */
static void random_base(uint64_t *state, double *q) {
    for (int i = 0; i < 3; i++)
        q[i] = mnp_random_uniform(state, -1, 1);
    double radius_squared = mnp_random_uniform(state, 0, 1);
    for (int i = 3; i < 7; i += 2) {
        double radius = sqrt(i == 3 ? radius_squared : 1 - radius_squared),
               angle = mnp_random_uniform(state, -MNP_PI, MNP_PI);
        q[i] = radius * sin(angle);
        q[i + 1] = radius * cos(angle);
    }
}

manip_status manip_configuration_random(const manip_model *model, uint64_t seed, double *q) {
    if (!model || !q)
        return MANIP_ERROR_ARGUMENT;
    uint64_t state = mnp_random_bits(&seed);
    if (model->tree.floating)
        random_base(&state, q);
    for (int32_t i = first_plain(model); i < model->nv; i++) {
        const mnp_coordinate *coordinate = &model->coordinates[i];
        double span = model->tree.joints[coordinate->joint].prismatic ? 2 : 2 * MNP_PI;
        double lower = coordinate->lower, upper = coordinate->upper;
        if (isinf(lower))
            lower = isinf(upper) ? -span / 2 : upper - span;
        q[i + shift(model)] =
            mnp_random_uniform(&state, lower, isinf(upper) ? lower + span : upper);
    }
    return MANIP_OK;
}

static double dot4(const double *a, const double *b) {
    return mnp_dot3(a, b) + a[3] * b[3];
}

/* Checks `q`, and reads the pose of its base if that floats. */
static manip_status read_base(const manip_model *model, const double *q, mnp_pose *base) {
    manip_status status = mnp_check_array(q, model->nq);
    if (status < 0 || !model->tree.floating)
        return status;
    double unit[4];
    MNP_TRY(mnp_quaternion_read(q + 3, unit));
    mnp_quaternion_to_rotation(unit, base->rotation);
    memcpy(base->position, q, sizeof base->position);
    return MANIP_OK;
}

/* Of the two quaternions, the one nearer to that of `q`. */
static void write_base(const mnp_pose *base, const double *q, double *result) {
    double quaternion[4];
    mnp_rotation_to_quaternion(base->rotation, quaternion);
    double sign = dot4(quaternion, q + 3) < 0 ? -1 : 1;
    memcpy(result, base->position, sizeof base->position);
    for (int i = 0; i < 4; i++)
        result[3 + i] = sign * quaternion[i];
}

manip_status manip_configuration_integrate(const manip_model *model, const double *q,
                                           const double *v, double time, double *result) {
    if (!model || !result)
        return MANIP_ERROR_ARGUMENT;
    mnp_pose base;
    manip_status status = read_base(model, q, &base);
    if (status >= 0)
        status = mnp_check_array(v, model->nv);
    if (status >= 0)
        status = mnp_check_array(&time, 1);
    if (status < 0)
        return status;
    /* Backwards, so that a result in the place of v overwrites only what has been read. */
    for (int32_t i = model->nv - 1; i >= first_plain(model); i--)
        result[i + shift(model)] = q[i + shift(model)] + time * v[i];
    if (model->tree.floating) {
        double twist[6];
        for (int i = 0; i < 6; i++)
            twist[i] = time * v[i];
        const mnp_pose step = mnp_pose_exp(twist), reached = mnp_compose(&base, &step);
        write_base(&reached, q, result);
    }
    return MANIP_OK;
}

manip_status manip_configuration_difference(const manip_model *model, const double *from,
                                            const double *to, double *v) {
    if (!model || !v)
        return MANIP_ERROR_ARGUMENT;
    mnp_pose start, end;
    manip_status status = read_base(model, from, &start);
    if (status >= 0)
        status = read_base(model, to, &end);
    if (status < 0)
        return status;
    if (model->tree.floating) {
        const mnp_pose back = mnp_pose_inverse(&start), step = mnp_compose(&back, &end);
        mnp_pose_log(&step, v);
    }
    for (int32_t i = first_plain(model); i < model->nv; i++)
        v[i] = to[i + shift(model)] - from[i + shift(model)];
    return MANIP_OK;
}
