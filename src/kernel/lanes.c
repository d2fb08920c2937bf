/* Lays a tree out in lanes and blocks, once for each model. */
#include "kernel/lanes.h"

#include "kernel/matrix.h"

#include <stdlib.h>

/* A pivot of M below this fraction of the mean inertia that enters it is rounding error. */
static const double pivot_tolerance = 1e-12;

static mnp_lanes *allocate(mnp_arena *arena, mnp_lanes plan, mnp_terms *pool) {
    mnp_lanes *lanes = mnp_arena_alloc(arena, 1, sizeof *lanes);
    plan.blocks = mnp_arena_alloc(arena, plan.block_count, sizeof *plan.blocks);
    plan.lane = mnp_arena_alloc(arena, plan.count, sizeof *plan.lane);
    plan.inertias = mnp_arena_alloc(arena, plan.count, sizeof *plan.inertias);
    plan.central_inertias = mnp_arena_alloc(arena, plan.count, sizeof *plan.central_inertias);
    /* A lane adds at most one anchor to its block, and is a descendant in one block. */
    pool->sources = mnp_arena_alloc(arena, 2 * (ptrdiff_t)plan.count, sizeof *pool->sources);
    pool->weights = mnp_arena_alloc(arena, 2 * (ptrdiff_t)plan.count, sizeof *pool->weights);
    if (lanes)
        *lanes = plan;
    return lanes;
}

static const mnp_joint *joint_of(const mnp_lanes *lanes, int32_t lane) {
    return &lanes->tree->joints[lane - lanes->base_lanes];
}

static void set_inertia(mnp_lanes *lanes, int32_t lane, const mnp_inertia *inertia) {
    memcpy(lanes->inertias[lane], inertia, sizeof *inertia);
    mnp_inertia_about_center(inertia, lanes->central_inertias[lane]);
}

static void link_lanes(mnp_lanes *lanes) {
    mnp_lane *lane = lanes->lane;
    for (int32_t i = 0; i < lanes->count; i++) {
        lane[i] = (mnp_lane){.parent = i - 1, .end = i + 1, .offset = mnp_lane_offset(i)};
        if (i >= lanes->base_lanes) {
            lane[i].parent = joint_of(lanes, i)->parent + lanes->base_lanes;
            lane[i].armature = joint_of(lanes, i)->armature;
            lanes->has_armature |= lane[i].armature != 0;
            set_inertia(lanes, i, &joint_of(lanes, i)->inertia);
        } else if (i == MNP_BASE_LANES - 1) {
            set_inertia(lanes, i, &lanes->tree->root_inertia);
        }
    }
    for (int32_t i = lanes->count - 1; i >= 0; i--)
        if (lane[i].parent >= 0 && lane[lane[i].parent].end < lane[i].end)
            lane[lane[i].parent].end = lane[i].end;
    for (int32_t i = 0; i < lanes->count; i++) {
        if (lane[i].parent >= 0) {
            mnp_lane *parent = &lane[lane[i].parent];
            parent->branches |= lane[i].end < parent->end;
            lane[i].slot = parent->slot + (lane[i].end < parent->end);
        }
        if (lanes->slot_count <= lane[i].slot)
            lanes->slot_count = lane[i].slot + 1;
    }
}

static void place_origin(mnp_lanes *lanes) {
    const mnp_tree *tree = lanes->tree;
    if (tree->floating) {
        mnp_rotation_to_quaternion(tree->root_placement.rotation, lanes->root_quaternion);
        const double *turn = lanes->root_quaternion, *shift = tree->root_placement.position;
        lanes->root_is_placed = mnp_dot3(turn, turn) + mnp_dot3(shift, shift) > 0;
        return;
    }
    if (tree->count > 0)
        memcpy(lanes->origin, tree->joints[0].placement.position, sizeof lanes->origin);
    mnp_pose pose = MNP_IDENTITY_POSE;
    for (int32_t i = 0; i < 2 && i < tree->count; i++) {
        if (!tree->joints[i].prismatic || lanes->lane[i].end < lanes->count)
            break;
        pose = mnp_compose(&pose, &tree->joints[i].placement);
        mnp_set3(lanes->carrier_axes[i], pose.rotation[2], pose.rotation[5], pose.rotation[8]);
        lanes->carriers++;
    }
}

