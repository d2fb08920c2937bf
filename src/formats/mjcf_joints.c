/* The joints of an MJCF body: a chain from its parent, with nameless links between them. */
#include "formats/mjcf.h"
#include "math/pose.h"
#include "model/builder_links.h"

/* How far the chain has come: the rest of it starts at `pose` in `link`. */
typedef struct {
    int32_t link;
    mnp_pose pose;
} chain;

static mnp_node *next_joint(const mnp_mjcf *self, const mnp_node *body, mnp_node *node) {
    do
        node = mnp_next_member(self, body, node);
    while (node && !mnp_is_among(node->tag, "joint freejoint"));
    return node;
}

static mnp_new_name name_of(const mnp_mjcf *self, const mnp_mjcf_joint *joint) {
    const char *given = mnp_own_text(joint->node, "name");
    if (given && *given) {
        mnp_new_name name;
        stpcpy(name.text, given);
        return name;
    }
    if (joint->type == MNP_MJCF_FREE)
        return mnp_mjcf_new_name(self, true, "base", "", &self->scopes[0].tried_names);
    mnp_mjcf_scope *body = mnp_body_of(self, joint->node);
    const char *stem = mnp_text(self->builder, self->builder->links[body->link].label.name);
    return mnp_mjcf_new_name(self, true, stem, "_joint", &body->tried_names);
}

/* Springs and dampers may be polynomials, of which this gives the linear term. */
static double linear_term(mnp_mjcf *self, const mnp_node *node, const char *attribute) {
    double terms[3] = {0};
    mnp_mjcf_numbers(self, node, attribute, terms, 1, 3);
    if (terms[1] != 0 || terms[2] != 0)
        mnp_mjcf_warn(self, node, "keeps only the linear term of its %s", attribute);
    return terms[0];
}

/* A ball's range is a cone about its rest, and bounds each of its hinges. */
static void set_properties(mnp_mjcf *self, const mnp_mjcf_joint *joint, double unit) {
    const mnp_node *node = joint->node;
    const bool is_ball = joint->type == MNP_MJCF_BALL;
    const mnp_mjcf_settings *settings = &self->settings;
    double range[] = {-INFINITY, INFINITY};
    if (settings->has_limits)
        mnp_mjcf_range(self, node, "range", "limited", range);
    const double lower = unit * (is_ball ? -range[1] : range[0]), upper = unit * range[1];
    const double armature = mnp_mjcf_number(self, node, "armature", 0);
    const double coulomb =
        settings->has_friction ? mnp_mjcf_number(self, node, "frictionloss", 0) : 0;
    const double viscous = settings->has_damping ? linear_term(self, node, "damping") : 0;
    const double stiffness = settings->has_springs ? linear_term(self, node, "stiffness") : 0;
    const double rest = is_ball ? 0 : unit * mnp_mjcf_number(self, node, "springref", 0);
    manip_builder *builder = self->builder;
    manip_error *cause = &self->cause;
    for (int32_t i = joint->first; i < builder->count.joints; i++) {
        const char *name = mnp_text(builder, builder->joints[i].label.name);
        mnp_mjcf_check(
            self, node,
            manip_builder_set_limits(builder, name, lower, upper, INFINITY, INFINITY, cause));
        mnp_mjcf_check(self, node, manip_builder_set_armature(builder, name, armature, cause));
        mnp_mjcf_check(self, node,
                       manip_builder_set_friction(builder, name, coulomb, viscous, 0, cause));
        mnp_mjcf_check(self, node, manip_builder_set_spring(builder, name, stiffness, rest, cause));
    }
}

/* Its q is the body's pose in the world, so the body's own pose is no part of the model. */
static void add_free_joint(mnp_mjcf *self, const mnp_mjcf_joint *joint, const mnp_mjcf_scope *body,
                           const chain *so_far, bool is_last) {
    const mnp_node *node = joint->node;
    if (so_far->link != self->scopes[0].link || !is_last) {
        MNP_MJCF_REFUSE(self, node, "is free, so it must be the only joint of a body in the world");
        return;
    }
    if (mnp_mjcf_number(self, node, "armature", 0) != 0 ||
        mnp_mjcf_number(self, node, "frictionloss", 0) != 0 ||
        linear_term(self, node, "damping") != 0 || linear_term(self, node, "stiffness") != 0)
        mnp_mjcf_warn(self, node,
                      "is free, so its armature, friction and spring are ignored; <freejoint> "
                      "takes none from its class");
    mnp_mjcf_check(self, node,
                   mnp_connect(self->builder, name_of(self, joint).text, MANIP_JOINT_FLOATING,
                               so_far->link, body->link, &MNP_IDENTITY_POSE, NULL, &self->cause));
}

