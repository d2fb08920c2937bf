/* The near pairs of a scene, as proximities of a step. */
#ifndef MNP_CONTROLLER_SCENE_DISTANCES_H
#define MNP_CONTROLLER_SCENE_DISTANCES_H

#include "controller/contact_manifold.h"
#include "controller/distances.h"

typedef struct {
    manip_scene *scene; /* or NULL */
    uint64_t revision;  /* of the scene at the last step */
    mnp_pair_search search;

    /* At this step. */
    const mnp_control_context *context;
    const mnp_distances *distances;
    double (*twists)[6]; /* of each part, at its centre */
    double *speeds;      /* of each part's fastest point */
    mnp_shape *bodies;   /* of the near pairs; their options have the frame and the braking */
    int32_t body_count;
    mnp_obstacle *obstacles;

    mnp_manifold *manifolds, *last_manifolds;
    int32_t last_count;
} mnp_scene_distances;

void mnp_scene_distances_allocate(mnp_scene_distances *self, const mnp_control_context *context,
                                  mnp_arena *arena);

/* Appends to the proximities that mnp_distances_query() has found. */
void mnp_scene_distances_query(mnp_scene_distances *self, mnp_distances *distances,
                               const mnp_control_context *context);

/* Whether the scene has changed since the last good step. */
static inline bool mnp_scene_has_changed(const mnp_scene_distances *self) {
    return self->scene && self->scene->revision != self->revision;
}

void mnp_scene_distances_commit(mnp_scene_distances *self);

#endif
