/* Handing the links and joints of a file to the builder. */
#include "formats/urdf.h"

#include "model/builder_links.h"

/* Puts the place in the file before the builder's message. */
static manip_status locate(const mnp_urdf *self, manip_status status) {
    if (status >= 0 || status == MANIP_ERROR_MEMORY)
        return status;
    const manip_builder *builder = self->builder;
    bool may_be_xacro = status == MANIP_ERROR_UNKNOWN_NAME && builder->skipped_xacro;
    return MNP_FAIL(self->error, status == MANIP_ERROR_CAPACITY ? status : MANIP_ERROR_DESCRIPTION,
                    "%s%s%s", mnp_subject_at(builder, builder->file, builder->line, "", NULL).text,
                    self->error->message, may_be_xacro ? "; run xacro on the file first" : "");
}

manip_status mnp_urdf_add_link(mnp_urdf *self) {
    const mnp_urdf_link *link = &self->link;
    /* I along the link's axes is R I Rᵀ. */
    const double *R = link->origin.rotation;
    double inertia[9];
    for (ptrdiff_t i = 0; i < 3; i++) {
        mnp_rotate(link->inertia, R + 3 * i, inertia + 3 * i);
        mnp_rotate(R, inertia + 3 * i, inertia + 3 * i);
        for (ptrdiff_t j = 0; j < i; j++)
            inertia[3 * i + j] = inertia[3 * j + i];
    }
    self->builder->line = self->part_line;
    return locate(self, manip_builder_add_link(self->builder, link->name, link->mass,
                                               link->origin.position, inertia, self->error));
}

static void warn(const mnp_urdf *self, const char *what) {
    MNP_WARN(&self->builder->warnings, "%s %s", mnp_urdf_subject(self, self->builder->line).text,
             what);
}

static bool needs_range(const mnp_urdf_joint *joint) {
    return !joint->continuous && !joint->spherical && joint->type != MANIP_JOINT_PLANAR;
}

/* Exporters write zeros for the limits that nobody filled in, and those would freeze the joint. */
static void resolve_range(const mnp_urdf *self, mnp_urdf_joint *joint) {
    bool expected = joint->has_limit && needs_range(joint);
    bool empty = joint->lower > joint->upper || (joint->lower == 0 && joint->upper == 0);
    if (expected && empty)
        warn(self, "has an empty range in its <limit>, so its position is taken as unlimited");
    else if (expected && (isnan(joint->lower) || isnan(joint->upper)))
        warn(self, "lacks lower or upper in its <limit>, which is taken as unlimited");
    if (joint->continuous || empty || isnan(joint->lower))
        joint->lower = -INFINITY;
    if (joint->continuous || empty || isnan(joint->upper))
        joint->upper = INFINITY;
}

static void resolve_limits(const mnp_urdf *self, mnp_urdf_joint *joint) {
    if (!joint->has_limit && needs_range(joint))
        warn(self, "has no <limit>, so it is taken as unlimited");
    resolve_range(self, joint);
    bool has_velocity = joint->velocity > 0, has_effort = joint->effort > 0;
    if (joint->has_limit && !has_velocity && !has_effort)
        warn(self, "has no velocity or effort limit above zero, so both are taken as unlimited");
    else if (joint->has_limit && !has_velocity)
        warn(self, "has no velocity limit above zero, so it is taken as unlimited");
    else if (joint->has_limit && !has_effort)
        warn(self, "has no effort limit above zero, so it is taken as unlimited");
    joint->velocity = has_velocity ? joint->velocity : INFINITY;
    joint->effort = has_effort ? joint->effort : INFINITY;
}

