/* The public queries of a scene. */
#include "collision/scene_queries.h"

#include "base/options.h"
#include "base/ranges.h"
#include "collision/distance_query.h"
#include "collision/lane_check.h"

enum { MAX_LISTED_PAIRS = 1024 };

static const manip_distance_report no_pair = {.size = sizeof no_pair,
                                              .frame = -1,
                                              .obstacle = -1,
                                              .other_frame = -1,
                                              .other_obstacle = -1,
                                              .distance = INFINITY};
static const mnp_struct_type report_type = {"manip_distance_report", &no_pair, "i6 d10"};

struct mnp_scene_queries {
    mnp_lane_check lanes;
    mnp_pair_search search;
};

mnp_scene_queries *mnp_scene_queries_allocate(const manip_scene *scene, mnp_arena *arena) {
    mnp_scene_queries *self = mnp_arena_alloc(arena, 1, sizeof *self);
    mnp_scene_queries made = {0};
    mnp_lane_check_allocate(&made.lanes, scene, arena);
    mnp_pair_search_allocate(&made.search, scene, MAX_LISTED_PAIRS, arena);
    if (self)
        *self = made;
    return self;
}

manip_status manip_scene_check(manip_scene *scene, const double *q, int32_t count, double clearance,
                               int32_t *collides) {
    if (!scene || count < 0 || (count > 0 && !collides))
        return MANIP_ERROR_ARGUMENT;
    mnp_lane_check *lanes = &scene->queries->lanes;
    MNP_TRY(mnp_check_range("clearance", clearance, 0, MNP_LARGEST, NULL));
    MNP_TRY(count > 0 ? mnp_check_rows(scene->model, q, count) : MANIP_OK);
    mnp_begin_configurations(lanes, clearance, 0);
    for (ptrdiff_t first = 0; first < count; first += lanes->width) {
        const int32_t rows = count - first < lanes->width ? (int32_t)(count - first) : lanes->width;
        const uint32_t hit = mnp_check_configurations(lanes, q + first * scene->model->nq, rows);
        for (int32_t lane = 0; lane < rows; lane++)
            collides[first + lane] = (int32_t)(hit >> lane & 1);
    }
    return MANIP_OK;
}

static manip_distance_report describe_pair(const manip_scene *scene, const mnp_near_pair *pair) {
    const mnp_scene_shape *a = scene->shapes + pair->shapes[0],
                          *b = scene->shapes + pair->shapes[1];
    const mnp_closest_points *closest = &pair->closest;
    manip_distance_report report = {.size = sizeof report,
                                    .frame = a->frame,
                                    .obstacle = mnp_obstacle_of(scene, pair->shapes[0]),
                                    .other_frame = b->frame,
                                    .other_obstacle = mnp_obstacle_of(scene, pair->shapes[1]),
                                    .distance = closest->distance};
    mnp_add3(closest->points[0], -a->convex.radius, closest->normal, report.point);
    mnp_add3(closest->points[1], b->convex.radius, closest->normal, report.other_point);
    mnp_copy(closest->normal, 3, report.normal);
    return report;
}

static const mnp_pair_search *find_pairs(manip_scene *scene, manip_state *state, double range,
                                         int32_t capacity) {
    mnp_pair_search *search = &scene->queries->search;
    search->capacity = capacity;
    mnp_place_parts(search, state);
    mnp_find_near_pairs(search, range);
    return search;
}

manip_status manip_scene_distance(manip_scene *scene, manip_state *state,
                                  manip_distance_report *report, double *gradient) {
    MNP_TRY(scene ? mnp_state_check(state, scene->model) : MANIP_ERROR_ARGUMENT);
    MNP_TRY(mnp_report_check(&report_type, report));
    const mnp_pair_search *search = find_pairs(scene, state, INFINITY, 1);
    const manip_distance_report found =
        search->count ? describe_pair(scene, search->pairs) : no_pair;
    if (gradient && search->count)
        mnp_pair_gradient(search, state, search->pairs, gradient);
    else if (gradient)
        mnp_zero(gradient, scene->model->nv);
    return mnp_report_write(&report_type, &found, report);
}

manip_status manip_scene_distances(manip_scene *scene, manip_state *state, double max_distance,
                                   int32_t capacity, double *distances, int32_t *pairs,
                                   double *points, double *gradients, int32_t *pair_count) {
    if (!scene || !pair_count || capacity < 1)
        return MANIP_ERROR_ARGUMENT;
    if (capacity > MAX_LISTED_PAIRS)
        return MANIP_ERROR_CAPACITY;
    MNP_TRY(mnp_state_check(state, scene->model));
    MNP_TRY(mnp_check_range("max_distance", max_distance, -INFINITY, INFINITY, NULL));
    const mnp_pair_search *search = find_pairs(scene, state, max_distance, capacity);
    for (ptrdiff_t i = 0; i < search->count; i++) {
        const manip_distance_report found = describe_pair(scene, search->pairs + i);
        const int32_t names[] = {found.frame, found.obstacle, found.other_frame,
                                 found.other_obstacle};
        if (distances)
            distances[i] = found.distance;
        if (pairs)
            memcpy(pairs + 4 * i, names, sizeof names);
        if (points) {
            mnp_copy(found.point, 3, points + 6 * i);
            mnp_copy(found.other_point, 3, points + 6 * i + 3);
        }
        if (gradients)
            mnp_pair_gradient(search, state, search->pairs + i, gradients + i * scene->model->nv);
    }
    *pair_count = search->count;
    return MANIP_OK;
}