/* Three translations and three rotations in the base frame; lane 0 takes its rotation at run
 * time. */
static void describe_base_lane(int32_t lane, mnp_block *block, int32_t k) {
    block->placement[3][k] = lane > 0;
    block->in_base[k] = 1;
    block->axis[lane % 3][k] = 1;
    block->prismatic[k] = lane < 3;
    block->revolute[k] = lane >= 3;
}

static void describe_joint(const mnp_lanes *lanes, int32_t lane, mnp_block *block, int32_t k) {
    const mnp_joint *joint = joint_of(lanes, lane);
    double quaternion[4], offset[3];
    mnp_rotation_to_quaternion(joint->placement.rotation, quaternion);
    mnp_add3(joint->placement.position, lanes->lane[lane].parent < 0 ? -1 : 0, lanes->origin,
             offset);
    mnp_unrotate(joint->placement.rotation, offset, offset);
    for (int c = 0; c < 4; c++)
        block->placement[c][k] = quaternion[c];
    for (int c = 0; c < 3; c++)
        block->offset[c][k] = offset[c];
    block->axis[2][k] = 1;
    block->prismatic[k] = joint->prismatic;
    block->revolute[k] = !joint->prismatic;
    block->turn[k] = joint->prismatic ? 0 : 0.5;
    block->slide[k] = joint->prismatic && lane >= lanes->carriers;
    block->armature[k] = joint->armature;
}

static void describe_lanes(const mnp_lanes *lanes, mnp_block *block) {
    for (int32_t k = 0; k < MNP_GROUP; k++) {
        int32_t lane = block->first + k;
        block->placement[3][k] = 1;
        block->index[k] = lane;
        if (k >= block->count)
            continue;
        if (lane < lanes->base_lanes)
            describe_base_lane(lane, block, k);
        else
            describe_joint(lanes, lane, block, k);
        int32_t end = lanes->lane[lane].end;
        block->end[k] = end;
        for (int32_t later = k; later < block->count && block->first + later < end; later++) {
            block->related[k][later] = block->related[later][k] = 1;
            if (later > k && later < 4)
                block->partners[(k ^ later) - 1][k] = 1;
        }
        block->tolerance[k] = pivot_tolerance / (end - lane);
        block->reach = end > block->reach ? end : block->reach;
    }
}

/* The ancestor whose running sum a lane takes in jump j. At full width that is the 2ʲ-th (Hillis
 * and Steele, 1986). Otherwise the upper half of each run of 2 · 2ʲ lanes takes the nearest one in
 * the lower half (Sklansky, 1960). There is none if the result lies before the block. */
static int32_t jump_source(const mnp_lanes *lanes, int32_t width, int32_t lane, int32_t j) {
    const int32_t span = 1 << j, half = lane / span * span;
    int32_t source = lane;
    if (width == MNP_GROUP) {
        for (int32_t up = 0; up < span && source >= 0; up++)
            source = lanes->lane[source].parent;
        return source;
    }
    while (source >= half)
        source = lanes->lane[source].parent;
    return lane & span && source >= half - span ? source : -1;
}

static void find_jumps(const mnp_lanes *lanes, int32_t width, mnp_block *block) {
    memset(block->jumps, 0xFF, sizeof block->jumps);
    for (int32_t j = 0; j < MNP_MAX_JUMPS; j++) {
        for (ptrdiff_t k = 0; k < block->count; k++) {
            const int32_t source = jump_source(lanes, width, block->first + (int32_t)k, j);
            if (source < block->first)
                continue;
            block->jumps[j][2 * k] = 2 * (source - block->first);
            block->jumps[j][2 * k + 1] = block->jumps[j][2 * k] + 1;
            block->jump_count = j + 1;
        }
    }
}

