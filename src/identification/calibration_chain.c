/* Choosing a chain's parameters, and its kinematics in terms of them. */
#include "identification/calibration_chain.h"

#include "math/dense.h"
#include "math/pose.h"
#include "model/builder_links.h"

int32_t mnp_chain_joint_count(const manip_model *model, int32_t frame) {
    int32_t count = 0;
    for (int32_t body = model->frames[frame].body; body >= 0;
         body = model->tree.joints[body].parent)
        count++;
    return count;
}

static void fill_steps(const char *owner, uint32_t kind, const double *axes,
                       mnp_chain_step *steps) {
    static const char *const suffixes[] = {"x", "y", "z", "rx", "ry", "rz"};
    for (int i = 0; i < 6; i++) {
        steps[i] = (mnp_chain_step){owner, suffixes[i], kind, i >= 3, {0}};
        mnp_rotation_column(axes, i % 3, steps[i].axis);
    }
}

/* The child's axes are tilted until one is the joint's, whose step becomes the offset. */
static void fill_joint_steps(const char *name, const mnp_link_joint *joint, mnp_chain_step *steps) {
    int nearest = 0;
    for (int i = 1; i < 3; i++)
        if (fabs(joint->axis[i]) > fabs(joint->axis[nearest]))
            nearest = i;
    double unit[3] = {0}, tilt[3], axes[9];
    unit[nearest] = copysign(1, joint->axis[nearest]);
    mnp_rotation_between(unit, joint->axis, tilt);
    mnp_rotation_exp(tilt, axes);
    fill_steps(name, MANIP_CALIBRATE_PLACEMENTS, axes, steps);
    bool turns = joint->type == MANIP_JOINT_REVOLUTE;
    for (int i = nearest + 3 * turns; i < 5; i++)
        steps[i] = steps[i + 1];
    steps[5] = (mnp_chain_step){name, "offset", MANIP_CALIBRATE_OFFSETS, turns, {0}};
    mnp_copy(joint->axis, 3, steps[5].axis);
}

/* The tree's bodies are the child links turned so that each axis is z. This turns them back. */
static void fill(mnp_chain *chain, int32_t frame) {
    const manip_model *model = chain->model;
    int32_t body = model->frames[frame].body;
    mnp_pose *after = &chain->end;
    *after = model->frames[frame].offset;
    for (ptrdiff_t j = chain->joint_count - 1; j >= 0; j--) {
        const char *name = model->joint_info[body].name;
        const mnp_link_joint *source =
            &model->description->joints[mnp_find_joint(model->description, name)];
        const mnp_pose turn = mnp_rotation_from_z(source->axis), back = mnp_pose_inverse(&turn);
        *after = mnp_compose(&turn, after);
        chain->joints[j] = (mnp_chain_joint){
            body, source, mnp_compose(&model->tree.joints[body].placement, &back)};
        fill_joint_steps(name, source, chain->steps + 6 * (j + 1));
        after = &chain->joints[j].before;
        body = model->tree.joints[body].parent;
    }
    const mnp_pose identity = MNP_IDENTITY_POSE;
    fill_steps("base", MANIP_CALIBRATE_BASE, identity.rotation, chain->steps);
    fill_steps("tool", MANIP_CALIBRATE_TOOL, identity.rotation, chain->steps + chain->size - 6);
}

mnp_chain mnp_chain_allocate(mnp_arena *arena, const manip_model *model, int32_t frame) {
    mnp_chain chain = {.model = model, .joint_count = mnp_chain_joint_count(model, frame)};
    chain.size = 6 * (chain.joint_count + 2);
    chain.joints = mnp_arena_alloc(arena, chain.joint_count, sizeof *chain.joints);
    chain.steps = mnp_arena_alloc(arena, chain.size, sizeof *chain.steps);
    if (arena->base)
        fill(&chain, frame);
    return chain;
}

void mnp_chain_reset(const mnp_chain *chain, mnp_chain_values *values) {
    const mnp_pose identity = MNP_IDENTITY_POSE;
    mnp_zero(values->x, chain->size);
    mnp_copy(identity.rotation, 9, values->base_rotation);
    mnp_copy(identity.rotation, 9, values->tool_rotation);
}

