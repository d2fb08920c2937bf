/* Why a pivot of M vanished: the joint has no inertia, others undo its motion, or its inertia is
 * lost in rounding. */
#include "dynamics/state.h"

#include "base/status.h"

/* With the pivot's tolerance at this fraction of the joint's inertia, rounding explains enough. */
static const double rounding_fraction = 1e-3;

/* Of all that the joint carries, each body's about its own joint, which no distance inflates. */
static double carried_inertia(const mnp_tree *tree, int32_t joint) {
    double sum = tree->joints[joint].armature;
    for (int32_t i = joint; i == joint || (i < tree->count && tree->joints[i].parent >= joint);
         i++) {
        const mnp_inertia *own = &tree->joints[i].inertia;
        sum += tree->joints[joint].prismatic
                   ? own->mass
                   : own->rotational[0] + own->rotational[3] + own->rotational[5];
    }
    return sum;
}

/* The kernels take inertias about one origin, so the tolerance grows as mass times distance². */
static bool is_lost_in_rounding(manip_state *state, int32_t coordinate) {
    const int32_t joint = state->model->coordinates[coordinate].joint;
    const double inertia = joint >= 0 ? carried_inertia(&state->model->tree, joint) : 0;
    return inertia > 0 && mnp_pivot_tolerances(state)[coordinate] > rounding_fraction * inertia;
}

manip_status mnp_state_record_massless(manip_state *state, int32_t coordinate) {
    state->massless_coordinate = coordinate;
    state->is_lost_in_rounding = is_lost_in_rounding(state, coordinate);
    return coordinate < state->work.lanes->base_lanes ? MANIP_ERROR_MASSLESS_BASE
                                                      : MANIP_ERROR_MASSLESS_JOINT;
}

void mnp_state_copy_explanation(manip_state *target, const manip_state *source) {
    target->massless_coordinate = source->massless_coordinate;
    target->is_lost_in_rounding = source->is_lost_in_rounding;
}

static void describe_pivot(const manip_state *state, manip_error *error) {
    const mnp_coordinate *coordinate = &state->model->coordinates[state->massless_coordinate];
    if (!coordinate->moves_mass)
        mnp_describe(error, "joint '%s' moves no mass of its own: lock it, or give it armature",
                     coordinate->name);
    else if (state->is_lost_in_rounding)
        mnp_describe(
            error,
            "the inertia of joint '%s' is lost in rounding, as it is too small for its distance "
            "from the robot's first joint: look for a huge position of a prismatic joint",
            coordinate->name);
    else
        mnp_describe(error,
                     "joint '%s' moves no mass of its own in this configuration, where other "
                     "joints can undo "
                     "its motion, as in gimbal lock: avoid it, or give the joint armature",
                     coordinate->name);
}

manip_status manip_state_explain(const manip_state *state, manip_status status,
                                 manip_error *error) {
    if (!state || !error)
        return MANIP_ERROR_ARGUMENT;
    if (status == MANIP_ERROR_MASSLESS_JOINT && state->massless_coordinate >= 0)
        describe_pivot(state, error);
    else
        mnp_describe(error, "%s", manip_status_string(status));
    return MANIP_OK;
}
