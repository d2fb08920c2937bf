/* The pairs of a scene that are near at a state, with their closest points. Real-time safe. */
#ifndef MNP_COLLISION_DISTANCE_QUERY_H
#define MNP_COLLISION_DISTANCE_QUERY_H

#include "collision/pair_filter.h"

typedef struct {
    int32_t shapes[2];          /* the first is on the robot */
    int32_t parts[2];           /* the second is -1 for an obstacle that nothing holds */
    mnp_closest_points closest; /* in the world, on the cores */
    int on_corner;              /* the side whose point is nearer to being a vertex */
    double score;
} mnp_near_pair;

/* Keeps the `capacity` pairs of the lowest score, where that is at most `limit`. */
typedef struct mnp_pair_search mnp_pair_search;
struct mnp_pair_search {
    const manip_scene *scene;
    mnp_pose *poses;      /* of each part's body */
    double (*centers)[3]; /* of each part's ball */
    mnp_near_pair *pairs; /* by rising score */
    int32_t capacity, count;

    double limit;
    /* Both are NULL where the score is the distance. Beyond the `range`, no shapes of two parts, or
     * of a part and an obstacle, score within the present limit. It is also asked with a second
     * part and obstacle of -1, for all obstacles. */
    double (*score)(const mnp_pair_search *self, const mnp_near_pair *pair);
    double (*range)(const mnp_pair_search *self, int32_t part, int32_t other_part,
                    int32_t obstacle);
    void *user;
};

void mnp_pair_search_allocate(mnp_pair_search *self, const manip_scene *scene, int32_t capacity,
                              mnp_arena *arena);

/* Places the parts at a checked state, for the search and for the scores. */
void mnp_place_parts(mnp_pair_search *self, manip_state *state);

void mnp_find_near_pairs(mnp_pair_search *self, double limit);

/* What a pair is to keep, from what is wanted to obstacles and between the robot's own shapes. */
static inline double mnp_pair_clearance(const mnp_pair_search *self, const mnp_near_pair *pair,
                                        double clearance, double self_clearance) {
    if (pair->parts[1] < 0)
        return mnp_part_can_move(self->scene, pair->parts[0]) ? clearance : 0;
    return mnp_self_clearance(self->scene, pair->shapes[0], pair->shapes[1], self_clearance);
}

/* The closest points of a point on one `side` of a pair, in that shape's frame, and the other
 * shape, which must be no cloud. */
mnp_closest_points mnp_closest_to_point(const mnp_pair_search *self, const mnp_near_pair *pair,
                                        int side, const double *point);

/* For a pair with a cloud: mnp_cloud_find_ahead(), with the first shape's `twist` against the cloud
 * in the world, at the world's origin. The `point` is in the cloud's frame. */
bool mnp_find_point_ahead(const mnp_pair_search *self, const mnp_near_pair *pair,
                          const double *twist, double margin, double range, double *point);

/* The pose of one of a pair's shapes in the world. */
mnp_pose mnp_near_shape_pose(const mnp_pair_search *self, const mnp_near_pair *pair, int side);

/* ḋ = gradient · v (nv), while the obstacles stand. */
void mnp_pair_gradient(const mnp_pair_search *self, manip_state *state, const mnp_near_pair *pair,
                       double *gradient);

#endif