void mnp_chain_copy(const mnp_chain *chain, const mnp_chain_values *values,
                    mnp_chain_values *copy) {
    mnp_copy(values->x, chain->size, copy->x);
    mnp_copy(values->base_rotation, 9, copy->base_rotation);
    mnp_copy(values->tool_rotation, 9, copy->tool_rotation);
}

void mnp_chain_move(const mnp_chain *chain, double scale, const double *change,
                    mnp_chain_values *values) {
    double *base_turn = values->x + 3, *tool_turn = values->x + chain->size - 3;
    mnp_add_scaled(scale, change, chain->size, values->x);
    mnp_rotation_turn(base_turn, values->base_rotation);
    mnp_rotation_turn(tool_turn, values->tool_rotation);
    mnp_zero(base_turn, 3);
    mnp_zero(tool_turn, 3);
}

/* Moves `pose` by one step. Its `twist` (may be NULL) is about the instrument's origin. */
static void take_step(const mnp_chain_step *step, double amount, mnp_pose *pose, double *twist) {
    double axis[3];
    mnp_rotate(pose->rotation, step->axis, axis);
    if (twist) {
        mnp_zero(twist, 6);
        mnp_copy(axis, 3, step->turns ? twist + 3 : twist);
        mnp_add_cross(pose->position, twist + 3, twist);
    }
    if (!step->turns) {
        mnp_add3(pose->position, amount, axis, pose->position);
    } else if (amount != 0) {
        /* About the step's own axis: the rotated one would feed rounding back into the rotation. */
        mnp_pose turn = MNP_IDENTITY_POSE;
        mnp_add3(turn.position, amount, step->axis, axis);
        mnp_rotation_exp(axis, turn.rotation);
        *pose = mnp_compose(pose, &turn);
    }
}

/* The six steps from `first`, with a joint's `position` added to the last. */
static void take_steps(const mnp_chain *chain, const double *x, ptrdiff_t first, double position,
                       mnp_pose *pose, double *twists) {
    for (ptrdiff_t i = first; i < first + 6; i++)
        take_step(&chain->steps[i], x[i] + (i == first + 5 ? position : 0), pose,
                  twists ? twists + 6 * i : NULL);
}

static mnp_pose make_pose(const double *rotation, const double *position) {
    mnp_pose pose;
    mnp_copy(rotation, 9, pose.rotation);
    mnp_copy_optional(position, 3, pose.position);
    return pose;
}

static double joint_position(const mnp_map *map, int32_t body, const double *q) {
    double position = map->offsets[body];
    for (int32_t i = map->starts[body]; i < map->starts[body + 1]; i++)
        position += map->entries[i].ratio * q[map->entries[i].coordinate];
    return position;
}

mnp_pose mnp_chain_marker(const mnp_chain *chain, const mnp_chain_values *values, const double *q,
                          double *twists) {
    const mnp_pose base_turn = make_pose(values->base_rotation, NULL);
    const mnp_pose tool_turn = make_pose(values->tool_rotation, NULL);
    mnp_pose pose = MNP_IDENTITY_POSE;
    take_steps(chain, values->x, 0, 0, &pose, twists);
    pose = mnp_compose(&pose, &base_turn);
    for (ptrdiff_t j = 0; j < chain->joint_count; j++) {
        double position = joint_position(&chain->model->map, chain->joints[j].body, q);
        pose = mnp_compose(&pose, &chain->joints[j].before);
        take_steps(chain, values->x, 6 * (j + 1), position, &pose, twists);
    }
    pose = mnp_compose(&pose, &chain->end);
    take_steps(chain, values->x, chain->size - 6, 0, &pose, twists);
    for (ptrdiff_t i = 0; twists && i < chain->size; i++)
        mnp_add_cross(twists + 6 * i + 3, pose.position, twists + 6 * i);
    return mnp_compose(&pose, &tool_turn);
}

mnp_pose mnp_chain_base(const mnp_chain_values *values) {
    return make_pose(values->base_rotation, values->x);
}

mnp_pose mnp_chain_tool(const mnp_chain *chain, const mnp_chain_values *values) {
    return make_pose(values->tool_rotation, values->x + chain->size - 6);
}

mnp_pose mnp_chain_origin(const mnp_chain *chain, const mnp_chain_values *values, int32_t index) {
    mnp_pose origin = chain->joints[index].source->origin;
    take_steps(chain, values->x, 6 * ((ptrdiff_t)index + 1), 0, &origin, NULL);
    return origin;
}
