/* Finds the limbs of a tree, and puts them in sets that are eliminated side by side. */
#include "kernel/lanes.h"

/* The top of the run without a branch that ends in `leaf`. */
static int32_t limb_top(const mnp_lanes *lanes, int32_t leaf) {
    int32_t top = leaf;
    while (top > lanes->base_lanes && lanes->lane[top].parent == top - 1 &&
           !lanes->lane[top - 1].branches)
        top--;
    return top;
}

/* 0 unless `lane` is a leaf. */
static int32_t limb_length(const mnp_lanes *lanes, int32_t lane) {
    return lanes->lane[lane].end == lane + 1 ? lane + 1 - limb_top(lanes, lane) : 0;
}

/* A set that has fewer limbs than a vector has lanes repeats its first. */
static void describe_steps(const mnp_lanes *lanes, const int32_t *leaves, int32_t count,
                           const mnp_limb_set *set) {
    for (int32_t k = 0; k < MNP_GROUP; k++) {
        const int32_t leaf = leaves[k < count ? k : 0], top = limb_top(lanes, leaf);
        for (int32_t i = 0; i < set->length; i++) {
            mnp_limb_step *step = &set->steps[set->length - 1 - i];
            const int32_t lane = top + i < leaf ? top + i : leaf;
            step->present[k] = top + i <= leaf;
            step->armature[k] = lanes->lane[lane].armature;
            step->lanes[k] = lane;
            step->offsets[k] = lanes->lane[lane].offset;
            step->coordinates[k] = mnp_lane_coordinate(lanes, lane);
        }
    }
}

/* A step costs about one and a half joints on their own, and a set two more. */
static void add_set(mnp_lanes *lanes, const int32_t *leaves, int32_t count, mnp_limb **limbs,
                    mnp_limb_step **steps) {
    mnp_limb_set set = {.steps = *steps};
    int32_t joints = 0;
    for (int32_t k = 0; k < count; k++) {
        const int32_t length = limb_length(lanes, leaves[k]);
        set.length = length > set.length ? length : set.length;
        joints += length;
    }
    if (2 * joints < 3 * set.length + 4)
        return;
    describe_steps(lanes, leaves, count, &set);
    *steps += set.length;
    for (int32_t k = 0; k < count; k++) {
        **limbs = (mnp_limb){set, k, limb_top(lanes, leaves[k])};
        lanes->lane[leaves[k]].limb = (*limbs)++;
    }
}

/* A limb much shorter than the longest, such as a neck, would take the place of a better one. */
void mnp_find_limb_sets(mnp_lanes *lanes, int32_t width, mnp_limb *limbs, mnp_limb_step *steps) {
    int32_t longest = 0, count = 0, leaves[MNP_GROUP];
    for (int32_t lane = lanes->base_lanes; lane < lanes->count; lane++)
        longest = limb_length(lanes, lane) > longest ? limb_length(lanes, lane) : longest;
    for (int32_t lane = lanes->count - 1; lane >= lanes->base_lanes; lane--) {
        if (3 * limb_length(lanes, lane) >= longest)
            leaves[count++] = lane;
        if (count == width || (count > 0 && lane == lanes->base_lanes)) {
            add_set(lanes, leaves, count, &limbs, &steps);
            count = 0;
        }
    }
}
