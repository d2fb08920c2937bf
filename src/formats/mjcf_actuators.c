/* What MJCF's actuators mean for the joints: effort limits, rotors, and which are passive. */
#include "formats/mjcf.h"

/* Of all actuators' tendons together, as many may share a long one. */
enum { MAX_TENDON_TERMS = 1 << 20 };

/* sum += gain · range, for intervals. */
static void add_range(double *sum, double gain, const double *range) {
    for (int i = 0; i < 2 && gain != 0; i++)
        sum[i] += gain * range[gain > 0 ? i : 1 - i];
}

static void intersect(double *range, const double *other) {
    range[0] = fmax(range[0], other[0]);
    range[1] = fmin(range[1], other[1]);
}

static bool is_absent_or(const mnp_node *node, const char *attribute, const char *words) {
    const char *text = mnp_mjcf_text(node, attribute);
    return !text || mnp_is_among(text, words);
}

/* The force for a control of 1, where the two are proportional; otherwise 0. A <general> takes its
 * kind from its class. */
static double gain_of(mnp_mjcf *self, const mnp_node *node) {
    if (!mnp_is(node, "general"))
        return mnp_is(node, "motor");
    const mnp_node *kind = node;
    while (mnp_is(kind, "general"))
        kind = kind->defaults;
    if ((kind && !mnp_is(kind, "motor")) || !is_absent_or(node, "biastype", "none") ||
        !is_absent_or(node, "gaintype", "fixed") ||
        !is_absent_or(node, "dyntype", "none filter filterexact"))
        return 0;
    double parameters[10] = {1};
    mnp_mjcf_numbers(self, node, "gainprm", parameters, 1, 10);
    return parameters[0];
}

static void read_forces(mnp_mjcf *self, const mnp_node *node, double *forces) {
    mnp_mjcf_range(self, node, "forcerange", "forcelimited", forces);
    const double gain = gain_of(self, node);
    if (gain == 0)
        return;
    double controls[2], bound[2] = {0};
    mnp_mjcf_range(self, node, "ctrlrange", "ctrllimited", controls);
    add_range(bound, gain, controls);
    intersect(forces, bound);
}

/* False, with a warning, for a ball or a free joint. */
static bool drive(mnp_mjcf *self, const mnp_node *node, mnp_mjcf_joint *joint, double gear,
                  const double *forces) {
    if (joint->type != MNP_MJCF_HINGE && joint->type != MNP_MJCF_SLIDE) {
        mnp_mjcf_warn(self, node, "is ignored, as it acts on a ball or a free joint");
        return false;
    }
    joint->is_actuated |= gear != 0;
    add_range(joint->forces, gear, forces);
    return true;
}

/* An actuator's own armature and damping reach its joint times the gear squared. */
static void add_rotor(mnp_mjcf *self, const mnp_node *node, const mnp_mjcf_joint *joint,
                      double gear) {
    manip_builder *builder = self->builder;
    const mnp_link_joint *built = &builder->joints[joint->first];
    const char *name = mnp_text(builder, built->label.name);
    double damping[3] = {0};
    if (self->settings.has_damping)
        mnp_mjcf_numbers(self, node, "damping", damping, 1, 3);
    const double armature =
        built->armature + gear * gear * mnp_mjcf_number(self, node, "armature", 0);
    const double viscous = built->friction.viscous + gear * gear * damping[0];
    mnp_mjcf_check(self, node, manip_builder_set_armature(builder, name, armature, &self->cause));
    mnp_mjcf_check(self, node,
                   manip_builder_set_friction(builder, name, built->friction.coulomb, viscous, 0,
                                              &self->cause));
}

/* Gives the number of the tendon's terms. */
static int32_t drive_tendon(mnp_mjcf *self, const mnp_node *node, const mnp_node *tendon,
                            double gear, const double *forces) {
    int32_t terms = 0, coordinate = -1;
    bool is_shared = false;
    for (const mnp_node *term = tendon->first_child; term; term = term->sibling, terms++) {
        const mnp_node *named = mnp_mjcf_required(self, term, "joint", "joint");
        if (!named)
            break;
        mnp_mjcf_joint *joint = mnp_mjcf_resolve(self, named);
        drive(self, node, joint, gear * mnp_mjcf_number(self, term, "coef", 1), forces);
        is_shared |= terms > 0 && joint->leader != coordinate;
        coordinate = joint->leader;
    }
    if (is_shared)
        mnp_mjcf_warn(self, node,
                      "pulls on several coordinates, which the model takes as driven one by one");
    if (mnp_mjcf_text(node, "armature") || mnp_mjcf_text(node, "damping"))
        mnp_mjcf_warn(self, node, "acts on a tendon, so its armature and damping are ignored");
    return terms;
}