/* The axis, of unit length, and a point on it, in the body. A slide needs no such point. */
static void read_axis(mnp_mjcf *self, const mnp_mjcf_joint *joint, double *axis, double *point) {
    const mnp_pose *frame = &mnp_scope_of(self, joint->node)->in_body;
    double given[] = {0, 0, 1};
    mnp_mjcf_numbers(self, joint->node, "axis", given, 3, 3);
    const double length = mnp_length3(given);
    if (length < 1e-12 && joint->type != MNP_MJCF_BALL)
        MNP_MJCF_REFUSE(self, joint->node, "has an axis that is zero");
    mnp_add3(axis, 1 / fmax(length, 1e-12), given, axis);
    mnp_rotate(frame->rotation, axis, axis);
    if (joint->type == MNP_MJCF_SLIDE)
        return;
    mnp_mjcf_numbers(self, joint->node, "pos", point, 3, 3);
    mnp_transform(frame, point, point);
}

/* The child is at T(point) · motion(q − ref) · T(−point). `child` is the body's link for its last
 * joint, and otherwise -1. */
static void extend(mnp_mjcf *self, mnp_mjcf_joint *joint, int32_t child, chain *so_far) {
    const bool slides = joint->type == MNP_MJCF_SLIDE, is_ball = joint->type == MNP_MJCF_BALL;
    const double unit = slides ? 1 : self->settings.angle_unit;
    double axis[3] = {0}, point[3] = {0}, back[3] = {0};
    read_axis(self, joint, axis, point);
    joint->reference = is_ball ? 0 : unit * mnp_mjcf_number(self, joint->node, "ref", 0);
    mnp_add3(back, -joint->reference, axis, back);
    mnp_pose origin = MNP_IDENTITY_POSE;
    memcpy(origin.position, slides ? back : point, sizeof point);
    if (!slides)
        mnp_rotation_exp(back, origin.rotation);
    origin = mnp_compose(&so_far->pose, &origin);
    child = mnp_length3(point) == 0 ? child : -1;

    manip_builder *builder = self->builder;
    const mnp_new_name name = name_of(self, joint);
    if (mnp_find_joint(builder, name.text) >= 0)
        MNP_MJCF_REFUSE(self, joint->node, "has a name that a ball joint's hinge has taken");
    if (strlen(name.text) > MNP_MAX_NAME_LENGTH)
        mnp_mjcf_fail(self, joint->node, MANIP_ERROR_CAPACITY,
                      "needs a name within the limit of 1024 bytes");
    if (self->status < 0)
        return;
    const manip_status status =
        is_ball
            ? mnp_connect_spherical(builder, name.text, so_far->link, child, &origin, &self->cause)
            : mnp_connect(builder, name.text, slides ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE,
                          so_far->link, child, &origin, axis, &self->cause);
    if (!mnp_mjcf_check(self, joint->node, status))
        return;
    set_properties(self, joint, unit);
    *so_far = (chain){builder->joints[builder->count.joints - 1].child, MNP_IDENTITY_POSE};
    mnp_add3(so_far->pose.position, -1, point, so_far->pose.position);
}

static mnp_mjcf_joint *open_joint(mnp_mjcf *self, mnp_node *node) {
    node->index = self->joint_count++;
    self->joints[node->index] = (mnp_mjcf_joint){
        .node = node,
        .type = mnp_is(node, "freejoint")
                    ? MNP_MJCF_FREE
                    : mnp_mjcf_keyword(self, node, "type", "hinge slide ball free", MNP_MJCF_HINGE),
        .first = self->builder->count.joints,
        .leader = node->index,
        .ratio = 1};
    mnp_mjcf_locate(self, node);
    return &self->joints[node->index];
}

void mnp_mjcf_add_joints(mnp_mjcf *self, mnp_mjcf_scope *body, int32_t parent, mnp_pose origin) {
    chain so_far = {parent, origin};
    for (mnp_node *node = next_joint(self, body->node, NULL), *next = NULL;
         node && self->status >= 0; node = next) {
        next = next_joint(self, body->node, node);
        mnp_mjcf_joint *joint = open_joint(self, node);
        body->moves = true;
        if (joint->type == MNP_MJCF_FREE)
            add_free_joint(self, joint, body, &so_far, !next);
        else
            extend(self, joint, next ? -1 : body->link, &so_far);
    }
    if (self->status >= 0 && self->builder->links[body->link].joint < 0)
        mnp_mjcf_check(self, body->node,
                       mnp_connect(self->builder, NULL, MANIP_JOINT_FIXED, so_far.link, body->link,
                                   &so_far.pose, NULL, &self->cause));
}
