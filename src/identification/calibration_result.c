/* Reading a calibration, and carrying it over to a builder. */
#include "base/options.h"
#include "identification/calibration.h"
#include "identification/fit.h"
#include "math/dense.h"
#include "math/pose.h"

static const manip_calibration_report empty_report = {.size = sizeof empty_report};
static const mnp_struct_type report_type = {"manip_calibration_report", &empty_report, "i4 d6"};

/* In m and rad: what a file's printed digits may lose. */
static const double same_tolerance = 1e-5;

manip_status manip_calibration_describe(const manip_calibration *calibration,
                                        manip_calibration_report *report) {
    return calibration ? mnp_report_write(&report_type, &calibration->report, report)
                       : MANIP_ERROR_ARGUMENT;
}

manip_status manip_calibration_describe_parameter(const manip_calibration *calibration,
                                                  int32_t index, manip_parameter_report *report) {
    if (!calibration || index < 0 || index >= calibration->chain.size)
        return MANIP_ERROR_ARGUMENT;
    return mnp_parameter_report_write(&calibration->parameters[index], report);
}

manip_status manip_calibration_errors(const manip_calibration *calibration, double *errors) {
    if (!calibration || !errors)
        return MANIP_ERROR_ARGUMENT;
    mnp_copy(calibration->errors, 6 * (ptrdiff_t)calibration->count, errors);
    return MANIP_OK;
}

manip_status manip_calibration_poses(const manip_calibration *calibration, double *base,
                                     double *tool) {
    if (!calibration)
        return MANIP_ERROR_ARGUMENT;
    const mnp_pose base_pose = mnp_chain_base(&calibration->values);
    const mnp_pose tool_pose = mnp_chain_tool(&calibration->chain, &calibration->values);
    if (base)
        mnp_pose_to_matrix(&base_pose, base);
    if (tool)
        mnp_pose_to_matrix(&tool_pose, tool);
    return MANIP_OK;
}

static bool is_same_pose(const mnp_pose *a, const mnp_pose *b) {
    double error[6];
    mnp_pose_error(a, b, error);
    return sqrt(mnp_dot6(error, error)) <= same_tolerance;
}

static const char *joint_name(const mnp_chain *chain, int32_t index) {
    return chain->model->joint_info[chain->joints[index].body].name;
}

static manip_status check_joint(const manip_calibration *self, int32_t index,
                                const manip_builder *builder, manip_error *error) {
    int32_t found = 0;
    MNP_TRY(mnp_require_joint(builder, joint_name(&self->chain, index), &found, error));
    const mnp_link_joint *joint = &builder->joints[found], *own = self->chain.joints[index].source;
    const mnp_pose calibrated = mnp_chain_origin(&self->chain, &self->values, index);
    if (joint->type != own->type || mnp_distance3(joint->axis, own->axis) > same_tolerance ||
        !(is_same_pose(&joint->origin, &own->origin) || is_same_pose(&joint->origin, &calibrated)))
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL,
                        "%s has another type, axis or origin than in the model that was calibrated",
                        mnp_joint_subject(builder, found).text);
    return MANIP_OK;
}

manip_status manip_calibration_apply(const manip_calibration *calibration, manip_builder *builder,
                                     manip_error *error) {
    if (!calibration || !builder)
        return MNP_IS_NULL(error, "the calibration or the builder");
    const mnp_chain *chain = &calibration->chain;
    for (int32_t j = 0; j < chain->joint_count; j++)
        MNP_TRY(check_joint(calibration, j, builder, error));
    for (int32_t j = 0; j < chain->joint_count; j++)
        builder->joints[mnp_find_joint(builder, joint_name(chain, j))].origin =
            mnp_chain_origin(chain, &calibration->values, j);
    return MANIP_OK;
}
