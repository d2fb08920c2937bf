/* The lane layout: one joint in each lane of a vector, so that recursions become sums along the
 * tree. docs/theory/kernels.md derives it.
 *
 * Lane i is joint i, or joint i − 6 after the six lanes of a floating base. Every six-vector is
 * expressed in the world frame, at one origin that travels with the robot. */
#ifndef MNP_KERNEL_LANES_H
#define MNP_KERNEL_LANES_H

#include "kernel/sparse.h"

enum { MNP_MAX_JUMPS = 3, MNP_INERTIA_NUMBERS = 10, MNP_SLOT_COLUMNS = 24 };

/* Memory holds lanes in groups of MNP_GROUP at any vector width; a block is one vector's worth.
 * These are the rows of a group in a state. Rows that are used together lie together, or the
 * prefetcher fills the cache of a large robot with the others. And a load waits for a recent store
 * 4 KiB away, which is 64 rows: so those from 64 on face rows that are not read just after them. */
enum {
    MNP_QUATERNION = 0,                 /* x, y, z, w of the body */
    MNP_ROTATION = MNP_QUATERNION + 4,  /* the same, row-major */
    MNP_POSITION = MNP_ROTATION + 9,    /* from the origin */
    MNP_MOTION = MNP_POSITION + 3,      /* S */
    MNP_OWN_INERTIA = MNP_MOTION + 6,   /* with payloads, as by mnp_inertia_about_center() */
    MNP_INERTIA = MNP_OWN_INERTIA + 10, /* I */
    MNP_VELOCITY = MNP_INERTIA + 10,    /* V */
    MNP_MOTION_RATE = MNP_VELOCITY + 6, /* Ṡ = V × S */
    MNP_FORCE = MNP_MOTION_RATE + 6,  /* what the joint transmitted in the last inverse dynamics */
    MNP_CORIOLIS_ROW = MNP_FORCE + 6, /* the angular part of Bcᵀ S; the rest is zero */
    MNP_COMPOSITE = MNP_CORIOLIS_ROW + 4, /* Ic, the sum of I over the subtree */
    MNP_MOMENTUM = MNP_COMPOSITE + 10,    /* Ic S */
    MNP_BIAS = MNP_MOMENTUM + 6,          /* V̇ at a = 0 */
    MNP_CORIOLIS = MNP_BIAS + 6,          /* the 12 numbers of Bc, see vector/coriolis.h */
    MNP_ACCELERATION = MNP_CORIOLIS + 12, /* V̇ in the last inverse dynamics with an a */
    MNP_SCRATCH = MNP_ACCELERATION + 6,   /* three six-vectors */
    MNP_GROUP_ROWS = MNP_SCRATCH + 19 /* an odd number, so that the groups spread over the cache */
};

typedef struct {
    _Alignas(MNP_ALIGNMENT) mnp_lane_row placement[4]; /* a quaternion */
    mnp_lane_row offset[3];                            /* the placement's, in its own frame */
    mnp_lane_row turn, slide;                          /* half angle and travel per unit of q */
    mnp_lane_row revolute, prismatic;                  /* 1 or 0 */
    mnp_lane_row armature, tolerance;
    mnp_lane_row index, end;  /* the subtree is the lanes from index up to end */
    mnp_lane_row in_base;     /* 1 in a floating base's lanes */
    mnp_lane_row axis[3];     /* z, but for those lanes */
    mnp_lane_row on_root;     /* 1 if no ancestor is in an earlier block */
    mnp_lane_row partners[3]; /* row j is 1 in lane k if lane k xor (j + 1) descends from it */
    /* The ancestors within the block whose sums a lane takes in turn, or negative. Lane k is
     * written as the two 32-bit indices 2k and 2k + 1, which every instruction set can permute by.
     */
    int32_t jumps[MNP_MAX_JUMPS][2 * MNP_GROUP];
    /* The same toward the leaves, in a block of eight lanes that does not branch. */
    int32_t inward_jumps[MNP_MAX_JUMPS][2 * MNP_GROUP];
    int32_t jump_count, inward_jump_count;
    bool sums_itself;            /* its own lanes are among its descendants, without inward jumps */
    int32_t first, count, start; /* its lanes, and mnp_lane_offset(first) */
    int32_t reach;               /* the largest end */
    uint64_t needs;              /* mnp_block_bit() of itself and of all its ancestors' blocks */
    /* With sources as mnp_lane_offset() and weights of 1 or 0: */
    mnp_terms anchors;     /* the parents that lie in earlier blocks */
    mnp_terms descendants; /* the children in later blocks */
    _Alignas(MNP_ALIGNMENT)
        mnp_lane_row related[MNP_GROUP]; /* 1 where one of two lanes is an ancestor of the other */
} mnp_block;