/* Gives the number of tendon terms that it took. */
static int32_t add_actuator(mnp_mjcf *self, const mnp_node *node) {
    double gear[6] = {1}, forces[2];
    mnp_mjcf_numbers(self, node, "gear", gear, 1, 6);
    read_forces(self, node, forces);
    const mnp_node *joint = mnp_mjcf_reference(
        self, node, mnp_own_text(node, "jointinparent") ? "jointinparent" : "joint", "joint");
    const mnp_node *tendon = mnp_mjcf_reference(self, node, "tendon", "tendon");
    if (mnp_is(tendon, "fixed"))
        return drive_tendon(self, node, tendon, gear[0], forces);
    if (!joint)
        mnp_mjcf_warn(self, node, "is ignored, as it acts on no joint or fixed tendon");
    else if (drive(self, node, &self->joints[joint->index], gear[0], forces))
        add_rotor(self, node, &self->joints[joint->index], gear[0]);
    return 0;
}

/* Without an actuator only the joint's own bound is known. */
static void clamp_forces(mnp_mjcf *self, mnp_mjcf_joint *joint) {
    double bound[2];
    mnp_mjcf_range(self, joint->node, "actuatorfrcrange", "actuatorfrclimited", bound);
    if (joint->is_actuated)
        intersect(joint->forces, bound);
    else
        memcpy(joint->forces, bound, sizeof bound);
}

/* The force on a coordinate is that on its joint, plus ratio times that on each follower. */
static void pass_to_leader(mnp_mjcf *self, const mnp_mjcf_joint *joint) {
    if (!joint->is_actuated || joint->leader < 0 || joint->leader == joint->node->index)
        return;
    mnp_mjcf_joint *leader = &self->joints[joint->leader];
    if (!leader->is_actuated)
        leader->forces[0] = leader->forces[1] = 0;
    leader->is_actuated = true;
    add_range(leader->forces, joint->ratio, joint->forces);
}

/* One limit serves both directions, so it is the smaller, unless that leaves no force at all. */
static double effort_of(mnp_mjcf *self, const mnp_mjcf_joint *joint) {
    const double back = -joint->forces[0], forth = joint->forces[1];
    const double effort = fmin(back, forth) > 0 ? fmin(back, forth) : fmax(back, forth);
    if (fmin(back, forth) < 0.99 * fmax(back, forth))
        mnp_mjcf_warn(self, joint->node,
                      "has forces from %g to %g, and gets the effort limit %g in both directions",
                      joint->forces[0], forth, effort);
    return effort > 0 ? effort : INFINITY;
}

static void set_effort(mnp_mjcf *self, const mnp_mjcf_joint *joint, bool has_actuators) {
    const int32_t parts = joint->type == MNP_MJCF_BALL ? 3 : joint->type != MNP_MJCF_FREE;
    for (int32_t i = 0; i < parts; i++) {
        mnp_link_joint *built = &self->builder->joints[joint->first + i];
        built->passive = has_actuators && !joint->is_actuated;
        mnp_mjcf_check(self, joint->node,
                       manip_builder_set_limits(
                           self->builder, mnp_text(self->builder, built->label.name), built->lower,
                           built->upper, built->velocity, effort_of(self, joint), &self->cause));
    }
}

void mnp_mjcf_add_actuators(mnp_mjcf *self) {
    int32_t terms = 0;
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "actuator", node));)
        if ((terms += add_actuator(self, node)) > MAX_TENDON_TERMS)
            mnp_mjcf_fail(self, node, MANIP_ERROR_CAPACITY,
                          "passes the limit of %d joints in all actuators' tendons",
                          MAX_TENDON_TERMS);
    const bool has_actuators = mnp_next_entry(self, "actuator", NULL);
    for (int32_t i = 0; i < self->joint_count; i++)
        clamp_forces(self, &self->joints[i]);
    for (int32_t i = 0; i < self->joint_count; i++)
        pass_to_leader(self, mnp_mjcf_resolve(self, self->joints[i].node));
    for (int32_t i = 0; i < self->joint_count; i++)
        set_effort(self, &self->joints[i], has_actuators);
}