/* Without a branch in the block, each jump can be turned round. That pays only at full width. */
static void find_inward_jumps(const mnp_lanes *lanes, int32_t width, mnp_block *block) {
    memset(block->inward_jumps, 0xFF, sizeof block->inward_jumps);
    if (width < MNP_GROUP)
        return;
    for (int32_t lane = block->first; lane < block->first + block->count; lane++) {
        const int32_t parent = lanes->lane[lane].parent;
        block->sums_itself |= parent >= block->first && parent != lane - 1;
    }
    block->inward_jump_count = block->sums_itself ? 0 : block->jump_count;
    for (int32_t j = 0; j < block->inward_jump_count; j++)
        for (int32_t i = 0; i < 2 * MNP_GROUP; i++)
            if (block->jumps[j][i] >= 0)
                block->inward_jumps[j][block->jumps[j][i]] = i;
}

static void find_anchors(const mnp_lanes *lanes, int32_t width, mnp_block *block, mnp_terms *pool) {
    block->needs = mnp_block_bit(block->first / width);
    for (int32_t k = 0; k < MNP_GROUP; k++) {
        int32_t anchor = k < block->count ? block->first + k : -1;
        while (anchor >= block->first)
            anchor = lanes->lane[anchor].parent;
        block->on_root[k] = anchor < 0;
        if (anchor >= 0) {
            mnp_term_weights(&block->anchors, mnp_lane_offset(anchor), pool)[k] = 1;
            block->needs |= lanes->blocks[anchor / width].needs;
        }
    }
    if (block->needs & mnp_block_bit(63))
        block->needs = UINT64_MAX;
}

/* A lane of the block adds its own number to its ancestors there, a later one its subtree's sum. */
static void find_descendants(const mnp_lanes *lanes, mnp_block *block, mnp_terms *pool) {
    const int32_t after = block->first + block->count;
    for (int32_t lane = block->sums_itself ? block->first : after; lane < block->reach;) {
        for (int32_t up = lanes->lane[lane].parent; up >= block->first; up = lanes->lane[up].parent)
            mnp_term_weights(&block->descendants, mnp_lane_offset(lane), pool)[up - block->first] =
                1;
        lane = lane < after ? lane + 1 : lanes->lane[lane].end;
    }
}

/* Only counts the memory if `lanes` is NULL. */
static void add_limb_sets(mnp_arena *arena, mnp_lanes *lanes, int32_t count, int32_t width) {
    mnp_limb *limbs = mnp_arena_alloc(arena, count, sizeof *limbs);
    mnp_limb_step *steps = mnp_arena_alloc(arena, 2 * (ptrdiff_t)count / 3, sizeof *steps);
    if (lanes)
        mnp_find_limb_sets(lanes, width, limbs, steps);
}

mnp_lanes *mnp_lanes_create(const mnp_tree *tree, const mnp_map *map, int32_t nv, int32_t width) {
    const int32_t base_lanes = tree->floating ? MNP_BASE_LANES : 0;
    const int32_t count = base_lanes + tree->count;
    const mnp_lanes plan = {.count = count,
                            .block_count = (count + width - 1) / width,
                            .base_lanes = base_lanes,
                            .tree = tree};
    mnp_arena arena = {0};
    mnp_terms pool = {0};
    allocate(&arena, plan, &pool);
    mnp_lane_map_allocate(&arena, tree, map, nv, width);
    add_limb_sets(&arena, NULL, count, width);
    if (!mnp_arena_commit(&arena))
        return NULL;
    mnp_lanes *lanes = allocate(&arena, plan, &pool);
    lanes->map = mnp_lane_map_allocate(&arena, tree, map, nv, width);
    lanes->blocks_end = lanes->blocks + lanes->block_count;
    link_lanes(lanes);
    add_limb_sets(&arena, map->coupled ? NULL : lanes, count, width);
    place_origin(lanes);
    for (int32_t b = 0; b < lanes->block_count; b++) {
        mnp_block *block = &lanes->blocks[b];
        block->first = b * width;
        block->count = count - block->first < width ? count - block->first : width;
        block->start = mnp_lane_offset(block->first);
        describe_lanes(lanes, block);
        find_jumps(lanes, width, block);
        find_inward_jumps(lanes, width, block);
        find_anchors(lanes, width, block, &pool);
        find_descendants(lanes, block, &pool);
    }
    return lanes;
}
