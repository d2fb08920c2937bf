/* Plausibility checks, which give warnings: impossible inertias, massless joints, odd limits. */
#include "model/compile.h"

#include <stdlib.h>

/* The principal moments of a rigid body obey the triangle inequalities, which holds if and only if
 * S = trace(I) / 2 − I has no negative eigenvalue. The slack admits a thin plate or rod whose
 * numbers were rounded to four digits. */
static bool is_possible(const double *I) {
    double trace = I[0] + I[4] + I[8], S[9];
    for (int i = 0; i < 9; i++)
        S[i] = (i % 4 == 0 ? (0.5 + 2e-4) * trace : 0) - I[i];
    double minors =
        S[0] * S[4] + S[4] * S[8] + S[8] * S[0] - S[1] * S[1] - S[2] * S[2] - S[5] * S[5];
    double normal[3];
    mnp_cross(S, S + 3, normal);
    return trace >= 0 && minors >= 0 && mnp_dot3(normal, S + 6) >= 0;
}

static void check_inertias(manip_model *model) {
    const manip_builder *builder = model->description;
    for (int32_t i = 0; i < builder->count.links; i++) {
        const double *I = builder->links[i].about_center;
        if (!is_possible(I))
            MNP_WARN(&model->warnings,
                     "%s has an impossible inertia: a principal moment is negative or above the "
                     "sum of the other two",
                     mnp_link_subject(builder, i).text);
        else if (builder->links[i].mass == 0 && I[0] + I[4] + I[8] > 0)
            MNP_WARN(&model->warnings, "%s has an impossible inertia: it has no mass",
                     mnp_link_subject(builder, i).text);
    }
}

static bool is_massive(const mnp_inertia *inertia) {
    const double *I = inertia->rotational;
    return inertia->mass > 0 || I[0] > 0 || I[3] > 0 || I[5] > 0;
}

/* Whether a joint's own body has inertia about it, which a point mass on a revolute axis has
 * not. */
static bool has_own_inertia(const mnp_joint *joint) {
    const double *I = joint->inertia.rotational;
    return joint->armature > 0 ||
           (joint->prismatic ? joint->inertia.mass > 0 : I[5] > 1e-14 * fabs(I[0] + I[3]));
}

/* Marks the coordinates that move some mass. `carries` is scratch, one for each joint. */
static void find_loaded(manip_model *model, bool *carries) {
    for (int32_t i = 0; i < model->submerged_count; i++) {
        int32_t body = model->frames[model->submerged[i].frame].body;
        if (body >= 0)
            carries[body] = true;
    }
    model->has_inertia = model->tree.floating && is_massive(&model->tree.root_inertia);
    for (int32_t i = model->tree.count - 1; i >= 0; i--) {
        const mnp_joint *joint = &model->tree.joints[i];
        model->has_inertia |= is_massive(&joint->inertia) || joint->armature > 0;
        for (int32_t e = model->map.starts[i]; e < model->map.starts[i + 1]; e++)
            model->coordinates[model->map.entries[e].coordinate].moves_mass |=
                carries[i] || has_own_inertia(joint);
        if (joint->parent >= 0)
            carries[joint->parent] |= carries[i] || is_massive(&joint->inertia);
    }
}

static void check_masses(manip_model *model, const int32_t *sources) {
    if (!model->has_inertia && model->nv > 0) {
        MNP_WARN(&model->warnings, "no moving link has a mass or an inertia: kinematics work, but "
                                   "dynamics need each link's <inertial>");
        return;
    }
    for (int32_t i = 0; i < model->nv; i++)
        if (model->coordinates[i].joint >= 0 && !model->coordinates[i].moves_mass)
            MNP_WARN(
                &model->warnings,
                "%s moves no mass, so the mass matrix has no inverse: lock it or give it "
                "armature",
                mnp_joint_subject(model->description, sources[model->coordinates[i].joint]).text);
}

/* Narrows the one coordinate that moves `body` to `limits` of the body's joint, but for effort.
 *
 * Files often repeat a leader's range on a follower that turns the other way. The two then share
 * one point at most, which would freeze the leader, so this keeps the range and returns false. */
