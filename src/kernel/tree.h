/* The rigid tree that the kernels run on: joints of one degree of freedom, each about or along its
 * own z. */
#ifndef MNP_KERNEL_TREE_H
#define MNP_KERNEL_TREE_H

#include "kernel/spatial.h"

#include <stdbool.h>
#include <stdint.h>

/* The coordinates of a floating base. */
enum { MNP_BASE_LANES = 6 };

/* A body is named by the index of the joint that moves it, or by one of these. */
enum {
    MNP_ROOT = -1, /* the floating base, or the world if there is none */
    MNP_WORLD = -2 /* the world of a floating robot; frames may sit on it, joints may not */
};

typedef struct {
    int32_t parent; /* an earlier joint, or MNP_ROOT */
    bool prismatic;
    mnp_pose placement;  /* in the parent's body, at q = 0 */
    mnp_inertia inertia; /* of its body with all that is fixed to it, in that body */
    double armature;
} mnp_joint;

/* Joints come depth-first, so every subtree is a run of them. A planar base is three joints. */
typedef struct {
    int32_t count;
    mnp_joint *joints;
    bool floating;
    mnp_pose root_placement; /* floating: base in the world = root_placement · pose(q) */
    mnp_inertia root_inertia;
} mnp_tree;

typedef struct {
    int32_t coordinate; /* in v; in q it is one more on a floating base */
    double ratio;
} mnp_map_entry;

/* The coordinate map: joint i equals offsets[i] plus the sum of ratio times coordinate over
 * entries[starts[i]] up to entries[starts[i + 1]]. A joint without entries would be constant, so it
 * is merged into its parent as a fixed one. A floating base's coordinates bypass the map. */
typedef struct {
    bool identity; /* joint i is coordinate i after the floating base's; the arrays still hold */
    bool coupled;  /* more than a reordering */
    int32_t *starts;
    mnp_map_entry *entries;
    double *offsets;
} mnp_map;

#endif
