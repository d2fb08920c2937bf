/* MJCF's equalities: those of joints become couplings, and those of bodies closed loops. */
#include "formats/mjcf.h"

#include <manip/constraint.h>

/* Makes a follower follow its leader's leader. */
static void skip_leader(const mnp_mjcf *self, mnp_mjcf_joint *joint) {
    const mnp_mjcf_joint *leader = &self->joints[joint->leader];
    joint->offset += joint->ratio * leader->offset;
    joint->ratio *= leader->ratio;
    joint->leader = leader->leader;
}

static bool is_resolved(const mnp_mjcf *self, const mnp_mjcf_joint *joint) {
    return joint->leader < 0 || self->joints[joint->leader].leader == joint->leader;
}

/* Each pass halves the chain of leaders, so that many look-ups along one stay cheap. */
mnp_mjcf_joint *mnp_mjcf_resolve(mnp_mjcf *self, const mnp_node *joint) {
    mnp_mjcf_joint *start = &self->joints[joint->index];
    while (!is_resolved(self, start))
        for (mnp_mjcf_joint *at = start; at && !is_resolved(self, at);) {
            skip_leader(self, at);
            at = at->leader < 0 ? NULL : &self->joints[at->leader];
        }
    return start;
}

static const char *name_of(const mnp_mjcf *self, int32_t joint) {
    return mnp_text(self->builder, self->builder->joints[self->joints[joint].first].label.name);
}

/* One side of an equation: `ratio` times the coordinate of the joint `leader`, plus `offset`. */
typedef struct {
    int32_t leader;
    double ratio, offset;
} side;

/* c₀ + c₁ (q − ref), or c₀ without a joint. */
static side side_of(mnp_mjcf *self, const mnp_node *node, double c0, double c1) {
    if (!node)
        return (side){-1, 0, c0};
    const mnp_mjcf_joint *joint = mnp_mjcf_resolve(self, node);
    if (joint->type != MNP_MJCF_HINGE && joint->type != MNP_MJCF_SLIDE)
        MNP_MJCF_REFUSE(self, node, "is in an equality, which only a hinge or a slide can be");
    const double ratio = c1 * joint->ratio;
    return (side){ratio != 0 ? joint->leader : -1, ratio,
                  c0 + c1 * (joint->offset - joint->reference)};
}

/* Solves for the coordinate on the left. */
static void follow(mnp_mjcf *self, const mnp_node *node, side left, side right) {
    mnp_mjcf_joint *follower = &self->joints[left.leader];
    follower->leader = right.leader;
    follower->ratio = right.ratio / left.ratio;
    follower->offset = (right.offset - left.offset) / left.ratio;
    const char *name = name_of(self, left.leader);
    const char *leader = right.leader < 0 ? NULL : name_of(self, right.leader);
    mnp_mjcf_check(self, node,
                   leader
                       ? manip_builder_couple(self->builder, name, &leader, &follower->ratio, 1,
                                              follower->offset, &self->cause)
                       : manip_builder_lock(self->builder, name, follower->offset, &self->cause));
}

/* q₁ − ref₁ = c₀ + c₁ (q₂ − ref₂) + … */
static void couple_joints(mnp_mjcf *self, const mnp_node *node) {
    double c[5] = {0, 1};
    mnp_mjcf_numbers(self, node, "polycoef", c, 1, 5);
    const mnp_node *second = mnp_mjcf_reference(self, node, "joint2", "joint");
    const side left = side_of(self, mnp_mjcf_required(self, node, "joint1", "joint"), 0, 1);
    const side right = side_of(self, second, c[0], c[1]);
    if (self->status < 0)
        return;
    if (second && (c[2] != 0 || c[3] != 0 || c[4] != 0))
        mnp_mjcf_warn(self, node, "is ignored, as only linear equalities of joints are read");
    else if (left.leader == right.leader)
        mnp_mjcf_warn(self, node, "is ignored, as earlier equalities couple its joints already");
    else if (left.leader >= 0)
        follow(self, node, left, right);
    else
        follow(self, node, right, left);
}

static void join_sites(mnp_mjcf *self, const mnp_node *node, mnp_loop *loop) {
    for (int i = 0; i < 2; i++) {
        const mnp_node *site = mnp_mjcf_required(self, node, i ? "site2" : "site1", "site");
        if (!site)
            return;
        loop->links[i] = mnp_body_of(self, site)->link;
        loop->poses[i] = mnp_mjcf_pose(self, site, NULL);
    }
}

/* The anchor is in the first body of a connect, and in the second of a weld. Its place in the
 * other is a weld's `relpose`, or else where it lies with all joints at their `ref`. */
static void join_bodies(mnp_mjcf *self, const mnp_node *node, mnp_loop *loop) {
    const mnp_node *first = mnp_mjcf_required(self, node, "body1", "body");
    const mnp_node *second = mnp_mjcf_reference(self, node, "body2", "body");
    const mnp_mjcf_scope *bodies[] = {&self->scopes[first ? first->index : 0],
                                      &self->scopes[second ? second->index : 0]};
    const int own = mnp_is(node, "weld"), other = !own;
    loop->links[0] = bodies[0]->link;
    loop->links[1] = bodies[1]->link;
    loop->poses[own] = MNP_IDENTITY_POSE;
    if (!mnp_mjcf_numbers(self, node, "anchor", loop->poses[own].position, 3, 3) &&
        mnp_is(node, "connect"))
        MNP_MJCF_REFUSE(self, node, "has no attribute 'anchor'");
    const mnp_pose in_world = mnp_compose(&bodies[own]->in_world, &loop->poses[own]);
    const mnp_pose back = mnp_pose_inverse(&bodies[other]->in_world);
    loop->poses[other] = mnp_compose(&back, &in_world);
    double given[7] = {0};
    mnp_mjcf_numbers(self, node, "relpose", given, 7, 7);
    if (mnp_is(node, "weld") && (given[3] != 0 || mnp_length3(given + 4) > 0)) {
        memcpy(loop->poses[other].position, given, 3 * sizeof *given);
        mnp_mjcf_quaternion(self, node, given + 3, loop->poses[other].rotation);
    }
}

static void add_loop(mnp_mjcf *self, const mnp_node *node) {
    const bool is_weld = mnp_is(node, "weld") && mnp_mjcf_number(self, node, "torquescale", 1) != 0;
    mnp_loop loop = {.axes = is_weld ? MANIP_CONSTRAINT_WELD : MANIP_CONSTRAINT_POINT};
    if (mnp_own_text(node, "site1") || mnp_own_text(node, "site2"))
        join_sites(self, node, &loop);
    else
        join_bodies(self, node, &loop);
    if (loop.links[0] == loop.links[1])
        MNP_MJCF_REFUSE(self, node, "joins a body to itself");
    if (self->builder->count.loops == 0)
        mnp_mjcf_warn(self, node,
                      "closes a loop; loops hold only in a constraint set, after "
                      "manip_constraint_set_add_loops");
    mnp_mjcf_check(self, node, mnp_add_loop(self->builder, &loop, &self->cause));
}

void mnp_mjcf_add_equalities(mnp_mjcf *self) {
    for (const mnp_node *node = NULL; (node = mnp_next_entry(self, "equality", node));) {
        if (!self->settings.has_equalities || !mnp_mjcf_flag(self, node, "active", true))
            continue;
        if (mnp_is(node, "joint"))
            couple_joints(self, node);
        else if (mnp_is_among(node->tag, "connect weld"))
            add_loop(self, node);
        else
            mnp_mjcf_warn(self, node,
                          "is ignored: the equalities that are read are joint, connect and weld");
    }
}
