/* The compiled model. */
#ifndef MNP_MODEL_MODEL_H
#define MNP_MODEL_MODEL_H

#include "kernel/kernels.h"
#include "model/properties.h"
#include "model/warnings.h"

#include <manip/builder.h>

#include <stdatomic.h>

typedef struct {
    const char *name;
    int32_t body;        /* see kernel/tree.h */
    int32_t parent;      /* a frame, earlier or later, or -1 */
    mnp_pose offset;     /* in its body */
    mnp_inertia inertia; /* of this link alone, in this frame */
    const char *joint;   /* between it and its parent, or NULL */
    int32_t link;        /* in the description */
} mnp_frame;

/* A missing limit is infinite. All but the effort limit take in those of the joints that follow
 * this coordinate alone. */
typedef struct {
    const char *name;
    int32_t joint; /* in the tree, or MNP_ROOT for the floating base's six */
    double lower, upper, velocity, effort;
    double acceleration, deceleration, jerk; /* finite only by the option command_limits */
    bool passive;
    bool moves_mass; /* in some configuration, without payloads */
} mnp_coordinate;

/* What a joint of the tree has besides its rigid dynamics. */
typedef struct {
    const char *name;
    mnp_friction friction;
    mnp_spring spring;
} mnp_joint_info;

struct manip_model {
    int32_t nq, nv;
    int32_t base; /* as compiled: a file's own planar or floating root joint counts */
    const mnp_kernels *kernels;
    mnp_lanes *lanes;
    mnp_map map;
    int32_t frame_count, submerged_count;
    mnp_frame *frames;
    mnp_submerged *submerged;
    mnp_tree tree;
    mnp_joint_info *joint_info;  /* tree.count */
    mnp_coordinate *coordinates; /* nv */
    double gravity[3];
    bool has_inertia; /* some moving link has mass or inertia, or some joint has armature */
    double reach;     /* the characteristic length in m, above zero, for scaling */
    atomic_int references;
    manip_builder *description; /* what it was compiled from; owns the names */
    int32_t *frame_of_link;
    mnp_warnings warnings;
    void *memory;
};

static inline bool mnp_coordinate_slides(const manip_model *model, int32_t coordinate) {
    int32_t joint = model->coordinates[coordinate].joint;
    return joint == MNP_ROOT ? coordinate < 3 : model->tree.joints[joint].prismatic;
}

/* The step of a coordinate that counts as much as one radian. */
static inline double mnp_coordinate_length(const manip_model *model, int32_t coordinate) {
    return mnp_coordinate_slides(model, coordinate) ? model->reach : 1;
}

/* Whether a whole turn of it changes no pose. */
bool mnp_coordinate_is_periodic(const manip_model *model, int32_t coordinate);

bool mnp_has_added_mass(const manip_model *model);

/* Keeps a model alive until a matching manip_model_free() of the result. */
manip_model *mnp_model_retain(const manip_model *model);

#endif
