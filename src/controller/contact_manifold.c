/* Choosing a manifold's points: those that are still nearly the closest, and spread widest. */
#include "controller/contact_manifold.h"

#include "controller/tuning.h"

/* The point with the least sum of distances to the others, which are at `places` in the world. */
static void drop_innermost(mnp_manifold *manifold, double (*places)[3]) {
    int32_t innermost = 0;
    double least = INFINITY;
    for (int32_t i = 0; i < manifold->count; i++) {
        double sum = 0;
        for (int32_t j = 0; j < manifold->count; j++)
            sum += mnp_distance3(places[i], places[j]);
        innermost = sum <= least ? i : innermost;
        least = sum <= least ? sum : least;
    }
    manifold->points[innermost] = manifold->points[--manifold->count];
}

int32_t mnp_update_manifold(const mnp_pair_search *search, const mnp_near_pair *pair,
                            const mnp_manifold *last, mnp_manifold *next,
                            mnp_closest_points *rows) {
    const mnp_pose poses[] = {mnp_near_shape_pose(search, pair, 0),
                              mnp_near_shape_pose(search, pair, 1)};
    const mnp_scene_shape *shapes = search->scene->shapes;
    double places[MNP_MANIFOLD_POINTS + 1][3];
    bool has_closest = false;
    int32_t count = 1;
    rows[0] = pair->closest;
    *next =
        (mnp_manifold){.shapes = {pair->shapes[0], pair->shapes[1]},
                       .serials = {shapes[pair->shapes[0]].serial, shapes[pair->shapes[1]].serial}};
    for (int32_t i = 0; last && i < last->count; i++) {
        const mnp_surface_point *earlier = last->points + i;
        mnp_transform(poses + earlier->side, earlier->point, places[next->count]);
        const double apart = mnp_distance3(places[next->count], rows->points[earlier->side]);
        if (apart >= MNP_MANIFOLD_SPACING) {
            rows[count] = mnp_closest_to_point(search, pair, earlier->side, earlier->point);
            if (rows[count].distance - rows->distance > MNP_MANIFOLD_SLOPE * apart)
                continue;
            count++;
        }
        has_closest |= apart < MNP_MANIFOLD_SPACING;
        next->points[next->count++] = *earlier;
    }
    if (has_closest)
        return count;
    mnp_surface_point *closest = next->points + next->count;
    closest->side = pair->on_corner;
    mnp_copy(rows->points[closest->side], 3, places[next->count++]);
    mnp_add3(rows->points[closest->side], -1, poses[closest->side].position, closest->point);
    mnp_unrotate(poses[closest->side].rotation, closest->point, closest->point);
    if (next->count > MNP_MANIFOLD_POINTS)
        drop_innermost(next, places);
    return count;
}

int32_t mnp_update_points_ahead(const mnp_pair_search *search, const mnp_near_pair *pair,
                                const mnp_manifold *last, mnp_manifold *next, const double *point,
                                double range, mnp_closest_points *rows) {
    for (int32_t i = -1; i < (last ? last->ahead_count : 0); i++) {
        const double *own = i < 0 ? point : last->ahead[i];
        if (!own || next->ahead_count == MNP_POINTS_AHEAD ||
            (i >= 0 && point && mnp_distance3(own, point) == 0))
            continue;
        rows[next->ahead_count] = mnp_closest_to_point(search, pair, 1, own);
        if (rows[next->ahead_count].distance <= range)
            mnp_copy(own, 3, next->ahead[next->ahead_count++]);
    }
    return next->ahead_count;
}