static bool narrow_limits(manip_model *model, int32_t body, const mnp_command_limits *limits) {
    const mnp_map_entry *entry = &model->map.entries[model->map.starts[body]];
    mnp_coordinate *leader = &model->coordinates[entry->coordinate];
    double ratio = fabs(entry->ratio);
    leader->velocity = fmin(leader->velocity, limits->velocity / ratio);
    leader->acceleration = fmin(leader->acceleration, limits->acceleration / ratio);
    leader->deceleration = fmin(leader->deceleration, limits->deceleration / ratio);
    leader->jerk = fmin(leader->jerk, limits->jerk / ratio);
    double one = (limits->lower - model->map.offsets[body]) / entry->ratio;
    double other = (limits->upper - model->map.offsets[body]) / entry->ratio;
    double lower = fmax(leader->lower, fmin(one, other));
    double upper = fmin(leader->upper, fmax(one, other));
    if (!mnp_leaves_room(leader->lower, leader->upper, lower, upper))
        return false;
    leader->lower = mnp_is_sane(lower) ? lower : -INFINITY;
    leader->upper = mnp_is_sane(upper) ? upper : INFINITY;
    return true;
}

/* NULL if several move it. */
static mnp_coordinate *only_coordinate(const manip_model *model, int32_t body) {
    int32_t start = model->map.starts[body];
    bool alone = model->map.starts[body + 1] == start + 1;
    return alone ? &model->coordinates[model->map.entries[start].coordinate] : NULL;
}

static void apply_follower_limits(manip_model *model, int32_t body, int32_t source) {
    const mnp_link_joint *joint = &model->description->joints[source];
    const mnp_coordinate *leader = only_coordinate(model, body);
    if (!leader || !joint->dependent)
        return;
    mnp_command_limits limits = MNP_NO_COMMAND_LIMITS;
    limits.lower = joint->lower;
    limits.upper = joint->upper;
    limits.velocity = joint->velocity;
    if (!narrow_limits(model, body, &limits))
        MNP_WARN(&model->warnings,
                 "%s has a range that leaves its leader '%s' no room; it is ignored",
                 mnp_joint_subject(model->description, source).text, leader->name);
}

static void apply_command_limits(manip_model *model, int32_t body, int32_t source) {
    const mnp_link_joint *joint = &model->description->joints[source];
    mnp_coordinate *coordinate = only_coordinate(model, body);
    if (!coordinate || !joint->applies_command_limits)
        return;
    if (!joint->dependent)
        coordinate->effort = fmin(coordinate->effort, joint->command_limits.effort);
    if (!narrow_limits(model, body, &joint->command_limits))
        MNP_WARN(&model->warnings,
                 "%s has a range for its commands that leaves '%s' no room; it is ignored",
                 mnp_joint_subject(model->description, source).text, coordinate->name);
}

/* Command limits come last, so that in a conflict they yield, and never widen a range. */
static void check_limits(manip_model *model, const int32_t *sources) {
    const manip_builder *builder = model->description;
    for (int32_t i = 0; i < model->tree.count; i++)
        apply_follower_limits(model, i, sources[i]);
    for (int32_t i = 0; i < model->tree.count; i++)
        apply_command_limits(model, i, sources[i]);
    for (int32_t j = 0; j < builder->count.joints; j++) {
        const mnp_link_joint *joint = &builder->joints[j];
        if (mnp_is_locked(joint) && joint->type != MANIP_JOINT_FIXED &&
            (joint->offset < joint->lower || joint->offset > joint->upper))
            MNP_WARN(&model->warnings, "%s is locked at %g, outside its limits",
                     mnp_joint_subject(builder, j).text, joint->offset);
    }
}

manip_status mnp_check_plausibility(manip_model *model, const int32_t *sources,
                                    manip_error *error) {
    bool *carries = calloc((size_t)model->tree.count + 1, sizeof *carries);
    if (!carries)
        return MNP_OUT_OF_MEMORY(error);
    mnp_warnings_append(&model->warnings, &model->description->warnings);
    find_loaded(model, carries);
    check_masses(model, sources);
    check_inertias(model);
    check_limits(model, sources);
    free(carries);
    return model->warnings.out_of_memory ? MNP_OUT_OF_MEMORY(error) : MANIP_OK;
}
