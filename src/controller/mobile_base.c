/* Reading a mobile base from the model and the options, and its kinematics. */
#include "controller/mobile_base.h"

#include "base/status.h"
#include "math/dense.h"
#include "model/drive_traits.h"

/* A file's own root joint may lie in any direction. */
static void find_translation_axes(mnp_mobile_base *base, const mnp_tree *tree) {
    if (base->floating) {
        mnp_copy(mnp_pose_inverse(&tree->root_placement).rotation, 9, base->translation_axes);
        return;
    }
    mnp_pose pose = MNP_IDENTITY_POSE;
    for (ptrdiff_t i = 0; i < base->count; i++) {
        pose = mnp_compose(&pose, &tree->joints[i].placement);
        mnp_set3(base->translation_axes + 3 * i, pose.rotation[2], pose.rotation[5],
                 pose.rotation[8]);
    }
}

manip_status mnp_mobile_base_set_up(mnp_mobile_base *base, const manip_model *model,
                                    const manip_controller_options *options, const int32_t *drives,
                                    const double *lags, manip_error *error) {
    bool planar = model->base == MANIP_BASE_PLANAR;
    base->floating = model->base == MANIP_BASE_FLOATING;
    base->count = planar ? 3 : 6 * base->floating;
    base->differential = options->wheel_radius > 0 || options->wheel_track > 0;
    base->in_base_axes = planar && (base->differential || options->base_axes == MANIP_IN_FRAME);
    find_translation_axes(base, &model->tree);
    if (base->in_base_axes && (drives[0] != drives[1] || lags[0] != lags[1]))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "along the base's own axes, x and y need the same drive and lag");
    if (base->in_base_axes && options->delays && options->delays[0] != options->delays[1])
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option delays: along the base's own axes, x and y need the same");
    for (int32_t i = 0; (base->floating || base->in_base_axes) && i < base->count; i++)
        if (mnp_drive_traits_of(drives[i])->integrals > 1)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "option drives: '%s' has no position along the base's own axes",
                            model->coordinates[i].name);
    if (!base->differential)
        return MANIP_OK;
    if (options->wheel_radius < 1e-9 || options->wheel_track < 1e-9)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "options wheel_radius and wheel_track must both be above zero, or neither");
    if (!planar || mnp_drive_traits_of(drives[0])->integrals != 1 ||
        mnp_drive_traits_of(drives[2])->integrals != 1)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option wheel_radius needs a planar base that is driven by velocity");
    return MANIP_OK;
}

mnp_heading mnp_heading_at(const double *q) {
    return (mnp_heading){cos(q[2]), sin(q[2])};
}

void mnp_mobile_base_begin(mnp_mobile_base *base, const double *q, double *velocity) {
    if (!base->in_base_axes)
        return;
    base->heading = mnp_heading_at(q);
    base->yaw_rate = velocity[2];
    mnp_to_heading(base->heading, velocity);
    if (base->differential)
        velocity[1] = 0;
}

void mnp_offset_from_base(const mnp_mobile_base *base, const double *q, const double *point,
                          double *offset) {
    mnp_rotate(base->translation_axes, point, offset);
    mnp_add3(offset, -1, q, offset);
}

/* (forward speed ∓ yaw rate · track / 2) / radius */
void mnp_wheel_speeds(const manip_controller_options *options, const double *velocity,
                      double *speeds) {
    double turning = 0.5 * options->wheel_track * velocity[2];
    speeds[0] = (velocity[0] - turning) / options->wheel_radius;
    speeds[1] = (velocity[0] + turning) / options->wheel_radius;
}
