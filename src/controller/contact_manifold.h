/* Between parallel faces the closest point jumps from corner to corner, and its row would chatter.
 * So a pair keeps points that have been the closest, as further rows, while they stay near. */
#ifndef MNP_CONTROLLER_CONTACT_MANIFOLD_H
#define MNP_CONTROLLER_CONTACT_MANIFOLD_H

#include "collision/distance_query.h"
#include "controller/distances.h"

/* A point on one `side` of a pair, in that shape's frame. */
typedef struct {
    double point[3];
    int side;
} mnp_surface_point;

typedef struct {
    int32_t shapes[2];
    uint64_t serials[2];
    int32_t count, ahead_count;
    double ahead[MNP_POINTS_AHEAD][3]; /* of a cloud, in its frame; the newest first */
    mnp_surface_point points[MNP_MANIFOLD_POINTS + 1]; /* the last only while one is dropped */
} mnp_manifold;

/* Writes the pair's `next` manifold from its `last` (may be NULL), and the points of its `rows`,
 * the closest first. Returns their number. */
int32_t mnp_update_manifold(const mnp_pair_search *search, const mnp_near_pair *pair,
                            const mnp_manifold *last, mnp_manifold *next, mnp_closest_points *rows);

/* A cloud is not convex, so its closest point may hide another that the shape is heading for. Adds
 * the rows of the `point` ahead (3; may be NULL), and of earlier ones that are still within
 * `range`. Returns their number. */
int32_t mnp_update_points_ahead(const mnp_pair_search *search, const mnp_near_pair *pair,
                                const mnp_manifold *last, mnp_manifold *next, const double *point,
                                double range, mnp_closest_points *rows);

#endif