/* A limb is a run of joints without a branch that ends in a leaf. A set holds up to a vector's
 * worth of limbs, with their tops in its last step. */
typedef struct {
    _Alignas(MNP_ALIGNMENT) mnp_lane_row present; /* 0 while a shorter limb waits at its leaf */
    mnp_lane_row armature;
    ptrdiff_t lanes[MNP_GROUP], offsets[MNP_GROUP], coordinates[MNP_GROUP];
} mnp_limb_step;

typedef struct {
    mnp_limb_step *steps;
    int32_t length;
} mnp_limb_set;

typedef struct {
    mnp_limb_set set;
    int32_t place, top; /* in the set, which begins with its last lanes; its first lane */
} mnp_limb;

typedef struct {
    int32_t parent, end, offset; /* the last is mnp_lane_offset() */
    /* Where a sweep keeps this lane's running sum. A last child takes over its parent's slot, so a
     * chain needs only one. */
    int32_t slot;
    bool branches; /* has several children */
    double armature;
    const mnp_limb *limb; /* that ends in this lane, if it is in a set */
} mnp_lane;

typedef struct mnp_lanes {
    int32_t count, block_count, slot_count;
    int32_t base_lanes; /* 0 or MNP_BASE_LANES */
    /* Up to two leading prismatic joints carry the whole robot, and the origin with it. */
    int32_t carriers;
    double origin[3], carrier_axes[2][3];
    double root_quaternion[4];
    bool root_is_placed; /* tree->root_placement is not the identity */
    bool has_armature;
    mnp_block *blocks, *blocks_end;
    mnp_lane *lane;
    double (*inertias)[MNP_INERTIA_NUMBERS];         /* by lane, as an mnp_inertia */
    double (*central_inertias)[MNP_INERTIA_NUMBERS]; /* the same about their centres of mass */
    mnp_lane_map map;
    const mnp_tree *tree;
} mnp_lanes;

/* What mnp_work.known says is up to date. Higher bits are the state's own. */
enum {
    MNP_KNOWN_VELOCITIES = 1,
    MNP_KNOWN_BIASES = 2,
    MNP_KNOWN_INERTIAS = 4,
    MNP_KNOWN_COMPOSITES = 8,
    MNP_KNOWN_CORIOLIS = 16,
    MNP_KNOWN_FIRST_FREE = 32
};

/* The part of a state that the kernels read and write. */
typedef struct {
    uint64_t posed; /* mnp_block_bit() of the blocks whose poses and motions are up to date */
    uint32_t known;
    const mnp_lanes *lanes;
    double *groups;
    double *q, *v; /* by lane, padded; q is not read in the base's lanes */
    double origin[3], gravity[3];
    double base_quaternion[4];
    mnp_lane_row *pivots; /* by lane; see vector/articulated.h */
    double *slots;        /* each six rows of MNP_SLOT_COLUMNS */
} mnp_work;

/* Number c of a quantity lies MNP_GROUP (row + c) after this. */
static inline int32_t mnp_lane_offset(int32_t lane) {
    return (lane & ~(MNP_GROUP - 1)) * MNP_GROUP_ROWS + (lane & (MNP_GROUP - 1));
}

static inline double *mnp_lane_at(const mnp_work *work, int32_t lane, int32_t row) {
    return work->groups + work->lanes->lane[lane].offset + (ptrdiff_t)MNP_GROUP * row;
}

static inline void mnp_lane_read(const mnp_work *work, int32_t lane, int32_t row, int32_t count,
                                 double *values) {
    const double *at = mnp_lane_at(work, lane, row);
#pragma GCC unroll 12
    for (ptrdiff_t c = 0; c < count; c++)
        values[c] = at[MNP_GROUP * c];
}

/* The last bit stands for all blocks from there on. */
static inline uint64_t mnp_block_bit(int32_t block) {
    return UINT64_C(1) << (block < 63 ? block : 63);
}

/* The lane of a body of the tree; negative for the world. */
static inline int32_t mnp_body_lane(const mnp_lanes *lanes, int32_t body) {
    return body == MNP_WORLD ? -1 : body + lanes->base_lanes;
}

/* The coordinate that a lane follows, unless the model has coupled joints. */
static inline int32_t mnp_lane_coordinate(const mnp_lanes *lanes, int32_t lane) {
    return lanes->map.G.entries[lane].column;
}

/* Lays `tree` out for vectors of `width` numbers; NULL if memory runs out. `tree` must outlive the
 * result, which is released with free(). */
mnp_lanes *mnp_lanes_create(const mnp_tree *tree, const mnp_map *map, int32_t nv, int32_t width);

/* limb_sets.c: `limbs` has room for all leaves, and `steps` for two thirds of the lanes. */
void mnp_find_limb_sets(mnp_lanes *lanes, int32_t width, mnp_limb *limbs, mnp_limb_step *steps);

#endif
