/* Orders a builder's joints depth-first, and finds or replaces the base. */
#include "model/tree_order.h"

#include "base/memory.h"
#include "model/builder_links.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
    int32_t *depth_first;  /* first, so that it stands for the allocation */
    int32_t *first_joint;  /* of each link, or -1 */
    int32_t *next_sibling; /* of each joint, or -1 */
    bool *reached, *on_world;
} scratch;

static void allocate(scratch *self, const manip_builder *builder, mnp_arena *arena) {
    self->depth_first = mnp_arena_alloc(arena, builder->count.joints, sizeof(int32_t));
    self->first_joint = mnp_arena_alloc(arena, builder->count.links, sizeof(int32_t));
    self->next_sibling = mnp_arena_alloc(arena, builder->count.joints, sizeof(int32_t));
    self->reached = mnp_arena_alloc(arena, builder->count.links, sizeof(bool));
    self->on_world = mnp_arena_alloc(arena, builder->count.links, sizeof(bool));
}

/* Leaves `root` at -1 if every link has a parent. */
static manip_status find_root(const manip_builder *builder, int32_t *root, manip_error *error) {
    if (builder->count.links == 0)
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "the robot has no links");
    *root = -1;
    for (int32_t i = 0; i < builder->count.links; i++) {
        if (builder->links[i].joint >= 0)
            continue;
        if (*root >= 0)
            return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                            "%s is a second root: no joints lead to it from '%s'%s",
                            mnp_link_subject(builder, i).text,
                            mnp_text(builder, builder->links[*root].label.name),
                            builder->skipped_xacro ? "; run xacro on the file first" : "");
        *root = i;
    }
    return MANIP_OK;
}

static void list_children(const manip_builder *builder, const scratch *self) {
    for (int32_t i = 0; i < builder->count.links; i++)
        self->first_joint[i] = -1;
    for (int32_t j = builder->count.joints - 1; j >= 0; j--) {
        int32_t *first = &self->first_joint[builder->joints[j].parent];
        self->next_sibling[j] = *first;
        *first = j;
    }
}

/* Takes each link's joints off its list on the way down, and climbs when the list is empty. */
static int32_t descend(const manip_builder *builder, int32_t root, const scratch *self) {
    int32_t count = 0;
    for (int32_t link = root; link >= 0;) {
        self->reached[link] = true;
        int32_t joint = self->first_joint[link];
        if (joint >= 0) {
            self->first_joint[link] = self->next_sibling[joint];
            self->depth_first[count++] = joint;
            link = builder->joints[joint].child;
        } else {
            link = link == root ? -1 : builder->joints[builder->links[link].joint].parent;
        }
    }
    return count;
}

/* A link that the root does not reach descends from a loop, so enough steps up lead into it. */
static manip_status describe_loop(const manip_builder *builder, const bool *reached,
                                  manip_error *error) {
    int32_t link = 0;
    while (reached[link])
        link++;
    for (int32_t i = 0; i < builder->count.links; i++)
        link = builder->joints[builder->links[link].joint].parent;
    return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION,
                    "%s is part of a loop: leave a joint out and close it with constraints",
                    mnp_joint_subject(builder, builder->links[link].joint).text);
}

/* The base is a planar or floating joint that alone lies between the world and all that moves. */
static void find_base(const manip_builder *builder, bool *on_world, mnp_tree_order *tree_order) {
    int32_t moving = 0, last = -1;
    on_world[tree_order->root] = true;
    for (int32_t i = 0; i < builder->count.joints; i++) {
        const mnp_link_joint *joint = &builder->joints[tree_order->depth_first[i]];
        on_world[joint->child] = on_world[joint->parent] && mnp_is_locked(joint);
        if (on_world[joint->parent] && !mnp_is_locked(joint)) {
            moving++;
            last = tree_order->depth_first[i];
        }
    }
    tree_order->base = MANIP_BASE_FIXED;
    const mnp_link_joint *only = moving == 1 ? &builder->joints[last] : NULL;
    if (only && only->type == MANIP_JOINT_FLOATING)
        tree_order->base = MANIP_BASE_FLOATING;
    else if (only && only->starts_planar && !only[0].dependent && !only[1].dependent &&
             !only[2].dependent)
        tree_order->base = MANIP_BASE_PLANAR;
    tree_order->base_joint = tree_order->base == MANIP_BASE_FIXED ? -1 : last;
}

manip_status mnp_find_tree_order(const manip_builder *builder, mnp_tree_order *tree_order,
                                 manip_error *error) {
    manip_status status = find_root(builder, &tree_order->root, error);
    if (status < 0)
        return status;
    scratch self;
    mnp_arena arena = {0};
    allocate(&self, builder, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_OUT_OF_MEMORY(error);
    allocate(&self, builder, &arena);
    list_children(builder, &self);
    if (descend(builder, tree_order->root, &self) < builder->count.joints) {
        status = describe_loop(builder, self.reached, error);
        free(arena.base);
        return status;
    }
    tree_order->depth_first = self.depth_first;
    find_base(builder, self.on_world, tree_order);
    return MANIP_OK;
}

/* Turns the base's joints into nameless fixed ones that lead nowhere; returns what they carried. */
static int32_t cut_base(manip_builder *builder, const mnp_tree_order *tree_order) {
    int32_t last = tree_order->base_joint;
    for (int32_t j = last; mnp_is_of_base(tree_order, j); j++) {
        mnp_link_joint *joint = &builder->joints[j];
        joint->label.name = 0;
        joint->type = MANIP_JOINT_FIXED;
        joint->starts_planar = false;
        joint->dependent = true;
        last = j;
    }
    int32_t robot_root = builder->joints[last].child, stub = mnp_push_link(builder, 0);
    builder->joints[last].child = stub;
    builder->links[stub].joint = last;
    return robot_root;
}

/* "base", unless the robot's own joints use that name or those of its coordinates. */
static void choose_base_name(const manip_builder *builder, char *name, size_t size) {
    (void)snprintf(name, size, "base");
    for (int i = 2; mnp_find_joint(builder, name) >= 0 ||
                    mnp_is_taken(builder, name, mnp_planar_suffixes, 3) ||
                    mnp_is_taken(builder, name, mnp_floating_suffixes, 6);
         i++)
        (void)snprintf(name, size, "base%d", i);
}

manip_status mnp_set_base(manip_builder *builder, int32_t base, manip_error *error) {
    mnp_tree_order tree_order = {0};
    manip_status status = mnp_find_tree_order(builder, &tree_order, error);
    if (status < 0)
        return status;
    free(tree_order.depth_first);
    /* A builder taken from a model has this base already, perhaps with limits and friction. */
    if (tree_order.base == base && builder->added_base == base)
        return MANIP_OK;
    status = mnp_builder_reserve(builder, (mnp_counts){.links = 1}, error);
    if (status < 0)
        return status;
    bool replaces = tree_order.base != MANIP_BASE_FIXED;
    int32_t robot_root = replaces ? cut_base(builder, &tree_order) : tree_order.root;
    int32_t world = replaces ? tree_order.root : mnp_push_link(builder, 0);
    char name[16];
    choose_base_name(builder, name, sizeof name);
    builder->added_base = base;
    int32_t type = base == MANIP_BASE_PLANAR ? MANIP_JOINT_PLANAR : MANIP_JOINT_FLOATING;
    return mnp_connect(builder, name, type, world, robot_root, &MNP_IDENTITY_POSE,
                       (const double[]){0, 0, 1}, error);
}