/* `name` is the joint's own, or that of a part of a planar or spherical one. */
static manip_status set_properties(const mnp_urdf *self, const mnp_urdf_joint *joint,
                                   const char *name) {
    const mnp_friction *friction = &joint->friction;
    manip_status status = manip_builder_set_limits(self->builder, name, joint->lower, joint->upper,
                                                   joint->velocity, joint->effort, self->error);
    if (status >= 0)
        status = manip_builder_set_armature(self->builder, name, joint->armature, self->error);
    if (status >= 0)
        status = manip_builder_set_friction(self->builder, name, friction->coulomb,
                                            friction->viscous, friction->offset, self->error);
    if (status >= 0)
        status = manip_builder_set_efficiency(self->builder, name, friction->driving_efficiency,
                                              friction->driven_efficiency, self->error);
    if (status >= 0)
        mnp_urdf_add_command_limits(self, mnp_find_joint(self->builder, name),
                                    joint->command_limits, "safety_controller", joint->safety_line);
    return status;
}

/* Each of the three parts gets all, except that a planar joint's ranges do not bound its yaw. */
static manip_status set_part_properties(const mnp_urdf *self, mnp_urdf_joint *joint) {
    const manip_builder *builder = self->builder;
    manip_status status = MANIP_OK;
    for (int32_t i = 0; i < 3 && status >= 0; i++) {
        if (i == 2 && !joint->spherical) {
            joint->lower = joint->command_limits.lower = -INFINITY;
            joint->upper = joint->command_limits.upper = INFINITY;
        }
        const mnp_link_joint *part = &builder->joints[builder->count.joints - 3 + i];
        status = set_properties(self, joint, mnp_text(builder, part->label.name));
    }
    return status;
}

static manip_status add_joint(const mnp_urdf *self, mnp_urdf_joint *joint) {
    if (!joint->parent || !joint->child)
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "joint '%s' has no <%s>", joint->name,
                        joint->parent ? "child" : "parent");
    manip_joint_options options = {.size = sizeof options,
                                   .type = joint->type,
                                   .name = joint->name,
                                   .parent = joint->parent,
                                   .child = joint->child};
    mnp_pose_to_matrix(&joint->origin, options.origin);
    memcpy(options.axis, joint->axis, sizeof options.axis);
    manip_status status = joint->spherical
                              ? mnp_add_spherical(self->builder, &options, self->error)
                              : manip_builder_add_joint(self->builder, &options, self->error);
    if (status < 0 || joint->type == MANIP_JOINT_FIXED)
        return status;
    if (joint->type == MANIP_JOINT_FLOATING) {
        if (joint->friction.viscous != 0 || joint->friction.coulomb != 0 || joint->armature != 0)
            warn(self, "is floating, so its <dynamics> is ignored");
        return MANIP_OK;
    }
    resolve_limits(self, joint);
    return joint->type == MANIP_JOINT_PLANAR || joint->spherical
               ? set_part_properties(self, joint)
               : set_properties(self, joint, joint->name);
}

static manip_status add_mimic(const mnp_urdf *self, mnp_urdf_joint *joint) {
    if (!joint->leader)
        return MANIP_OK;
    if (joint->type == MANIP_JOINT_PLANAR || joint->type == MANIP_JOINT_FLOATING ||
        joint->spherical) {
        warn(self, "has several degrees of freedom, so its <mimic> is ignored");
        return MANIP_OK;
    }
    if (mnp_find_joint(self->builder, joint->leader) < 0) {
        manip_error what;
        mnp_describe(&what, "keeps its own coordinate, as it mimics the unknown joint '%s'",
                     joint->leader);
        warn(self, what.message);
        return MANIP_OK;
    }
    const char *leader = joint->leader;
    return manip_builder_couple(self->builder, joint->name, &leader, &joint->multiplier, 1,
                                joint->offset, self->error);
}

static manip_status for_each_joint(mnp_urdf *self,
                                   manip_status (*add)(const mnp_urdf *, mnp_urdf_joint *)) {
    manip_status status = MANIP_OK;
    self->kind = "joint";
    for (int32_t i = 0; i < self->joint_count && status >= 0; i++) {
        self->name = self->joints[i].name;
        self->builder->line = self->joints[i].line;
        status = locate(self, add(self, &self->joints[i]));
    }
    return status;
}

manip_status mnp_urdf_add_joints(mnp_urdf *self) {
    manip_status status = for_each_joint(self, add_joint);
    return status < 0 ? status : for_each_joint(self, add_mimic);
}
